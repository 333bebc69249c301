"""Compiled local search for the cores, the swaps and envy, on a table of whole-number ranks."""
