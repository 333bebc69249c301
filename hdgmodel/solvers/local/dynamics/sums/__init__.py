"""Compiled local search for games given by values: for the most welfare, and for the core."""
