# Two colors with ideal shares, which `auto` gives to the sweep. One run at a time, with both cores.
format: hdg-experiment/1
warm_up: false
time_limit: 60
memory_mb: 4096
workers: 2
solvers: [auto]
groups:
  - {family: peaked, sizes: [500, 1000], seeds: {from: 1, to: 20}}
  - {family: peaked, sizes: [2000], seeds: [1, 2, 3]}
