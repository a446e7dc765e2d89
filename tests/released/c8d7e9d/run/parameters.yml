q0:
  n: [6, 8]
  p: null
  points: 9
  log_p: true
  realizations: 12
  seed: 3
