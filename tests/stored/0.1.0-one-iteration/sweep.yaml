# The latest sweep of this folder, as ensweep resolved it. Edit a copy.
name: one
cycles: 3000
spinup: 100
tuning: race
restarts: 0
grid:
  - method: ienkf-q
    T: 1
    q: 0.01
    m: 9
    inflation: [1, 1.05, 1.1]
    n: 8
    max_iterations: [1, 10]
  - method: ienkf-det
    T: 1
    q: 0.01
    m: 9
    inflation: 1.02
    n: 8
    tolerance: 100
  - method: ienkf-q
    T: 1
    q: 0.01
    m: 9
    inflation: 1.02
    n: 8
    max_iterations: 1
    variant: bundle
