"""Holds the three formulations, written once for CP-SAT and PySAT, and the tasks that all engines share.

A formulation (`shape`, `assign` or `pairs`) writes constraints into a `Builder` and returns an `Encoding`. An engine
wraps the two in a `Model`, on which `backends` runs the tasks. Logic programs have their own rules and share `Model`.
A constraint is a comparison of the sums of `linear`, or a clause, and is numbered as in docs/methods/formulations.md.

Throughout, `index` is a class's position in `game.classes`, a numeric color is a position in `game.heads`, and a
smaller rank is better.
"""
