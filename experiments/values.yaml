# Games given by values, where each agent has its own color.
format: hdg-experiment/1
time_limit: 60
memory_mb: 4096
workers: 2
solvers: [auto]
groups:
  - {family: additive, sizes: [20], seeds: {from: 1, to: 5}, stability: [nash, core]}
  - {family: fractional, sizes: [14], seeds: {from: 1, to: 5}, stability: nash}
  - {family: fractional, sizes: [16], seeds: {from: 1, to: 5}, stability: core}
