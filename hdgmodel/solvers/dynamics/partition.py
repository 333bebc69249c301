"""A partition that local search changes in place, with its deviators kept up to date."""

from random import Random
from typing import NamedTuple

import numpy as np

from hdgmodel.errors import NotApplicable
from hdgmodel.machine.memory import require_memory
from hdgmodel.model.outcome import Seating, seating_of
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.text import heads_text, plain

from ..job import Job
from ..shapes.ranks import Array
from .scores import Scores

MOST_AGENTS = 20_000


class Move(NamedTuple):
    """An agent of a class changes coalition. The target may be one past the last, which is a new coalition."""

    index_of_class: int
    source: int
    target: int
    swapped_for: int | None = None


def _starting_sizes(job: Job, coalitions: int) -> list[int]:
    """So many coalitions of equal size, or else the sizes that are known to keep the bounds."""
    agents, (min_size, max_size, max_coalitions, max_nontrivial) = job.game.size, job.game.limits
    size, larger = divmod(agents, coalitions)
    sizes = [size + 1] * larger + [size] * (coalitions - larger)
    nontrivial = sum(size > 1 for size in sizes)
    if min_size <= size and sizes[0] <= max_size and coalitions <= max_coalitions and nontrivial <= max_nontrivial:
        return sizes
    return [size for size, copies in (fitting_sizes(job.game) or {}).items() for _ in range(copies)]


class Partition:
    def __init__(self, job: Job, scores: Scores, random: Random, coalitions: int) -> None:
        game = self.game = job.game
        if game.size > MOST_AGENTS:
            raise NotApplicable(f"it moves one agent at a time, and {game.size:,} are too many; try cpsat-shape")
        shape = game.limits.max_coalitions + 1, len(game.classes)
        require_memory(60 * shape[0] * shape[1], "the table of offers", "set max_coalitions, or try cpsat-shape")
        self.job, self.scores = job, scores
        self.members = np.zeros(shape, np.int64)
        self.stay, self.offer = np.zeros(shape), np.zeros(shape)
        self.sizes, self.marks = np.zeros(shape[0], np.int64), np.zeros(shape[0], np.int64)
        self.path: list[str] = []
        self._before: tuple[int, int, Array, list[tuple[int, Array]], int] | None = None
        agents = game.agent_classes()
        random.shuffle(agents)
        sizes = _starting_sizes(job, coalitions)
        self.length = len(sizes)
        for row, size in enumerate(sizes):
            self._set(row, np.bincount([agents.pop() for _ in range(size)], minlength=shape[1]))
        self._judge()
        if job.wants_path:
            self.note("start: " + "; ".join(self._describe(row) for row in range(self.length)))

    def note(self, text: str) -> None:
        if self.job.wants_path:
            self.path.append(text)

    def _heads(self, members: Array) -> tuple[int, ...]:
        return tuple(np.bincount(self.scores.color, members, len(self.scores.names)).astype(int).tolist())

    def _describe(self, row: int) -> str:
        heads = self._heads(self.members[row])
        return heads_text({name: count for name, count in zip(self.scores.names, heads) if count})

    def _set(self, row: int, members: Array) -> None:
        heads, scores = self._heads(members), self.scores
        self.members[row], self.sizes[row], self.marks[row] = members, sum(heads), hash(tuple(members.tolist()))
        if not self.sizes[row]:
            return
        self.stay[row] = np.where(members > 0, scores.stay(heads), -np.inf)
        self.offer[row] = scores.offers(heads)
        if self.job.individual:
            present = members > 0
            for color in set(scores.color[self.offer[row] < scores.alone].tolist()):
                after = scores.stay((*heads[:color], heads[color] + 1, *heads[color + 1 :]))
                if (after[present] > self.stay[row, present]).any():
                    self.offer[row, scores.color == color] = np.inf

    def _judge(self) -> None:
        """Row `length` is the empty coalition, whose offer is being alone."""
        self.members[self.length], self.sizes[self.length] = 0, 0
        self.offer[self.length] = self.scores.alone
        offers, columns = self.offer[: self.length + 1], np.arange(self.offer.shape[1])
        best_row = offers.argmin(axis=0)
        best = offers[best_row, columns]
        self.restless = self.stay[: self.length] > best
        offers[best_row, columns] = np.inf
        second = offers.min(axis=0)
        offers[best_row, columns] = best
        inside = best_row < self.length
        rows, columns = best_row[inside], columns[inside]
        self.restless[rows, columns] = self.stay[rows, columns] > second[inside]
        self.deviators = int(self.members[: self.length][self.restless].sum())

    @property
    def fingerprint(self) -> int:
        return int(self.marks[: self.length].sum())

    def deviation(self, random: Random, smallest_target: int = 0) -> Move:
        """A deviator's best move, to be alone or among so many. If it has no such move, one that stays put."""
        cells = np.flatnonzero(self.restless)
        source, index = divmod(int(cells[random.randrange(len(cells))]), self.restless.shape[1])
        offers = self.offer[: self.length + 1, index].copy()
        offers[: self.length][self.sizes[: self.length] < smallest_target] = offers[source] = np.inf
        if offers.min() >= self.stay[source, index]:
            return Move(index, source, source)
        return Move(index, source, random.choice(np.flatnonzero(offers == offers.min()).tolist()))

    def _any_member(self, row: int, random: Random) -> int:
        return int(random.choice(np.flatnonzero(self.members[row]).tolist()))

    def any_move(self, random: Random) -> Move:
        source = random.randrange(self.length)
        return Move(self._any_member(source, random), source, random.randrange(self.length + 1))

    def as_swap(self, move: Move, random: Random) -> Move:
        target = move.target if move.target < self.length else random.randrange(self.length)
        return Move(move.index_of_class, move.source, target, self._any_member(target, random))

    def allows(self, move: Move) -> bool:
        if move.source == move.target or move.swapped_for is not None:
            return move.source != move.target and move.swapped_for != move.index_of_class
        min_size, max_size, max_coalitions, max_nontrivial = self.game.limits
        left, entered = int(self.sizes[move.source]) - 1, int(self.sizes[move.target]) + 1
        nontrivial = np.count_nonzero(self.sizes[: self.length] > 1) + (entered == 2) - (left == 1)
        return bool(
            (left or entered > 1)
            and (not left or left >= min_size)
            and min_size <= entered <= max_size
            and self.length + (entered == 1) - (left == 0) <= max_coalitions
            and nontrivial <= max_nontrivial
        )

    def _who(self, index: int) -> str:
        group = self.game.classes[index]
        equals = " or an equal" if group.agents > 1 else ""
        return f"{plain(group.entries[0].name)}{equals} ({plain(group.color)})"

    def apply(self, move: Move) -> None:
        index, source, target, other = move
        rows = [(row, self.members[row].copy()) for row in {source, target, self.length - 1}]
        self._before = self.length, self.deviators, self.restless, rows, len(self.path)
        if self.job.wants_path:
            where = f"joins {self._describe(target)}" if target < self.length else "stays alone"
            swap = "" if other is None else f", swapping with {self._who(other)}"
            self.note(f"{self._who(index)} leaves {self._describe(source)} and {where}{swap}")
        change = np.zeros_like(self.members[0])
        change[index] = 1
        if other is not None:
            change[other] = -1
        if target == self.length:
            self.length += 1
        self._set(target, self.members[target] + change)
        self._set(source, self.members[source] - change)
        if not self.sizes[source]:
            self.length -= 1
            self._set(source, self.members[self.length].copy())
        self._judge()

    def undo(self) -> None:
        assert self._before
        self.length, self.deviators, self.restless, rows, steps = self._before
        for row, members in rows:
            self._set(row, members)
        self.members[self.length], self.sizes[self.length] = 0, 0
        self.offer[self.length] = self.scores.alone
        del self.path[steps:]

    def seating(self) -> Seating:
        return seating_of((dict(enumerate(members)), 1) for members in self.members[: self.length].tolist())
