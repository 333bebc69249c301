"""The search for Nash and individual stability: where its runs start, and which phases follow each other."""

from collections.abc import Generator, Iterator
from functools import partial
from itertools import count
from random import Random
from threading import Lock

import numpy as np

from hdgmodel.model.question import Question
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.arrays import Array

from ..annealer.annealing import Annealer
from ..annealer.mending import mended
from ..annealer.setup import Setup, sample_seats
from ..annealer.state import HEEDLESS, Seats
from ..annealer.threads import on_each_worker
from ..partition import draw_start
from ..reports import Candidate
from ..scores import Scores, with_change
from .kernel import advance
from .state import CHANGE_SHAPES, EMPTY, MOVE_AGENTS, RESPOND, Climb, Problem, make_climb, make_problem

WORK_PER_SLICE = 20_000_000
UNTIMED_RUNS = 30
AGENT_TEMPERATURE = 0.3
SHAPE_TEMPERATURE = 0.5


def _sample() -> tuple[Seats, Climb, int]:
    setup, seats = sample_seats()
    return seats, make_climb(setup, make_problem(Job(Question(setup.game)), setup, Scores(setup.game))), 0


MOVING = Annealer("local search", advance, f"{__name__}:MOVING", [_sample])


class Climber:
    """One thread's search."""

    def __init__(self, job: Job, setup: Setup, problem: Problem, scores: Scores, lock: Lock, random: Random) -> None:
        self.job = job
        self.setup = setup
        self.scores = scores
        self.scores_lock = lock  # All climbers share the scores, which are filled in as they are asked for.
        self.random = random
        self.climb = make_climb(setup, problem, job.workers)
        self.best: Array | None = None
        # Under individual stability, shapes are judged without vetoes, so the best may have fewer deviators.
        self.fewest = job.game.size + 1
        self._fill(EMPTY)

    def _fill(self, slot: int) -> None:
        """Scores the slot's shape in Python, for preferences that the kernel cannot score by itself."""
        problem = self.climb.problem
        cache = self.climb.cache
        scores = self.scores
        class_of = self.setup.class_of
        heads = tuple(cache.heads[slot].tolist())
        is_open = problem.rules.may_form(sum(heads) + 1)
        with self.scores_lock:
            cache.offer[slot] = scores.offers(heads)[class_of] if is_open else np.inf
            if slot == EMPTY:
                return
            stay = scores.stay(heads)
            cache.stay[slot] = stay[class_of] if problem.rules.may_leave(sum(heads)) else -np.inf
            if problem.individual and is_open:
                # [colors, classes] Who would lose by a newcomer of each color. A column becomes a set of bits.
                loses = [scores.stay(with_change(heads, color, 1)) > stay for color in range(len(heads))]
                cache.vetoes[slot] = (2 ** np.arange(len(heads)) @ loses)[class_of]

    def phase(
        self, phase: int, start: Array, patience: int, temperature: float, smallest_target: int = 0
    ) -> Generator[None, None, Seats]:
        """Runs a phase from `start`, which gives each agent's row. Pauses after each slice, and returns its seats."""
        seats = self.setup.seats(start, self.random, temperature, patience)
        climb = self.climb
        climb.offers.slot_of[:] = climb.offers.new_slot_of[:] = EMPTY
        climb.cache.copies[:] = 0
        climb.tally.has_begun = False
        climb.tally.phase = phase
        climb.tally.smallest_target = smallest_target
        climb.tally.responses_left = 6 * len(start)

        keeps_rules = phase != CHANGE_SHAPES or not len(seats.rules.members)
        for _ in MOVING.slices(seats, climb, WORK_PER_SLICE):
            if seats.status.needs_help:
                self._fill(int(climb.tally.unfilled))
            if keeps_rules and seats.status.least < self.fewest:
                self.fewest = int(seats.status.least)
                self.best = seats.best_row_of.copy()
            yield
        return seats

    def _with_few_shapes(self, coalitions: int) -> Array:
        """Deals the agents like cards, color by color, to a few groups of coalitions. Few shapes make few offers."""
        sizes = self.setup.sizes(coalitions)
        groups = self.random.randint(1, len(self.setup.color_start))

        # Within a group, the seats with the same number are dealt one after another, so they mostly get one color.
        seats = [(row * groups // len(sizes), seat, row) for row, size in enumerate(sizes) for seat in range(size)]
        turns = {(group, seat): self.random.random() for group, seat, _ in seats}
        seats.sort(key=lambda place: turns[place[:2]])
        return np.array([row for _, _, row in seats])

    def _run(self, number: int, patience: int) -> Iterator[None]:
        """One run: a start, annealing over shapes, and then over agents. It pauses after each slice."""
        setup = self.setup
        random = self.random
        is_individual = self.job.individual

        # Three starts take turns: few shapes, the result of moving agents, and the best partition so far.
        coalitions, smallest_target = draw_start(setup.game, random, number // 3)
        if number % 3 == 1:
            start = setup.at_random(coalitions, random)
        elif number % 3 == 2 and self.best is not None:
            start = self.best
        else:
            start = self._with_few_shapes(coalitions)
        start = yield from mended(setup, start, random)
        if start is None:
            return
        if number % 3 == 1:
            seats = yield from self.phase(RESPOND, start, patience, HEEDLESS, smallest_target)
            seats = yield from self.phase(MOVE_AGENTS, seats.row_of, patience // 2, AGENT_TEMPERATURE)
            start = seats.best_row_of

        # Vetoes are what makes most individually stable outcomes stable, and shapes do not see them.
        shape_patience = patience // 8 if is_individual else patience
        # In a large game a step of many equal coalitions changes the count by more, so some runs begin hotter.
        heat = max(1, setup.game.size / 60) ** random.random()
        if heat > 1.5:
            seats = yield from self.phase(CHANGE_SHAPES, start, shape_patience // 2, SHAPE_TEMPERATURE * heat)
            start = seats.best_row_of
        seats = yield from self.phase(CHANGE_SHAPES, start, shape_patience, SHAPE_TEMPERATURE)

        # Nor do shapes see who is to be together or apart. Where they miss something, moving agents gets more time.
        start = yield from mended(setup, seats.best_row_of, random, keeps_shapes=True)
        if start is not None:
            agent_patience = patience if is_individual or len(setup.rules.members) else patience // 8
            yield from self.phase(MOVE_AGENTS, start, agent_patience, AGENT_TEMPERATURE)

    def candidates(self) -> Iterator[Candidate | None]:
        """Yields the best partition, if any, after each slice. Without a time limit, the runs come to an end."""
        job = self.job
        full_patience = min(200_000_000, 10_000 * job.game.size**2) if job.is_timed else 20_000_000
        for number in count() if job.is_timed else range(UNTIMED_RUNS):
            job.progress(f"restart {number:,}")
            # The first run has a quarter of the patience, and the tenth has all.
            for _ in self._run(number, int(full_patience * min(1, (number + 3) / 12))):
                yield None if self.best is None else Candidate(self.fewest, partial(self.setup.seating, self.best))
                if not self.fewest:
                    # The caller asks for more, so the checker has found a deviator where two floats were equal.
                    self.best = None
                    self.fewest = job.game.size + 1


def climbs(job: Job, setup: Setup) -> Generator[Candidate | None, None, bool]:
    scores = Scores(job.game)
    climber = partial(Climber, job, setup, make_problem(job, setup, scores), scores, Lock())
    yield from on_each_worker(job, lambda random: climber(random).candidates())
    return False
