"""The kernel's arrays. Agents are sorted by color, and a shape is known by its slot in a bounded cache."""

from typing import Any, NamedTuple

import numpy as np

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.game import Limits
from hdgmodel.model.moves import Moves

from ...job import Job
from ...shapes.ranks import Array
from ..scores import Scores

WORD = 64
CACHE_BYTES = 2**26
BYTES_PER_CELL = 18
MOST_SLOTS = 2**15

EMPTY = 0
"""The slot of the shape without members. Its offer is that of being alone."""
MISSING = -1
"""Instead of a slot: the scores of `status.unfilled` have to come from Python first."""

RESPOND, MOVE_AGENTS, CHANGE_SHAPES = range(3)
"""The phases."""
PAUSED, ENDED, NEEDS_SCORES = range(3)
"""Why the kernel returns."""

STATUS = np.dtype(
    [
        ("phase", np.int64),
        ("has_begun", np.int64),
        ("random", np.uint64),
        ("temperature", np.float64),
        ("smallest_target", np.int64),
        ("work", np.int64),  # Roughly the scores looked at. It stands in for the clock, so that runs repeat.
        ("improved_at", np.int64),
        ("patience", np.int64),  # A phase ends after so much work without an improvement.
        ("responses_left", np.int64),
        ("deviators", np.int64),
        ("fewest", np.int64),
        ("rows", np.int64),  # All rows from this one on are empty.
        ("kinds", np.int64),
        ("coalitions", np.int64),
        ("nontrivial", np.int64),
        ("last_filled", np.int64),
        ("unfilled", np.int64),
    ],
    align=True,
)


class Problem(NamedTuple):
    class_of: Array
    color_of: Array
    color_start: Array
    limits: Limits
    individual: bool
    any_moves: bool
    is_native: bool
    """Whether the next four give every score, as in `Scores`. A total of 0 marks an ideal own share."""
    numerators: Array
    denominators: Array
    weights: Array
    totals: Array


class Cache(NamedTuple):
    """A hash table with chains. A slot without copies may be given to another shape."""

    first_in_bucket: Array
    next_in_bucket: Array
    heads: Array
    size: Array
    copies: Array
    stay: Array
    offer: Array
    vetoes: Array
    """For each slot and agent, one bit for each color of a newcomer who would make that member worse off."""
    wanted: Array
    """The head counts to look up."""


class Seats(NamedTuple):
    """For moving agents. A coalition is a row."""

    row_of: Array
    slot_of: Array
    closed: Array
    """For each row, one bit for each color that a member vetoes."""
    score: Array
    temptations: Array
    """For each agent, the offers that it would take."""


class Matching(NamedTuple):
    """For changing shapes. A set of agents of one color is a row of words."""

    kinds: Array
    """The slots in use, each once."""
    seated: Array
    """By color and slot: the content agents who sit there."""
    trial: Array
    """The same for the step on trial, by color and position in `kinds`."""
    content: Array
    free: Array
    vacancies: Array
    best_offer: Array
    second_offer: Array
    queue: Array
    reached_from: Array
    shifted: Array
    """The heads that a step takes from one coalition to another."""


class State(NamedTuple):
    status: Any
    best: Array
    """Each agent's row in the best partition of this phase."""
    cache: Cache
    seats: Seats
    matching: Matching


def make_problem(job: Job, scores: Scores) -> Problem:
    game = job.game
    class_of = np.array(sorted(game.agent_classes(), key=game.class_colors.__getitem__), np.int64)
    color_of = scores.color[class_of].astype(np.int64)
    weights, totals = np.zeros((len(game.classes), len(game.heads))), np.zeros(len(game.classes))
    weights[scores.idealists], totals[scores.idealists] = scores.weights.T, scores.totals
    return Problem(
        class_of=class_of,
        color_of=color_of,
        color_start=np.searchsorted(color_of, np.arange(len(game.heads) + 1)),
        limits=game.limits,
        individual=job.individual,
        any_moves=job.question.moves is Moves.ANY,
        is_native=not any(scores.asked) and not scores.trait_scores,
        numerators=scores.numerators[class_of],
        denominators=scores.denominators[class_of],
        weights=weights[class_of],
        totals=totals[class_of],
    )


def _most_kinds(problem: Problem) -> int:
    """Few shapes are small, so a partition of many agents has far fewer shapes than it may have coalitions."""
    left, colors = len(problem.color_of), len(problem.color_start) - 1
    kinds, size, shapes_of_size = 0, 1, colors
    while left >= size:
        taken = min(shapes_of_size, left // size)
        kinds, left = kinds + taken, left - taken * size
        shapes_of_size, size = shapes_of_size * (size + colors) // (size + 1), size + 1
    return min(kinds, problem.limits.max_coalitions)


def make_state(problem: Problem, workers: int = 1) -> State:
    agents, colors = len(problem.color_of), len(problem.color_start) - 1
    rows = problem.limits.max_coalitions + 1
    kinds = _most_kinds(problem) + 4  # A step holds its old shapes and its new ones.
    slots = max(2 * kinds, min(MOST_SLOTS, CACHE_BYTES // (BYTES_PER_CELL * agents)))
    require_memory(workers * BYTES_PER_CELL * slots * agents, "the cache of shapes", "use fewer workers")
    words = -(-int(np.diff(problem.color_start).max()) // WORD)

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
    cache.size[EMPTY], cache.first_in_bucket[0], cache.next_in_bucket[EMPTY] = 0, EMPTY, MISSING
    seats = Seats(integers(agents), integers(rows), integers(rows), np.zeros(agents), integers(agents))
    matching = Matching(
        kinds=integers(kinds),
        seated=sets(colors, slots),
        trial=sets(colors, kinds),
        content=sets(kinds),
        free=sets(),
        vacancies=integers(kinds),
        best_offer=np.zeros(agents),
        second_offer=np.zeros(agents),
        queue=integers(kinds),
        reached_from=integers(kinds),
        shifted=integers(colors),
    )
    status = np.zeros(1, STATUS).view(np.recarray)[0]
    return State(status, integers(agents), cache, seats, matching)
