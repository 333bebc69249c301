format: hdg-experiment/1
time_limit: 120
groups:
  - {name: both, files: [hdg-1.yaml], seeds: [1], solvers: [sat-shape], probing: [true, false]}
