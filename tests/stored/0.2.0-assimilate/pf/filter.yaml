method: pf
resample_below: 0.1
model: lorenz96
q: 0.04
