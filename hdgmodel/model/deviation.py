"""What makes an outcome unstable. Coalitions are named by their positions in the outcome."""

from dataclasses import dataclass, field
from typing import NamedTuple


class Seat(NamedTuple):
    """The agents of one class in one coalition. Whatever one of them would do, each of them would."""

    position: int
    index_of_class: int


@dataclass(frozen=True)
class Move:
    """An agent joins another coalition. No target means alone."""

    target: int | None
    asks_joined: bool
    """Whether it counts only because nobody in the target loses."""
    asks_left: bool
    """Whether it counts only because nobody who is left behind loses."""


@dataclass(frozen=True)
class Swap:
    partner: Seat
    partner_gains: bool
    """If not, the partner is indifferent."""


@dataclass(frozen=True)
class Envy:
    envied: Seat


@dataclass(frozen=True)
class Block:
    """Agents form a coalition of their own."""

    others: dict[Seat, int]
    """Those who come along with the deviator."""
    all_gain: bool
    """If not, the rest are indifferent."""


Action = Move | Swap | Envy | Block


@dataclass
class Actions:
    """What a concept finds in an outcome: one action for each seat whose agents would gain."""

    by_seat: dict[Seat, Action] = field(default_factory=dict)
    doubt: str | None = None
    """Why there may be more, if not everything could be tried."""


class Deviation(NamedTuple):
    """Each of `agents` agents of one entry, who sit at `source`, would gain by this action."""

    name: str
    agents: int
    source: int
    action: Action
