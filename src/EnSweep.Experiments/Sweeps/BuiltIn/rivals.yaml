# The paper's Figures 1 and 3, with the strongest of the standard methods as further rivals of IEnKF-Q.
name: rivals
cycles: 4000        # errors of about 1%, where the methods lie several percent apart
spinup: 500
tuning: race
grid:
  - <<: &fig1 {T: {from: 1, to: 10}, q: 0.01, m: 20}
    method: [ienkf-det, ienkf-q]
  - <<: &fig3 {T: 1, q: [0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5], m: 20}
    method: [ienkf-det, ienkf-q]
  - {<<: *fig1, method: [etkf, ienks], add_noise: dep}
  - {<<: *fig3, method: [etkf, ienks], add_noise: dep}
  # These two cost several times as much, so they try only the inflations near their best.
  - {<<: *fig1, method: letkf, add_noise: dep, inflation: [1, 1.02, 1.05, 1.1, 1.2, 1.3, 1.5]}
  - {<<: *fig3, method: letkf, add_noise: dep, inflation: [1, 1.02, 1.05, 1.1, 1.2, 1.3]}
  - {<<: *fig1, method: ienks-q, window: 2, inflation: [1.05, 1.1, 1.2, 1.4, 1.75]}
  - {<<: *fig3, method: ienks-q, window: 2, inflation: [1, 1.02, 1.05, 1.1, 1.2]}
figures:
  - {name: rivals-T, title: "Time between observations", x: T, where: {q: 0.01}}
  - {name: rivals-q, title: "Model error, weakly nonlinear", x: q, where: {T: 1}}
