# The other concepts and moves, at the sizes that auto is meant to reach. One run at a time, with both cores.
format: hdg-experiment/1
warm_up: false
time_limit: 60
memory_mb: 4096
workers: 2
seeds: [1, 2, 3]
solvers: [auto]
groups:
  - {family: uniform, sizes: [48], stability: core}
  - {family: peaked, sizes: [80], stability: core}
  - {family: ideals, sizes: [36], stability: core}
  - {family: roommates, sizes: [500], stability: core}
  - {family: banquet, sizes: [120], stability: swap}
  - {family: banquet, sizes: [120], moves: feasible}
