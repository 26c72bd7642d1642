# Figure 1 of the paper: RMSE against the time between observations.
# The paper's text does not give the values of T on its axis: these are our choice.
name: fig1
cycles: 100000      # averaged, after the spin-up
spinup: 5000
tuning: exhaustive  # or race, which drops inflations that are plainly losing
restarts: 2         # further attempts of a run that diverges
grid:
  method: [enkf-rand, enkf-det, ienkf-rand, ienkf-det, ienkf-q]
  T: {from: 1, to: 10}
  q: 0.01
  m: 20
  inflation: paper  # the paper's 15 values, from 1 to 4
figures:
  - {name: fig1, title: "Time between observations", x: T}
