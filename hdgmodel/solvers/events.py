"""What a solver reports while it works."""

from dataclasses import dataclass, field
from time import monotonic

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
    at: float = field(default_factory=monotonic, compare=False)
    """On the clock `monotonic`, since the event may be read later."""


@dataclass(frozen=True)
class Probed:
    """How the work of a shape encoding is divided between probing and the engine. Each replaces the one before."""

    shapes_before: int
    shapes_after: int  # the shapes that have reached the engine, in any case
    cases: int  # the cases that probing has refuted or handed to the engine
    probing_seconds: float  # summed over the workers, like the next
    engine_seconds: float  # includes building the engine's model
    workers_probing: int = 0  # These workers go on adding to the seconds until the next event.
    workers_in_engine: int = 0

    @classmethod
    def in_one_case(cls, shapes_before: int, shapes_after: int, probing_seconds: float) -> "Probed":
        """For a run whose engine now starts on all that is left."""
        return cls(shapes_before, shapes_after, 1, probing_seconds, engine_seconds=0, workers_in_engine=1)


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


SolverEvent = Bound | Progress | Built | Probed | Compiling | Compiled | Walked
