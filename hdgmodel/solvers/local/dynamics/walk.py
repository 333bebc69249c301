"""One run of local search: a partition, its deviators under all concepts, and the steps so far."""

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


class _Before(NamedTuple):
    """What `Walk.undo` restores."""

    rows: Rows
    deviates: dict[Judge, Array]
    deviators: int
    steps: int


class Walk:
    def __init__(
        self, partition: Partition, judges: list[Judge], wants_path: bool, demands: Demands | None = None
    ) -> None:
        self.partition = partition
        self.judges = judges
        self.wants_path = wants_path
        self.demands = demands
        self.path: list[str] = []
        self._before: _Before | None = None
        self._refresh(range(partition.length))
        self._count_deviators()
        if wants_path:
            self.note("start: " + "; ".join(map(partition.describe, partition.members[: partition.length])))

    def note(self, text: str) -> None:
        if self.wants_path:
            self.path.append(text)

    def _refresh(self, rows: Iterable[int]) -> None:
        for row in rows:
            if row < self.partition.length:
                for judge in self.judges:
                    judge.refresh(self.partition, row)

    def _count_deviators(self) -> None:
        self.deviates = {judge: judge.would_deviate(self.partition) for judge in self.judges}
        self.deviators = 0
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

    def take(self, step: Step) -> bool:
        """Returns False, and changes nothing, if the step would break a constraint."""
        rows = step.rows(self.partition)
        if self.demands and not self.demands.allow(self.partition, rows.values()):
            return False
        text = step.text(self.partition) if self.wants_path else ""
        old_rows = self.partition.rewrite(rows)
        self._before = _Before(old_rows, self.deviates, self.deviators, len(self.path))
        self.note(text)
        self._refresh(self._before.rows)
        self._count_deviators()
        return True

    def undo(self) -> None:
        assert self._before
        self._refresh(self.partition.rewrite(self._before.rows))
        self.deviates = self._before.deviates
        self.deviators = self._before.deviators
        del self.path[self._before.steps :]
