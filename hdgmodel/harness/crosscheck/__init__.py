"""The comparison of solvers with each other."""
