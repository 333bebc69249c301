"""Better responses until they cycle, then annealing on the number of deviators, then a restart."""

from collections import Counter
from collections.abc import Iterator
from itertools import count
from math import exp
from random import Random

from hdgmodel.errors import GaveUp
from hdgmodel.model.concepts import CONTRACTUAL_INDIVIDUAL
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.move_rules import MoveRules

from .deviators.catalog import judges_for
from .deviators.judge import Judge
from .mates import with_groups
from .partition import draw_start, require_room
from .scores import Scores
from .starts import Starts
from .steps import Move, Step, any_move, within_bounds
from .walk import Walk

VISITS_IN_A_CYCLE = 3
"""Moves are drawn at random, so one return to a partition does not mean that there is no way out."""
TRIES_PER_RESPONSE = 8
"""A deviation that is drawn may not fit the bounds or the constraints."""
LEAST_PATIENCE = 19
"""The proposals that annealing gets on top of those per agent, which are few in a tiny game."""
NO_PARTITION = "no partition meets the bounds, so local search has nowhere to start"


def _fitted(step: Step | None, walk: Walk, random: Random) -> Step | None:
    """Adapts a step: a forbidden move becomes a swap, and an agent takes its `together` group along."""
    return with_groups(within_bounds(step, walk.partition, random), walk.partition, walk.demands, random)


def _better_responses(walk: Walk, random: Random, smallest_target: int, never_cycles: bool) -> Iterator[None]:
    """Deviators deviate until they go round in circles, or the steps run out. It pauses after each step.

    With `never_cycles`, a true deviation does not count against the steps, since such deviations must end.
    """
    visits: Counter[int] = Counter()
    partition = walk.partition
    steps_left = 6 * partition.game.size
    while steps_left:
        judges = [judge for judge in walk.unsatisfied() if judge.is_followed]
        if not judges:
            return

        visits[partition.fingerprint] += 1
        if visits[partition.fingerprint] == VISITS_IN_A_CYCLE:
            walk.note("a cycle: this partition keeps coming back")
            return

        steps_left -= 1
        for _ in range(TRIES_PER_RESPONSE):
            deviation = walk.deviation(random.choice(judges), random, smallest_target)
            step = _fitted(deviation, walk, random)
            if step and walk.take(step):
                if never_cycles and step is deviation:
                    steps_left += 1
                break
        yield


def _proposal(walk: Walk, random: Random) -> Step | None:
    """A deviation, or a move or a swap that nobody has asked for."""
    # Some concepts have proposals of their own.
    partition = walk.partition
    judge = random.choice(walk.unsatisfied())
    if random.random() < judge.own_proposals:
        row, index = walk.any_deviator(judge, random)
        return _fitted(judge.proposal(partition, row, index, random), walk, random)

    # Otherwise begin with a deviation or with any move. A move may get another target, and may become a swap.
    step = walk.deviation(judge, random) if random.random() < 0.5 else None
    if step and not isinstance(step, Move):
        return step
    move = step or any_move(partition, random)
    if random.random() < 0.3:
        move = Move(move.index_of_class, move.source, random.randrange(partition.length + 1))
    if random.random() < 0.25:
        move = move.as_swap(partition, random)
    return _fitted(move, walk, random)


def _anneal(walk: Walk, random: Random, temperature: float, patience: int) -> Iterator[None]:
    """Goes on until `patience` proposals in a row bring no improvement. It pauses after each step."""
    fewest = walk.deviators
    proposals_left = patience
    while walk.deviators and proposals_left:
        proposals_left -= 1
        before = walk.deviators
        step = _proposal(walk, random)
        if step is None or not walk.take(step):
            continue

        # A step for the worse is kept with a probability that falls with the rise.
        rise = walk.deviators - before
        if rise > 0 and random.random() > exp(-rise / temperature):
            walk.undo()
        elif walk.deviators < fewest:
            fewest = walk.deviators
            proposals_left = patience
        yield


def prepare(job: Job) -> tuple[Scores, list[Judge], Starts]:
    if not fitting_sizes(job.game):
        raise GaveUp(NO_PARTITION)
    require_room(job.game, tables=len(job.question.concepts))
    scores = Scores(job.game, are_costs=job.question.asks_for_costs)
    judges = judges_for(job, scores)
    job.built(classes=len(job.game.classes))
    return scores, judges, Starts(job)


def _phases(job: Job, walk: Walk, random: Random, smallest_target: int) -> Iterator[None]:
    yield  # The start may be stable already.

    # A contractual individual move makes one agent gain and nobody lose.
    never_cycles = job.question.concepts == (CONTRACTUAL_INDIVIDUAL,)
    yield from _better_responses(walk, random, smallest_target, never_cycles)

    patience = job.game.size * max(judge.patience for judge in walk.judges)
    if smallest_target:
        patience //= 16  # Such a run relies on its start and its better responses.
    temperature = random.choice(walk.judges).temperature
    yield from _anneal(walk, random, temperature, LEAST_PATIENCE + patience)


def toward_stability(job: Job, walk: Walk, random: Random, smallest_target: int = 0) -> Iterator[None]:
    """Pauses at the start and after each step, until nobody deviates or the run is out of patience."""
    for _ in _phases(job, walk, random, smallest_target):
        yield
        if not walk.deviators:
            return


def walks(job: Job) -> Iterator[Walk]:
    """The current run, at its start and after each step. Without a time limit, the runs come to an end."""
    game = job.game
    random = Random(job.seed)
    _, judges, starts = prepare(job)
    can_be_full = MoveRules.of(job.question).most_size < game.size
    untimed_restarts = 3 * min(20, 1 + game.size // 2)
    for restart in count() if job.is_timed else range(untimed_restarts):
        job.progress(f"restart {restart:,}")
        coalitions, smallest_target = draw_start(game, random, restart)
        if game.constraints and can_be_full and restart % 2 == 0:
            # Nobody may join a full coalition, so these starts leave the most freedom for the constraints.
            coalitions = -(-game.size // game.limits.max_size)

        if partition := starts.draw(coalitions, random):
            walk = Walk(partition, judges, job.wants_path, starts.demands)
            for _ in toward_stability(job, walk, random, smallest_target):
                yield walk
    starts.require_a_success()
