cycles: 12
spinup: 3
grid:
  - {method: [enkf-rand, enkf-det, ienkf-rand, ienkf-det, ienkf-q, local-ienkf-q, etkf, denkf, enkf-po, ensrf, enks, letkf, local-ensrf, ienks, ienks-q, ekf, 3dvar, oi, climatology], model: [lorenz96, lorenz96-two-scale], n: 8, m: 6, T: 4, inflation: 1.05}
  - {method: [ienkf-q, etkf, 3dvar], model: lorenz63, dt: [0.01, 0.05], m: 5, inflation: 1.02, noise: [identity, c.csv], assumed_noise: [identity, d.csv]}
  - {method: ienkf-q, n: 8, m: 5, inflation: 1, variant: [transform, joint, root-block, bundle], epsilon: 0.01, mq: [4, 9, ensemble], max_iterations: [1, 10], tolerance: 0.1, rotate: true}
  - {method: [etkf, ienks, enks, ienks-q, ienkf-det, local-ienkf-q], n: 8, m: 5, inflation: 1, add_noise: [rand, add-z, dep], finite_size: 1, lag: 2, window: 2, r_correction: true, localization: 2, advection: [0, 30], seed: 3}
  - {method: [etkf, 3dvar], b_scale: 0.1, inflation: 1.1, forcing: 9, noise: raanes, noise_every: step, T: 2, obs_variance: 2, obs_stride: 2, obs_square: 0.01, assumed_q: 0.1, assumed_forcing: 7, assumed_obs_variance: 3, estimate_q: [true, false], label: x}
  - {method: etkf, inflation: 1, model: lorenz96-two-scale, assumed_model: lorenz96, n: 8}
