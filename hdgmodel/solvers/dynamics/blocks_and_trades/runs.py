"""Drives each kernel through one run: from a start, until nothing in the table deviates or its steps are used up."""

from random import Random

import numpy as np

from hdgmodel.machine.kernels import Kernel
from hdgmodel.model.concepts import CORE, ENVY_FREE, STRICT_CORE, STRICT_SWAP, SWAP
from hdgmodel.model.game import Entry, Game
from hdgmodel.model.preference import ClosestOwnShare
from hdgmodel.model.question import Question

from ...shapes.ranks import Array
from ...shapes.sizing import blocking_sizes
from .blocking import Watch, count_spare, lower_the_excess, make_watch
from .seats import Seats, make_seats, stays
from .table import NEVER, Table, make_table
from .trading import Market, make_market, trade

TOLERANCES = {CORE: 0, STRICT_CORE: 1, SWAP: 0, STRICT_SWAP: 1, ENVY_FREE: NEVER // 2}
"""The others in a deviation go along if their new rank is less than their old one plus this."""
STEPS_PER_SLICE = 10_000
KEPT_WEIGHT = 0.9
"""After each slice, all weights shrink to this share, so that old trouble is forgotten."""
NEW_BLOCKERS = 30
"""When no watched shape blocks, so many of the smallest shapes that do are added."""
TRADES_PER_AGENT = 30
"""Plain trading that has not ended after so many tries for each agent is taken to cycle."""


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


def _possible_blockers(question: Question, table: Table) -> Array:
    """Lists each palette at the smallest size that the moves allow, smallest first."""
    fewest = blocking_sizes(question)[0]
    palette_size = table.size // np.maximum(1, np.gcd.reduce(table.heads, axis=1))
    shapes = np.flatnonzero((table.size >= fewest) & (table.size - palette_size < fewest))
    return np.asarray(shapes[np.argsort(table.size[shapes], kind="stable")])


def run_to_a_core(question: Question, table: Table, seats: Seats, steps: int, random: Random) -> int:
    """Changes the seats, and returns how many agents gain by a blocking coalition in the table at the end.

    The run goes on for as long as it rids itself of all watched blockers within so many steps.
    """
    ties, possible = TOLERANCES[question.concepts[0]], _possible_blockers(question, table)
    watched, weights, steps_left = possible[:0], np.ones(0), steps
    while True:
        blockers = possible[count_spare(table, seats, possible, ties).min(axis=0) > 0]
        if not len(blockers) or steps_left <= 0:
            return int((table.ranks[blockers] < stays(table, seats)).any(axis=0).sum())
        added = blockers[:NEW_BLOCKERS]
        watched = np.concatenate([watched, added])
        watch = make_watch(table, seats, watched, np.concatenate([weights, np.ones(len(added))]), ties)
        weights = watch.weights
        while steps_left > 0:
            steps_left -= STEPS_PER_SLICE
            if not BLOCKING.function(table, seats, watch, STEPS_PER_SLICE, random.getrandbits(31)):
                steps_left = steps
                break
            weights[:] = np.maximum(1, weights * KEPT_WEIGHT - 1)


def run_of_trades(question: Question, table: Table, seats: Seats, steps: int, random: Random) -> int:
    """Changes the seats, and returns how many agents would still trade, or are envious, at the end.

    Two agents of one coalition count too, if another coalition has the same shape.
    """
    concept, agents = question.concepts[0], len(table.color_of)
    market = make_market(table, seats, TOLERANCES[concept])
    tries = 0 if concept is ENVY_FREE else TRADES_PER_AGENT * agents
    excess = TRADING.function(table, seats, market, True, tries, random.getrandbits(31))
    while excess and steps > 0:
        steps -= 4 * STEPS_PER_SLICE
        excess = TRADING.function(table, seats, market, False, 4 * STEPS_PER_SLICE, random.getrandbits(31))
        heavy = market.weights > 1
        market.weights[heavy] = market.weights[heavy] * KEPT_WEIGHT
    own = market.place_of[seats.shape_of[seats.row_of], table.color_of]
    is_single = (market.occupants == market.heads)[own, None] & (market.shape[own, None] == market.shape)
    wanted = (market.offers < stays(table, seats)[:, None]) & (market.agreeing.T[own] > 0) & ~is_single
    return int(wanted.any(axis=1).sum())
