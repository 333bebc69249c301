"""Drives each kernel through one run: from a start, until nothing in the table deviates or its steps are used up."""

from collections.abc import Callable
from random import Random
from typing import Annotated, Any

import numpy as np

from hdgmodel.lowering import Lowered
from hdgmodel.machine.kernels import Kernel
from hdgmodel.model.concepts import Block, Envy, Family, Swap
from hdgmodel.model.game import Entry, Game
from hdgmodel.model.preference import ClosestOwnShare
from hdgmodel.model.question import Question
from hdgmodel.solvers.shared.arrays import Array
from hdgmodel.solvers.shared.shapes.sizing import blocking_sizes

from .blocking import Watch, count_spare, heed_only_majorities, lower_the_excess, make_watch
from .seats import Seats, make_seats, stays
from .table import NEVER, Table, make_table
from .trading import Market, make_market, trade

MUST_GAIN, MUST_NOT_LOSE, NOT_ASKED = 0, 1, NEVER // 2
"""Tolerances: the others in a deviation go along if their new rank is less than their old one plus this."""
STEPS_PER_SLICE = 10_000
KEPT_WEIGHT = 0.9
"""After each slice, all weights shrink to this share, so that old trouble is forgotten."""
NEW_BLOCKERS: Annotated[int, Lowered(1)] = 30
"""The number of blocking shapes that are added, smallest first, when no watched shape blocks."""
TRADES_PER_AGENT = 30
"""Plain trading that needs more tries is taken to cycle."""


def _sample_seats() -> tuple[Table, Seats]:
    game = Game(("a",), (Entry("a", "a", ClosestOwnShare((1, 1)), 1),))
    table = make_table(game, 1)
    return table, make_seats(table, np.zeros(1, np.int64))


def _blocking_sample() -> tuple[Table, Seats, Watch, int, int]:
    table, seats = _sample_seats()
    return table, seats, make_watch(table, seats, np.ones(1, np.int64), np.ones(1), 0), 0, 0


def _trading_sample() -> tuple[Table, Seats, Market, bool, int, int]:
    table, seats = _sample_seats()
    return table, seats, make_market(table, seats, 0), True, 0, 0


BLOCKING = Kernel("local search for the cores", lower_the_excess, f"{__name__}:BLOCKING", [_blocking_sample])
TRADING = Kernel("local search for swaps", trade, f"{__name__}:TRADING", [_trading_sample])


TOLERANCES: dict[Family, Callable[[Any], int]] = {
    Block: lambda concept: MUST_GAIN if concept.all_gain else MUST_NOT_LOSE,
    Swap: lambda concept: MUST_GAIN if concept.both_gain else MUST_NOT_LOSE,
    Envy: lambda concept: NOT_ASKED,
}


def _tolerance(question: Question) -> int:
    """Returns the tolerance of the question's only concept."""
    [(concept, tolerance_of)] = question.by_family(TOLERANCES)
    return tolerance_of(concept)


def _possible_blockers(question: Question, table: Table) -> Array:
    """Lists each palette at the smallest size that the moves allow, smallest first."""
    fewest = blocking_sizes(question)[0]
    palette_size = table.size // np.maximum(1, np.gcd.reduce(table.heads, axis=1))
    is_smallest_allowed = (table.size >= fewest) & (table.size - palette_size < fewest)
    shapes = np.flatnonzero(is_smallest_allowed)
    return np.asarray(shapes[np.argsort(table.size[shapes], kind="stable")])


def run_to_a_core(
    question: Question, table: Table, seats: Seats, steps: int, random: Random, by_majorities: bool = False
) -> int:
    """Changes the seats, and returns how many agents gain by a blocking coalition in the table at the end.

    The run ends when nothing in the table blocks, or when a watched shape still blocks after `steps` steps.
    With `by_majorities`, a watched shape counts as blocking until one of its largest colors stops it.
    """
    ties = _tolerance(question)
    possible = _possible_blockers(question, table)
    watched = possible[:0]
    weights = np.ones(0)
    steps_left = steps
    while True:
        # Look at the whole table.
        excess = count_spare(table, seats, possible, ties).min(axis=0)
        blockers = possible[excess > 0]
        if not len(blockers) or steps_left <= 0:
            gains = table.ranks[blockers] < stays(table, seats)  # [blockers, agents]
            return int(gains.any(axis=0).sum())

        # Watch the smallest blockers too, each with a weight of 1.
        added = blockers[:NEW_BLOCKERS]
        watched = np.concatenate([watched, added])
        watch = make_watch(table, seats, watched, np.concatenate([weights, np.ones(len(added))]), ties)
        weights = watch.weights
        if by_majorities:
            heed_only_majorities(table, watch)

        # Anneal until no watched shape blocks.
        while steps_left > 0:
            steps_left -= STEPS_PER_SLICE
            total_excess = BLOCKING.function(table, seats, watch, STEPS_PER_SLICE, random.getrandbits(31))
            if not total_excess:
                steps_left = steps
                break
            weights[:] = np.maximum(1, weights * KEPT_WEIGHT - 1)


def run_of_trades(question: Question, table: Table, seats: Seats, steps: int, random: Random) -> int:
    """Changes the seats, and returns how many agents would still trade, or are envious, at the end.

    Two agents of one coalition count too, if another coalition has the same shape.
    """
    market = make_market(table, seats, _tolerance(question))

    # First the agents trade as they like. Envy has no such phase.
    tries = 0 if question.asks_for(Envy) else TRADES_PER_AGENT * len(table.color_of)
    excess = TRADING.function(table, seats, market, True, tries, random.getrandbits(31))

    # Then anneal.
    while excess and steps > 0:
        steps -= 4 * STEPS_PER_SLICE
        excess = TRADING.function(table, seats, market, False, 4 * STEPS_PER_SLICE, random.getrandbits(31))
        heavy = market.weights > 1
        market.weights[heavy] = market.weights[heavy] * KEPT_WEIGHT
    return _count_traders(table, seats, market)


def _count_traders(table: Table, seats: Seats, market: Market) -> int:
    """Counts the agents who would gain in a place where someone agrees to trade."""
    own_place = market.place_of[seats.shape_of[seats.row_of], table.color_of]
    has_one_coalition = market.occupants == market.heads

    # These are [agents, places].
    gains = market.offers < stays(table, seats)[:, None]
    finds_partner = market.agreeing.T[own_place] > 0
    is_own_coalition = has_one_coalition[own_place, None] & (market.shape[own_place, None] == market.shape)
    wanted = gains & finds_partner & ~is_own_coalition
    return int(wanted.any(axis=1).sum())
