"""What a solver reports while it works."""

from dataclasses import dataclass

from hdgmodel.model.preference import Cost


@dataclass(frozen=True)
class Bound:
    """No outcome has a smaller value of the objective."""

    value: Cost


@dataclass(frozen=True)
class Progress:
    text: str


@dataclass(frozen=True)
class Built:
    """Building has ended and solving begins."""

    size: dict[str, int]


@dataclass(frozen=True)
class Compiling:
    """The solver waits for a kernel to be compiled."""

    title: str
    is_kept: bool
    """Whether there is a cache, so that later runs need not compile."""


@dataclass(frozen=True)
class Compiled:
    """That wait has ended."""


@dataclass(frozen=True)
class Walked:
    """The moves of a run of local search, in words."""

    path: list[str]


SolverEvent = Bound | Progress | Built | Compiling | Compiled | Walked
