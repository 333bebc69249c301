# auto beside the plain agent-to-slot model. With warm_up, call_seconds leaves out imports: it is the time in process.
format: hdg-experiment/1
plugins: [baseline.py]
time_limit: 30
workers: 2
warm_up: true
seeds: {from: 1, to: 5}
solvers: [auto, baseline]
groups:
  - {family: uniform, sizes: [24]}
