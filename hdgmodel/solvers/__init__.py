"""The solvers, their registry, and the running of them in child processes."""
