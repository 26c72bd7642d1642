# A first look: the five global filters, at a fiftieth of the paper's length.
name: quick
cycles: 2000        # averaged, after the spin-up
spinup: 200
tuning: exhaustive  # or race, which drops inflations that are plainly losing
restarts: 2         # further attempts of a run that diverges
grid:
  method: [enkf-rand, enkf-det, ienkf-rand, ienkf-det, ienkf-q]
  T: [1, 3, 5]      # model steps between observations
  q: [0.001, 0.01]  # model error: Q = q T I
  m: [20, 25]       # ensemble members
  inflation: [1.05, 1.1, 1.2, 1.3, 1.5]
