"""Benchmarks: an experiment is a list of runs, each run a process, and each process leaves one record."""
