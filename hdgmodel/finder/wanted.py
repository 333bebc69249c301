"""What kind of game is looked for."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum

from hdgmodel.model.concepts import Concept
from hdgmodel.model.game import Bounds
from hdgmodel.model.moves import Moves
from hdgmodel.model.sizes import sizes_within

Heads = tuple[int, ...]
"""The agents of each color."""


class Kind(Enum):
    STRICT = "strict"
    WEAK = "weak"
    SINGLE_PEAKED = "single-peaked"
    """Strict, and single-peaked in the share of the agent's own color."""
    DICHOTOMOUS = "dichotomous"


@dataclass(frozen=True)
class Wanted:
    concepts: tuple[Concept, ...]
    moves: Moves
    bounds: Bounds
    kind: Kind
    own_color: bool  # whether agents judge only the share of their own color
    colors: int

    def can_seat(self, agents: int) -> bool:
        """Whether the bounds allow a partition. If not, a game without a stable outcome would show nothing."""
        return sizes_within(self.bounds.limits_for(agents), agents) is not None

    def splits(self, agents: int) -> list[Heads]:
        """The ways to split the agents into colors, fewest colors first. Colors are interchangeable, so sizes fall."""
        return sorted(_falling(agents, agents, self.colors), key=lambda split: (len(split), split))


def _falling(total: int, largest: int, parts: int) -> Iterator[Heads]:
    if not total:
        yield ()
    for first in range(1, min(total, largest) + 1) if parts else ():
        yield from ((first, *rest) for rest in _falling(total - first, first, parts - 1))
