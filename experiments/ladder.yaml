# Games of growing size, mostly outside all tractable fragments: auto against each general solver.
format: hdg-experiment/1
warm_up: false
time_limit: 10
workers: 2
seeds: [1, 2]
solvers: [auto, search, cpsat-shape, sat-shape, asp-shape]
groups:
  - {family: uniform, sizes: [24, 60, 100]}
  - {family: uniform, sizes: [24], solvers: &assign [cpsat-assign, sat-assign, asp-assign]}
  - {family: uniform, sizes: [200], solvers: &fast [auto, search]}
  - {family: peaked, sizes: [24, 60, 100]}
  - {family: peaked, sizes: [24], solvers: *assign}
  - {family: peaked, sizes: [160], solvers: *fast}
  - {family: few, sizes: [36]}
  - {family: few, sizes: [90, 150], solvers: *fast}
  - {family: tables, sizes: [36], stability: individual}
  - {family: tables, sizes: [300], stability: individual, solvers: [auto, search, cpsat-shape, dynamics]}
  - {family: crowd, sizes: [100, 1000, 1000000000], solvers: [auto, search, cpsat-shape]}
  - {family: cover, sizes: [25]}
  - {family: cover, sizes: [100], solvers: [auto, search, cpsat-shape]}
  - {family: partition, sizes: [30], solvers: [auto, cpsat-assign, sat-assign, asp-assign]}
  - {family: independent-set, sizes: [64], parameters: {k: 5, density: 80}, solvers: [auto, cpsat-assign, sat-assign, asp-assign]}
