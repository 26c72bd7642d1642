# 55 scores from the literature, as the set-ups of DAPPER (Raanes, Chen and Grudzien) record them. Each line ends with
# the recorded RMSE and the name of its set-up, from which the report sets ours beside it. DAPPER records none for
# lorenz2005, so that score is from one short run of its ETKF.
name: benchmarks
cycles: 4000        # the recorded runs were short too: in long ones, the tightest settings lose the truth
spinup: 400
grid:
  - {method: enkf-po, m: 40, inflation: 1.06,  # 0.22 sakov2008
     <<: &l96 {q: 0, seed: [1, 2, 3]}}
  - {<<: *l96, method: enkf-po, m: 28, inflation: 1.08}  # 0.24 sakov2008
  - {<<: *l96, method: denkf, m: 40, inflation: 1.01}  # 0.18 sakov2008
  - {<<: *l96, method: etkf, m: 24, inflation: 1.013, rotate: true}  # 0.18 sakov2008
  - {<<: *l96, method: etkf, m: 20, inflation: 1.04, rotate: true}  # 0.2 sakov2008
  - {<<: *l96, method: ensrf, m: 28, inflation: 1.02, rotate: true}  # 0.18 sakov2008
  - {<<: *l96, method: etkf, m: 24, inflation: 1, rotate: true, finite_size: 1}  # 0.21 sakov2008
  - {<<: *l96, method: etkf, m: 24, inflation: 1, rotate: true, finite_size: 2}  # 0.18 sakov2008
  - {<<: *l96, method: etkf, m: 20, inflation: 1, finite_size: 1}  # 0.24 sakov2008
  - {<<: *l96, method: etkf, m: 20, inflation: 1, finite_size: 2}  # 0.19 sakov2008
  - {<<: *l96, method: climatology}  # 3.6 sakov2008
  - {<<: *l96, method: oi}  # 0.95 sakov2008
  - {<<: *l96, method: 3dvar, b_scale: 0.02}  # 0.41 sakov2008
  - {<<: *l96, method: ekf, inflation: 1.0593}  # 0.24 sakov2008
  - {<<: *l96, method: letkf, m: 7, inflation: 1.04, rotate: true, localization: 7.28}  # 0.22 sakov2008
  - {<<: *l96, method: local-ensrf, m: 7, inflation: 1.07, rotate: true, localization: 10.92}  # 0.23 sakov2008
  - {<<: *l96, method: ienks, T: 12, m: 25, inflation: 1.2, rotate: true}  # 0.46 sakov2008
  - {<<: *l96, method: ienks, T: 12, m: 25, inflation: 1, rotate: true, finite_size: 2}  # 0.46 sakov2008
  - {<<: *l96, method: ienks, T: 4, m: 20, inflation: 1, finite_size: 2, lag: 4}  # 0.31 sakov2008
  - {<<: *l96, method: pf, m: 3000, resample_below: 0.05, jitter: 1.2}  # 0.35 sakov2008
  - {<<: *l96, method: pf, m: 3000, resample_below: 0.05, jitter: 1.6}  # 0.41 sakov2008
  - {<<: *l96, method: pf, m: 3000, resample_below: 0.5, jitter: 0.7}  # 0.26 sakov2008
  - {<<: *l96, method: pf, m: 3000, resample_below: 0.5, jitter: 0.9}  # 0.3 sakov2008
  - {<<: *l96, method: pf, m: 3000, resample_below: 0.5, jitter: 1.2}  # 0.36 sakov2008
  - {<<: *l96, method: letkf, m: 10, inflation: 1.02, rotate: true, localization: 7.28}  # 0.21 hoteit2015
  - {<<: *l96, method: letkf, m: 10, inflation: 1.04, rotate: true, localization: 10.92}  # 0.2 hoteit2015
  - {<<: *l96, method: letkf, m: 10, inflation: 1.1, rotate: true, localization: 18.2}  # 0.22 hoteit2015
  - {<<: *l96, method: letkf, m: 10, inflation: 1.2, localization: 27.3}  # 0.29 hoteit2015
  - {<<: *l96, method: etkf, m: 28, inflation: 1.02, rotate: true}  # 0.18 hoteit2015
  - {<<: *l96, method: etkf, m: 17, inflation: 1.03}  # 0.217 hoteit2015
  - {<<: *l96, method: ensrf, m: 28, inflation: 1.02, rotate: true}  # 0.18 hoteit2015
  - {<<: *l96, method: ensrf, m: 17, inflation: 1.06}  # 0.225 hoteit2015
  - {<<: *l96, method: enkf-po, m: 28, inflation: 1.08}  # 0.24 hoteit2015
  - {method: climatology,  # 7.6 sakov2012
     <<: &l63 {model: lorenz63, dt: 0.01, T: 25, obs_variance: 2, q: 0, seed: [1, 2, 3]}}
  - {<<: *l63, method: oi}  # 1.25 sakov2012
  - {<<: *l63, method: 3dvar, b_scale: 0.1}  # 1.04 sakov2012
  - {<<: *l63, method: ekf, inflation: 1.9139}  # 0.92 sakov2012
  - {<<: *l63, method: etkf, m: 3, inflation: 1.3}  # 0.8 sakov2012
  - {<<: *l63, method: etkf, m: 10, inflation: 1.02, rotate: true}  # 0.6 sakov2012
  - {<<: *l63, method: ienks, m: 10, inflation: 1.02, rotate: true}  # 0.31 sakov2012
  - {<<: *l63, method: enkf-po, m: 10, inflation: 1.04}  # 0.65 sakov2012
  - {<<: *l63, method: enkf-po, m: 100, inflation: 1.01}  # 0.56 sakov2012
  - {<<: *l63, method: etkf, m: 3, inflation: 1, finite_size: 1}  # 0.6 sakov2012
  - {<<: *l63, method: etkf, m: 10, inflation: 1, rotate: true, finite_size: 1}  # 0.54 sakov2012
  - {<<: *l63, method: pf, m: 100, resample_below: 0.3, jitter: 2.4}  # 0.38 sakov2012
  - {<<: *l63, method: pf, m: 800, resample_below: 0.2, jitter: 0.9}  # 0.28 sakov2012
  - {<<: *l63, method: pf, m: 4000, resample_below: 0.05, jitter: 0.7}  # 0.27 sakov2012
  - {method: climatology,  # 1.3 bocquet2019
     <<: &ks {model: kuramoto-sivashinsky, T: 2, q: 0, seed: [1, 2, 3]}}
  - {<<: *ks, method: oi}  # 0.5 bocquet2019
  - {<<: *ks, method: etkf, m: 13, inflation: 1.6, rotate: true}  # 0.5 bocquet2019
  - {<<: *ks, method: etkf, m: 20, inflation: 1.03, rotate: true}  # 0.115 bocquet2019
  - {<<: *ks, method: letkf, m: 4, inflation: 1.11, rotate: true, localization: 15}  # 0.18 bocquet2019
  - {<<: *ks, method: letkf, m: 6, inflation: 1.06, rotate: true, localization: 25}  # 0.14 bocquet2019
  - {<<: *ks, method: letkf, m: 16, inflation: 1.02, rotate: true, localization: 51}  # 0.11 bocquet2019
  - {method: etkf, m: 40, inflation: 1.04,  # 0.106 unpublished
     model: lorenz2005, T: 2, obs_stride: 2, q: 0, seed: [1, 2, 3]}
