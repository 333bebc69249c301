"""Drives each kernel through one run: from a start, until nothing in the table deviates or its steps are used up."""

from collections.abc import Callable
from typing import Annotated, Any

import numpy as np

from hdgmodel.lowering import Lowered
from hdgmodel.model.concepts import Block, Envy, Family, Swap
from hdgmodel.model.question import Question
from hdgmodel.solvers.shared.arrays import Array
from hdgmodel.solvers.shared.shapes.sizing import blocking_sizes

from ..annealer.annealing import Annealer
from ..annealer.setup import sample_seats
from ..annealer.state import HEEDLESS, Seats
from .blocking import Watch, count_spare, heed_only_majorities, lower_the_excess, make_watch
from .shapes import Shapes, shapes_in, stays
from .table import NEVER, Table, make_table
from .trading import Market, make_market, trade

TEMPERATURE = 0.3
MUST_GAIN, MUST_NOT_LOSE, NOT_ASKED = 0, 1, NEVER // 2
"""Tolerances: the others in a deviation go along if their new rank is less than their old one plus this."""
STEPS_PER_SLICE = 10_000
KEPT_WEIGHT = 0.9
"""After each slice, all weights shrink to this share, so that old trouble is forgotten."""
NEW_BLOCKERS: Annotated[int, Lowered(1)] = 30
"""The number of blocking shapes that are added, smallest first, when no watched shape blocks."""
TRADES_PER_AGENT = 30
"""Plain trading that needs more tries is taken to cycle."""


def _sample_shapes() -> tuple[Seats, Shapes]:
    setup, seats = sample_seats()
    return seats, shapes_in(seats, make_table(setup, 1))


def _blocking_sample() -> tuple[Seats, Watch, int]:
    seats, shapes = _sample_shapes()
    return seats, make_watch(seats, shapes, np.ones(1, np.int64), np.ones(1), 0), 0


def _trading_sample() -> tuple[Seats, Market, int]:
    seats, shapes = _sample_shapes()
    return seats, make_market(seats, shapes, 0), 0


BLOCKING = Annealer("local search for the cores", lower_the_excess, f"{__name__}:BLOCKING", [_blocking_sample])
TRADING = Annealer("local search for swaps", trade, f"{__name__}:TRADING", [_trading_sample])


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


def run_to_a_core(question: Question, table: Table, seats: Seats, steps: int, by_majorities: bool = False) -> int:
    """Changes the seats, and returns how many agents gain by a blocking coalition in the table at the end.

    The run ends when nothing in the table blocks, or when a watched shape still blocks after `steps` steps.
    With `by_majorities`, a watched shape counts as blocking until one of its largest colors stops it.
    """
    ties = _tolerance(question)
    shapes = shapes_in(seats, table)
    possible = _possible_blockers(question, table)
    watched = possible[:0]
    weights = np.ones(0)
    steps_left = steps
    while True:
        # Look at the whole table.
        excess = count_spare(seats, shapes, possible, ties).min(axis=0)
        blockers = possible[excess > 0]
        if not len(blockers) or steps_left <= 0:
            gains = table.ranks[blockers] < stays(seats, shapes)  # [blockers, agents]
            return int(gains.any(axis=0).sum())

        # Watch the smallest blockers too, each with a weight of 1.
        added = blockers[:NEW_BLOCKERS]
        watched = np.concatenate([watched, added])
        watch = make_watch(seats, shapes, watched, np.concatenate([weights, np.ones(len(added))]), ties)
        weights = watch.weights
        if by_majorities:
            heed_only_majorities(watch)

        # Anneal until no watched shape blocks.
        while steps_left > 0:
            steps_left -= STEPS_PER_SLICE
            if BLOCKING.function(seats, watch, STEPS_PER_SLICE):
                steps_left = steps
                break
            weights[:] = np.maximum(1, weights * KEPT_WEIGHT - 1)


def run_of_trades(question: Question, table: Table, seats: Seats, steps: int) -> int:
    """Changes the seats, and returns how many agents would still trade, or are envious, at the end.

    Two agents of one coalition count too, if another coalition has the same shape.
    """
    market = make_market(seats, shapes_in(seats, table), _tolerance(question))

    # First the agents trade as they like. Envy has no such phase.
    seats.status.temperature = HEEDLESS
    has_ended = TRADING.function(seats, market, 0 if question.asks_for(Envy) else TRADES_PER_AGENT * len(seats.row_of))

    # Then anneal.
    seats.status.temperature = TEMPERATURE
    while not has_ended and steps > 0:
        steps -= 4 * STEPS_PER_SLICE
        has_ended = TRADING.function(seats, market, 4 * STEPS_PER_SLICE)
        heavy = market.weights > 1
        market.weights[heavy] = market.weights[heavy] * KEPT_WEIGHT
    return _count_traders(seats, market)


def _count_traders(seats: Seats, market: Market) -> int:
    """Counts the agents who would gain in a place where someone agrees to trade."""
    own_place = market.place_of[market.shapes.shape_of[seats.row_of], seats.color_of]
    has_one_coalition = market.occupants == market.heads

    # These are [agents, places].
    gains = market.offers < stays(seats, market.shapes)[:, None]
    finds_partner = market.agreeing.T[own_place] > 0
    is_own_coalition = has_one_coalition[own_place, None] & (market.shape[own_place, None] == market.shape)
    wanted = gains & finds_partner & ~is_own_coalition
    return int(wanted.any(axis=1).sum())
