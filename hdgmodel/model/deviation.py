"""Describes what makes an outcome unstable. Coalitions are named by their positions in the outcome."""

from dataclasses import dataclass, field
from typing import NamedTuple

from .votes import Votes


class Seat(NamedTuple):
    """Stands for the agents of one class in one coalition. Whatever one of them would do, each of them would."""

    position: int
    index_of_class: int


@dataclass(frozen=True)
class Moving:
    """An agent joins the coalition at position `target`, or leaves to be alone if that is None."""

    target: int | None
    joined: Votes | None
    left: Votes | None
    """How each side takes the move. It is None for a side that the condition does not ask."""


@dataclass(frozen=True)
class Swapping:
    """An agent trades places with an agent of another coalition, who sits at `partner`."""

    partner: Seat
    partner_gains: bool
    """Whether the partner gains too. If not, it is indifferent."""


@dataclass(frozen=True)
class Envying:
    """An agent would rather have the place of an agent of another coalition, who sits at `envied`."""

    envied: Seat


@dataclass(frozen=True)
class Blocking:
    """Agents form a coalition of their own."""

    others: dict[Seat, int]  # Says how many agents come along with the deviator from each seat.
    all_gain: bool
    """Whether all the others gain too. If not, some of them are indifferent."""


Action = Moving | Swapping | Envying | Blocking


@dataclass
class Actions:
    """Holds what a concept finds in an outcome: one action for each seat whose agents would gain."""

    by_seat: dict[Seat, Action] = field(default_factory=dict)
    doubt: str | None = None  # Says why there may be more, if not everything could be tried.


class Deviation(NamedTuple):
    """Each of `agents` agents of one entry, who sit at `source`, would gain by this action."""

    name: str
    agents: int
    source: int
    action: Action
