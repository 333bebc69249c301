"""Local search for a stable outcome of low cost: annealing on the cost, in which a deviator is a penalty."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import count
from math import exp, inf, log
from random import Random
from time import monotonic
from typing import NamedTuple

import numpy as np

from hdgmodel.errors import GaveUp, NotApplicable
from hdgmodel.model.objectives import TOTAL_COST, WORST_COST
from hdgmodel.model.outcome import Seating
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.arrays import Array

from ..mixing import shared_ideal
from .loop import prepare, toward_stability
from .mates import with_groups
from .partition import Partition, draw_start
from .reports import Candidate, is_stable
from .scores import HeadCounts, Scores, with_change
from .steps import Move, Step, any_move
from .walk import Walk

STEPS_PER_AGENT = 25
UNTIMED_ROUNDS = 8
FIRST_UPHILL_RATE = 0.05
LAST_UPHILL_RATE = 0.0005
"""The temperature follows the share of worsening steps that are taken, so the scale of the costs does not matter."""
DEVIATOR_PENALTY = 6
"""In units of the temperature."""
STEEPNESS = 4
"""Under a flat measure, the worst off agent is charged e to this power times as much as one at the mean cost."""
SECONDS_BETWEEN_REPORTS = 0.2


class _Measure(NamedTuple):
    combine: np.ufunc
    """It makes one value of the costs of two agents."""
    is_flat: bool
    """Whether most steps leave the value as it is. Each agent is then charged a steeply rising function of its cost."""


MEASURES = {TOTAL_COST: _Measure(np.add, is_flat=False), WORST_COST: _Measure(np.maximum, is_flat=True)}


class _Best:
    """The cheapest stable partition so far. Checking takes time, so it is reported at intervals."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.value = inf
        self.next_report = 0.0
        self.unreported: Callable[[], Seating] | None = None
        self.seating: Seating | None = None

    def offer(self, value: float, partition: Partition) -> None:
        if value < self.value:
            self.value = value
            self.unreported = partition.snapshot()

    def report(self, at_once: bool = False) -> None:
        began = monotonic()
        if self.unreported is None or not (at_once or began >= self.next_report):
            return
        seating = self.unreported()
        self.unreported = None
        if is_stable(self.job, Candidate(0, lambda: seating)):
            self.seating = seating
            self.job.found(seating)
        self.next_report = monotonic() + max(SECONDS_BETWEEN_REPORTS, 4 * (monotonic() - began))


class _Annealing:
    """One round of annealing. It lowers the sum of the agents' *charges*, which are or stand in for their costs."""

    def __init__(self, job: Job, scores: Scores, walk: Walk, random: Random) -> None:
        self.scores = scores
        self.walk = walk
        self.partition = walk.partition
        self.random = random
        assert job.question.objective
        self.combine, self.is_flat = MEASURES[job.question.objective]
        self.color = job.game.class_colors
        self.row_values = np.zeros(len(self.partition.members))
        self._revalue(range(self.partition.length))

        # The costs at the start set the scale of the charges and of the temperature.
        paid = np.concatenate([self._paid_in(row) for row in range(self.partition.length)])
        self.worst = paid.max()
        self.spread = (self.worst - paid.mean()) or abs(self.worst) or 1
        self.temperature = 0.1 if self.is_flat else self.spread / 20

    def _paid_in(self, row: int) -> Array:
        """The cost of each member of the row."""
        return np.repeat(self.scores.stay(self.partition.heads[row]), self.partition.members[row])

    def _revalue(self, rows: Iterable[int]) -> None:
        for row in rows:
            if row < self.partition.length:
                self.row_values[row] = self.combine.reduce(self._paid_in(row))

    @property
    def value(self) -> float:
        return float(self.combine.reduce(self.row_values[: self.partition.length]))

    def _charges(self, heads: HeadCounts) -> Array:
        """Each class's charge for sitting in this shape."""
        costs = self.scores.stay(heads)
        if not self.is_flat:
            return costs
        exponents = (costs - self.worst) * (STEEPNESS / self.spread)
        return np.exp(np.minimum(30, exponents))

    def _change_in(self, row: int, leaver: int | None, joiner: int | None) -> float:
        """The change in a row's charges if an agent of the class `leaver` goes and one of `joiner` comes."""
        members = self.partition.members[row]
        heads = before = self.partition.heads[row] or (0,) * len(self.scores.names)
        for index, change in ((leaver, -1), (joiner, +1)):
            if index is not None:
                heads = with_change(heads, self.color[index], change)
        old = members @ self._charges(before) if any(before) else 0
        if not any(heads):
            return -float(old)
        charges = self._charges(heads)
        new = members @ charges
        if leaver is not None:
            new -= charges[leaver]
        if joiner is not None:
            new += charges[joiner]
        return float(new - old)

    def _change_by(self, step: Step) -> float:
        if isinstance(step, Move):
            change = self._change_in(step.source, step.index_of_class, step.swapped_for)
            return change + self._change_in(step.target, step.swapped_for, step.index_of_class)
        rows = step.rows(self.partition).items()
        return sum(self._charged(members) - self._charged(self.partition.members[row]) for row, members in rows)

    def _charged(self, members: Array) -> float:
        return float(members @ self._charges(self.partition.heads_of(members))) if members.any() else 0

    def _any_step(self) -> Step | None:
        partition = self.partition
        random = self.random
        move = any_move(partition, random)
        if random.random() < 0.5 or not move.keeps_bounds(partition):
            move = move.as_swap(partition, random)
        return with_groups(move, partition, self.walk.demands, random) if move.keeps_bounds(partition) else None

    def step(self, progress: float) -> bool:
        """Tries one step, and tells whether it was kept. `progress` runs from 0 to 1 during a round."""
        walk = self.walk
        move = self._any_step()
        if move is None:
            return False

        # Annealing allows a random rise. The slack is what the charges leave of it, in units of the temperature.
        change = self._change_by(move)
        slack = -log(1 - self.random.random()) - change / self.temperature

        # Steer the temperature: it rises if this uphill step fails, and falls if it passes.
        if change > 1e-9 * self.temperature:
            rate = FIRST_UPHILL_RATE * (LAST_UPHILL_RATE / FIRST_UPHILL_RATE) ** progress
            self.temperature *= exp(0.05 * (rate - (slack > 0)))

        # Counting deviators is slow, so skip a step that would fail even if it left none.
        deviators = walk.deviators
        if slack + DEVIATOR_PENALTY * deviators < 0 or not walk.take(move):
            return False
        if slack < DEVIATOR_PENALTY * (walk.deviators - deviators):
            walk.undo()
            return False
        self._revalue((move.source, move.target) if isinstance(move, Move) else range(self.partition.length))
        return True


class _Rounds:
    def __init__(self, job: Job) -> None:
        self.job = job
        self.random = Random(job.seed)
        self.best = _Best(job)
        self.scores, self.judges, self.starts = prepare(job)
        self.demands = self.starts.demands

    def anneal(self, walk: Walk, steps: int) -> None:
        """Anneals for this number of steps. It cools faster if the time would not be enough."""
        annealing = _Annealing(self.job, self.scores, walk, self.random)
        began = monotonic()
        seconds = max(0.5, 0.9 * (self.job.deadline - began))
        judges_stability = walk.judges == self.judges  # The walk to a cheap start does not.
        progress = 0.0
        has_changed = True
        for step in count():
            if has_changed and judges_stability and not walk.deviators:
                self.best.offer(annealing.value, walk.partition)
            if step % 64 == 0:
                self.best.report()
                progress = max(step / steps, (monotonic() - began) / seconds)
                if progress >= 1:
                    return
            has_changed = annealing.step(progress)

    def fresh_start(self, number: int) -> Partition | None:
        """A cheap partition, or None if this try did not meet the constraints."""
        game = self.job.game
        if shared_ideal(game) and not game.constraints:
            from ..mixing.backend import mixed_start

            with suppress(NotApplicable):
                return Partition.of(game, mixed_start(self.job, self.random.randrange(2**31)))
        coalitions, _ = draw_start(game, self.random, 3 * number)
        partition = self.starts.draw(coalitions, self.random)
        if partition is None:
            return None
        self.anneal(Walk(partition, [], wants_path=False, demands=self.demands), STEPS_PER_AGENT * game.size)
        return partition

    def improve(self, partition: Partition, steps: int) -> None:
        """Makes the partition stable. If that succeeds, it anneals the cost from there."""
        walk = Walk(partition, self.judges, wants_path=False, demands=self.demands)
        for _ in toward_stability(self.job, walk, self.random):
            pass
        if not walk.deviators:
            self.anneal(walk, steps)
            self.best.report(at_once=True)


def lower_the_cost(job: Job, find_any_stable: Callable[[], Seating]) -> None:
    """Rounds from a cheap partition, made stable, take turns with ever longer rounds from the best outcome."""
    rounds = _Rounds(job)
    steps = STEPS_PER_AGENT * job.game.size
    for number in count() if job.is_timed else range(UNTIMED_ROUNDS):
        job.progress(f"round {number + 1:,}")
        if number % 2 == 0:
            if start := rounds.fresh_start(number):
                rounds.improve(start, steps)
        else:
            rounds.improve(Partition.of(job.game, rounds.best.seating or find_any_stable()), steps)
            steps = min(2 * steps, 400 * STEPS_PER_AGENT * job.game.size)
    raise GaveUp("local search has ended; it proves no bound")
