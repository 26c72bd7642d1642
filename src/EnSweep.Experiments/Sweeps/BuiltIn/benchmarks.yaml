# 122 scores from the literature, as the set-ups of DAPPER (Raanes, Chen and Grudzien) record them. Each grid's first
# line ends with the recorded RMSE and the name of its set-up, from which the report sets ours beside it. DAPPER records
# none for lorenz2005, so that score is from one short run of its ETKF.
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
  - {method: local-ensrf, m: 20, inflation: 1.01, rotate: true, localization: inf,  # 0.87 anderson2010rhf
     <<: &anderson {<<: *l63, T: 12, obs_variance: 8}}
  - {<<: *anderson, method: etkf, m: 20, inflation: 1, rotate: true, finite_size: 1}  # 0.87 anderson2010rhf
  - {method: ienks, m: 10, inflation: 1.02, rotate: true,  # 0.22 bocquet2012
     <<: &precise {<<: *l63, obs_variance: 1}}
  - {<<: *precise, method: ienks, m: 3, inflation: 1.04}  # 0.23 bocquet2012
  - {<<: *precise, method: ienks, m: 3, inflation: 1, finite_size: 1}  # 0.22 bocquet2012
  - {<<: *precise, method: ienks, T: 5, m: 10, inflation: 1.02, rotate: true}  # 0.13 bocquet2012
  - {<<: *precise, method: ienks, T: 5, m: 3, inflation: 1.02}  # 0.13 bocquet2012
  - {<<: *precise, method: ienks, T: 5, m: 3, inflation: 1, finite_size: 1}  # 0.15 bocquet2012
  - {<<: *precise, method: ienks, T: 5, m: 3, inflation: 1, finite_size: 2}  # 0.14 bocquet2012
  - {<<: *precise, method: ienks, obs_variance: 8, m: 3, inflation: 1, finite_size: 1}  # 0.7 bocquet2012
  - {method: climatology,  # 7.7 ramgraber2022
     <<: &coarse {<<: *l63, dt: 0.05, T: 2, obs_variance: 4}}
  - {<<: *coarse, method: oi}  # 1.72 ramgraber2022
  - {<<: *coarse, method: 3dvar}  # 1.16 ramgraber2022
  - {<<: *coarse, method: etkf, m: 3, inflation: 1, finite_size: 1}  # 0.5 ramgraber2022
  - {<<: *coarse, method: etkf, m: 10, inflation: 1, finite_size: 1.5}  # 0.43 ramgraber2022
  - {<<: *coarse, method: ienks, m: 10, inflation: 1, finite_size: 1.3}  # 0.32 ramgraber2022
  - {<<: *coarse, method: pf, m: 100, resample_below: 0.3, jitter: 2.4}  # 0.39 ramgraber2022
  - {<<: *coarse, method: pf, m: 800, resample_below: 0.2, jitter: 0.9}  # 0.28 ramgraber2022
  - {<<: *coarse, method: pf, m: 4000, resample_below: 0.05, jitter: 0.7}  # 0.24 ramgraber2022
  - {method: oi,  # 5.4 wiljes2017
     <<: &only-x {<<: *l63, T: 12, obs_stride: 3, obs_variance: 8}}
  - {<<: *only-x, method: 3dvar, b_scale: 0.3}  # 3 wiljes2017
  - {<<: *only-x, method: etkf, m: 5, inflation: 1, finite_size: 1}  # 2.68 wiljes2017
  - {<<: *only-x, method: etkf, m: 30, inflation: 1, rotate: true, finite_size: 1}  # 2.52 wiljes2017
  - {<<: *only-x, method: pf, m: 35, resample_below: 0.3, jitter: 1.4}  # 2.05 wiljes2017
  - {method: ienks, T: 8, m: 20, inflation: 1, finite_size: 1,  # 0.4 bocquet2015loc
     <<: &close {<<: *l96, start_spread: 0.0316}}
  - {method: etkf, m: 8, inflation: 1, rotate: true, finite_size: 1.3,  # 0.44 bocquet2010
     <<: &ten {<<: *close, n: 10, obs_stride: 2, obs_variance: 2.25}}
  - {<<: *ten, method: pf, m: 50, resample_below: 0.3, jitter: 1.7}  # 1.15 bocquet2010
  - {<<: *ten, method: pf, m: 100, resample_below: 0.2, jitter: 1.3}  # 0.43 bocquet2010
  - {<<: *ten, method: pf, m: 800, resample_below: 0.2, jitter: 0.8}  # 0.29 bocquet2010
  - {method: etkf, m: 24, inflation: 1.01, rotate: true, finite_size: 1,  # 0.58 bocquet2010_m40
     <<: &forty {<<: *ten, n: 40}}
  - {<<: *forty, method: ienks, m: 19, inflation: 1.04, lag: 2}  # 0.46 bocquet2010_m40
  - {<<: *forty, method: ienks, m: 19, inflation: 1, finite_size: 1.5, lag: 2}  # 0.45 bocquet2010_m40
  - {<<: *forty, method: pf, m: 3000, resample_below: 0.2, jitter: 1.2}  # 1.01 bocquet2010_m40
  - {<<: *forty, method: pf, m: 5000, resample_below: 0.1, jitter: 1.1}  # 0.88 bocquet2010_m40
  - {method: 3dvar,  # 2.42 frei2013bridging
     <<: &frei {<<: *close, T: 8, obs_stride: 2, obs_variance: 0.5}}
  - {method: climatology,  # 3.6 spantini2019
     <<: &sparse {<<: *l96, dt: 0.02, T: 20, obs_stride: 2, obs_variance: 0.5, start_spread: 0.316}}
  - {<<: *sparse, method: oi}  # 2.5 spantini2019
  - {<<: *sparse, method: etkf, m: 40, inflation: 1.1}  # 2.2 spantini2019
  - {<<: *sparse, method: etkf, m: 60, inflation: 1.1}  # 1.3 spantini2019
  - {<<: *sparse, method: etkf, m: 100, inflation: 1.1}  # 0.97 spantini2019
  - {<<: *sparse, method: letkf, m: 40, inflation: 1.1, localization: 7.28}  # 1 spantini2019
  - {<<: *sparse, method: letkf, m: 60, inflation: 1.02, localization: 7.28}  # 0.89 spantini2019
  - {<<: *sparse, method: ienks, m: 40, inflation: 1.1, lag: 2}  # 0.52 spantini2019
  - {<<: *sparse, method: ienks, m: 60, inflation: 1.1, lag: 2}  # 0.47 spantini2019
  - {method: letkf, m: 40, inflation: 1.04, rotate: true, localization: 9.1,  # 0.42 todter2015_G
     <<: &eighty {<<: *close, n: 80, T: 2, obs_stride: 2}}
  - {method: letkf, m: 20, inflation: 1.04, rotate: true, localization: 9.1,  # 0.44 todter2015
     <<: &laplace {<<: *eighty, obs_errors: laplace}}
  - {<<: *laplace, method: letkf, m: 40, inflation: 1.04, rotate: true, localization: 9.1}  # 0.44 todter2015
  - {method: letkf, m: 10, inflation: 1.0075, localization: 5.46,  # 2.1 miyoshi2011
     <<: *close, dt: 0.005, T: 10, obs_sites: 1-20}
  - {method: letkf, m: 10, inflation: 1.05, localization: 7.28,  # 0.07 pinheiro2019
     <<: &thousand {<<: *close, n: 1000, forcing: 8.17, dt: 0.01, T: 10, obs_stride: 4, obs_variance: 0.01}}
  - {method: climatology,  # 0.93 wilks05
     <<: &wilks {model: two-scale, T: 10, obs_sites: x, obs_variance: 0.1, start_spread: 0.1, q: 0, seed: [1, 2, 3]}}
  - {<<: *wilks, method: 3dvar, b_scale: 2}  # 0.39 wilks05
  - {<<: *wilks, method: etkf, m: 20, inflation: 1, finite_size: 1}  # 0.27 wilks05
  - {method: ekf, T: 10, inflation: 1.0353,  # 0.12 settings101
     <<: &arms {model: double-pendulum, obs_stride: 2, obs_variance: 0.01, start_spread: 0.01, q: 0, seed: [1, 2, 3]}}
  - {<<: *arms, method: etkf, T: 10, m: 3, inflation: 1.03, rotate: true}  # 0.12 settings101
  - {<<: *arms, method: etkf, T: 10, m: 5, inflation: 1.01, rotate: true}  # 0.1 settings101
  - {<<: *arms, method: pf, T: 10, m: 40, resample_below: 0.9, jitter: 1}  # 0.12 settings101
  - {<<: *arms, method: ekf, T: 20, inflation: 1.1161}  # 0.18 settings101
  - {<<: *arms, method: etkf, T: 20, m: 20, inflation: 1.02, rotate: true}  # 0.15 settings101
  - {<<: *arms, method: pf, T: 20, m: 100, resample_below: 0.9, jitter: 1}  # 0.13 settings101
  - {<<: *arms, method: pf, T: 20, m: 400, resample_below: 0.9, jitter: 1}  # 0.12 settings101
  - {<<: *arms, method: etkf, T: 30, m: 20, inflation: 1.01, rotate: true}  # 0.17 settings101
  - {<<: *arms, method: pf, T: 30, m: 100, resample_below: 0.9, jitter: 1}  # 0.14 settings101
  - {<<: *arms, method: pf, T: 30, m: 400, resample_below: 0.9, jitter: 1}  # 0.13 settings101
  - {<<: *arms, method: etkf, T: 60, m: 20, inflation: 1.01, rotate: true}  # 0.41 settings101
  - {<<: *arms, method: ienks, T: 60, m: 10, inflation: 1.01, rotate: true, lag: 2}  # 0.14 settings101
  - {<<: *arms, method: etkf, T: 100, m: 40, inflation: 1.01, rotate: true}  # 1.9 settings101
  - {<<: *arms, method: ienks, T: 100, m: 10, inflation: 1.01, rotate: true}  # 0.19 settings101
models:
  double-pendulum:    # two equal masses on arms of length 1, at the angles a and b from the vertical
    parameters: {g: 9.8}
    let:
      d: a - b
      inertia: 3 - cos(2 * d)
    rates:
      a: u
      u: -(3 * g * sin(a) + g * sin(a - 2 * b) + 2 * sin(d) * (v^2 + u^2 * cos(d))) / inertia
      b: v
      v: 2 * sin(d) * (2 * u^2 + 2 * g * cos(a) + v^2 * cos(d)) / inertia
    initial: {a: 130 * pi / 180, u: 0, b: -10 * pi / 180, v: 0}
    dt: 0.01
    spinup_steps: 0
  two-scale:          # Lorenz (1996) as in Wilks (2005): the 32 fast variables of all 8 sites form one ring
    shape: [8]
    let:
      fast: z1 + z2 + z3 + z4 + z5 + z6 + z7 + z8 + z9 + z10 + z11 + z12 + z13 + z14 + z15 + z16 + z17 + z18 + z19 + z20
        + z21 + z22 + z23 + z24 + z25 + z26 + z27 + z28 + z29 + z30 + z31 + z32
    rates:
      x: (x[i+1] - x[i-2]) * x[i-1] - x + 20 - fast
      z1: 100 * z2 * (z32[i-1] - z3) - 10 * z1 + x
      z2: 100 * z3 * (z1 - z4) - 10 * z2 + x
      z3: 100 * z4 * (z2 - z5) - 10 * z3 + x
      z4: 100 * z5 * (z3 - z6) - 10 * z4 + x
      z5: 100 * z6 * (z4 - z7) - 10 * z5 + x
      z6: 100 * z7 * (z5 - z8) - 10 * z6 + x
      z7: 100 * z8 * (z6 - z9) - 10 * z7 + x
      z8: 100 * z9 * (z7 - z10) - 10 * z8 + x
      z9: 100 * z10 * (z8 - z11) - 10 * z9 + x
      z10: 100 * z11 * (z9 - z12) - 10 * z10 + x
      z11: 100 * z12 * (z10 - z13) - 10 * z11 + x
      z12: 100 * z13 * (z11 - z14) - 10 * z12 + x
      z13: 100 * z14 * (z12 - z15) - 10 * z13 + x
      z14: 100 * z15 * (z13 - z16) - 10 * z14 + x
      z15: 100 * z16 * (z14 - z17) - 10 * z15 + x
      z16: 100 * z17 * (z15 - z18) - 10 * z16 + x
      z17: 100 * z18 * (z16 - z19) - 10 * z17 + x
      z18: 100 * z19 * (z17 - z20) - 10 * z18 + x
      z19: 100 * z20 * (z18 - z21) - 10 * z19 + x
      z20: 100 * z21 * (z19 - z22) - 10 * z20 + x
      z21: 100 * z22 * (z20 - z23) - 10 * z21 + x
      z22: 100 * z23 * (z21 - z24) - 10 * z22 + x
      z23: 100 * z24 * (z22 - z25) - 10 * z23 + x
      z24: 100 * z25 * (z23 - z26) - 10 * z24 + x
      z25: 100 * z26 * (z24 - z27) - 10 * z25 + x
      z26: 100 * z27 * (z25 - z28) - 10 * z26 + x
      z27: 100 * z28 * (z26 - z29) - 10 * z27 + x
      z28: 100 * z29 * (z27 - z30) - 10 * z28 + x
      z29: 100 * z30 * (z28 - z31) - 10 * z29 + x
      z30: 100 * z31 * (z29 - z32) - 10 * z30 + x
      z31: 100 * z32 * (z30 - z1[i+1]) - 10 * z31 + x
      z32: 100 * z1[i+1] * (z31 - z2[i+1]) - 10 * z32 + x
    initial: {x: 1, z1: 0, z2: 0, z3: 0, z4: 0, z5: 0, z6: 0, z7: 0, z8: 0, z9: 0, z10: 0, z11: 0, z12: 0, z13: 0,
      z14: 0, z15: 0, z16: 0, z17: 0, z18: 0, z19: 0, z20: 0, z21: 0, z22: 0, z23: 0, z24: 0, z25: 0, z26: 0, z27: 0,
      z28: 0, z29: 0, z30: 0, z31: 0, z32: 0}
    dt: 0.005
