"""The steps that constraints call for: those that mend a breach, and those that move a group as one."""

from random import Random

import numpy as np

from .demands import Demands
from .partition import Partition, any_member
from .steps import Move, Regrouping, Step, Transfer, any_move, within_bounds

TO_MEND = "to meet the constraints"
TO_FOLLOW = "to keep a group together"


def _row_of(partition: Partition, index: int) -> int:
    return int(partition.members[: partition.length, index].argmax())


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


def _gathering(
    partition: Partition, demands: Demands, group: list[int], target: int, why: str, random: Random
) -> Step | None:
    """Brings a group into one coalition, with or without others who leave it in exchange."""
    arrivals = [Transfer(index, row, target) for index in group if (row := _row_of(partition, index)) != target]
    if not arrivals:
        return None
    step = Regrouping(arrivals, why)
    if random.random() < 0.5 or not step.keeps_bounds(partition):
        step = Regrouping(arrivals + _in_exchange(partition, demands, arrivals, random), why)
    return step if step.keeps_bounds(partition) else None


def with_groups(step: Step | None, partition: Partition, demands: Demands | None, random: Random) -> Step | None:
    """Turns a move that would tear an agent from its group into a move of the whole group."""
    if demands is None or not isinstance(step, Move):
        return step
    if step.index_of_class in demands.group_of:
        return _gathering(partition, demands, demands.group_of[step.index_of_class], step.target, TO_FOLLOW, random)
    if step.swapped_for is not None and step.swapped_for in demands.group_of:
        return _gathering(partition, demands, demands.group_of[step.swapped_for], step.source, TO_FOLLOW, random)
    return step


def _dissolving(partition: Partition, demands: Demands, row: int, failing: list[int], random: Random) -> Step | None:
    """Deals the members of a coalition out to the others, first to those that fail a condition."""
    room = partition.game.limits.max_size - partition.sizes[: partition.length]
    room[row] = 0
    waiting = [other for other in failing if room[other]]
    random.shuffle(waiting)

    transfers = []
    target_of: dict[int, int] = {}  # The members of a group follow the first of them.
    for index in _agents_in(partition, row):
        if not (open_rows := np.flatnonzero(room > 0).tolist()):
            return None
        target = target_of.get(index, waiting.pop() if waiting else random.choice(open_rows))
        target_of.update(dict.fromkeys(demands.group_of.get(index, ()), target))
        room[target] -= 1
        transfers.append(Transfer(index, row, target))
    step = Regrouping(transfers, TO_MEND)
    return step if step.keeps_bounds(partition) else None


def _founding(partition: Partition, demands: Demands, failing: list[int], random: Random) -> Step | None:
    """Forms a new coalition of agents from those that fail a condition."""
    free = [(index, row) for row in failing for index in _agents_in(partition, row) if index not in demands.group_of]
    size = random.randint(partition.game.limits.min_size, int(partition.sizes.max()))
    founders = random.sample(free, min(size, len(free)))
    step = Regrouping([Transfer(index, row, partition.length) for index, row in founders], TO_MEND)
    return step if founders and step.keeps_bounds(partition) else None


def _reshaping(partition: Partition, demands: Demands, failing: list[int], random: Random) -> Step | None:
    """Changes the head counts of a coalition that fails a condition."""
    row = random.choice(failing)
    kind = random.random()

    # Where small coalitions are forbidden, single moves cannot change the number of coalitions.
    if kind < 0.05:
        return _dissolving(partition, demands, row, failing, random)
    if kind < 0.1:
        return _founding(partition, demands, failing, random)

    # Otherwise someone joins the coalition, or a member swaps, or a member leaves.
    other = any_move(partition, random)
    move = Move(any_member(partition.members[row], random), row, other.target)
    if kind < 0.4:
        move = other._replace(target=row)
    elif kind < 0.7:
        move = move.as_swap(partition, random)
    return with_groups(within_bounds(move, partition, random), partition, demands, random)


def mending(partition: Partition, demands: Demands, random: Random) -> Step | None:
    """Proposes a step against one of the breaches, of which there must be some."""
    members = partition.members[: partition.length]

    # The three kinds of breach: of `together`, of `apart`, and of a condition on a coalition's head counts.
    torn = [group for group in demands.together if members[:, group].sum(axis=1).max() < len(group)]
    clashing = [group for group in demands.apart if members[:, group].sum(axis=1).max() > 1]
    failing = [row for row in range(partition.length) if demands.shortfall(partition.heads[row])]
    choice = random.randrange(len(torn) + len(clashing) + len(failing))
    if choice >= len(torn) + len(clashing):
        return _reshaping(partition, demands, failing, random)

    # A member of that group goes anywhere. A torn group mostly gathers where that member sits.
    index = random.choice((torn + clashing)[choice])
    target = random.randrange(partition.length + 1)
    if choice < len(torn) and random.random() < 0.7:
        target = _row_of(partition, index)
    return _gathering(partition, demands, demands.group_of.get(index, [index]), target, TO_MEND, random)
