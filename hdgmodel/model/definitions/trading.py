"""Finds envy and swaps, in which an agent takes another's place. No size changes, so all kinds of moves allow them.

An agent's company is the rest of its coalition. Whoever takes a place gets its company, so only those are compared.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from typing import TYPE_CHECKING, Any

from ..deviation import Actions, Envy, Seat, Swap
from ..moves import Moves
from .arrangement import Arrangement

if TYPE_CHECKING:
    from .offers import Numbers
    from .places import Places


def _places_of(arrangement: Arrangement) -> Places:
    from .places import Places  # It needs numpy, which most commands start without.

    return Places(arrangement)


def _best_seats(
    arrangement: Arrangement, places: Places, would_accept: Callable[[Numbers, int], Any] | None = None
) -> Iterator[tuple[Seat, Seat]]:
    """Yields each seat whose agents would rather have a seat in another coalition, with the best of those.

    Args:
        arrangement: The outcome.
        places: Its seats and companies.
        would_accept: If given, only the seats count that it marks. It gets numbers of `places.seats`, and the company
            that their agents would have in return.
    """

    @cache
    def best(index: int, company: int, barred_position: int | None) -> Seat | None:
        offered = places.levels[index][places.companies]
        (better,) = (offered < places.levels[index, company]).nonzero()
        if barred_position is not None:
            better = better[places.positions[better] != barred_position]
        if would_accept:
            better = better[would_accept(better, company)]
        return places.seats[int(better[offered[better].argmin()])] if len(better) else None

    for seat in arrangement.stay:
        other = best(seat.index_of_class, places.company_at[seat], None)
        if other and not arrangement.are_two(seat.position, other.position):
            other = best(seat.index_of_class, places.company_at[seat], seat.position)
        if other:
            yield seat, other


def find_envy(arrangement: Arrangement, moves: Moves) -> Actions:
    """Finds, for each seat whose agents envy someone, the seat that they would like best."""
    return Actions({seat: Envy(envied) for seat, envied in _best_seats(arrangement, _places_of(arrangement))})


def find_swaps(arrangement: Arrangement, moves: Moves, *, both_gain: bool) -> Actions:
    """Finds, for each seat whose agents gain by a swap, the best partner who agrees to it.

    Args:
        arrangement: The outcome.
        moves: It makes no difference to swaps.
        both_gain: Whether the partner must gain too. If not, it may be indifferent, but is then no deviator.
    """
    places, found = _places_of(arrangement), Actions()
    staying = places.levels[places.classes, places.companies]

    def would_accept(partners: Numbers, company: int) -> Any:
        before, after = staying[partners], places.levels[:, company][places.classes[partners]]
        return after < before if both_gain else after <= before

    for seat, partner in _best_seats(arrangement, places, would_accept):
        levels = places.levels[partner.index_of_class]
        gains = levels[places.company_at[seat]] < levels[places.company_at[partner]]
        found.by_seat[seat] = Swap(partner, partner_gains=bool(gains))
    return found
