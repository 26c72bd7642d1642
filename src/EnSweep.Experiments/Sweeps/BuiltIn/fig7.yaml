# Figure 7 of the paper: the local filter beside the global one, against the time between observations.
# The paper's text does not give the values of T on its axis: these are our choice.
name: fig7
cycles: 100000      # averaged, after the spin-up
spinup: 5000
tuning: exhaustive  # or race, which drops inflations that are plainly losing
restarts: 2         # further attempts of a run that diverges
grid:               # a list of grids: their union is run
  - method: local-ienkf-q
    T: {from: 1, to: 10}
    q: 0.01
    m: 10
    inflation: paper  # the paper's 15 values, from 1 to 4
  - method: ienkf-q
    T: {from: 1, to: 10}
    q: 0.01
    m: [20, 41]
    inflation: paper
figures:
  - {name: fig7, title: "Localisation and time between observations", x: T}
