# Figure 5 of the paper: RMSE against the ensemble size, weakly nonlinear.
# The paper's text does not give the values of m on its axis: these are our choice.
name: fig5
cycles: 100000      # averaged, after the spin-up
spinup: 5000
tuning: exhaustive  # or race, which drops inflations that are plainly losing
restarts: 2         # further attempts of a run that diverges
grid:
  method: [enkf-rand, enkf-det, ienkf-rand, ienkf-det, ienkf-q]
  T: 1
  q: 0.01
  m: [15, 17, 20, 25, 30, 35, 41]
  inflation: paper  # the paper's 15 values, from 1 to 4
figures:
  - {name: fig5, title: "Ensemble size, weakly nonlinear", x: m}
