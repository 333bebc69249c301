# The paper's Theorem 5 against an encoding in each engine, on one small game of its fragment.
# Add sizes and seeds for a real comparison; experiments/fragments.yaml has one for each algorithm.
format: hdg-experiment/1
time_limit: 20
seeds: [1]
groups:
  - name: two-coalitions
    family: uniform
    sizes: [20]
    parameters: {max_nontrivial: 2}
    solvers: [coalition-flow, cpsat, sat, asp]
