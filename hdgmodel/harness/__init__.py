"""Tools for research: families of games, reductions, cross-checking, benchmarks and reports."""
