"""Finds blocking coalitions in a game given by values, by branch and bound. No palette is listed.

Many nodes are bounded at once, by products of matrices. These hold whole numbers as floats, small enough that no sum
is rounded. Larger values are scaled down in the agents' favor, and close cases are then decided with the true ones.
"""

from typing import Any, NamedTuple

import numpy as np

from ..deviation import Actions, Blocking, Seat
from ..values import values_of
from .arrangement import Arrangement
from .sums import Sums

Array = Any
Mask = Any  # [agent] or [node, agent]: whether the agent belongs to a set

MOST_AGENTS = 5000
"""The search keeps several numbers for each pair of agents: 1.6 GB at this size."""
MOST_CELLS = 150_000_000
"""Each of the search's two allowances. A cell is one agent in one node."""
CELLS_OF_A_ROUND = 2000
"""Bounding a batch of nodes takes as long as this number of cells, however small it is."""
CELLS_IN_A_BATCH = 16_000
EXACT_BITS = 52
"""Floats hold all whole numbers of this length."""
MULTIPLIER_BITS = 8
ADJUSTMENTS = 2
"""How often the multipliers of a node are tried and adjusted."""
ADJUSTMENT_RATE = 4


class _OutOfCells(Exception):
    pass


class _Nodes(NamedTuple):
    """Each node has the agents who are `inside` for certain, and the `free` ones, who are still undecided."""

    inside: Mask
    free: Mask
    multipliers: Array  # [node, agent] How much the agent counts in the joint bound, from 0 to 1.

    def take(self, chosen: Any) -> "_Nodes":
        return _Nodes(self.inside[chosen], self.free[chosen], self.multipliers[chosen])


def _pop(stack: list[_Nodes], wanted: int) -> _Nodes:
    """Takes up to this number of nodes from the top of the stack."""
    parts = []
    while stack and wanted:
        top = stack.pop()
        if len(top.inside) > wanted:
            stack.append(top.take(slice(wanted, None)))
            top = top.take(slice(wanted))
        parts.append(top)
        wanted -= len(top.inside)
    return _Nodes(*map(np.concatenate, zip(*parts)))


def _weights_and_levels(arrangement: Arrangement) -> tuple[Array, Array]:
    """Returns `weights` and `level` of `_Finder`, as Python's integers."""
    rows = []
    levels = []
    for agent, values in enumerate(values_of(arrangement.game)):
        position = arrangement.positions_of[agent][0]
        present = arrangement.members[position]
        total = sum(values.dense[member] for member in present)
        if values.is_fractional:
            # A mean exceeds the present mean exactly if the differences from it add up to more than 0.
            row = [worth * len(present) - total for worth in values.dense]
            level = 0
        else:
            row = list(values.dense)
            level = total

        # The agent is in each of its coalitions, so its own weight goes into the level.
        levels.append(level - row[agent])
        row[agent] = 0
        rows.append(row)
    return np.array(rows, object), np.array(levels, object)


class _Finder:
    """Searches for a coalition of `fewest` to `most` agents in which each member's weights add up to what it needs.

    Attributes:
        weights: `weights[i, k]` is what agent k adds to the sum of agent i. It is 0 if they are the same.
        level: `level[i]` is the sum at which agent i likes a coalition exactly as much as its own.
        scaled: The weights as floats. Row i is multiplied by `factor[i]`, divided by `divisor[i]` and rounded up.
        gains: The scaled weights, with 0 in place of the negative ones.
        best_gains: `best_gains[r, i]` is the sum of the r largest gains of agent i.
    """

    def __init__(self, arrangement: Arrangement, fewest: int, most: int) -> None:
        self.fewest = fewest
        self.most = most
        self.cells_left = 0
        self.weights, self.level = _weights_and_levels(arrangement)
        self.agents = len(self.level)

        # All rows get about the same size, at which the joint bound over all agents still fits a float.
        self.row_size = 2 ** (EXACT_BITS - MULTIPLIER_BITS - self.agents.bit_length() - 2)
        sizes = np.abs(self.weights).sum(axis=1) + np.abs(self.level) + 1
        self.factor = np.maximum(self.row_size // sizes, 1)
        self.divisor = -(-sizes // self.row_size)
        self.is_rounded = (self.divisor > 1).astype(bool)
        self.scaled = self._scale(self.weights.T).T
        self.gains = np.maximum(self.scaled, 0)

        best_first = np.sort(self.gains, axis=1)[:, ::-1]
        self.best_gains = np.vstack([np.zeros(self.agents), best_first.cumsum(axis=1).T])

    def _scale(self, numbers: Array) -> Array:
        """Scales and rounds up. Weights that reach a need still do so afterwards, since their sum is whole."""
        return (-(-numbers * self.factor // self.divisor)).astype(float)

    def sums_in(self, inside: Mask) -> Array:
        """Returns for each agent the true sum of its weights of those inside."""
        return self.weights[:, inside].sum(axis=1)

    def _is_short(self, surplus: Array, inside: Mask, free: Mask | None, needed: Array) -> Mask:
        """Tells who gets less than it needs from those inside, and from those of `free` whom it likes.

        `surplus` is the scaled sum of these, less the need. For members the answer is exact.
        """
        is_short = surplus < 0
        if self.is_rounded.any():
            # Each weight was rounded up by less than 1, so only a small surplus can be false.
            nodes, agents = np.nonzero(inside & self.is_rounded & ~is_short & (surplus < self.agents))
            counts = inside[nodes]
            if free is not None:
                counts = counts | (free[nodes] & (self.gains[agents] > 0))
            is_short[nodes, agents] = np.where(counts, self.weights[agents], 0).sum(axis=1) < needed[agents]
            self.cells_left -= len(nodes) * self.agents
        return is_short

    def _bound_each(self, nodes: _Nodes, surplus: Array, needed: Array) -> tuple[Mask, Array]:
        """Bounds each agent by itself: it gets at most its gains among the free, as many as there is room for.

        Free agents who cannot get enough stay away. Returns the nodes that may hold a block, and each agent's slack.
        """
        inside, free, _ = nodes
        size = inside.sum(axis=1)
        room = self.most - size
        free[room == 0] = False
        slack = surplus + free @ self.gains.T
        is_hopeless = self._is_short(slack, inside, free, needed)
        if self.most < self.agents:
            # A free agent takes up one of the seats itself.
            best_gains = np.where(inside, self.best_gains[room], self.best_gains[np.maximum(room - 1, 0)])
            is_hopeless |= surplus + best_gains < 0

        free &= ~is_hopeless
        has_a_size = size + free.sum(axis=1) >= self.fewest
        return has_a_size & ~(is_hopeless & inside).any(axis=1), slack

    def _bound_jointly(self, nodes: _Nodes, surplus: Array) -> tuple[Array, Array]:
        """Bounds a weighted sum of the members' surpluses, which is at least 0 in a block, whatever the multipliers.

        Returns the most that this sum can be, and what each free agent adds to it.
        """
        inside, free, multipliers = nodes
        whole = np.ceil(multipliers * 2**MULTIPLIER_BITS) * inside
        appeal = (whole @ self.scaled) * free
        welcome = np.maximum(appeal, 0)
        if self.most < self.agents:
            room = self.most - inside.sum(axis=1, keepdims=True)
            welcome = np.sort(welcome, axis=1)[:, ::-1] * (np.arange(self.agents) < room)
        return np.einsum("ij,ij->i", whole, surplus) + welcome.sum(axis=1), appeal

    def _adjust(self, nodes: _Nodes, surplus: Array, appeal: Array) -> None:
        """Lets those members count for more who would be short if all agents with an appeal came."""
        inside, _, multipliers = nodes
        outlook = surplus + (appeal > 0) @ self.scaled.T
        multipliers *= np.clip(1 - outlook * (ADJUSTMENT_RATE / self.row_size), 0.5, 2)
        multipliers /= (multipliers * inside).max(axis=1, keepdims=True)
        np.clip(multipliers, 2.0**-MULTIPLIER_BITS, 1, out=multipliers)

    def _children(self, nodes: _Nodes, surplus: Array, needed: Array) -> _Nodes:
        """Drops the nodes that hold no block, settles what the bounds decide, and splits the rest on one agent."""
        is_open, slack = self._bound_each(nodes, surplus, needed)
        is_open &= nodes.free.any(axis=1)
        nodes = nodes.take(is_open)
        surplus = surplus[is_open]
        slack = slack[is_open]

        for _ in range(ADJUSTMENTS):
            joint_slack, appeal = self._bound_jointly(nodes, surplus)
            is_open = joint_slack >= 0
            nodes = nodes.take(is_open)
            surplus = surplus[is_open]
            slack = slack[is_open]
            appeal = appeal[is_open]
            joint_slack = joint_slack[is_open, None]
            self._adjust(nodes, surplus, appeal)
        inside, free, multipliers = nodes

        # A free agent who would take more than the slack from the joint sum must stay away.
        free &= -appeal <= joint_slack

        # Split on a free agent whom the members want and who is hard to please: if it comes, its need prunes much.
        merit = (appeal + joint_slack) / np.maximum(slack, 1)
        chosen = np.where(free, merit, -1).argmax(axis=1)
        is_chosen = free & (np.arange(self.agents) == chosen[:, None])
        free &= ~is_chosen
        multipliers[is_chosen] = 1

        # The nodes in which it comes are tried first.
        return _Nodes(np.vstack([inside | is_chosen, inside]), np.vstack([free, free]), np.vstack([multipliers] * 2))

    def coalition_of(self, agent: int, others: Mask, needed: Array) -> Mask | None:
        """Returns the agent and some others among whom everyone gets what it needs, or None if there are none."""
        scaled_need = self._scale(needed)
        start = np.arange(self.agents)[None] == agent
        stack = [_Nodes(start, others & ~start, np.ones(start.shape))]
        rounds = 0
        while stack:
            # Batches begin small, since the first dive often finds a block.
            rounds += 1
            nodes = _pop(stack, min(rounds, 1 + CELLS_IN_A_BATCH // self.agents))
            self.cells_left -= CELLS_OF_A_ROUND + nodes.inside.size
            if self.cells_left < 0:
                raise _OutOfCells

            surplus = nodes.inside @ self.scaled.T - scaled_need
            is_lacking = nodes.inside & self._is_short(surplus, nodes.inside, None, needed)
            size = nodes.inside.sum(axis=1)
            is_block = ~is_lacking.any(axis=1) & (size >= self.fewest)
            if is_block.any():
                return nodes.inside[is_block.argmax()]

            children = self._children(nodes, surplus, needed)
            if len(children.inside):
                stack.append(children)
        return None


def _small_blocks(arrangement: Arrangement, fewest: int, most: int, all_gain: bool) -> Actions:
    """Tries only each agent alone, and with each one whom it values."""
    sums = Sums(arrangement)
    seats = {color: Seat(sums.home[agent], agent) for agent, color in enumerate(sums.colors)}
    found = Actions(doubt=f"the core cannot be decided for more than {MOST_AGENTS:,} agents who are given by values")
    for color, seat in seats.items():
        agent = seat.index_of_class
        if fewest <= 1 and sums.gain(agent, 0, 1) > 0:
            found.by_seat[seat] = Blocking({}, all_gain=True)
            continue
        for other, value in sums.utilities[agent].terms if fewest <= 2 <= most else ():
            if other in seats and other != color and sums.gain(agent, value, 2) > 0:
                partner = seats[other].index_of_class
                gain = sums.gain(partner, sums.utilities[partner].weights.get(color, 0), 2)
                if gain > 0 or (gain == 0 and not all_gain):
                    found.by_seat[seat] = Blocking({seats[other]: 1}, all_gain=gain > 0)
                    break
    return found


def find_valued_blocks(arrangement: Arrangement, fewest: int, most: int, all_gain: bool) -> Actions:
    """Finds a blocking coalition of a size in this range for each agent who gains by one."""
    if arrangement.game.size > MOST_AGENTS:
        return _small_blocks(arrangement, fewest, most, all_gain)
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
                found.by_seat.setdefault(seats[member], Blocking(others, all_gain=everyone_gains))

    def decides(agent: int) -> bool:
        """Looks for a block in which the agent gains, and tells whether the allowance was enough."""
        if seats[agent] in found.by_seat:
            return True

        # Sums are whole numbers, so to gain is to reach the level plus 1.
        must_gain = all_gain | (np.arange(agents) == agent)
        needed = finder.level + must_gain.astype(int).astype(object)
        try:
            inside = finder.coalition_of(agent, may_take_part, needed)
        except _OutOfCells:
            return False

        if inside is None:
            # An agent who gains in no block can at most be an indifferent member of a later one.
            may_take_part[agent] = not all_gain
        else:
            record(inside)
        return True

    # Each agent first gets a share of the allowance, so that a hard one does not hide the blocks of the others.
    put_off = []
    for agent in range(agents):
        finder.cells_left = MOST_CELLS // agents
        if not decides(agent):
            put_off.append(agent)

    # The hard ones then share a second allowance.
    finder.cells_left = MOST_CELLS
    if not all(map(decides, put_off)):
        found.doubt = "the core cannot be decided, since the search for a blocking coalition takes too many steps"
    return found
