"""How many shapes a game has, and where they come from. Cheap enough to ask before anything is built."""

from itertools import accumulate
from math import comb, prod

from hdgmodel.model.condition import ALONE
from hdgmodel.model.game import Game
from hdgmodel.model.palette import OWN, Palette, palette_of
from hdgmodel.model.preference import Ranking
from hdgmodel.model.sizes import largest_size

COUNTLESS = 10**18
MOST_AGENTS_AS_BITS = 20_000
MOST_LEVELS = 2000


def count_vectors(game: Game, size: int) -> int:
    """The number of head counts of at most this size, or an upper bound once that is in the millions."""
    caps = [min(heads, size) for heads in game.heads.values()]
    if size * len(caps) > 10**6:
        return (
            COUNTLESS
            if len(caps) > 60
            else min(COUNTLESS, prod(c + 1 for c in caps), comb(size + len(caps), len(caps)))
        )
    by_size = [1] + [0] * size
    for cap in caps:
        below = [0, *accumulate(by_size)]
        by_size = [below[total + 1] - below[max(0, total - cap)] for total in range(size + 1)]
        if below[-1] > COUNTLESS:
            return COUNTLESS
    return sum(by_size) - 1


def listed_palettes(game: Game, ranking: Ranking, color: str) -> list[Palette] | None:
    """What a ranking lists by share for agents of this color, as palettes; None if a share stands for many."""
    by = color if ranking.by == OWN else ranking.by
    alone = ranking.rank({color: 1}, color)
    palettes = []
    for (count, size), tier in ranking.shares.items():
        if tier > alone or (count == size and by == color):
            continue
        if len(game.heads) != 2 or by not in game.heads:
            return None
        palettes.append(palette_of({name: count if name == by else size - count for name in game.heads}))
    return palettes


def has_short_lists(game: Game) -> bool:
    """Whether everyone lists all that they would accept, and those lists are shorter than the list of all shapes."""
    rankings = [group.preference for group in game.classes if isinstance(group.preference, Ranking)]
    if len(rankings) < len(game.classes):
        return False
    items = sum(len(ranking.palettes) + len(ranking.shares) for ranking in set(rankings))
    if items >= count_vectors(game, largest_size(game)):
        return False
    for ranking, group in zip(rankings, game.classes):
        color = group.color
        alone = ranking.rank({color: 1}, color)
        if ranking.rest <= alone or any(tier <= alone and test != ALONE for tier, test in ranking.conditions):
            return False
        if listed_palettes(game, ranking, color) is None:
            return False
    return True


def count_shapes(game: Game, any_seat: bool = False) -> int:
    """An upper bound on the rows of the table. With `any_seat`, agents may sit where they would rather be alone."""
    size = largest_size(game)
    if any_seat or not has_short_lists(game):
        return count_vectors(game, size)
    palettes: set[Palette] = {((color, 1),) for color in game.heads}
    for preference in {group.preference for group in game.classes}:
        assert isinstance(preference, Ranking)
        palettes.update(preference.palettes)
    for group in game.classes:
        assert isinstance(group.preference, Ranking)
        palettes.update(listed_palettes(game, group.preference, group.color) or ())
    return sum(most_multiples(game, palette, size) for palette in palettes)


def most_multiples(game: Game, palette: Palette, size: int) -> int:
    """How many times the palette's head counts fit into the agents and into this size."""
    return min(size // sum(n for _, n in palette), *(game.heads.get(color, 0) // n for color, n in palette))


def is_crowd(game: Game) -> bool:
    """Whether outcomes repeat shapes so often that copies should be counted, not chosen one by one."""
    if game.size > MOST_AGENTS_AS_BITS or game.limits.max_coalitions > MOST_LEVELS:
        return True
    return game.size >= 12 * len(game.classes) and game.size >= 20 * max(1, largest_size(game))
