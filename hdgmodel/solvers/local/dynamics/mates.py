"""In the numpy loop, agents who belong together move as one."""

from random import Random

import numpy as np

from .demands import Demands
from .partition import Partition
from .steps import Move, Regrouping, Step, Transfer


def _agents_in(partition: Partition, row: int) -> list[int]:
    return list(np.repeat(np.arange(len(partition.color)), partition.members[row]).tolist())


def _in_exchange(partition: Partition, demands: Demands, arrivals: list[Transfer], random: Random) -> list[Transfer]:
    """For each arrival, an agent without a group leaves the target, and takes the seat that the arrival left."""
    target = arrivals[0].target
    keeps_shapes = random.random() < 0.7  # Then a leaver has the color of its arrival, where possible.
    free = [index for index in _agents_in(partition, target) if index not in demands.group_of]
    departures = []
    for index, source, _ in arrivals[: len(free)]:
        alike = [other for other in free if keeps_shapes and partition.color[other] == partition.color[index]]
        leaver = random.choice(alike or free)
        free.remove(leaver)
        departures.append(Transfer(leaver, target, source))
    return departures


def with_groups(step: Step | None, partition: Partition, demands: Demands | None, random: Random) -> Step | None:
    """Turns a move that would tear an agent from its group into a move of the whole group.

    Others may leave the target in exchange.
    """
    if demands is None or not isinstance(step, Move):
        return step
    if step.index_of_class in demands.group_of:
        arrivals = [Transfer(index, step.source, step.target) for index in demands.group_of[step.index_of_class]]
    elif step.swapped_for is not None and step.swapped_for in demands.group_of:
        arrivals = [Transfer(index, step.target, step.source) for index in demands.group_of[step.swapped_for]]
    else:
        return step

    regrouping = Regrouping(arrivals)
    if random.random() < 0.5 or not regrouping.keeps_bounds(partition):
        regrouping = Regrouping(arrivals + _in_exchange(partition, demands, arrivals, random))
    return regrouping if regrouping.keeps_bounds(partition) else None
