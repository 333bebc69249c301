"""Finds the deviations of the core and the strict core: agents leave their coalitions and form one of their own."""

from collections import Counter, defaultdict
from collections.abc import Generator, Iterator
from itertools import chain, islice
from math import comb
from typing import Annotated

from hdgmodel.lowering import Lowered

from ..deviation import Actions, Blocking, Seat
from ..moves import Moves
from ..palette import Heads, Palette
from ..preference import ClosestOwnShare, ClosestTo
from ..values import is_given_by_values
from .arrangement import Arrangement
from .candidates import Candidates, candidates_for, every_palette, least_size, number_of_palettes

# A comparison is one class's look at one palette.
MOST_COMPARISONS = 3 * 10**7
# Where not every palette can be tried, the smallest still are: one blocking coalition settles the verdict.
COMPARISONS_IN_DOUBT = 5 * 10**5
# Up to this number of palettes, trying them all is quicker than splitting boxes.
FEW_PALETTES: Annotated[int, Lowered(0)] = 200
# The most work for the boxes, in their cells, and how many cells take as long as one comparison.
MOST_CELLS = 10**9
CELLS_PER_COMPARISON = 200


class _Judge:
    """Decides who would form a new coalition of `fewest` to `most` agents.

    Attributes:
        seats_by_color: For each color, pairs of a class of that color and its seats.
    """

    def __init__(self, arrangement: Arrangement, fewest: int, most: int, all_gain: bool) -> None:
        self.arrangement = arrangement
        self.fewest = fewest
        self.most = most
        self.all_gain = all_gain
        self.seats_by_color: defaultdict[str, list[tuple[int, list[Seat]]]] = defaultdict(list)
        for index in arrangement.positions_of:
            self.seats_by_color[arrangement.color(index)].append((index, arrangement.seats_of(index)))

    def smallest_with(self, palette: Palette) -> Heads | None:
        """Returns the smallest head counts with this palette and an allowed size, or None if there are none.

        A larger coalition with the same palette would only need more agents of the same kind.
        """
        size = least_size(palette)
        times = -(-self.fewest // size)  # Rounded up.
        if size * times > self.most:
            return None
        return {color: count * times for color, count in palette}

    def willing(self, heads: Heads) -> dict[Seat, bool] | None:
        """Maps each seat that would take part to whether it gains. Returns None if some color has too few agents."""
        arrangement = self.arrangement
        willing = {}
        for color, needed in heads.items():
            available = 0
            for index, seats in self.seats_by_color[color]:
                rank = arrangement.rank(index, heads)
                for seat in seats:
                    stay = arrangement.stay[seat]
                    gains = bool(rank < stay)
                    # In the strict core, an agent who does not lose comes along too.
                    if gains or not (self.all_gain or stay < rank):
                        willing[seat] = gains
                        available += arrangement.agents_at(seat)
            if available < needed:
                return None
        return willing

    def block_with(self, deviator: Seat, heads: Heads, willing: dict[Seat, bool]) -> Blocking:
        """Fills the coalition around one deviator from the willing seats, taking first those who gain."""
        arrangement = self.arrangement
        missing = Counter(heads)
        missing[arrangement.color(deviator.index_of_class)] -= 1

        others = {}
        gainers_first = sorted(willing, key=lambda seat: not willing[seat])
        for seat in gainers_first:
            color = arrangement.color(seat.index_of_class)
            available = arrangement.agents_at(seat) - (seat == deviator)
            taken = min(missing[color], available)
            if taken:
                others[seat] = taken
                missing[color] -= taken
        return Blocking(others, all_gain=all(willing[seat] for seat in others))


def _from_boxes(judge: _Judge, candidates: Candidates, found: Actions) -> Generator[Palette, None, bool]:
    """Yields the palettes that the ideals of open agents leave. Returns False if boxes do not suit, or give up."""
    arrangement = judge.arrangement
    classes = arrangement.game.classes
    seats = candidates.open_seats
    number = number_of_palettes(candidates.open_heads, judge.most)
    has_ideals = any(type(classes[seat.index_of_class].preference) in (ClosestTo, ClosestOwnShare) for seat in seats)
    if number <= FEW_PALETTES or not has_ideals:
        return False

    from .boxes import Boxes  # It loads numpy.

    # Boxes may take about as long as trying every palette, where the first color mostly settles the matter.
    comparisons_per_palette = 2 + len(classes) // len(candidates.open_heads)
    cells = min(MOST_CELLS, number * comparisons_per_palette * CELLS_PER_COMPARISON)
    boxes = Boxes(arrangement, seats, judge.fewest, judge.most, judge.all_gain, cells)
    return (yield from boxes.palettes(found.by_seat, MOST_COMPARISONS // len(classes)))


def _unlisted(judge: _Judge, candidates: Candidates, found: Actions) -> Iterator[Palette]:
    """Yields the palettes that open agents might form among themselves. If it leaves some out, it sets the doubt."""
    heads = candidates.open_heads
    classes = len(judge.arrangement.game.classes)
    affordable = COMPARISONS_IN_DOUBT // classes
    palettes = every_palette(heads, judge.most)

    # Among many colors a box costs much, and pairs often show that everyone deviates. So they come first.
    pairs = comb(len(heads), 2)
    yield from islice(palettes, min(pairs, affordable))

    is_decided = yield from _from_boxes(judge, candidates, found)
    if is_decided:
        return
    if number_of_palettes(heads, judge.most) * classes <= MOST_COMPARISONS:
        yield from palettes
        return
    found.doubt = (
        "the core cannot be decided, since a blocking coalition could have too many palettes to try; "
        "a small max_size with permissible moves leaves fewer"
    )
    yield from islice(palettes, affordable)


def find_blocks(arrangement: Arrangement, moves: Moves, all_gain: bool) -> Actions:
    """Finds a blocking coalition for each seat that gains by one. With too many palettes to try, it may set `doubt`.

    With `all_gain`, every member must gain, as in the core. Otherwise those who are indifferent may take part, but
    are no deviators.
    """
    game = arrangement.game
    if moves is Moves.ANY:
        fewest = 1
        most = game.size
    else:
        fewest = game.limits.min_size
        most = game.limits.max_size

    if is_given_by_values(game):
        from .valued_blocks import find_valued_blocks  # It loads numpy.

        return find_valued_blocks(arrangement, fewest, most, all_gain)

    # Step 1: list the palettes that a blocking coalition could have.
    found = Actions()
    judge = _Judge(arrangement, fewest, most, all_gain)
    candidates = candidates_for(arrangement, all_gain)
    unlisted = _unlisted(judge, candidates, found)

    # Step 2: a palette blocks if enough agents of each color are willing. Those who gain by it are deviators.
    for palette in chain(candidates.listed, unlisted):
        heads = judge.smallest_with(palette)
        if not heads:
            continue
        willing = judge.willing(heads)
        if not willing:
            continue
        for seat, gains in willing.items():
            if gains and seat not in found.by_seat:
                found.by_seat[seat] = judge.block_with(seat, heads, willing)

        # Once every seat deviates, the palettes that were left out cannot matter, so there is no doubt.
        if len(found.by_seat) == len(arrangement.stay):
            return Actions(found.by_seat)
    return found
