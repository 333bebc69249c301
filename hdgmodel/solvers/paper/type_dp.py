"""Theorem 4: guess each type's worst and second-worst coalition, then pack coalitions by dynamic programming.

Only the ranks of the guesses matter. A guess allows one coalition below the second-worst rank, which may tempt the
type up to that rank; every other coalition may tempt it up to the worst rank. Guesses are made one type at a time.
The table is filled for partial guesses too: no packing prunes the branch, and a deviation names the next type.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from hdgmodel.machine.memory import require_memory
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import NO_OUTCOME, Decider, Verdict

from .agent_types import Types
from .depth_first import walk

Pattern = tuple[int, int, int, int]
"""The agents left by type (as bit fields), the types that have had their worst coalition, and r and ℓ of the paper."""


class _Guess(NamedTuple):
    rows: Any  # the coalitions that the guesses so far allow
    is_worst: Any  # for each of them, the types (as bits) for which it is below the second-worst rank
    packing: list[int]
    deviating_type: int | None


class _Packer:
    def __init__(self, job: Job) -> None:
        self.job = job
        self.types = Types(job)
        self.counts, self.stay, self.offer = self.types.table(bytes_each=500)
        agents = [kind.agents for kind in self.types.types]
        # A coalition with every agent of a type has nobody of that type to tempt.
        self.offer = np.where(self.counts == agents, self.types.alone, self.offer)
        # Each field has a guard bit on top, which a subtraction clears if the type has too few agents left.
        self.width = max(agents).bit_length() + 1
        self.guards = self._encoded([1 << self.width - 1] * len(agents))
        self.everyone = self._encoded(agents)
        self.codes = [self._encoded(counts) for counts in self.counts.tolist()]
        self.is_large = (self.counts.sum(axis=1) > 1).tolist()
        job.built(types=len(agents), coalitions=len(self.counts))

    def _encoded(self, counts: Any) -> int:
        return sum(count << self.width * kind for kind, count in enumerate(counts))

    def _first_type(self, code: int) -> int:
        return ((code & -code).bit_length() - 1) // self.width

    def packed(self, rows: Any, is_worst: Any) -> Iterator[_Guess]:
        """The guess with a packing, if it has one."""
        if not self.counts[rows].any(axis=0).all():
            return
        packing = self._pack(rows, is_worst)
        if packing:
            stay = self.stay[packing]
            offer = self.offer[packing]
            # A member gets the best offer, unless its own coalition makes that one. Then it gets the second best.
            best, second = np.sort(np.vstack([offer, self.types.alone]), axis=0)[:2]
            from_elsewhere = np.where(offer == best, second, best)
            deviating = np.flatnonzero((from_elsewhere < stay).any(axis=0))
            yield _Guess(rows, is_worst, packing, int(deviating[0]) if len(deviating) else None)

    def refinements(self, guess: _Guess) -> Iterator[_Guess]:
        """Guesses the worst and the second-worst rank of the type that deviates."""
        rows = guess.rows
        is_worst = guess.is_worst
        kind = guess.deviating_type
        assert kind is not None
        stay = self.stay[rows, kind]
        offer = self.offer[rows, kind]
        levels = np.unique(stay[stay >= 0]).tolist()
        for worst, following in zip(levels, [*levels[1:], None]):
            ordinary = (stay <= worst) & (offer >= worst)
            # A guess is skipped if it allows nothing that the next one does not.
            if following is None or (offer[ordinary] < following).any():
                yield from self.packed(rows[ordinary], is_worst[ordinary])
            # A better second-worst rank gains something only if the worst coalition tempts its own type.
            for second in np.unique(offer[(stay == worst) & (offer < worst)]).tolist():
                lowest = (stay == worst) & (offer >= second)
                allowed = lowest | (ordinary & (stay <= second))
                marked = is_worst + lowest.astype(object) * (1 << kind)
                yield from self.packed(rows[allowed], marked[allowed])

    def _pack(self, rows: Any, worst_for: Any) -> list[int] | None:
        """Fills the table of realized patterns. Each step seats the first type that has agents left."""
        max_coalitions = self.job.game.limits.max_coalitions
        max_nontrivial = self.job.game.limits.max_nontrivial
        # A bound that cannot bind is left out of the patterns.
        counts_all = max_coalitions < self.job.game.size
        counts_large = max_nontrivial < self.job.game.size // 2
        led_by: list[list[tuple[int, int, int]]] = [[] for _ in self.types.types]
        for row, is_worst in zip(rows.tolist()[::-1], worst_for.tolist()[::-1]):
            led_by[self._first_type(self.codes[row])].append((row, self.codes[row], is_worst))
        start: Pattern = (self.everyone, 0, 0, 0)
        realized: dict[Pattern, tuple[Pattern, int] | None] = {start: None}
        frontier = [start]
        guards = self.guards
        while frontier:
            left, had_worst, large, total = pattern = frontier.pop()
            if not left:
                # Everyone is seated. Follow the steps back to the start.
                packing = []
                while step := realized[pattern]:
                    pattern = step[0]
                    packing.append(step[1])
                return packing
            for row, code, is_worst in led_by[self._first_type(left)] if total < max_coalitions else ():
                # Skip a coalition that lacks agents, or that would be a second worst one for some type.
                if (left + guards - code) & guards != guards or had_worst & is_worst:
                    continue
                after = (
                    left - code,
                    had_worst | is_worst,
                    large + (counts_large and self.is_large[row]),
                    total + counts_all,
                )
                if after[2] <= max_nontrivial and after not in realized:
                    realized[after] = pattern, row
                    frontier.append(after)
                    if len(realized) % 2**18 == 0:
                        require_memory(400 * len(realized), "the table of patterns")
        return None


def solve(job: Job) -> Verdict:
    packer = _Packer(job)
    for root in packer.packed(np.arange(len(packer.counts)), np.zeros(len(packer.counts), object)):
        for guess in walk(root, packer.refinements):
            if guess.deviating_type is None:
                return packer.types.seating((tuple(packer.counts[row].tolist()), 1) for row in guess.packing)
    return NO_OUTCOME


BACKEND = Decider(solve)
