"""Narrows down the palettes that a blocking coalition could have.

An agent with a list joins only what it lists above its present coalition. So a blocking coalition either has a
listed palette, or consists wholly of *open* agents: those whose wishes cannot be read off a list.
"""

from collections import Counter
from collections.abc import Iterator
from math import comb, gcd, prod
from typing import Any, NamedTuple

from ..condition import ALONE
from ..deviation import Seat
from ..game import Game
from ..palette import OWN, Heads, Palette, palette_of
from ..preference import Preference, Ranking
from .arrangement import Arrangement


class Candidates(NamedTuple):
    """Holds the palettes to try: those listed, and all that the open agents can form among themselves."""

    listed: list[Palette]  # The wished palettes and those of one color, smallest first.
    open_heads: Heads  # The number of open agents of each color.
    open_seats: list[Seat]


def _listed_shares(game: Game, ranking: Ranking, color: str, below: int) -> list[Palette] | None:
    """Returns the palettes of the shares in tiers better than `below`, or None if a share does not fix its palette."""
    by = color if ranking.by == OWN else ranking.by
    palettes = []
    for (count, size), tier in ranking.shares.items():
        is_alone = by == color and count == size
        if tier >= below or is_alone:
            continue
        # Only among two colors does one share fix the other.
        if len(game.heads) != 2 or by not in game.heads:
            return None
        heads = {name: count if name == by else size - count for name in game.heads}
        palettes.append(palette_of(heads))
    return palettes


def _wishes(game: Game, preference: Preference, color: str, stay: Any, takes_ties: bool) -> list[Palette] | None:
    """Returns the palettes that an agent at rank `stay` would join, or None if the agent is open.

    Being alone and a ranking's `palettes` are left out. With `takes_ties`, palettes as good as `stay` count too.
    """
    if type(preference) is not Ranking:
        # Without a list an agent is open, unless nothing can be better than what it has.
        has_its_ideal = preference.least_cost is not None and preference.cost_of(stay) == preference.least_cost
        return [] if has_its_ideal and not takes_ties else None

    # The rest and a condition stand for palettes that no list names.
    below = stay + 1 if takes_ties else stay
    if preference.rest < below:
        return None
    if any(tier < below and condition != ALONE for tier, condition in preference.conditions):
        return None
    return _listed_shares(game, preference, color, below)


def _candidates(arrangement: Arrangement, takes_ties: bool) -> Candidates:
    """Gathers the wishes of all seats. With `takes_ties`, agents also wish for what is as good as their seat."""
    game = arrangement.game
    open_heads = Counter[str]()
    open_seats = []
    listed: dict[Palette, None] = {((color, 1),): None for color in game.heads}  # An ordered set.
    worst_by_ranking: dict[Ranking, int] = {}

    # Sort the seats into the open ones and those with a list of wishes.
    for index, (color, preference, _, _) in enumerate(game.classes):
        for seat in arrangement.seats_of(index):
            stay = arrangement.stay[seat]
            wishes = _wishes(game, preference, color, stay, takes_ties)
            if wishes is None:
                open_heads[color] += arrangement.agents_at(seat)
                open_seats.append(seat)
                continue
            listed.update(dict.fromkeys(wishes))
            if isinstance(preference, Ranking):
                worst_by_ranking[preference] = max(stay, worst_by_ranking.get(preference, 0))

    # A ranking's palettes are read only once, down to the worst stay of anyone who has that ranking.
    for ranking, worst in worst_by_ranking.items():
        below = worst + 1 if takes_ties else worst
        for palette, tier in ranking.palettes.items():
            if tier < below:
                listed[palette] = None

    smallest_first = sorted(listed, key=least_size)
    return Candidates(smallest_first, open_heads, open_seats)


def least_size(palette: Palette) -> int:
    """Returns the size of the smallest coalition that has this palette."""
    return sum(count for _, count in palette)


def candidates_for(arrangement: Arrangement, all_gain: bool) -> Candidates:
    """Returns the candidates for blocking this outcome. Unless `all_gain`, some members may be indifferent."""
    of_gainers = _candidates(arrangement, takes_ties=False)
    # Every blocking coalition has someone who gains. If none of those is open, their lists are enough.
    if all_gain or not of_gainers.open_heads:
        return of_gainers
    return _candidates(arrangement, takes_ties=True)


def number_of_palettes(heads: Heads, most: int) -> int:
    """Returns an upper bound on how many palettes `every_palette` yields."""
    caps = [min(count, most) for count in heads.values()]
    if len(caps) < 2:
        return 1
    largest = min(most, sum(caps))
    within_caps = prod(cap + 1 for cap in caps)
    within_size = comb(largest + len(caps), len(caps))
    return min(within_caps, within_size)


def every_palette(heads: Heads, most: int) -> Iterator[Palette]:
    """Yields the palettes of two or more colors that up to `most` of these agents can form, the smallest first."""
    colors = sorted(heads)
    if len(colors) < 2:
        return

    # agents_from[position]: the agents of that color and all later ones
    agents_from = [0] * (len(colors) + 1)
    for position in reversed(range(len(colors))):
        agents_from[position] = agents_from[position + 1] + heads[colors[position]]

    def filling(left: int, first: int) -> Iterator[Palette]:
        """Yields the ways to fill the seats that are `left` with the colors from position `first` on."""
        if not left:
            yield ()
            return
        for position in range(first, len(colors)):
            if agents_from[position] < left:
                return

            # The next color that is present takes at least the seats that the later ones cannot fill.
            color = colors[position]
            fewest = max(1, left - agents_from[position + 1])
            for count in range(fewest, min(left, heads[color]) + 1):
                for rest in filling(left - count, position + 1):
                    yield ((color, count), *rest)

    largest = min(most, agents_from[0])
    for size in range(2, largest + 1):
        for palette in filling(size, 0):
            # Head counts with a common divisor have come up already, at a smaller size.
            if gcd(*(count for _, count in palette)) == 1:
                yield palette
