# Miyoshi's (2011) Lorenz-96, of which only the "land" is observed: fixed inflation, adaptive inflation and RTPS.
name: half-observed-ring
cycles: 10000
spinup: 5000
tuning: exhaustive
scores:
  groups: {land: 1-20, sea: 21-40}
grid:
  - &ring
    method: letkf
    m: 10
    localization: 5.46
    q: 0
    dt: 0.005
    T: 10
    obs_sites: "1-20"
    seed: {from: 1, to: 16}
    inflation: [1, 1.0025, 1.0075, 1.02]
  - {<<: *ring, inflation: 1, adaptive_inflation: true}
  - {<<: *ring, inflation: 1, rtps: 0.2}
