# ensweep run lattice.yaml --model lattice="python3 lattice.py"
#
# Ten members cannot follow 10,000 chaotic variables at once, but they can follow each neighbourhood.
name: lattice
cycles: 100
spinup: 50
grid:
  model: lattice
  method: [etkf, letkf, local-ensrf, local-ienkf-q]
  q: 0
  m: 10
  inflation: 1.03
  localization: 2.5
figures:
  - {name: lattice, x: method}
