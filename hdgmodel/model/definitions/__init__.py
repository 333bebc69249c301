"""Finds the deviations of each concept, following its definition. This code asks the preferences and nothing else."""
