"""Works out which coalition sizes the bounds allow, whatever the agents prefer."""

from .game import Game, Limits


def largest_size(game: Game) -> int:
    """Returns an upper bound on a coalition's size: `max_size`, or at most 1 if none may have two members."""
    return game.limits.max_size if game.limits.max_nontrivial else min(1, game.limits.max_size)


def fitting_sizes(game: Game) -> dict[int, int] | None:
    """Returns sizes that seat everyone within the bounds, each with its number of coalitions, or None if none do."""
    return sizes_within(game.limits, game.size)


def sizes_within(limits: Limits, agents: int) -> dict[int, int] | None:
    """Does what `fitting_sizes` does, for any limits and number of agents. It uses as few coalitions as it can."""
    min_size, max_size, max_coalitions, max_nontrivial = limits
    if max_size < min_size:
        return None
    # The fewest coalitions are best for every bound, since they leave the most agents for each.
    large = -(-agents // max_size) if max_size > 1 else 0
    if min_size == 1:
        large = min(large, max_nontrivial)
    seated = min(agents, large * max_size)
    if min_size == 1 and seated < 2 * large:
        large, seated = large - 1, seated - 1
    alone = agents - seated
    if large > max_nontrivial or large + alone > max_coalitions or large * min_size > seated:
        return None
    if alone and min_size > 1:
        return None
    size, larger = divmod(seated, large) if large else (2, 0)
    return {size: copies for size, copies in ((size + 1, larger), (size, large - larger), (1, alone)) if copies}
