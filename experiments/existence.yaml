# How often a stable outcome exists. Two colors without bounds always have an individually stable one.
format: hdg-experiment/1
time_limit: 20
seeds: {from: 1, to: 20}
solvers: [auto]
groups:
  - {family: uniform, sizes: &sizes [6, 12, 24, 48]}
  - {family: peaked, sizes: *sizes}
  - {family: single-peaked, sizes: *sizes}
  - {family: dichotomous, sizes: *sizes}
  - {family: few, sizes: *sizes, stability: [nash, individual]}
  - {family: tables, sizes: *sizes, stability: [nash, individual]}
  - {name: peaked by the sweep, family: peaked, sizes: [6, 12, 24, 48, 100, 200, 500], solvers: [sweep]}
