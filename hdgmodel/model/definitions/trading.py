"""Finds envy and swaps, in which an agent takes another's place. No size changes, so all kinds of moves allow them.

An agent's company is the rest of its coalition. Whoever takes a place gets its company, so only those are compared.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import cache
from typing import TYPE_CHECKING, Any

from ..deviation import Actions, Envying, Seat, Swapping
from ..moves import Moves
from ..values import is_given_by_values
from .arrangement import Arrangement
from .valued_trades import find_valued_trades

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

    If `would_accept` is given, only the seats count that it marks. It gets numbers of `places.seats`, and the company
    that their agents would have in return.
    """

    @cache
    def best(index: int, company: int, barred_position: int | None) -> Seat | None:
        # [seat]: the level that this class gives to the seat's company
        offered = places.levels[index][places.companies]
        staying = places.levels[index, company]
        (better,) = (offered < staying).nonzero()

        if barred_position is not None:
            better = better[places.positions[better] != barred_position]
        if would_accept:
            better = better[would_accept(better, company)]
        if not len(better):
            return None
        chosen = better[offered[better].argmin()]
        return places.seats[int(chosen)]

    for seat in arrangement.stay:
        company = places.company_at[seat]
        other = best(seat.index_of_class, company, None)
        # The answer is shared by all seats of a class and company, unless it lies in the agent's own coalition.
        if other and not arrangement.are_two(seat.position, other.position):
            other = best(seat.index_of_class, company, seat.position)
        if other:
            yield seat, other


def find_envy(arrangement: Arrangement, moves: Moves) -> Actions:
    """Finds, for each seat whose agents envy someone, the seat that they would like best."""
    if is_given_by_values(arrangement.game):
        return find_valued_trades(arrangement, None)
    pairs = _best_seats(arrangement, _places_of(arrangement))
    return Actions({seat: Envying(envied) for seat, envied in pairs})


def find_swaps(arrangement: Arrangement, moves: Moves, both_gain: bool) -> Actions:
    """Finds, for each seat whose agents gain by a swap, the best partner who agrees to it.

    Unless `both_gain`, the partner may be indifferent, but is then no deviator.
    """
    if is_given_by_values(arrangement.game):
        return find_valued_trades(arrangement, both_gain)
    places = _places_of(arrangement)
    found = Actions()
    # [seat]: the level that its agents give to their own company
    staying = places.levels[places.classes, places.companies]

    def would_accept(partners: Numbers, company: int) -> Any:
        before = staying[partners]
        after = places.levels[:, company][places.classes[partners]]
        return after < before if both_gain else after <= before

    for seat, partner in _best_seats(arrangement, places, would_accept):
        levels = places.levels[partner.index_of_class]
        gains = levels[places.company_at[seat]] < levels[places.company_at[partner]]
        found.by_seat[seat] = Swapping(partner, partner_gains=bool(gains))
    return found
