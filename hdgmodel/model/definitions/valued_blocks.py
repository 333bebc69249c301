"""Finds blocking coalitions in a game given by values, by branch and bound. No palette is listed."""

from typing import Any

import numpy as np

from ..deviation import Actions, Block, Seat
from ..values import values_of
from .arrangement import Arrangement

MOST_NODES = 150_000
AGENTS_IN_A_CHEAP_NODE = 40
"""With more, a node takes longer, and so counts for more."""


class _TooManyNodes(Exception):
    pass


class _Finder:
    """Agent i likes a coalition as much as its own exactly if its `weights` of the others add up to `level[i]`.

    In a fractional game, a mean exceeds the present mean exactly if the differences from it add up to more than 0.
    """

    def __init__(self, arrangement: Arrangement, fewest: int, most: int) -> None:
        rows, levels = [], []
        for agent, values in enumerate(values_of(arrangement.game)):
            present = arrangement.members[arrangement.positions_of[agent][0]]
            total = sum(values.worth[member] for member in present)
            row = [worth * len(present) - total for worth in values.worth] if values.is_fractional else values.worth
            rows.append([0 if other == agent else weight for other, weight in enumerate(row)])
            levels.append((0 if values.is_fractional else total) - row[agent])
        largest = max(abs(level) + sum(map(abs, row)) for level, row in zip(levels, rows))
        kind = np.int64 if largest < 2**61 else object
        self.weights, self.level = np.array(rows, kind), np.array(levels, kind)
        self.gains = np.maximum(self.weights, 0)
        self.fewest, self.most, self.nodes_left = fewest, most, MOST_NODES

    def _narrow(self, inside: Any, free: Any, needed: Any) -> bool:
        """Settles the free agents who must come or must stay away. Tells whether those inside can still be content."""
        while True:
            self.nodes_left -= 1 + len(needed) // AGENTS_IN_A_CHEAP_NODE
            room = self.most - int(inside.sum())
            if room < 0 or inside.sum() + free.sum() < self.fewest:
                return False
            lack, gains = needed - self.weights[:, inside].sum(axis=1), self.gains[:, free]
            slack = gains.sum(axis=1) - lack
            best = np.sort(gains, axis=1)[:, ::-1][:, :room].sum(axis=1) if room < free.sum() else slack + lack
            if (best < lack)[inside].any():
                return False
            weights, limit = self.weights[inside], slack[inside, None]
            needed_by_one = free & (weights > limit).any(axis=0)
            unwelcome = free & ((best < lack) | (-weights > limit).any(axis=0) | (room == 0))
            if (needed_by_one & unwelcome).any():
                return False
            if not (needed_by_one | unwelcome).any():
                return True
            inside |= needed_by_one
            free &= ~(needed_by_one | unwelcome)

    def coalition_of(self, agent: int, others: Any, needed: Any) -> Any:
        """Returns a mask of the agent and some others in which everyone gets what it needs, or None."""
        start = np.arange(len(needed)) == agent
        stack = [(start, others & ~start)]
        while stack:
            if self.nodes_left < 0:
                raise _TooManyNodes
            inside, free = stack.pop()
            if not self._narrow(inside, free, needed):
                continue
            lacking = inside & (self.weights[:, inside].sum(axis=1) < needed)
            if not lacking.any() and inside.sum() >= self.fewest:
                return inside
            candidates = np.flatnonzero(free)
            appeal = self.weights[lacking][:, candidates].sum(axis=0)
            is_chosen = np.arange(len(needed)) == candidates[np.argmax(appeal)]
            stack += [(inside.copy(), free & ~is_chosen), (inside | is_chosen, free & ~is_chosen)]
        return None


def find_valued_blocks(arrangement: Arrangement, fewest: int, most: int, all_gain: bool) -> Actions:
    """Finds a blocking coalition of a size in this range for each agent who gains by one."""
    finder, found, agents = _Finder(arrangement, fewest, most), Actions(), arrangement.game.size
    seats = [Seat(arrangement.positions_of[agent][0], agent) for agent in range(agents)]
    possible = np.ones(agents, bool)

    def decides(agent: int) -> bool:
        """Looks for a block in which the agent gains, and tells whether the steps were enough."""
        if seats[agent] in found.by_seat:
            return True
        must_gain = all_gain | (np.arange(agents) == agent)
        try:
            inside = finder.coalition_of(agent, possible, finder.level + must_gain.astype(int))
        except _TooManyNodes:
            return False
        if inside is None:
            possible[agent] = not all_gain  # If it gains nowhere, it can at most be indifferent in a later one.
            return True
        members = np.flatnonzero(inside).tolist()
        gains = finder.weights[:, inside].sum(axis=1) > finder.level
        for gainer in (member for member in members if gains[member]):
            others = {seats[member]: 1 for member in members if member != gainer}
            found.by_seat.setdefault(seats[gainer], Block(others, all_gain=bool(gains[inside].all())))
        return True

    # Each agent first gets a share of the steps, so that a hard one does not hide the blocks of the others.
    put_off = []
    for agent in range(agents):
        finder.nodes_left = MOST_NODES // agents
        put_off += [] if decides(agent) else [agent]
    finder.nodes_left = MOST_NODES
    if not all(map(decides, put_off)):
        found.doubt = "the core cannot be decided, since the search for a blocking coalition takes too many steps"
    return found
