"""Solves games that are given by values with a variable for each pair of agents. It lists no palettes."""
