"""Searches over preferences for a game without a stable outcome. It shares only the model with the solvers."""
