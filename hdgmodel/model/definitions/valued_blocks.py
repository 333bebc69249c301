"""Finds blocking coalitions in a game given by values, by branch and bound. No palette is listed."""

from typing import Any

import numpy as np

from ..deviation import Actions, Block, Seat
from ..values import values_of
from .arrangement import Arrangement

Mask = Any  # [agent]: whether the agent belongs to a set

MOST_NODES = 150_000
AGENTS_IN_A_CHEAP_NODE = 40  # With more, a node takes longer, and so counts for more.


class _TooManyNodes(Exception):
    pass


class _Finder:
    """Searches for a coalition of `fewest` to `most` agents in which each member's weights add up to what it needs.

    A node of the search has the agents who are `inside` for certain, and the `free` ones, who are still undecided.

    Attributes:
        weights: `weights[i, k]` is what agent k adds to the sum of agent i. It is 0 if they are the same.
        level: `level[i]` is the sum at which agent i likes a coalition exactly as much as its own.
        gains: The weights, with 0 in place of the negative ones.
    """

    def __init__(self, arrangement: Arrangement, fewest: int, most: int) -> None:
        self.fewest = fewest
        self.most = most
        self.nodes_left = MOST_NODES

        rows = []
        levels = []
        for agent, values in enumerate(values_of(arrangement.game)):
            position = arrangement.positions_of[agent][0]
            present = arrangement.members[position]
            total = sum(values.worth[member] for member in present)
            if values.is_fractional:
                # A mean exceeds the present mean exactly if the differences from it add up to more than 0.
                row = [worth * len(present) - total for worth in values.worth]
                level = 0
            else:
                row = list(values.worth)
                level = total

            # The agent is in each of its coalitions, so its own weight goes into the level.
            levels.append(level - row[agent])
            row[agent] = 0
            rows.append(row)

        # Python's integers take over where a sum could pass 64 bits.
        largest = max(abs(level) + sum(map(abs, row)) for level, row in zip(levels, rows))
        kind = np.int64 if largest < 2**61 else object
        self.weights = np.array(rows, kind)
        self.level = np.array(levels, kind)
        self.gains = np.maximum(self.weights, 0)

    def sums_in(self, inside: Mask) -> Any:
        """Returns for each agent the sum of its weights of those inside."""
        return self.weights[:, inside].sum(axis=1)

    def _narrow(self, inside: Mask, free: Mask, needed: Any) -> bool:
        """Settles the free agents who must come or must stay away. Tells whether those inside can still get enough."""
        while True:
            self.nodes_left -= 1 + len(needed) // AGENTS_IN_A_CHEAP_NODE

            # The size must be able to end within its bounds.
            size = int(inside.sum())
            undecided = int(free.sum())
            room = self.most - size
            if room < 0 or size + undecided < self.fewest:
                return False

            # The bound: an agent gets at most its best gains among the free agents, as many as there is room for.
            lack = needed - self.sums_in(inside)  # [agent]
            gains = self.gains[:, free]  # [agent, free agent]
            all_gains = gains.sum(axis=1)
            best_gains = all_gains
            if room < undecided:
                best_first = np.sort(gains, axis=1)[:, ::-1]
                best_gains = best_first[:, :room].sum(axis=1)
            is_hopeless = best_gains < lack
            if is_hopeless[inside].any():
                return False

            # A member's slack is how much of all its gains it can do without. A free agent who is worth more than
            # that must come, and one who costs more must stay away.
            slack = (all_gains - lack)[inside, None]  # [member, 1]
            weights = self.weights[inside]  # [member, agent]
            must_come = free & (weights > slack).any(axis=0)
            costs_too_much = (-weights > slack).any(axis=0)
            must_stay_away = free & (is_hopeless | costs_too_much | (room == 0))
            if (must_come & must_stay_away).any():
                return False

            settled = must_come | must_stay_away
            if not settled.any():
                return True
            inside |= must_come
            free &= ~settled

    def coalition_of(self, agent: int, others: Mask, needed: Any) -> Mask | None:
        """Returns the agent and some others among whom everyone gets what it needs, or None if there are none."""
        agents = np.arange(len(needed))
        start = agents == agent
        stack = [(start, others & ~start)]
        while stack:
            if self.nodes_left < 0:
                raise _TooManyNodes
            inside, free = stack.pop()
            if not self._narrow(inside, free, needed):
                continue
            lacking = inside & (self.sums_in(inside) < needed)
            if not lacking.any() and inside.sum() >= self.fewest:
                return inside

            # Branch on the free agent whom the lacking members want most. The case that it comes is tried first.
            candidates = np.flatnonzero(free)
            appeal = self.weights[lacking][:, candidates].sum(axis=0)
            is_chosen = agents == candidates[np.argmax(appeal)]
            stack.append((inside.copy(), free & ~is_chosen))
            stack.append((inside | is_chosen, free & ~is_chosen))
        return None


def find_valued_blocks(arrangement: Arrangement, fewest: int, most: int, all_gain: bool) -> Actions:
    """Finds a blocking coalition of a size in this range for each agent who gains by one."""
    finder = _Finder(arrangement, fewest, most)
    found = Actions()
    agents = arrangement.game.size
    seats = [Seat(arrangement.positions_of[agent][0], agent) for agent in range(agents)]
    may_take_part = np.ones(agents, bool)

    def record(inside: Mask) -> None:
        """Gives the block to each member who gains by it and has none yet."""
        members = np.flatnonzero(inside).tolist()
        gains = finder.sums_in(inside) > finder.level
        everyone_gains = bool(gains[inside].all())
        for member in members:
            if gains[member]:
                others = {seats[other]: 1 for other in members if other != member}
                found.by_seat.setdefault(seats[member], Block(others, all_gain=everyone_gains))

    def decides(agent: int) -> bool:
        """Looks for a block in which the agent gains, and tells whether the nodes were enough."""
        if seats[agent] in found.by_seat:
            return True

        # Sums are whole numbers, so to gain is to reach the level plus 1.
        must_gain = all_gain | (np.arange(agents) == agent)
        needed = finder.level + must_gain.astype(int)
        try:
            inside = finder.coalition_of(agent, may_take_part, needed)
        except _TooManyNodes:
            return False

        if inside is None:
            # An agent who gains in no block can at most be an indifferent member of a later one.
            may_take_part[agent] = not all_gain
        else:
            record(inside)
        return True

    # Each agent first gets a share of the nodes, so that a hard one does not hide the blocks of the others.
    put_off = []
    for agent in range(agents):
        finder.nodes_left = MOST_NODES // agents
        if not decides(agent):
            put_off.append(agent)

    # The hard ones then share a second allowance.
    finder.nodes_left = MOST_NODES
    if not all(map(decides, put_off)):
        found.doubt = "the core cannot be decided, since the search for a blocking coalition takes too many steps"
    return found
