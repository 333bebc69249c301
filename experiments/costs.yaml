# The least total cost of a stable outcome. Most peaked games have none, so they get more seeds.
format: hdg-experiment/1
time_limit: 60
memory_mb: 4096
workers: 2
solvers: [auto]
task: optimize
objective: total-cost
groups:
  - {family: roommates, sizes: [100], seeds: {from: 1, to: 10}, stability: core}
  - {family: peaked, sizes: [40], seeds: {from: 1, to: 40}}
