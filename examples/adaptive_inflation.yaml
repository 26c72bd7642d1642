# Untuned adaptive inflation beside the best fixed one, on the paper's problem.
name: adaptive-inflation
cycles: 10000
spinup: 5000
tuning: race
grid:
  - <<:
      - &fixed {inflation: [1, 1.02, 1.05, 1.1, 1.15, 1.2, 1.25, 1.3, 1.4, 1.5], seed: [1, 2, 3]}
      - &times {method: letkf, m: 10, q: 0.01, T: [1, 4]}
  - <<: [*fixed, &errors {method: letkf, m: 10, q: [0.0001, 0.1]}]
  - <<: [*fixed, &global {method: [etkf, ienkf-q], m: 20, q: 0.01}]
  - <<: [&adaptive {inflation: 1, adaptive_inflation: true, seed: [1, 2, 3]}, *times]
  - <<: [*adaptive, *errors]
  - <<: [*adaptive, *global]
