# Figure 2 of the paper: as Figure 1, with the correlated model error of Raanes et al. (2015).
# The paper's text does not give the values of T on its axis: these are our choice.
name: fig2
cycles: 100000      # averaged, after the spin-up
spinup: 5000
tuning: exhaustive  # or race, which drops inflations that are plainly losing
restarts: 2         # further attempts of a run that diverges
grid:
  method: [enkf-rand, enkf-det, ienkf-rand, ienkf-det, ienkf-q]
  T: {from: 1, to: 10}
  q: 0.05
  m: 30
  noise: raanes     # exp(-d^2/30) + 0.1 on the diagonal, d being the distance on the ring
  inflation: paper  # the paper's 15 values, from 1 to 4
figures:
  - {name: fig2, title: "Correlated model error", x: T}
