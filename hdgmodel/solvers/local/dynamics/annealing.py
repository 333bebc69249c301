"""Annealing on the faults of a walk. The numpy loop and the repair of its starts differ in the steps they propose."""

from collections.abc import Callable, Iterator
from math import exp
from random import Random

from .steps import Step
from .walk import Walk


def anneal(
    walk: Walk, propose: Callable[[], Step | None], random: Random, temperature: float, patience: int
) -> Iterator[None]:
    """Goes on until no fault is left, or `patience` proposals in a row bring no improvement. Pauses after each step."""
    fewest = walk.faults
    proposals_left = patience
    while walk.faults and proposals_left:
        proposals_left -= 1
        step = propose()
        if step is None:
            continue

        before = walk.faults
        walk.take(step)
        rise = walk.faults - before
        # A step for the worse is kept with a probability that falls with the rise.
        if rise > 0 and random.random() > exp(-rise / temperature):
            walk.undo()
        elif walk.faults < fewest:
            fewest = walk.faults
            proposals_left = patience
        yield
