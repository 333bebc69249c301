# How often a stable outcome exists. Two colors without bounds always have an individually stable one.
format: hdg-experiment/1
warm_up: false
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
  - {family: peaked, sizes: *sizes, stability: [strict-core]}
  - {family: dichotomous, sizes: *sizes, stability: [strict-core]}
  # Nobody is envious in a single coalition, so the question needs bounds.
  - name: peaked, 3 to 6
    family: peaked
    sizes: *sizes
    parameters: {min_size: 3, max_size: 6}
    moves: permissible
    stability: [strict-core, envy-free]
  - name: uniform, 3 to 6
    family: uniform
    sizes: *sizes
    parameters: {min_size: 3, max_size: 6}
    moves: permissible
    stability: [strict-core, envy-free]
  - {name: peaked by the sweep, family: peaked, sizes: [6, 12, 24, 48, 100, 200, 500], solvers: [sweep]}
