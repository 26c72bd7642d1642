# Turbulent waves in two dimensions: the complex Ginzburg-Landau equation for u + iv. Only u is observed.
name: field
cycles: 200
spinup: 50
models:
  waves:
    shape: [16, 16]    # each field has the indices i and j. The edges join
    parameters: {b: 1, c: -2}
    let:
      lap_u: u[i+1, j] + u[i-1, j] + u[i, j+1] + u[i, j-1] - 4 * u
      lap_v: v[i+1, j] + v[i-1, j] + v[i, j+1] + v[i, j-1] - 4 * v
      power: u^2 + v^2
    rates:
      u: u + lap_u - b * lap_v - power * (u - c * v)
      v: v + lap_v + b * lap_u - power * (v + c * u)
    observe: {u: u}
    initial:
      u: cos(2 * pi * i / 16)
      v: sin(2 * pi * j / 16)
    dt: 0.1
grid:
  model: waves
  method: [etkf, letkf]
  T: 3                 # steps between observations
  q: 1.0e-5            # model error: Q = q T I
  obs_variance: 0.01
  obs_stride: 3        # every third value of u
  m: 16
  localization: 3      # in sites
  inflation: [1, 1.02, 1.05, 1.1]
