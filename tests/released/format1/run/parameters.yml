ipr:
  n: 6
  q: [0.2, 0.7]
  p: null
  points: 5
  log_p: true
  realizations: 12
  seed: 3
