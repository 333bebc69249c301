# The least total cost of a stable outcome. Most peaked games have none, so they get more seeds.
# Then both costs without stability.
format: hdg-experiment/1
warm_up: false
time_limit: 60
memory_mb: 4096
workers: 2
solvers: [auto]
task: optimize
objective: total-cost
groups:
  - {family: roommates, sizes: [100], seeds: {from: 1, to: 10}, stability: core}
  - {family: peaked, sizes: [40], seeds: {from: 1, to: 40}}
  - &unstable
    family: ideals
    sizes: [45]
    seeds: [1, 2, 3]
    stability: none
    objective: [total-cost, worst-cost]
    time_limit: 10
  - {<<: *unstable, family: uniform, sizes: [60]}
  - {<<: *unstable, family: banquet, sizes: [120]}
  - {<<: *unstable, family: peaked, sizes: [200]}
