"""Encodes envy and swaps in the shape formulation. A *vacancy* is a shape with one agent taken out."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from hdgmodel.model.concepts import Envy, Swap
from hdgmodel.model.sizes import largest_size
from hdgmodel.solvers.shared.shapes.opinions import Opinions, Shape, changed

from ..builder import TRUE
from .departures import Departures
from .offer_ladders import Offer
from .seats import Seats


class _Place(NamedTuple):
    """A place stands for the seats of one color in a row."""

    position: int
    color: int


def _places_by_vacancy(model: Seats) -> dict[Shape, list[_Place]]:
    """Returns, for each vacancy, the places that leave it when one of their agents goes."""
    places = defaultdict(list)
    for position, row in enumerate(model.rows):
        for color, _ in row.heads:
            places[changed(row.heads, color, -1)].append(_Place(position, color))
    return places


def _wanted_vacancies(model: Seats, opinions: Opinions, index: int) -> Iterator[tuple[Shape, int]]:
    """Yields the vacancies that the class would prefer to its worst seat, each with the rank of filling it."""
    color = model.game.class_colors[index]
    for shape, rank in opinions.wishes(index, model.worst_stay(index), largest_size(model.game)):
        yield changed(shape, color, -1), rank


def encode_envy(departures: Departures, opinions: Opinions, concept: Envy) -> None:
    """Reports the agents who would rather have another's seat, as a Nash move to each row's best vacancy."""
    model = departures.model
    places = _places_by_vacancy(model)
    classes = range(len(model.game.classes))
    wanted = [list(_wanted_vacancies(model, opinions, index)) for index in classes]
    model.builder.reserve(4 * sum(len(places.get(v, ())) for vacancies in wanted for v, _ in vacancies), [])
    for index, vacancies in enumerate(wanted):
        best: dict[int, int] = {}
        for vacancy, rank in vacancies:
            for position, _ in places.get(vacancy, ()):
                best[position] = min(rank, best.get(position, rank))
        offers = [Offer(rank, position) for position, rank in best.items()]
        departures.add_offers(index, offers)


class _Swaps:
    """Works out which places have agents who would trade seats.

    Attributes:
        places: `places[vacancy]` lists the places that leave the vacancy.
        heads: `heads[position][color]` is the row's heads of a color that it has.
        wanted_by_color: `wanted_by_color[color]` is the ordered set of vacancies that some class of the color wants.
    """

    def __init__(self, departures: Departures, opinions: Opinions, both_gain: bool) -> None:
        self.departures = departures
        self.model = departures.model
        self.opinions = opinions
        self.both_gain = both_gain
        self.places = _places_by_vacancy(self.model)
        self.filled = cache(changed)
        self.heads = [dict(row.heads) for row in self.model.rows]
        self.wanted_by_color: list[dict[Shape, None]] = [{} for _ in opinions.totals]
        for index, color in enumerate(self.model.game.class_colors):
            self.wanted_by_color[color].update((v, None) for v, _ in _wanted_vacancies(self.model, opinions, index))

    def number_of_pairs(self) -> int:
        """Returns an upper bound on the pairs of places that `encode` looks at, over all its calls."""
        wanted = [sum(len(self.places.get(vacancy, ())) for vacancy in vacancies) for vacancies in self.wanted_by_color]
        return sum(wanted[place.color] for places in self.places.values() for place in places)

    def takers(self, place: _Place, vacancy: Shape, must_gain: bool) -> list[int]:
        """Returns the classes that would leave the place for the vacancy: for a gain, or else for no loss."""
        stay = self.model.rows[place.position].stay
        after = self.filled(vacancy, place.color, +1)
        if not self.opinions.exists(after):
            return []
        least_gain = 1 if must_gain else 0
        classes = (index for index in self.opinions.classes_of[place.color] if index in stay)
        return [index for index in classes if stay[index] - self.opinions.rank(index, after) >= least_gain]

    def can_stand_together(self, first: int, second: int) -> bool:
        """Tells whether the game has the agents for a copy of each of two rows, or for two copies if they are one."""
        if first == second:
            return self.model.rows[first].most > 1
        totals = self.opinions.totals
        other = self.heads[second]
        return all(count + other.get(color, 0) <= totals[color] for color, count in self.model.rows[first].heads)

    def encode(self, place: _Place, given_up: Shape) -> None:
        """Reports the agents of the place who gain by a swap with a willing partner, who would fill `given_up`."""
        model = self.model
        for vacancy in self.wanted_by_color[place.color]:
            gainers = self.takers(place, vacancy, must_gain=True) if vacancy in self.places else []
            for other in self.places[vacancy] if gainers else ():
                if not self.can_stand_together(place.position, other.position):
                    continue
                partners = self.takers(other, given_up, must_gain=self.both_gain)
                has_partner = model.builder.any_of(model.seated(other.position, index) for index in partners)
                # The rows are settled, so every copy has a partner if one has.
                are_two = model.used(other.position, 2) if other.position == place.position else TRUE
                self.departures.add(place.position, gainers, has_partner, are_two)


def encode_swaps(departures: Departures, opinions: Opinions, concept: Swap) -> None:
    """Reports the agents who gain by trading seats with an agent of another coalition. The rows must be settled."""
    swaps = _Swaps(departures, opinions, concept.both_gain)
    departures.builder.reserve(swaps.number_of_pairs(), [])
    for vacancy, places in swaps.places.items():
        for place in places:
            swaps.encode(place, given_up=vacancy)
