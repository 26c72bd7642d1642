# ensweep run kuramoto_sivashinsky.yaml --model ks="python3 kuramoto_sivashinsky.py"
#
# With q = 0, enkf-det is the ETKF. At inflation 1.03, DAPPER records an RMSE of 0.115 for it.
# The same model is built in, and much faster, as 'model: kuramoto-sivashinsky'.
name: kuramoto-sivashinsky
cycles: 5000
spinup: 1000
grid:
  model: ks
  method: [enkf-det, ienkf-q]
  T: 2
  q: 0
  m: 20
  rotate: true
  inflation: [1.02, 1.03, 1.05, 1.1]
