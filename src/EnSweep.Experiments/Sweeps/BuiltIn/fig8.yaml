# Figure 8 of the paper: the local filter beside the global one, against the size of the model error.
# The paper's text does not give the values of q on its axis: these are our choice.
name: fig8
cycles: 100000      # averaged, after the spin-up
spinup: 5000
tuning: exhaustive  # or race, which drops inflations that are plainly losing
restarts: 2         # further attempts of a run that diverges
grid:               # a list of grids: their union is run
  - method: local-ienkf-q
    T: 1
    q: [0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5]
    m: 10
    inflation: paper  # the paper's 15 values, from 1 to 4
  - method: ienkf-q
    T: 1
    q: [0.0001, 0.0002, 0.0005, 0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5]
    m: [20, 41]
    inflation: paper
figures:
  - {name: fig8, title: "Localisation and model error", x: q}
