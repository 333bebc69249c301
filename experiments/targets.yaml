# The sizes that each solver is meant to reach. One run at a time, with both cores.
format: hdg-experiment/1
warm_up: false
time_limit: 60
memory_mb: 4096
workers: 2
seeds: [1, 2, 3]
groups:
  - {name: auto on uniform, family: uniform, sizes: [300], seeds: &five {from: 1, to: 5}, solvers: [auto]}
  - {name: auto on peaked, family: peaked, sizes: [120, 180], seeds: *five, solvers: [auto]}
  - {name: auto on few, family: few, sizes: [150, 210], seeds: *five, solvers: [auto]}
  - {name: auto on crowd, family: crowd, sizes: [1000000000], seeds: *five, solvers: [auto], time_limit: 10}
  - {name: auto on crowd, family: crowd, sizes: [1000000], seeds: *five, solvers: [auto], stability: individual}
  - {name: auto on tables, family: tables, sizes: [300], seeds: *five, solvers: [auto], stability: individual}
  - {name: auto on cover, family: cover, sizes: [100], seeds: *five, solvers: [auto]}

  - {name: encodings on uniform, family: uniform, sizes: [50], solvers: [cpsat-shape], time_limit: 30, memory_mb: 2048}
  - {name: encodings on peaked, family: peaked, sizes: [50], solvers: [cpsat-shape], time_limit: 30, memory_mb: 2048}
  - {name: encodings on crowd, family: crowd, sizes: [1000000], solvers: [cpsat-shape], time_limit: 30, memory_mb: 2048}
  - {name: encodings on crowd, family: crowd, sizes: [1000000000], solvers: [cpsat-shape], memory_mb: 2048}
  - {name: encodings on uniform, family: uniform, sizes: [60], solvers: [sat, asp]}
  - {name: encodings on peaked, family: peaked, sizes: [50], solvers: [sat, asp]}
  - {name: encodings on cover, family: cover, sizes: [100], solvers: [cpsat]}
  - {name: encodings on partition, family: partition, sizes: [30], solvers: [cpsat]}
  - {name: independent set of 4, family: independent-set, sizes: [64], parameters: {k: 4, density: 80}, solvers: [sat]}
  - {name: independent set of 5, family: independent-set, sizes: [64], parameters: {k: 5, density: 80}, solvers: [sat]}

  - {name: size-ilp, family: crowd, sizes: [30, 1000000], parameters: {max_size: 4}, seeds: &ten {from: 1, to: 10}, solvers: [size-ilp], stability: &both [nash, individual]}
  - {name: size-ilp, family: crowd, sizes: [1000], parameters: {colors: 2, max_size: 6}, seeds: *ten, solvers: [size-ilp], stability: *both}
  - {name: coalition-flow, family: peaked, sizes: [400], parameters: {max_nontrivial: 1}, seeds: *ten, solvers: [coalition-flow], stability: *both}
  - {name: coalition-flow, family: peaked, sizes: [120], parameters: {max_nontrivial: 2}, seeds: *ten, solvers: [coalition-flow], stability: *both}
  - {name: coalition-flow, family: peaked, sizes: [60], parameters: {max_nontrivial: 3}, seeds: *ten, solvers: [coalition-flow], stability: *both}
  - {name: coalition-flow, family: peaked, sizes: [60], parameters: {colors: 3, max_nontrivial: 2}, seeds: *ten, solvers: [coalition-flow], stability: *both}
  - {name: type-dp, family: single-peaked, sizes: [30, 40], parameters: {types: 3}, seeds: *ten, solvers: [type-dp], stability: *both}
  - {name: own-dp, family: own-color, sizes: [120], parameters: {colors: 10, max_nontrivial: 2}, seeds: *ten, solvers: [own-dp]}
  - {name: own-dp, family: own-color, sizes: [60], parameters: {colors: 10, max_nontrivial: 3}, seeds: *ten, solvers: [own-dp]}
  - {name: minority, family: peaked, sizes: [100], parameters: {minority: 5}, seeds: *ten, solvers: [minority]}
  - {name: minority, family: peaked, sizes: [100], parameters: {minority: 7}, seeds: *ten, solvers: [minority]}
  - {name: two-color, family: peaked, sizes: [100000], solvers: [two-color], stability: individual}

  - {name: optimum of uniform, family: uniform, sizes: [20], task: optimize, solvers: [auto, cpsat, sat, asp]}
  - {name: optimum of peaked, family: peaked, sizes: [20], task: optimize, solvers: [auto, cpsat, sat, asp]}
  - {name: anytime on peaked, family: peaked, sizes: [200], task: optimize, solvers: [auto], time_limit: 10}
