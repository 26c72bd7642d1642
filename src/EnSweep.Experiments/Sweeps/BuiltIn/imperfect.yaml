# Three ways to make up for what a filter gets wrong: a tuned inflation, a tuned assumed_q, and estimate_q, which needs
# no tuning. Each grid merges a way, some methods and a problem; `<<` takes the entries of the anchors (&) it lists.
name: imperfect
cycles: 5000
spinup: 1000
tuning: race
tune: [inflation, assumed_q]
grid:
  # Few members, with the paper's q = 0.01 and T = 1.
  - <<:
      - &inflated {label: tuned inflation, inflation: paper, seed: [1, 2, 3]}
      - &global {method: [etkf, ienkf-q]}
    m: &members [15, 20, 30, 41]
  - <<:
      - &tuned
        label: tuned q
        inflation: 1
        assumed_q: [0.0001, 0.001, 0.003, 0.01, 0.02, 0.04, 0.07, 0.12, 0.2, 0.4, 0.8]
        seed: [1, 2, 3]
      - *global
    m: *members
  - <<:
      - &estimated {label: estimated q, inflation: 1, estimate_q: true, seed: [1, 2, 3]}
      - *global
    m: *members
  - <<: [*inflated, &local {method: letkf, m: 10, localization: 7, add_noise: dep}]
    m: &few [7, 10, 15]
  - {<<: [*tuned, *local], m: *few}
  - {<<: [*estimated, *local], m: *few}

  # Sparse observations.
  - <<: [*inflated, *global, &sparse {obs_stride: [1, 2, 3]}]
  - <<: [*tuned, *global, *sparse]
  - <<: [*estimated, *global, *sparse]
  - <<: [*inflated, *local, *sparse]
  - <<: [*tuned, *local, *sparse]
  - <<: [*estimated, *local, *sparse]

  # A wrong forcing. The truth has F = 8 and no noise.
  - <<: [*inflated, *global, &forced {q: 0, T: 2, assumed_forcing: [6, 7, 7.5, 8]}]
  - <<: [*tuned, *global, *forced]
  - <<: [*estimated, *global, *forced]
  - <<: [*inflated, *local, *forced]
  - <<: [*tuned, *local, *forced]
  - <<: [*estimated, *local, *forced]

  # A truth with fast variables, which the filter lacks.
  - <<:
      - *inflated
      - *global
      - &two-scale {model: lorenz96-two-scale, n: 36, forcing: 10, q: 0, T: 2, assumed_forcing: [8, 9, 10]}
  - <<: [*tuned, *global, *two-scale]
  - <<: [*estimated, *global, *two-scale]
  - <<: [*inflated, *local, *two-scale]
  - <<: [*tuned, *local, *two-scale]
  - <<: [*estimated, *local, *two-scale]
figures:
  - {name: members, title: "Few members", x: m, where: {T: 1, obs_stride: 1}}
  - name: sparse
    title: Sparse observations
    x: obs_stride
    where: [{T: 1, method: [etkf, ienkf-q], m: 20}, {T: 1, method: letkf, m: 10}]
  - {name: forcing, title: "A wrong forcing", x: assumed_forcing, where: {T: 2, model: lorenz96}}
  - {name: two-scale, title: "A two-scale truth", x: assumed_forcing, where: {model: lorenz96-two-scale}}
