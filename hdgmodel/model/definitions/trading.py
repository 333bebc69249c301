"""Finds envy and swaps, in which an agent takes another's place. No size changes, so all kinds of moves allow them."""

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from ..deviation import Actions, Envy, Seat, Swap
from ..moves import Moves
from ..palette import joined, left_by
from .arrangement import Alike, Arrangement


class _Place(NamedTuple):
    """Stands for the seats of one color in coalitions with equal head counts. Taking any gives the same palette."""

    group: Alike
    color: str


class _Places:
    """Groups the seats of an outcome into places, so that a class need not rank each seat by itself.

    Attributes:
        seats: `seats[place]` lists the seats of that place, sorted.
        rank: `_rank` with a cache.
    """

    def __init__(self, arrangement: Arrangement) -> None:
        self.arrangement = arrangement
        self.seats: dict[_Place, list[Seat]] = {}
        for seat in sorted(arrangement.stay):
            self.seats.setdefault(self.place_of(seat), []).append(seat)
        self.rank = cache(self._rank)

    def place_of(self, seat: Seat) -> _Place:
        return _Place(self.arrangement.group_at[seat.position], self.arrangement.color(seat.index_of_class))

    def _rank(self, index: int, place: _Place) -> Any:
        """Returns the rank that an agent of this class would get by replacing an agent in this place."""
        heads = joined(left_by(place.group.heads, place.color), self.arrangement.color(index))
        return self.arrangement.rank(index, heads)

    def envied_by_seat(self) -> Iterator[tuple[Seat, Iterator[Seat]]]:
        """Yields each seat with the seats in other coalitions that its agents would rather have, the best first."""
        for index in self.arrangement.positions_of:
            worst = self.arrangement.worst_stay(index)
            offers = [(self._rank(index, place), place) for place in self.seats]
            offers = sorted((offer for offer in offers if offer[0] < worst), key=lambda offer: offer[0])
            for seat in self.arrangement.seats_of(index):
                yield seat, self._better_seats(seat, offers)

    def _better_seats(self, seat: Seat, offers: list[tuple[Any, _Place]]) -> Iterator[Seat]:
        """Yields the seats in other coalitions whose offers beat this seat. The offers must be sorted, best first."""
        for rank, place in offers:
            if not rank < self.arrangement.stay[seat]:
                return
            yield from (other for other in self.seats[place] if self.arrangement.are_two(seat.position, other.position))


def find_envy(arrangement: Arrangement, moves: Moves) -> Actions:
    """Finds, for each seat whose agents envy someone, the seat that they would like best."""
    found = Actions()
    for seat, envied in _Places(arrangement).envied_by_seat():
        if best := next(envied, None):
            found.by_seat[seat] = Envy(best)
    return found


def find_swaps(arrangement: Arrangement, moves: Moves, *, both_gain: bool) -> Actions:
    """Finds, for each seat whose agents gain by a swap, the best partner who agrees to it.

    Args:
        arrangement: The outcome.
        moves: It makes no difference to swaps.
        both_gain: Whether the partner must gain too. If not, it may be indifferent, but is then no deviator.
    """
    places, found = _Places(arrangement), Actions()
    for seat, envied in places.envied_by_seat():
        given_up = places.place_of(seat)
        for partner in envied:
            before, after = arrangement.stay[partner], places.rank(partner.index_of_class, given_up)
            if after < before or not (both_gain or before < after):
                found.by_seat[seat] = Swap(partner, partner_gains=bool(after < before))
                break
    return found
