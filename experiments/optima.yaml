# Optimizing, counting, and solving the hardest peaked games. One run at a time, with both cores.
format: hdg-experiment/1
warm_up: false
time_limit: 60
memory_mb: 4096
workers: 2
seeds: {from: 1, to: 5}
solvers: [auto]
groups:
  - {name: optimum of peaked, family: peaked, sizes: [60], task: optimize}
  - {name: optimum of ideals, family: ideals, sizes: [45], task: optimize}
  - {name: optimum in 3 colors, family: peaked, sizes: [36], parameters: {colors: 3}, task: optimize}
  - {name: bound on peaked, family: peaked, sizes: [100], task: optimize, time_limit: 20}
  - {name: anytime on banquet, family: banquet, sizes: [120], seeds: [1, 2, 3], task: optimize, time_limit: 10}
  - {name: anytime on banquet, family: banquet, sizes: [2000], task: optimize, time_limit: 10}
  - {name: anytime on peaked, family: peaked, sizes: [200], task: optimize, time_limit: 10}
  - {name: count of peaked, family: peaked, sizes: [60, 100], task: count}
  - {name: solve peaked, family: peaked, sizes: [170]}
  - {name: solve in 5 colors, family: peaked, sizes: [60], parameters: {colors: 5}}
  - {name: solve in 6 colors, family: peaked, sizes: [60], parameters: {colors: 6}}
