models:
  sir:
    parameters: {beta: 0.3, gamma: 0.125}
    rates: {S: -beta * S * I, I: beta * S * I - gamma * I}
    observe: {cases: 100000 * beta * S * I}     # new cases a day, among 100,000 people
    initial: {S: 0.99, I: 0.003}
    bounds: {S: [0, 1], I: [0, 1]}
    dt: 1
model: sir
method: ienkf-q
q: 0
obs_variance: 300
estimate:
  beta: {guess: 0.3, spread: 0.1, walk: 0.01}
