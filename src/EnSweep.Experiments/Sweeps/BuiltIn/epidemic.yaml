# An epidemic with seasons and waning immunity, as equations. Only the new cases are counted, once a week.
name: epidemic
cycles: 500
spinup: 20
models:
  epidemic:
    parameters: {beta: 0.3, gamma: 0.1, waning: 0.01}      # rates per day
    let:
      infections: beta * (1 + 0.2 * cos(2 * pi * t / 365)) * S * I
    rates:                                                 # d/dt of the susceptible and the infected share
      S: waning * (1 - S - I) - infections
      I: infections - gamma * I
    observe: {cases: infections}
    initial: {S: 0.9, I: 0.02}
    bounds: {S: [0, 1], I: [0, 1]}
    scales: {S: 0.1, I: 0.01}                              # typical changes: the units of the RMSE
    dt: 0.5                                                # days
    spinup_steps: 0                                        # start at the outbreak
grid:
  model: epidemic
  params: {beta: [0.25, 0.4]}
  method: [enkf-det, ienkf-q, pf]
  T: 14                                                    # steps between observations
  q: 1.0e-7                                                # model error: Q = q T I
  obs_variance: 1.0e-7
  m: 50
  inflation: [1, 1.05, 1.1]
