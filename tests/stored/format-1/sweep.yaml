# The latest sweep of this folder, as ensweep resolved it. Edit a copy.
name: stored
cycles: 3000
spinup: 0
tuning: race
restarts: 2
grid:
  - method: ienkf-q
    T: 1
    q: 0.01
    m: 9
    inflation: [1.02, 3]
    n: 8
