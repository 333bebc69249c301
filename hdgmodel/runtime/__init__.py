"""Runs the solvers: which one, in which process and for how long. Every answer is checked here."""
