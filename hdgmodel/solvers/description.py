"""How a solver describes itself. The plans of `auto`, the advice, `analyze` and the manual's table follow from it.

Each group of solvers has its descriptions in a module of that name, which imports no engine.
"""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from importlib import import_module
from math import inf
from typing import Any, NamedTuple

from hdgmodel.model.concepts import CONCEPTS
from hdgmodel.model.moves import Moves
from hdgmodel.model.question import Question

from .protocol import Backend
from .shared.profile import Profile
from .support import Support, Task, reason_to_refuse

MOST_SECONDS_IN_REACH = 10**6
"""Estimates ignore pruning, so a solver may end long before this."""
SECONDS_TO_IMPORT = 0.3
"""It is about the same for numba and for CP-SAT."""


class Fit(IntEnum):
    """How well a solver fits a question. The best comes first."""

    CERTAIN = 0  # It answers every such question quickly.
    GOOD = 1  # Such questions are what it is for.
    POOR = 2  # It is worth a try only if the others refuse.


class Estimate(NamedTuple):
    """What a question would cost a solver, as far as that can be told without building anything."""

    fit: Fit
    seconds: float
    """The usual time for such a question, in orders of magnitude. A hard game takes far longer."""
    why: str
    """What makes it fit, in words for the result."""
    memory: float = 0
    """In bytes, erring on the high side."""
    settles: bool = True
    """Whether it would end with a proof. If not, it only supplies outcomes or a bound."""
    is_parallel: bool = False
    """Whether it gains much from having all cores."""
    patience: float = inf
    """The seconds after which another solver is the better use of its core."""

    def is_in_reach(self, profile: Profile) -> bool:
        return self.seconds <= MOST_SECONDS_IN_REACH and self.memory <= profile.memory_budget


def good_if(suits: object) -> Fit:
    return Fit.GOOD if suits else Fit.POOR


def loader(module: str, name: str = "BACKEND") -> Callable[[], Backend]:
    def load() -> Backend:
        backend: Backend = getattr(import_module(module), name)
        return backend

    return load


@dataclass(frozen=True)
class Solver:
    name: str
    method: str
    takes: str  # the games that suit it, in words
    load: Callable[[], Backend] | None
    """Imports the solver, which can take half a second. None for a name that only chooses among others."""
    supports: tuple[Support, ...]
    estimate: Callable[[Profile], Estimate] | None = None
    """It is asked only about declared questions without an obstacle. Without it, the solver runs only by name."""
    obstacle: Callable[[Profile], str | None] = lambda profile: None
    """Why it refuses a game although it has declared the question, if that is quick to tell."""
    exact: bool = True  # whether it may say "none"
    compiles: bool = False
    short_seconds: Callable[[Profile], float] = lambda profile: inf
    """The usual time on a small game, once all is imported."""
    fits_caller: Callable[[Profile], bool] = lambda profile: False
    """Whether its checkpoints are so close together, on this small game, that it may begin in the caller's process."""
    library: str | None = None
    """The one that it needs for a small game and that is slow to import, if any."""

    @property
    def chooses(self) -> bool:
        return self.load is None

    @property
    def backend(self) -> Backend:
        assert self.load, f"{self.name} only chooses"
        return self.load()

    @property
    def tasks(self) -> list[Task]:
        return [task for task in Task if any(task in support.tasks for support in self.supports)]

    @property
    def stabilities(self) -> list[str]:
        """The concepts that it takes by themselves, and the combinations that it takes only as a whole."""
        concepts = [*CONCEPTS.values(), *(concept for support in self.supports for concept in support.concepts)]
        singles = [[concept] for concept in concepts]
        wholes = [list(support.concepts) for support in self.supports if support.only_together]
        taken = (asked for asked in singles + wholes if any(support.takes_together(asked) for support in self.supports))
        return list(dict.fromkeys(",".join(concept.name for concept in asked) for asked in taken))

    def can(self, task: Task, question: Question) -> bool:
        """Whether it has declared this task for this question."""
        return reason_to_refuse(self.supports, task, question) is None

    @property
    def seconds_to_import(self) -> float:
        return SECONDS_TO_IMPORT if self.library and self.library not in sys.modules else 0

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "method": self.method,
            "takes": self.takes,
            "tasks": [task.value for task in self.tasks],
            "stabilities": self.stabilities,
            "moves": [moves.value for moves in Moves if any(moves in support.moves for support in self.supports)],
            "exact": self.exact,
        }
