# Everyday questions, to find those on which auto falls off a cliff. One run at a time, with both cores.
format: hdg-experiment/1
warm_up: false
time_limit: 10
memory_mb: 4096
workers: 2
seeds: [1, 2, 3]
solvers: [auto]
groups:
  - name: peaked, any size
    family: peaked
    sizes: [120, 600]
    parameters: {colors: 2}
    moves: any
    stability: &unbounded [nash, individual, contractual-nash, contractual-individual, core, strict-core]
  - name: peaked, 4 to 8
    family: peaked
    sizes: [120, 600]
    parameters: {colors: 2, min_size: 4, max_size: 8}
    moves: permissible
    stability: &permissible
      [nash, individual, contractual-nash, contractual-individual, core, strict-core, swap, strict-swap, envy-free]
  - name: peaked, 4 to 8
    family: peaked
    sizes: [120, 600]
    parameters: {colors: 2, min_size: 4, max_size: 8}
    moves: feasible
    stability: &feasible [nash, individual, contractual-nash, contractual-individual]
  - name: peaked, sixes
    family: peaked
    sizes: [120, 600]
    parameters: {colors: 2, min_size: 6, max_size: 6}
    moves: permissible
    stability: &sixes [core, strict-core, swap, strict-swap, envy-free]
  - name: peaked in 3 colors, any size
    family: peaked
    sizes: [120, 600]
    parameters: {colors: 3}
    moves: any
    stability: *unbounded
  - name: peaked in 3 colors, 4 to 8
    family: peaked
    sizes: [120, 600]
    parameters: {colors: 3, min_size: 4, max_size: 8}
    moves: permissible
    stability: *permissible
  - name: peaked in 3 colors, 4 to 8
    family: peaked
    sizes: [120, 600]
    parameters: {colors: 3, min_size: 4, max_size: 8}
    moves: feasible
    stability: *feasible
  - name: peaked in 3 colors, sixes
    family: peaked
    sizes: [120, 600]
    parameters: {colors: 3, min_size: 6, max_size: 6}
    moves: permissible
    stability: *sixes
  - name: ideals, any size
    family: ideals
    sizes: [120, 600]
    parameters: {colors: 3}
    moves: any
    stability: *unbounded
  - name: ideals, 4 to 8
    family: ideals
    sizes: [120, 600]
    parameters: {colors: 3, min_size: 4, max_size: 8}
    moves: permissible
    stability: *permissible
  - name: ideals, 4 to 8
    family: ideals
    sizes: [120, 600]
    parameters: {colors: 3, min_size: 4, max_size: 8}
    moves: feasible
    stability: *feasible
  - name: ideals, sixes
    family: ideals
    sizes: [120, 600]
    parameters: {colors: 3, min_size: 6, max_size: 6}
    moves: permissible
    stability: *sixes
