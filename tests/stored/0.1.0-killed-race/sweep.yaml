# The latest sweep of this folder, as ensweep resolved it. Edit a copy.
name: raced
cycles: 60000
spinup: 500
tuning: race
restarts: 2
grid:
  - method: [enkf-rand, ienkf-q]
    T: 2
    q: 0.01
    m: 8
    inflation: [1.02, 1.1, 1.2, 1.5]
    n: 12
  - method: local-ienkf-q
    T: 5
    q: 0.01
    m: 6
    inflation: [1.05, 1.1, 2]
    n: 24
    localization: 3
