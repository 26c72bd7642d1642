# All eight figures of Sakov, Haussaire and Bocquet (2018): the union of fig1 to fig8, each run computed once.
# The paper's text does not give the values of T, q and m on its axes: these are our choice.
# Every grid tries the paper's 15 inflations, which is the default.
name: paper
cycles: 100000      # averaged, after the spin-up
spinup: 5000
tuning: exhaustive  # or race, which drops inflations that are plainly losing
restarts: 2         # further attempts of a run that diverges
grid:
  # Figure 1
  - method: [enkf-rand, enkf-det, ienkf-rand, ienkf-det, ienkf-q]
    T: {from: 1, to: 10}
    q: 0.01
    m: 20
  # Figure 2
  - method: [enkf-rand, enkf-det, ienkf-rand, ienkf-det, ienkf-q]
    T: {from: 1, to: 10}
    q: 0.05
    m: 30
    noise: raanes
  # Figures 3 and 4
  - method: [enkf-rand, enkf-det, ienkf-rand, ienkf-det, ienkf-q]
    T: [1, 10]
    q: [0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5]
    m: 20
  # Their full-rank curves
  - method: [ienkf-det, ienkf-q]
    T: [1, 10]
    q: [0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5]
    m: 41
  # Figures 5 and 6
  - method: [enkf-rand, enkf-det, ienkf-rand, ienkf-det, ienkf-q]
    T: [1, 10]
    q: 0.01
    m: [15, 17, 20, 25, 30, 35, 41]
  # Figure 7
  - method: local-ienkf-q
    T: {from: 1, to: 10}
    q: 0.01
    m: 10
  # Its global curves
  - method: ienkf-q
    T: {from: 1, to: 10}
    q: 0.01
    m: [20, 41]
  # Figure 8, whose global curves are those of Figure 3
  - method: local-ienkf-q
    T: 1
    q: [0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5]
    m: 10
figures:
  - name: fig1
    title: Time between observations
    x: T
    where: {q: 0.01, m: 20}
  - name: fig2
    title: Correlated model error
    x: T
    where: {noise: raanes}
  - name: fig3
    title: Model error, weakly nonlinear
    x: q
    where:
      - {T: 1, m: 20}
      - {T: 1, m: 41, method: [ienkf-det, ienkf-q]}
  - name: fig4
    title: Model error, strongly nonlinear
    x: q
    where:
      - {T: 10, m: 20}
      - {T: 10, m: 41, method: [ienkf-det, ienkf-q]}
  - name: fig5
    title: Ensemble size, weakly nonlinear
    x: m
    where: {method: [enkf-rand, enkf-det, ienkf-rand, ienkf-det, ienkf-q], T: 1, q: 0.01}
  - name: fig6
    title: Ensemble size, strongly nonlinear
    x: m
    where: {method: [enkf-rand, enkf-det, ienkf-rand, ienkf-det, ienkf-q], T: 10, q: 0.01}
  - name: fig7
    title: Localisation and time between observations
    x: T
    where: {method: [ienkf-q, local-ienkf-q], q: 0.01, m: [10, 20, 41]}
  - name: fig8
    title: Localisation and model error
    x: q
    where: {method: [ienkf-q, local-ienkf-q], T: 1, m: [10, 20, 41]}
