# Each tractable fragment: its algorithm against the three engines and the search, on one core.
# One group sweeps the fragment's parameter, and one the number of agents. The families give both verdicts.
format: hdg-experiment/1
time_limit: 3
seeds: {from: 1, to: 5}
groups:
  - name: few-coalitions by coalitions
    family: single-peaked
    sizes: [36]
    parameters: {types: 3, max_size: 12, max_coalitions: [3, 5, 8, 12]}
    solvers: &few-coalitions [few-coalitions, cpsat, sat, asp, search]
  - name: few-coalitions by agents
    family: single-peaked
    sizes: [12, 24, 48, 96]
    parameters: {types: 3, max_size: 24, max_coalitions: 5}
    solvers: *few-coalitions

  - name: few-nontrivial by coalitions
    family: dichotomous
    sizes: [60]
    parameters: {types: 4, max_size: 5, max_nontrivial: [1, 3, 6, 12]}
    solvers: &few-nontrivial [few-nontrivial, cpsat, sat, asp, search]
  - name: few-nontrivial by agents
    family: dichotomous
    sizes: [12, 30, 100, 1000]
    parameters: {types: 2, max_size: 5, max_nontrivial: 3}
    solvers: *few-nontrivial

  - name: size-ilp by size
    family: crowd
    sizes: [200]
    parameters: {colors: 2, types: 3, max_size: [3, 5, 8, 12]}
    solvers: &size-ilp [size-ilp, cpsat, sat, asp, search]
  - name: size-ilp by agents
    family: crowd
    sizes: [30, 300, 10000, 1000000]
    parameters: {colors: 2, types: 3, max_size: 5}
    solvers: *size-ilp

  - name: type-dp by types
    family: single-peaked
    sizes: [30]
    parameters: {types: [1, 2, 4, 6]}
    solvers: &type-dp [type-dp, cpsat, sat, asp, search]
  - name: type-dp by agents
    family: single-peaked
    sizes: [20, 40, 80, 160]
    parameters: {types: 2}
    solvers: *type-dp

  - name: coalition-flow by coalitions
    family: peaked
    sizes: [60]
    parameters: {max_nontrivial: [1, 2, 4, 8]}
    solvers: &coalition-flow [coalition-flow, cpsat, sat, asp, search]
  - name: coalition-flow by agents
    family: peaked
    sizes: [20, 40, 80, 160]
    parameters: {max_nontrivial: 2}
    solvers: *coalition-flow

  - name: own-dp by coalitions
    family: single-peaked
    sizes: [30]
    parameters: {colors: 5, types: 4, max_nontrivial: [1, 2, 4, 6]}
    solvers: &own-dp [own-dp, cpsat, sat, asp, search]
  - name: own-dp by agents
    family: single-peaked
    sizes: [15, 30, 60, 120]
    parameters: {colors: 5, types: 2, max_nontrivial: 2}
    solvers: *own-dp

  - name: minority by minority
    family: peaked
    sizes: [80]
    parameters: {minority: [1, 4, 12, 24]}
    solvers: &minority [minority, cpsat, sat, asp, search]
  - name: minority by agents
    family: peaked
    sizes: [25, 100, 400, 1600]
    parameters: {minority: 2}
    solvers: *minority

  # This fragment has no parameter, and every game in it has a stable outcome.
  - name: two-color by agents
    family: peaked
    sizes: [10, 30, 100, 10000]
    stability: individual
    solvers: [two-color, cpsat, sat, asp, search]
