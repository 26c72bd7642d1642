method: ienks-q
window: 4
model: lorenz96
q: 0.04
