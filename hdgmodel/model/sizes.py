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
    nontrivial = -(-agents // max_size) if max_size > 1 else 0
    if min_size == 1:
        nontrivial = min(nontrivial, max_nontrivial)

    # The nontrivial coalitions take all that they can, and the rest are alone. A last one of one agent is not needed.
    seated = min(agents, nontrivial * max_size)
    if min_size == 1 and seated < 2 * nontrivial:
        nontrivial -= 1
        seated -= 1
    alone = agents - seated
    if nontrivial > max_nontrivial or nontrivial + alone > max_coalitions or nontrivial * min_size > seated:
        return None
    if alone and min_size > 1:
        return None

    # Spread the seated agents evenly, so that sizes differ by 1 at most.
    size, larger = divmod(seated, nontrivial) if nontrivial else (2, 0)
    return {size: copies for size, copies in ((size + 1, larger), (size, nontrivial - larger), (1, alone)) if copies}
