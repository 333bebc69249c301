"""Runs a climber on each thread."""

from collections.abc import Generator, Iterator
from functools import partial
from random import Random
from threading import Lock

import numpy as np

from hdgmodel.machine.slices import SliceRunner
from hdgmodel.model.outcome import Seating, seating_of
from hdgmodel.solvers.job import Job

from ..reports import Candidate
from ..scores import Scores
from .climber import Best, Climber
from .state import Problem, make_problem


def seating_at(problem: Problem, best: Best) -> Seating:
    coalitions = []
    for row in np.unique(best.row_of):
        classes, counts = np.unique(problem.class_of[best.row_of == row], return_counts=True)
        coalitions.append(dict(zip(classes.tolist(), counts.tolist())))
    return seating_of((members, 1) for members in coalitions)


def _after_each_slice(climbers: list[Climber]) -> Generator[Climber, None, None]:
    """Yields a climber whenever it has paused. It goes on when the next one is asked for."""
    if len(climbers) == 1:
        # A slice can be very short, so handing it to a thread would cost more than running it.
        yield from (climbers[0] for _ in climbers[0].slices())
        return

    slices = {climber: climber.slices() for climber in climbers}

    def run_slice(climber: Climber) -> bool:
        """False if the climber has no slice left."""
        return any(True for _ in slices[climber])

    with SliceRunner(run_slice, len(climbers)) as runner:
        for climber in climbers:
            runner.start(climber)
        while runner.running:
            for climber, has_run in runner.finished():
                if has_run:
                    yield climber
                    runner.start(climber)


def climbs(job: Job) -> Iterator[Candidate]:
    """Yields a climber's best partition after each of its slices."""
    scores = Scores(job.game)
    lock = Lock()
    problem = make_problem(job, scores)
    climbers = [Climber(job, problem, scores, lock, Random(f"{job.seed} {worker}")) for worker in range(job.workers)]
    job.built(classes=len(job.game.classes))

    restarts = -1
    for climber in _after_each_slice(climbers):
        if climber.runs > restarts:
            restarts = climber.runs
            job.progress(f"restart {restarts:,}")
        has_a_best = climber.best.deviators <= job.game.size
        if has_a_best:
            yield Candidate(climber.best.deviators, partial(seating_at, problem, climber.best))
            if not climber.best.deviators:
                # The caller asks for more, so the checker has found a deviator where two floats were equal.
                climber.forget_best()
