"""One run of local search: a partition, its deviators under all concepts, its breaches, and the steps so far."""

from collections.abc import Iterable
from functools import reduce
from random import Random
from typing import NamedTuple

import numpy as np

from hdgmodel.solvers.shared.arrays import Array

from .demands import Demands
from .deviators.judge import Judge
from .partition import Partition, Rows
from .steps import Step

BREACH_PENALTY = 2
"""The number of deviators that weigh as much as one breach of a constraint."""


class _Before(NamedTuple):
    """What `Walk.undo` restores."""

    rows: Rows
    deviates: dict[Judge, Array]
    deviators: int
    breaches: int
    steps: int


class Walk:
    def __init__(
        self, partition: Partition, judges: list[Judge], wants_path: bool, demands: Demands | None = None
    ) -> None:
        self.partition = partition
        self.judges = judges
        self.wants_path = wants_path
        self.demands = demands
        self.breaches = 0
        self.path: list[str] = []
        self._before: _Before | None = None
        self._refresh(range(partition.length))
        self._count_faults()
        if wants_path:
            self.note("start: " + "; ".join(map(partition.describe, partition.members[: partition.length])))

    @property
    def faults(self) -> int:
        """What annealing lowers. It is 0 in a stable partition that meets the constraints."""
        return self.deviators + BREACH_PENALTY * self.breaches

    def note(self, text: str) -> None:
        if self.wants_path:
            self.path.append(text)

    def _refresh(self, rows: Iterable[int]) -> None:
        for row in rows:
            if row < self.partition.length:
                for judge in self.judges:
                    judge.refresh(self.partition, row)
                if self.demands:
                    self.demands.refresh(self.partition, row)

    def _count_faults(self) -> None:
        self.deviates = {judge: judge.would_deviate(self.partition) for judge in self.judges}
        self.deviators = 0
        if self.demands:
            self.breaches = self.demands.breaches(self.partition)
        if self.judges:
            deviates = reduce(np.logical_or, self.deviates.values())
            self.deviators = int(self.partition.members[: self.partition.length][deviates].sum())

    def unsatisfied(self) -> list[Judge]:
        """The judges of the concepts under which someone would deviate."""
        if len(self.judges) == 1 and self.deviators:
            return self.judges
        return [judge for judge in self.judges if self.deviates[judge].any()]

    def any_deviator(self, judge: Judge, random: Random) -> tuple[int, int]:
        """Draws a deviator, and returns its row and its class."""
        cells = np.flatnonzero(self.deviates[judge])
        return divmod(int(cells[random.randrange(len(cells))]), len(self.partition.color))

    def deviation(self, judge: Judge, random: Random, smallest_target: int = 0) -> Step | None:
        """What one of this judge's deviators would do."""
        row, index = self.any_deviator(judge, random)
        return judge.deviation(self.partition, row, index, random, smallest_target)

    def take(self, step: Step) -> None:
        rows = step.rows(self.partition)
        text = step.text(self.partition) if self.wants_path else ""
        old_rows = self.partition.rewrite(rows)
        self._before = _Before(old_rows, self.deviates, self.deviators, self.breaches, len(self.path))
        self.note(text)
        self._refresh(self._before.rows)
        self._count_faults()

    def undo(self) -> None:
        assert self._before
        self._refresh(self.partition.rewrite(self._before.rows))
        self.deviates = self._before.deviates
        self.deviators = self._before.deviators
        self.breaches = self._before.breaches
        del self.path[self._before.steps :]
