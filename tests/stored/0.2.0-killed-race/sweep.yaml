name: stateful
cycles: 12000
spinup: 100
tuning: race
tune: [inflation, jitter]
grid:
  - {method: etkf, n: 4, m: 3, inflation: [1.1, 2]}
  - {method: [pf, pf-optimal], n: 6, m: 60, q: 0.1, jitter: [1, 3]}
  - {method: [enks, ienks], n: 6, m: 7, lag: 2, inflation: [1.05, 1.5]}
  - {method: ienks-q, n: 6, m: 7, window: 3, inflation: [1.05, 1.5]}
  - {method: ekf, n: 12, T: 3, inflation: [1.1, 2]}
  - {method: ienkf-q, n: 6, m: 7, q: 0.05, assumed_q: 0.01, estimate_q: true, inflation: [1.02, 1.5]}
