format: hdg-experiment/1
time_limit: 30
groups:
  - {family: peaked, sizes: [8], seeds: [1], solvers: [sat-shape], stability: core, moves: permissible, task: optimize, objective: total-cost}
