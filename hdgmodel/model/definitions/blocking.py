"""Finds the deviations of the core and the strict core: agents leave their coalitions and form one of their own."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import chain, islice

from ..deviation import Actions, Block, Seat
from ..moves import Moves
from ..palette import Heads, Palette
from ..values import is_given_by_values
from .arrangement import Arrangement
from .candidates import (
    Candidates,
    candidates_for,
    every_palette,
    number_of_palettes,
    number_of_possible_palettes,
    possible_counts,
)

MOST_COMPARISONS = 3 * 10**7
COMPARISONS_IN_DOUBT = 5 * 10**5
"""Where not every palette can be tried, the smallest still are: one blocking coalition settles the verdict."""
FEW_PALETTES = 200
"""So many are tried sooner than they are narrowed down."""
MOST_STEPS_TO_NARROW = 10**7


class _Judge:
    """Decides who would form a new coalition of `fewest` to `most` agents.

    Attributes:
        seats_by_color: For each color, pairs of a class of that color and its seats.
    """

    def __init__(self, arrangement: Arrangement, fewest: int, most: int, all_gain: bool) -> None:
        self.arrangement, self.fewest, self.most, self.all_gain = arrangement, fewest, most, all_gain
        self.seats_by_color: defaultdict[str, list[tuple[int, list[Seat]]]] = defaultdict(list)
        for index in arrangement.positions_of:
            self.seats_by_color[arrangement.color(index)].append((index, arrangement.seats_of(index)))

    def smallest_with(self, palette: Palette) -> Heads | None:
        """Returns the smallest head counts with this palette and an allowed size, or None if there are none.

        A larger coalition with the same palette would only need more agents of the same kind.
        """
        size = sum(count for _, count in palette)
        times = -(-self.fewest // size)
        return {color: count * times for color, count in palette} if size * times <= self.most else None

    def willing(self, heads: Heads) -> dict[Seat, bool] | None:
        """Maps each seat that would take part to whether it gains. Returns None if some color has too few agents."""
        arrangement, willing = self.arrangement, {}
        for color, needed in heads.items():
            available = 0
            for index, seats in self.seats_by_color[color]:
                rank = arrangement.rank(index, heads)
                for seat in seats:
                    gains = bool(rank < arrangement.stay[seat])
                    if gains or not (self.all_gain or arrangement.stay[seat] < rank):
                        willing[seat] = gains
                        available += arrangement.agents_at(seat)
            if available < needed:
                return None
        return willing

    def block_with(self, deviator: Seat, heads: Heads, willing: dict[Seat, bool]) -> Block:
        """Fills the coalition around one deviator from the willing seats, taking first those who gain."""
        arrangement, missing, others = self.arrangement, Counter(heads), {}
        missing[arrangement.color(deviator.index_of_class)] -= 1
        for seat in sorted(willing, key=lambda seat: not willing[seat]):
            color = arrangement.color(seat.index_of_class)
            if taken := min(missing[color], arrangement.agents_at(seat) - (seat == deviator)):
                others[seat] = taken
                missing[color] -= taken
        return Block(others, all_gain=all(willing[seat] for seat in others))


def _unlisted(arrangement: Arrangement, candidates: Candidates, most: int) -> Iterator[Palette] | None:
    """Returns the palettes that open agents might form among themselves, or None if they are too many to try."""
    heads = candidates.open_heads
    number, palettes = number_of_palettes(heads, most), every_palette(heads, most)
    largest = min(most, sum(heads.values()))
    if number > FEW_PALETTES and largest * (len(candidates.open_seats) + largest * len(heads)) <= MOST_STEPS_TO_NARROW:
        counts = possible_counts(arrangement, candidates.open_seats)
        number = min(number, number_of_possible_palettes(heads, most, counts))
        palettes = every_palette(heads, most, counts)
    return palettes if number * len(arrangement.game.classes) <= MOST_COMPARISONS else None


def find_blocks(arrangement: Arrangement, moves: Moves, *, all_gain: bool) -> Actions:
    """Finds a blocking coalition for each seat that gains by one. With too many palettes to try, it may set `doubt`.

    Args:
        arrangement: The outcome.
        moves: Unless it is `ANY`, the new coalition must have a size within the bounds.
        all_gain: Whether every member must gain, as in the core. If not, those who are indifferent may take part,
            but are no deviators.
    """
    game, found = arrangement.game, Actions()
    fewest, most = (1, game.size) if moves is Moves.ANY else (game.limits.min_size, game.limits.max_size)
    if is_given_by_values(game):
        from .valued_blocks import find_valued_blocks  # It loads numpy.

        return find_valued_blocks(arrangement, fewest, most, all_gain)
    judge, candidates = _Judge(arrangement, fewest, most, all_gain), candidates_for(arrangement, all_gain)
    unlisted = _unlisted(arrangement, candidates, most)
    if unlisted is None:
        unlisted = islice(every_palette(candidates.open_heads, most), COMPARISONS_IN_DOUBT // len(game.classes))
        found.doubt = (
            "the core cannot be decided, since a blocking coalition could have too many palettes to try; "
            "a small max_size with permissible moves leaves fewer"
        )
    for palette in chain(candidates.listed, unlisted):
        heads = judge.smallest_with(palette)
        willing = judge.willing(heads) if heads else None
        if heads and willing:
            for seat, gains in willing.items():
                if gains and seat not in found.by_seat:
                    found.by_seat[seat] = judge.block_with(seat, heads, willing)
            if len(found.by_seat) == len(arrangement.stay):
                return Actions(found.by_seat)
    return found
