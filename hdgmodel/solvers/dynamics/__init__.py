"""Local search within the bounds: better responses until they cycle, then annealing on the number of deviators."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, count
from math import exp
from random import Random

from hdgmodel.errors import GaveUp
from hdgmodel.model.checker import find_deviations
from hdgmodel.model.outcome import Seating, outcome_of
from hdgmodel.model.sizes import fitting_sizes

from ..events import Walked
from ..job import Job
from ..protocol import Backend, Verdict
from .partition import Move, Partition
from .scores import Scores

TEMPERATURE = 0.35
VISITS_IN_A_CYCLE = 3
"""Moves are drawn at random, so one return to a partition does not mean that there is no way out."""
NO_PARTITION = "no partition meets the bounds, so local search has nowhere to start"


def _better_responses(partition: Partition, random: Random, smallest_target: int) -> Iterator[None]:
    """Deviators move, or swap where a bound forbids the move, until they go round in circles."""
    visits: Counter[int] = Counter()
    for _ in range(6 * partition.game.size):
        visits[partition.fingerprint] += 1
        if visits[partition.fingerprint] == VISITS_IN_A_CYCLE:
            partition.note("a cycle: this partition keeps coming back")
            return
        for _ in range(8):
            move = partition.deviation(random, smallest_target)
            if move.source == move.target:
                continue
            if not partition.allows(move):
                move = partition.as_swap(move, random)
            if partition.allows(move):
                partition.apply(move)
                break
        yield


def _annealing(partition: Partition, random: Random, patience: int) -> Iterator[None]:
    """Goes on until so many steps in a row have brought no improvement."""
    steps_left, fewest = patience, partition.deviators
    while steps_left > 1:
        steps_left -= 1
        move = partition.deviation(random) if random.random() < 0.5 else partition.any_move(random)
        if random.random() < 0.3:
            move = Move(move.index_of_class, move.source, random.randrange(partition.length + 1))
        if random.random() < 0.25 or not partition.allows(move):
            move = partition.as_swap(move, random)
        if not partition.allows(move):
            continue
        before = partition.deviators
        partition.apply(move)
        if partition.deviators > before and random.random() > exp((before - partition.deviators) / TEMPERATURE):
            partition.undo()
            continue
        if partition.deviators < fewest:
            fewest, steps_left = partition.deviators, patience
        yield


def _runs(job: Job, scores: Scores, random: Random) -> Iterator[tuple[Partition, Iterator[None]]]:
    """Starting points, each with the steps that change it. Without a time limit, they run out."""
    agents, min_size, max_size = job.game.size, job.game.limits.min_size, job.game.limits.max_size
    for restart in count() if job.is_timed else range(3 * min(20, 1 + agents // 2)):
        job.progress(f"restart {restart:,}")
        if restart % 3 and min_size == 1:
            # Many stable outcomes are a few large coalitions and agents who are alone. Plain dynamics never gets
            # there, because lone agents pair up, so these runs pass over the small targets.
            coalitions, smallest_target = (
                min(agents, -(-agents // max_size) + random.randrange(3)),
                max(2, max_size // 16),
            )
        else:
            coalitions, smallest_target = round(agents / (min_size * (max_size / min_size) ** random.random())), 0
        partition = Partition(job, scores, random, coalitions)
        responses = _better_responses(partition, random, smallest_target)
        patience = 20 + (agents // 4 if smallest_target else 4 * agents)
        yield partition, chain([None], responses, _annealing(partition, random, patience))


def _improvements(job: Job) -> Iterator[Partition]:
    """Each partition that has no deviators, or fewer than all before it."""
    if not fitting_sizes(job.game):
        raise GaveUp(NO_PARTITION)
    scores, fewest = Scores(job.game), job.game.size + 1
    job.built(classes=len(job.game.classes))
    for partition, steps in _runs(job, scores, Random(job.seed)):
        for _ in steps:
            if partition.deviators < fewest or not partition.deviators:
                fewest = partition.deviators
                yield partition
            if not partition.deviators:
                break
    job.send(Walked(partition.path))
    raise GaveUp(f"local search gave up; at best {fewest:,} would still move")


def _is_stable(job: Job, seating: Seating) -> bool:
    """Scores are floats, which may tie where ranks do not."""
    return not find_deviations(job.question, outcome_of(job.game, seating))


class Dynamics(Backend):
    def solve(self, job: Job) -> Verdict:
        found = next(p for p in _improvements(job) if not p.deviators and _is_stable(job, p.seating()))
        job.send(Walked(found.path))
        return found.seating()

    def optimize(self, job: Job) -> None:
        for partition in _improvements(job):
            seating = partition.seating()
            job.found(seating)
            if not partition.deviators and _is_stable(job, seating):
                return


BACKEND = Dynamics()
