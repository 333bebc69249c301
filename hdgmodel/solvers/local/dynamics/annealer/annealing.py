"""The one loop of annealing. It keeps the bounds and the constraints, and remembers the best partition.

An objective is a named tuple of its own arrays, with three compiled functions of the seats and that tuple:

- `propose` draws a step and builds it with `send`. It may leave out a step that it knows to exceed the allowance.
- `weigh` returns the step's change in cost. By then the constraints may have added movers.
- `commit` is also told whether the weighed step is kept, and brings the objective's arrays up to date.
"""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from hdgmodel.machine.kernels import Kernel, compiled, inlined

from .chance import uniform
from .rules import rise_in_breaches, take_mates_along
from .seats import keeps_bounds, settle
from .state import Seats


@compiled
def _save_the_best(seats: Seats) -> None:
    """Copying takes longer than a step, so it waits until the best partition is about to be left."""
    if seats.status.is_best_unsaved:
        seats.status.is_best_unsaved = False
        for agent in range(len(seats.row_of)):
            seats.best_row_of[agent] = seats.row_of[agent]


@inlined
def anneal(seats: Seats, objective: Any, work: int, propose: Any, weigh: Any, commit: Any) -> bool:
    """Goes on from `status.cost` for about this much work, and tells whether the run has ended."""
    status = seats.status
    pause_at = status.work + work
    status.needs_help = False
    while True:
        if status.cost < status.least:
            status.least = status.cost
            status.improved_at = status.work
            status.is_best_unsaved = True
        has_ended = status.cost <= status.goal or status.work >= status.improved_at + status.patience
        if has_ended or status.work >= pause_at or status.needs_help:
            _save_the_best(seats)
            return bool(has_ended)

        # The rule of annealing: a rise of r is kept with the probability exp(-r / temperature).
        # Drawn first, the allowance lets an objective give up a hopeless step early.
        random = status.random
        status.allowance = -status.temperature * np.log(1 - uniform(status))
        status.work += 1
        propose(seats, objective)
        if not status.resized:
            continue

        if seats.rules.exist:
            take_mates_along(seats)
        is_kept = keeps_bounds(seats)
        if is_kept and seats.rules.exist and not status.is_mending:
            is_kept = rise_in_breaches(seats) == 0
        if is_kept:
            rise = weigh(seats, objective)
            is_kept = rise <= status.allowance
            commit(seats, objective, is_kept)
            if is_kept:
                status.cost += rise
                if rise > 0:
                    _save_the_best(seats)
        settle(seats, is_kept)

        # The next call draws the same step again.
        if status.needs_help:
            status.random = random


class Annealer(Kernel):
    """The loop, compiled with one objective. Its function takes the seats, the objective and an amount of work."""

    @property
    def sources(self) -> list[Path]:
        return [*super().sources, *sorted(Path(__file__).parent.glob("*.py"))]

    def slices(self, seats: Seats, objective: Any, work: int) -> Iterator[None]:
        """Runs to the end, and pauses after each slice of this much work."""
        has_ended = False
        while not has_ended:
            has_ended = self.function(seats, objective, work)
            yield
