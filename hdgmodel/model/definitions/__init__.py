"""The deviations of each concept, written as they are defined. They ask the preferences and nothing else."""
