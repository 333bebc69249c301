format: hdg-experiment/1
time_limit: 120
warm_up: true
groups:
  - {name: constrained, files: [hdg-1.yaml], seeds: [1], solvers: [sat-shape], stability: individual, task: optimize, objective: worst-cost}
