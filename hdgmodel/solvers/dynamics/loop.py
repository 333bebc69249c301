"""Better responses until they cycle, then annealing on the number of deviators, then a restart."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, count
from math import exp
from random import Random

from hdgmodel.errors import GaveUp
from hdgmodel.model.concepts import CONTRACTUAL_INDIVIDUAL
from hdgmodel.model.sizes import fitting_sizes

from ..job import Job
from .judges.catalog import judges_for
from .judges.judge import Judge
from .partition import Partition, draw_start, require_room
from .scores import Scores
from .steps import Block, Move, Step, any_move
from .walk import Walk

VISITS_IN_A_CYCLE = 3
"""Moves are drawn at random, so one return to a partition does not mean that there is no way out."""
NO_PARTITION = "no partition meets the bounds, so local search has nowhere to start"


def _within_bounds(step: Step | None, partition: Partition, random: Random) -> Step | None:
    """A move that a bound forbids becomes a swap."""
    if not isinstance(step, Move) or step.keeps_bounds(partition):
        return step
    swap = step.as_swap(partition, random)
    return swap if swap.keeps_bounds(partition) else None


def _better_responses(walk: Walk, random: Random, smallest_target: int, never_cycles: bool) -> Iterator[None]:
    """Deviators deviate until they go round in circles. Deviations that cannot do so are not rationed."""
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
        for _ in range(8):
            deviation = walk.deviation(random.choice(judges), random, smallest_target)
            if step := _within_bounds(deviation, partition, random):
                walk.take(step)
                if never_cycles and step is deviation:
                    steps_left += 1
                break
        yield


def _proposal(walk: Walk, random: Random) -> Step | None:
    """A deviation, or a move or a swap that nobody has asked for."""
    partition, judge = walk.partition, random.choice(walk.unsatisfied())
    if random.random() < judge.own_proposals:
        row, index = walk.any_deviator(judge, random)
        return _within_bounds(judge.proposal(partition, row, index, random), partition, random)
    step = walk.deviation(judge, random) if random.random() < 0.5 else None
    if isinstance(step, Block):
        return step
    move = step or any_move(partition, random)
    if random.random() < 0.3:
        move = Move(move.index_of_class, move.source, random.randrange(partition.length + 1))
    if random.random() < 0.25:
        move = move.as_swap(partition, random)
    return _within_bounds(move, partition, random)


def _annealing(walk: Walk, random: Random, patience: int) -> Iterator[None]:
    """Goes on until so many steps in a row have brought no improvement."""
    steps_left, fewest = patience, walk.deviators
    temperature = random.choice(walk.judges).temperature
    while steps_left > 1:
        steps_left -= 1
        step = _proposal(walk, random)
        if step is None:
            continue
        before = walk.deviators
        walk.take(step)
        if walk.deviators > before and random.random() > exp((before - walk.deviators) / temperature):
            walk.undo()
        elif walk.deviators < fewest:
            fewest, steps_left = walk.deviators, patience
        yield


def prepare(job: Job) -> tuple[Scores, list[Judge]]:
    if not fitting_sizes(job.game):
        raise GaveUp(NO_PARTITION)
    require_room(job.game, tables=len(job.question.concepts))
    scores = Scores(job.game, are_costs=job.question.asks_for_costs)
    judges = judges_for(job, scores)
    job.built(classes=len(job.game.classes))
    return scores, judges


def toward_stability(job: Job, walk: Walk, random: Random, smallest_target: int = 0) -> Iterator[None]:
    """Pauses at the start and after each step, until nobody deviates or the run is out of patience."""
    full_patience = job.game.size * max((judge.patience for judge in walk.judges), default=0)
    # A contractual individual move makes one agent gain and nobody lose.
    responses = _better_responses(walk, random, smallest_target, job.question.concepts == (CONTRACTUAL_INDIVIDUAL,))
    patience = 20 + (full_patience // 16 if smallest_target else full_patience)
    for _ in chain([None], responses, _annealing(walk, random, patience)):
        yield
        if not walk.deviators:
            return


def walks(job: Job) -> Iterator[Walk]:
    """The current run, at its start and after each step. Without a time limit, the runs come to an end."""
    game, random, (_, judges) = job.game, Random(job.seed), prepare(job)
    for restart in count() if job.is_timed else range(3 * min(20, 1 + game.size // 2)):
        job.progress(f"restart {restart:,}")
        coalitions, smallest_target = draw_start(game, random, restart)
        walk = Walk(Partition.at_random(game, random, coalitions), judges, job.wants_path)
        for _ in toward_stability(job, walk, random, smallest_target):
            yield walk
