# Lorenz-96 as equations: a field on a ring. Change the equation, and run it again.
name: ring
cycles: 2000
spinup: 200
models:
  ring:
    shape: [40]        # x has 40 sites, with the index i. The ends join
    parameters: {F: 8}
    rates:
      x: (x[i+1] - x[i-2]) * x[i-1] - x + F
    initial: {x: F}
    dt: 0.05
grid:
  model: ring
  params: {F: [6, 8]}
  method: [etkf, letkf]
  q: 0.001             # model error: Q = q T I
  m: [10, 25]
  localization: 5      # in sites
  inflation: [1, 1.02, 1.05, 1.1]
