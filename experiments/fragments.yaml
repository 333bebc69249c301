# Inside each tractable fragment: its specialized algorithm against the three engines and the search, on one core.
format: hdg-experiment/1
time_limit: 10
seeds: [1, 2, 3]
groups:
  - name: few-coalitions
    family: uniform
    sizes: [12, 20]
    parameters: {max_coalitions: 4, max_size: 6}
    solvers: [few-coalitions, cpsat, sat, asp, search]
  - name: few-nontrivial
    family: peaked
    sizes: [20, 60]
    parameters: {max_nontrivial: 2, max_size: 4}
    solvers: [few-nontrivial, cpsat, sat, asp, search]
  - name: size-ilp
    family: crowd
    sizes: [100, 1000000]
    parameters: {colors: 2, types: 2, max_size: 4}
    solvers: [size-ilp, cpsat, sat, asp, search]
  - name: type-dp
    family: crowd
    sizes: [20, 40]
    parameters: {colors: 2, types: 2, max_size: 40}
    solvers: [type-dp, cpsat, sat, asp, search]
  - name: coalition-flow
    family: uniform
    sizes: [60, 100]
    parameters: {max_nontrivial: 2}
    solvers: [coalition-flow, cpsat, sat, asp, search]
  - name: own-dp
    family: own-color
    sizes: [30, 60]
    parameters: {colors: 10, max_nontrivial: 2}
    solvers: [own-dp, cpsat, sat, asp]
  - name: minority
    family: peaked
    sizes: [40, 100]
    parameters: {minority: 3}
    solvers: [minority, cpsat, sat, asp, search]
  - name: two-color
    family: peaked
    sizes: [40, 100000]
    stability: individual
    solvers: [two-color, cpsat, sat, asp, search]
