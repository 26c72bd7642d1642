# What the paper states without a figure, on the set-up of its Figure 1: its three transforms agree, R + HQH' in
# place of R changes little, and model error within the ensemble's span lands between IEnKF-Q and IEnKF-Det.
# These grids have the defaults q = 0.01, m = 20 and the paper's 15 inflations.
# The last two go beyond the paper. It expects the joint transform to matter with a significantly nonlinear observation
# operator, and did not test that. 'ensweep compare DIR joint transform' gives the answer.
name: variants
cycles: 100000      # averaged, after the spin-up
spinup: 5000
tuning: exhaustive  # or race, which drops inflations that are plainly losing
restarts: 2         # further attempts of a run that diverges
grid:
  - method: ienkf-q
    variant: [transform, joint, root-block]
    T: [1, 5, 10]
  - method: [ienkf-rand, ienkf-det]
    r_correction: [false, true]
    T: [1, 5, 10]
  - method: ienkf-q
    mq: ensemble
    T: [1, 5, 10]
  - {label: transform, method: ienkf-q, variant: transform, obs_operator: [10*atan(x), abs(x), x^2],
     T: [1, 5], q: [0.01, 0.1], inflation: [1, 1.1, 1.25, 1.5]}
  - {label: joint, method: ienkf-q, variant: joint, obs_operator: [10*atan(x), abs(x), x^2],
     T: [1, 5], q: [0.01, 0.1], inflation: [1, 1.1, 1.25, 1.5]}
figures:
  - name: transforms
    title: Three transforms
    x: T
    where: {method: ienkf-q, mq: 41, obs_operator: x}
  - name: r-correction
    title: With and without the correction of R
    x: T
    where: {method: [ienkf-rand, ienkf-det]}
  - name: noise-members
    title: Model error within the ensemble's span
    x: T
    where: {method: [ienkf-det, ienkf-q], variant: transform, r_correction: false, obs_operator: x}
  - name: nonlinear
    title: The joint transform with a nonlinear observation operator
    x: q
    panels: [obs_operator]
    where: {obs_operator: [10*atan(x), abs(x), x^2]}
