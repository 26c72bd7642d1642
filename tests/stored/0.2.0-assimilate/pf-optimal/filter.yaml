method: pf-optimal
resample_below: 0.2
model: lorenz96
q: 0.04
