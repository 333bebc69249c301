# How far the shape formulation gets in each engine, for Nash stability. One run at a time, with both cores.
format: hdg-experiment/1
warm_up: false
time_limit: 15
memory_mb: 4096
workers: 2
seeds: {from: 1, to: 10}
solvers: [cpsat, sat, asp]
groups:
  - {family: peaked, sizes: [100]}
  - {family: peaked, sizes: [150], solvers: [cpsat]}
  - {family: peaked, sizes: [200], seeds: [1, 2, 3, 4]}
  - {family: uniform, sizes: [80]}
  - {family: uniform, sizes: [100], solvers: [asp]}
  - {family: uniform, sizes: [100], seeds: [1, 2, 3], solvers: [cpsat, sat]}
  - {family: uniform, sizes: [120], seeds: [1], solvers: [cpsat, sat]}
  - {family: uniform, sizes: [120], seeds: [1, 2, 3], solvers: [asp]}
  - {name: without probing, family: uniform, sizes: [60], seeds: [1, 2], probing: [true, false]}
  - {name: without probing, family: peaked, sizes: [60], seeds: [1], probing: [true, false]}
