"""What a solver is given, and how it speaks back."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from hdgmodel.model.game import Game, Stability
from hdgmodel.model.outcome import Seating


class NoOutcome(Enum):
    """A proved "none" has its own value, so that a function that forgets to return cannot claim it."""

    PROVED = "none"


NO_OUTCOME = NoOutcome.PROVED
Verdict = Seating | NoOutcome
SAT_SOLVERS = ("cadical195", "cadical153", "glucose42", "glucose4", "maplechrono", "minisat22")


class GaveUp(Exception):
    """The solver stopped without an answer; the message is the reason."""


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _ignore(kind: str, payload: Any) -> None:
    return None


@dataclass(frozen=True)
class Job:
    game: Game
    stability: Stability = "nash"
    seed: int = 0
    workers: int = 1
    sat_solver: str = SAT_SOLVERS[0]
    is_timed: bool = False
    """Whether someone will stop the solver, so that a local search need not give up by itself."""
    wants_path: bool = False
    to_beat: int | None = None
    """The deviators of the best outcome known, so that an optimizer looks only for better ones."""
    excused: frozenset[int] = frozenset()
    """Classes whose deviations do not count. Only the task `explain` sets them."""
    send: Callable[[str, Any], None] = field(default=_ignore, repr=False)

    @property
    def individual(self) -> bool:
        return self.stability == "individual"

    def progress(self, text: str) -> None:
        self.send("progress", text)

    def built(self, **size: int) -> None:
        """Marks the end of building, with the size of what was built."""
        self.send("built", size)

    def compiling(self, title: str, is_kept: bool) -> None:
        self.send("compiling", (title, is_kept))

    def compiled(self) -> None:
        self.send("compiled", None)

    def found(self, seating: Seating) -> None:
        """One outcome of an enumeration, or a candidate of an optimization."""
        self.send("seating", seating)

    def lower_bound(self, deviators: int) -> None:
        self.send("bound", deviators)
