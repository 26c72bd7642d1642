method: enks
lag: 3
model: lorenz96
q: 0.04
