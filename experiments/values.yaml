# Games given by values, where each agent has its own color.
format: hdg-experiment/1
warm_up: false
time_limit: 10
memory_mb: 4096
workers: 2
solvers: [auto]
groups:
  - {family: additive, sizes: [28], seeds: &ten {from: 1, to: 10}, stability: nash}
  - {family: fractional, sizes: [28], seeds: *ten, stability: nash}
  - {family: additive, sizes: [30, 40], seeds: *ten, stability: core}
  - {family: fractional, sizes: [60], seeds: *ten, stability: core}
  - {family: additive, sizes: [16], seeds: &three {from: 1, to: 3}, stability: nash, time_limit: 60, solvers: &exact [search, cpsat-pairs, sat-pairs, asp-pairs]}
  - {family: fractional, sizes: [16], seeds: *three, stability: nash, time_limit: 60, solvers: *exact}
