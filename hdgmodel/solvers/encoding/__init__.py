"""The two formulations, written once for CP-SAT and PySAT, and what all three engines do with a built model."""
