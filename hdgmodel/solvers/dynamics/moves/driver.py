"""Runs a climber on each thread."""

from collections.abc import Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, ThreadPoolExecutor, wait
from functools import cache, partial
from random import Random
from threading import Lock

import numpy as np

from hdgmodel.model.game import Entry, Game
from hdgmodel.model.outcome import Seating, seating_of
from hdgmodel.model.preference import ClosestOwnShare
from hdgmodel.model.question import Question

from ...job import Job
from ..reports import Candidate
from ..scores import Scores
from .climber import Best, Climber
from .state import Problem, State, make_problem, make_state


@cache
def typical_arguments() -> tuple[Problem, State, int]:
    """Every game gives these types."""
    game = Game(("a",), (Entry("a", "a", ClosestOwnShare((1, 1)), 1),))
    problem = make_problem(Job(Question(game)), Scores(game))
    return problem, make_state(problem), 0


def seating_at(problem: Problem, best: Best) -> Seating:
    coalitions = (np.unique(problem.class_of[best.row_of == row], return_counts=True) for row in np.unique(best.row_of))
    return seating_of((dict(zip(classes.tolist(), counts.tolist())), 1) for classes, counts in coalitions)


def _take_a_slice(slices: Iterator[None]) -> bool:
    return any(True for _ in slices)


def _after_each_slice(climbers: list[Climber]) -> Generator[Climber, None, None]:
    if len(climbers) == 1:
        yield from (climbers[0] for _ in climbers[0].slices())
        return
    with ThreadPoolExecutor(len(climbers)) as threads:
        slices = {climber: climber.slices() for climber in climbers}
        running = {threads.submit(_take_a_slice, slices[climber]): climber for climber in climbers}
        while running:
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                climber = running.pop(future)
                if future.result():
                    yield climber
                    running[threads.submit(_take_a_slice, slices[climber])] = climber


def climbs(job: Job) -> Iterator[Candidate]:
    """A climber's best, after each of its slices."""
    scores, lock = Scores(job.game), Lock()
    problem = make_problem(job, scores)
    climbers = [Climber(job, problem, scores, lock, Random(f"{job.seed} {worker}")) for worker in range(job.workers)]
    job.built(classes=len(job.game.classes))
    restarts = -1
    for climber in _after_each_slice(climbers):
        if climber.runs > restarts:
            restarts = climber.runs
            job.progress(f"restart {restarts:,}")
        if climber.best.deviators <= job.game.size:
            yield Candidate(climber.best.deviators, partial(seating_at, problem, climber.best))
            if not climber.best.deviators:
                # Still asked for more: the checker has told apart what floats could not.
                climber.forget_best()
