format: hdg-experiment/1
time_limit: 30
groups:
  - {family: peaked, sizes: [8], seeds: [1], parameters: {max_size: 4}, solvers: [sat-shape]}
