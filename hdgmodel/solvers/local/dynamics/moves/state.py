"""The arrays of the search for Nash and individual stability. A shape is known by its slot in a bounded cache.

The comments give each array's shape in brackets. There, `shapes` is the most that can be in use during a step, and
`words` are enough for the agents of any one color. Smaller scores are better.
"""

from typing import Any, NamedTuple

import numpy as np

from hdgmodel.machine.memory import require_memory
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.arrays import Array
from hdgmodel.solvers.shared.move_rules import MoveRules

from ..annealer.setup import Setup
from ..annealer.state import record_of
from ..scores import Scores

WORD = 64
CACHE_BYTES = 2**26
BYTES_PER_CELL = 18
MOST_SLOTS = 2**15

EMPTY = 0
"""The slot of the shape without members. Its offer is that of being alone."""
MISSING = -1
"""Instead of a slot: the scores of `tally.unfilled` have to come from Python first."""

RESPOND, MOVE_AGENTS, CHANGE_SHAPES = range(3)
"""The phases: deviators take their best moves; annealing moves single agents; annealing changes the shapes."""

TALLY = np.dtype(
    [
        ("phase", np.int64),
        ("has_begun", np.int64),
        ("smallest_target", np.int64),  # In the phase RESPOND, nobody joins a smaller coalition.
        ("responses_left", np.int64),
        ("shapes", np.int64),  # The number of shapes in use.
        ("last_filled", np.int64),  # The slot that was last given to a new shape.
        ("unfilled", np.int64),  # The slot whose scores Python has to fill in.
        # A step on shapes is taken by `times` pairs of coalitions that have the shapes in these two slots.
        ("source", np.int64),
        ("target", np.int64),
        ("times", np.int64),
        ("new_source", np.int64),
        ("new_target", np.int64),
        ("unmatched", np.int64),
    ],
    align=True,
)


class Problem(NamedTuple):
    """The kernel reads these and never changes them, so all threads share one."""

    individual: bool  # Whether members may veto a newcomer.
    rules: MoveRules  # The kernel reads only what they say of sizes.
    is_native: bool  # Whether the next four give every score, as in `Scores`, so the kernel need not ask Python.
    numerators: Array  # [agents] The share that the agent wants for its own color, as a fraction.
    denominators: Array  # [agents]
    weights: Array  # [agents, colors] The agent's ideal palette, times its total.
    totals: Array  # [agents] The sum of the agent's weights, or 0 for an agent with an ideal own share.


class Cache(NamedTuple):
    """The scores of shapes are kept in a hash table with chains. A slot without copies may go to another shape."""

    first_in_bucket: Array  # [buckets] The first slot of each chain, or MISSING.
    next_in_bucket: Array  # [slots] The next slot of the same chain, or MISSING.
    heads: Array  # [slots, colors] The head counts of the slot's shape.
    size: Array  # [slots] Their sum, or MISSING for a slot that was never used.
    copies: Array  # [slots] The number of coalitions that have the shape now.
    stay: Array  # [slots, agents] The score for sitting in the shape, or minus infinity if nobody may leave it.
    offer: Array  # [slots, agents] The score after joining the shape, or infinity if that is no move.
    vetoes: Array  # [slots, agents] Bit c is set if a newcomer of color c would make that member worse off.
    wanted: Array  # [colors] The head counts to look up.


class Offers(NamedTuple):
    """What tempts whom, while single agents move. Each array `new_...` is its twin after the step on trial."""

    slot_of: Array  # [rows] The slot of the coalition's shape, or EMPTY.
    new_slot_of: Array
    closed: Array  # [rows] Bit c is set if a member vetoes color c.
    new_closed: Array
    temptations: Array  # [agents] The number of offers that the agent would take. A deviator has one or more.
    new_temptations: Array
    score: Array  # [agents] The score of the agent's own coalition.
    deviators: Array  # [agents] It begins with the deviators. Their number is the cost.


class Matching(NamedTuple):
    """Agents are matched to seats while shapes change. A set of agents of one color is a row of words."""

    slots: Array  # [shapes] The first `tally.shapes` are the slots in use, each once. They number the shapes below.
    seated: Array  # [colors, slots, words] The content agents who sit in the copies of the slot's shape.
    trial: Array  # [colors, shapes, words] Those who would sit there after the step on trial.

    # These are for the color that is being matched.
    content: Array  # [shapes, words] The agents who would stay in the shape.
    free: Array  # [words] The agents without a seat in `trial`.
    vacancies: Array  # [shapes] The number of seats that were empty before augmenting.
    best_offer: Array  # [agents] The best score that any coalition, or being alone, offers the agent.
    second_offer: Array  # [agents] The best score that is left without one coalition that makes the best offer.
    queue: Array  # [shapes] The shapes that the search for an augmenting path has reached, in order.
    reached_from: Array  # [shapes] The shape before each on its path, or UNREACHED.

    shifted: Array  # [colors] The heads that a step takes from one coalition to another.


class Climb(NamedTuple):
    """The objective: the number of deviators. Each thread has its own, which the kernel changes in place."""

    tally: Any  # One record of the type TALLY.
    problem: Problem
    cache: Cache
    offers: Offers
    matching: Matching


def make_problem(job: Job, setup: Setup, scores: Scores) -> Problem:
    game = job.game
    class_of = setup.class_of

    # The ideal palettes, by class. The other classes keep zeros.
    weights = np.zeros((len(game.classes), len(game.heads)))
    totals = np.zeros(len(game.classes))
    weights[scores.with_ideal_palette] = scores.weights.T
    totals[scores.with_ideal_palette] = scores.totals

    return Problem(
        individual=job.individual,
        rules=MoveRules.of(job.question),
        is_native=not scores.has_asked_classes and not scores.groups,
        numerators=scores.numerators[class_of],
        denominators=scores.denominators[class_of],
        weights=weights[class_of],
        totals=totals[class_of],
    )


def _most_shapes(setup: Setup) -> int:
    """The most different shapes in one partition. To reach that, take all shapes of size 1, then of size 2, and on."""
    colors = len(setup.game.heads)
    agents_left = setup.game.size
    shapes = 0
    size = 1
    shapes_of_size = colors
    while size <= min(agents_left, setup.limits.max_size):
        taken = min(shapes_of_size, agents_left // size)
        shapes += taken
        agents_left -= taken * size
        shapes_of_size = shapes_of_size * (size + colors) // (size + 1)
        size += 1
    return min(shapes, setup.limits.max_coalitions)


def make_climb(setup: Setup, problem: Problem, workers: int = 1) -> Climb:
    agents = setup.game.size
    colors = len(setup.game.heads)
    shapes = _most_shapes(setup) + 4  # A step holds its old shapes and its new ones.
    slots = max(2 * shapes, min(MOST_SLOTS, CACHE_BYTES // (BYTES_PER_CELL * agents)))
    require_memory(workers * BYTES_PER_CELL * slots * agents, "the cache of shapes", "use fewer workers")
    largest_color = int(np.diff(setup.color_start).max())
    words = (largest_color + WORD - 1) // WORD

    def integers(*shape: int) -> Array:
        return np.zeros(shape, np.int64)

    def sets(*shape: int) -> Array:
        return np.zeros((*shape, words), np.uint64)

    cache = Cache(
        first_in_bucket=np.full(2 * MOST_SLOTS, MISSING),
        next_in_bucket=integers(slots),
        heads=integers(slots, colors),
        size=np.full(slots, MISSING),
        copies=integers(slots),
        stay=np.zeros((slots, agents)),
        offer=np.zeros((slots, agents)),
        vetoes=np.zeros((slots, agents), np.uint16),
        wanted=integers(colors),
    )
    # The empty shape is there from the start. Its hash is 0.
    cache.size[EMPTY] = 0
    cache.first_in_bucket[0] = EMPTY
    cache.next_in_bucket[EMPTY] = MISSING

    offers = Offers(
        slot_of=integers(setup.rows),
        new_slot_of=integers(setup.rows),
        closed=integers(setup.rows),
        new_closed=integers(setup.rows),
        temptations=integers(agents),
        new_temptations=integers(agents),
        score=np.zeros(agents),
        deviators=integers(agents),
    )
    matching = Matching(
        slots=integers(shapes),
        seated=sets(colors, slots),
        trial=sets(colors, shapes),
        content=sets(shapes),
        free=sets(),
        vacancies=integers(shapes),
        best_offer=np.zeros(agents),
        second_offer=np.zeros(agents),
        queue=integers(shapes),
        reached_from=integers(shapes),
        shifted=integers(colors),
    )
    return Climb(record_of(TALLY), problem, cache, offers, matching)
