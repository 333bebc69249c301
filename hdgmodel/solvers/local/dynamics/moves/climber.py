"""One thread's search: where its runs start, and which phases follow each other."""

from collections.abc import Generator, Iterator
from random import Random
from threading import Lock
from typing import NamedTuple

import numpy as np

from hdgmodel.machine.kernels import Kernel
from hdgmodel.model.game import Entry, Game
from hdgmodel.model.preference import ClosestOwnShare
from hdgmodel.model.question import Question
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.arrays import Array

from ..partition import draw_start, starting_sizes
from ..scores import Scores, with_change
from .kernel import advance
from .state import (
    CHANGE_SHAPES,
    EMPTY,
    ENDED,
    MOVE_AGENTS,
    NEEDS_SCORES,
    RESPOND,
    Climb,
    Problem,
    make_problem,
    make_state,
)

WORK_PER_SLICE = 20_000_000
UNTIMED_RUNS = 30
AGENT_TEMPERATURE = 0.3
SHAPE_TEMPERATURE = 0.5


def _sample() -> tuple[Problem, Climb, int]:
    game = Game(("a",), (Entry("a", "a", ClosestOwnShare((1, 1)), 1),))
    problem = make_problem(Job(Question(game)), Scores(game))
    return problem, make_state(problem), 0


ANNEALING = Kernel("local search", advance, f"{__name__}:ANNEALING", [_sample])


class Best(NamedTuple):
    deviators: int  # Under individual stability, shapes are judged without vetoes, so there may be fewer.
    row_of: Array  # [agents]


class Climber:
    def __init__(self, job: Job, problem: Problem, scores: Scores, scores_lock: Lock, random: Random) -> None:
        self.job = job
        self.problem = problem
        self.scores = scores
        self.scores_lock = scores_lock  # All climbers share the scores, which are filled in as they are asked for.
        self.random = random
        self.state = make_state(problem, job.workers)
        self.state.status.random = random.getrandbits(63)
        self.best = Best(job.game.size + 1, self.state.best)
        self.runs = 0
        self._fill(EMPTY)

    def forget_best(self) -> None:
        self.best = self.best._replace(deviators=self.job.game.size + 1)

    def _fill(self, slot: int) -> None:
        """Scores the slot's shape in Python, for preferences that the kernel cannot score by itself."""
        problem = self.problem
        scores = self.scores
        cache = self.state.cache
        heads = tuple(cache.heads[slot].tolist())
        is_open = problem.rules.may_form(sum(heads) + 1)
        with self.scores_lock:
            cache.offer[slot] = scores.offers(heads)[problem.class_of] if is_open else np.inf
            if slot == EMPTY:
                return
            stay = scores.stay(heads)
            cache.stay[slot] = stay[problem.class_of]
            if problem.individual and is_open:
                # [colors, classes] Who would lose by a newcomer of each color. A column becomes a set of bits.
                loses = [scores.stay(with_change(heads, color, 1)) > stay for color in range(len(heads))]
                cache.vetoes[slot] = (2 ** np.arange(len(heads)) @ loses)[problem.class_of]

    def phase(
        self, phase: int, start: Array, patience: int, temperature: float = 0, smallest_target: int = 0
    ) -> Generator[None, None, Best]:
        """Runs a phase from `start`, which gives each agent's row. Pauses after each slice, and returns its best."""
        state = self.state
        status = state.status
        agents = len(start)

        # Number the rows from 0. The kernel finds their shapes and counts them.
        state.seats.row_of[:] = np.unique(start, return_inverse=True)[1]
        state.seats.slot_of[:] = EMPTY
        state.cache.copies[:] = 0
        status.has_begun = status.rows = status.coalitions = status.nontrivial = 0

        status.phase = phase
        status.patience = patience
        status.temperature = temperature
        status.smallest_target = smallest_target
        status.fewest = agents + 1
        status.responses_left = 6 * agents

        while True:
            reason = ANNEALING.function(self.problem, state, WORK_PER_SLICE)
            if reason == NEEDS_SCORES:
                self._fill(int(status.unfilled))
            if status.fewest < self.best.deviators:
                self.best = Best(int(status.fewest), state.best.copy())
            yield
            if reason == ENDED:
                return Best(int(status.fewest), state.best.copy())

    def _shuffled(self, coalitions: int) -> Array:
        sizes = starting_sizes(self.job.game, coalitions)
        rows = np.repeat(np.arange(len(sizes)), sizes).tolist()
        self.random.shuffle(rows)
        return np.array(rows)

    def _with_few_shapes(self, coalitions: int) -> Array:
        """Deals the agents like cards, color by color, to a few groups of coalitions. Few shapes make few offers."""
        sizes = starting_sizes(self.job.game, coalitions)
        groups = self.random.randint(1, len(self.problem.color_start))

        # Within a group, the seats with the same number are dealt one after another, so they mostly get one color.
        seats = [(row * groups // len(sizes), seat, row) for row, size in enumerate(sizes) for seat in range(size)]
        turns = {(group, seat): self.random.random() for group, seat, _ in seats}
        seats.sort(key=lambda place: turns[place[:2]])
        return np.array([row for _, _, row in seats])

    def _run(self, patience: int) -> Iterator[None]:
        """One run: a start, annealing over shapes, and then over agents. It pauses after each slice."""
        random = self.random
        agents = self.job.game.size
        # Vetoes are what makes most individually stable outcomes stable, and shapes do not see them.
        shape_patience = patience // 8 if self.problem.individual else patience

        # Three starts take turns: few shapes, the result of moving agents, and the best partition so far.
        coalitions, smallest_target = draw_start(self.job.game, random, self.runs // 3)
        if self.runs % 3 == 0:
            start = self._with_few_shapes(coalitions)
        elif self.runs % 3 == 1:
            yield from self.phase(RESPOND, self._shuffled(coalitions), patience, smallest_target=smallest_target)
            found = yield from self.phase(MOVE_AGENTS, self.state.seats.row_of, patience // 2, AGENT_TEMPERATURE)
            start = found.row_of
        else:
            start = self.best.row_of

        # In a large game a step of many equal coalitions changes the count by more, so some runs begin hotter.
        heat = max(1, agents / 60) ** random.random()
        if heat > 1.5:
            found = yield from self.phase(CHANGE_SHAPES, start, shape_patience // 2, SHAPE_TEMPERATURE * heat)
            start = found.row_of
        found = yield from self.phase(CHANGE_SHAPES, start, shape_patience, SHAPE_TEMPERATURE)

        agent_patience = patience if self.problem.individual else patience // 8
        yield from self.phase(MOVE_AGENTS, found.row_of, agent_patience, AGENT_TEMPERATURE)

    def slices(self) -> Iterator[None]:
        """Starts run after run, and pauses after each slice. Without a time limit, the runs come to an end."""
        while self.job.is_timed or self.runs < UNTIMED_RUNS:
            full_patience = min(200_000_000, 10_000 * self.job.game.size**2) if self.job.is_timed else 20_000_000
            # The first run has a quarter of it, and the tenth has all.
            share = min(1, (self.runs + 3) / 12)
            yield from self._run(int(full_patience * share))
            self.runs += 1
