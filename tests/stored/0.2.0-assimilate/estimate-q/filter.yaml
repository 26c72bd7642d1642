method: ienkf-q
estimate_q: true
model: lorenz96
q: 0.04
