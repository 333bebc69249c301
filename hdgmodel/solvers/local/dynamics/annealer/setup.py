"""What all runs of a job share, and the partitions from which they start."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import chain, pairwise
from random import Random

import numpy as np

from hdgmodel.errors import GaveUp
from hdgmodel.model.game import Entry, Game, Limits
from hdgmodel.model.outcome import Seating, seating_of
from hdgmodel.model.preference import ClosestOwnShare
from hdgmodel.solvers.shared.arrays import Array

from ..demands import Demands
from ..partition import starting_sizes
from .conditions import table_of
from .state import ENDLESS, NOBODY, STATUS, Rules, Seats, record_of

SAMPLE_GAME = Game(("a",), (Entry("a", "a", ClosestOwnShare((1, 1)), 1),))
"""A kernel learns the types of its arguments from this game."""
MOST_FAILURES = 60
NEVER_MET = "local search found no partition that meets the constraints; an exact solver can tell whether there is one"


@dataclass
class Tries:
    """Counts the tries to meet the constraints, and gives up if they fail again and again and none has succeeded."""

    has_succeeded: bool
    failures: int = 0

    def note(self, has_succeeded: bool) -> None:
        self.has_succeeded |= has_succeeded
        self.failures += not has_succeeded
        if self.failures >= MOST_FAILURES:
            self.require_a_success()

    def require_a_success(self) -> None:
        if not self.has_succeeded:
            raise GaveUp(NEVER_MET)


def _rules(demands: Demands, agent_of: Array) -> Rules:
    agents = demands.game.size
    next_mate = np.arange(agents)
    for group in demands.together:
        next_mate[agent_of[group]] = np.roll(agent_of[group], -1)

    pairs = [pair for group in demands.together for pair in pairwise(group)]
    bonds = [*pairs, *demands.apart]
    lengths = np.array(list(map(len, bonds)), np.int64)
    members = agent_of[np.array(list(chain.from_iterable(bonds)), np.int64)]
    by_agent = np.argsort(members, kind="stable")
    return Rules(
        exist=bool(demands.game.constraints),
        next_mate=next_mate,
        is_together=np.arange(len(bonds)) < len(pairs),
        member_start=np.append(0, np.cumsum(lengths)),
        members=members,
        bond_start=np.searchsorted(members[by_agent], np.arange(agents + 1)),
        bonds=np.repeat(np.arange(len(bonds)), lengths)[by_agent],
        conditions=table_of(demands.condition, demands.game),
    )


@dataclass(frozen=True)
class Setup:
    game: Game
    limits: Limits  # They may be narrower than the game's.
    class_of: Array  # [agents]
    agent_of: Array  # [classes] The first agent of each class.
    color_of: Array  # [agents]
    color_start: Array  # [colors + 1]
    demands: Demands
    rules: Rules  # The same, for the kernels.
    tries: Tries

    @classmethod
    def of(cls, game: Game) -> "Setup":
        colors = np.array(game.class_colors)
        classes = np.repeat(np.arange(len(colors)), [group.agents for group in game.classes])
        class_of = classes[np.argsort(colors[classes], kind="stable")]
        agent_of = np.unique(class_of, return_index=True)[1]
        color_start = np.searchsorted(colors[class_of], np.arange(len(game.heads) + 1))
        demands = Demands(game)
        rules = _rules(demands, agent_of)
        tries = Tries(has_succeeded=not rules.exist)
        return cls(game, game.limits, class_of, agent_of, colors[class_of], color_start, demands, rules, tries)

    @property
    def rows(self) -> int:
        """In one step, every agent may go to a row of its own, and two more rows may be opened on the way."""
        return self.limits.max_coalitions + self.game.size + 3

    def any_number_of_coalitions(self, random: Random) -> int:
        """Their size is drawn evenly on a logarithmic scale."""
        limits = self.limits
        size: float = limits.min_size * (limits.max_size / limits.min_size) ** random.random()
        return round(self.game.size / size)

    def sizes(self, coalitions: int) -> list[int]:
        """Returns the sizes of this number of coalitions, or of the nearest number that the bounds allow."""
        fewest = -(-self.game.size // self.limits.max_size)
        return starting_sizes(self.game, min(max(coalitions, fewest), self.limits.max_coalitions), self.limits)

    def at_random(self, coalitions: int, random: Random) -> Array:
        """Deals the agents out, and returns each one's row."""
        sizes = self.sizes(coalitions)
        return np.random.default_rng(random.getrandbits(63)).permutation(np.repeat(np.arange(len(sizes)), sizes))

    def seats(self, start: Array, random: Random, temperature: float, patience: int = ENDLESS) -> Seats:
        """Begins a run, which by default ends at the cost 0. `start` has each agent's row, and keeps the bounds."""
        row_of = np.unique(start, return_inverse=True)[1]
        size = np.bincount(row_of, minlength=self.rows)

        # In this order the members of a row are neighbors, which makes its list.
        order = np.argsort(row_of, kind="stable")
        is_same_row = np.diff(row_of[order]) == 0
        after, before = np.full((2, len(row_of)), NOBODY)
        after[order[:-1][is_same_row]] = order[1:][is_same_row]
        before[order[1:][is_same_row]] = order[:-1][is_same_row]
        first = np.full(self.rows, NOBODY)
        first[row_of[before == NOBODY]] = np.flatnonzero(before == NOBODY)

        status = record_of(STATUS)
        status.temperature = temperature
        status.patience = patience
        status.random = random.getrandbits(63)
        status.least = np.inf
        status.coalitions = np.count_nonzero(size)
        status.nontrivial = np.count_nonzero(size > 1)
        conditions = self.rules.conditions
        return Seats(
            status=status,
            limits=self.limits,
            rules=self.rules,
            color_of=self.color_of,
            color_start=self.color_start,
            row_of=row_of,
            best_row_of=row_of.copy(),
            size=size,
            first=first,
            after=after,
            before=before,
            rows=np.arange(self.rows),
            place_of=np.arange(self.rows),
            new_row_of=row_of.copy(),
            new_size=size.copy(),
            movers=np.zeros_like(row_of),
            touched=np.zeros_like(size),
            is_touched=np.zeros(self.rows, bool),
            listed=np.zeros_like(row_of),
            values=np.zeros(conditions.first_node + len(conditions.kind), np.int64),
        )

    def seating(self, row_of: Array) -> Seating:
        members: defaultdict[int, Counter[int]] = defaultdict(Counter)
        for row, index in zip(row_of.tolist(), self.class_of.tolist()):
            members[row][index] += 1
        return seating_of((coalition, 1) for coalition in members.values())


def sample_seats() -> tuple[Setup, Seats]:
    setup = Setup.of(SAMPLE_GAME)
    return setup, setup.seats(np.zeros(1, np.int64), Random(0), 0)
