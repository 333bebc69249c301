"""Branch and propagate over shapes: choose coalitions one at a time, for the agents who have the fewest left."""

from collections import Counter
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from itertools import count, islice
from time import monotonic
from typing import TYPE_CHECKING

import numpy as np

from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Seating, seating_of
from hdgmodel.model.sizes import fitting_sizes, largest_size
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import NO_OUTCOME, Backend, Counts, NoOutcome, Verdict
from hdgmodel.solvers.shared.shapes.sizing import (
    MOST_AGENTS_BY_CLASSES,
    count_vectors,
    fits_table,
    is_crowd,
    is_solved_by_one_coalition,
    suits_cover,
)

from ..multisets.outlines import Outline, outline_at
from ..multisets.tasks import best_outcome, count_outcomes, first_outcome, list_outcomes, needs_models, seatings_of
from .cases import Case, cases_of
from .seating import copies_at, seating_at
from .state import Problem, make_problem

if TYPE_CHECKING:
    from hdgmodel.machine.kernels import Kernel

MOST_CELLS_UNCOMPILED = 4 * 10**6
"""With more classes times shapes, the search in numpy would not end before the kernel is ready."""
SECONDS_UNCOMPILED = 30
"""If the kernel has not had its turn to be compiled in the background by then, the search stops and waits for it."""
SECONDS_WITHOUT_CACHE = 5
"""Without a cache nothing is compiled in the background, so the search in numpy gets only this long."""


def _uses_kernel(game: Game) -> bool:
    if is_crowd(game):
        return False
    from .driver import SEARCH

    return game.size > MOST_AGENTS_BY_CLASSES or SEARCH.load()


def _verdict_while_compiling(job: Job) -> Verdict | None:
    """Searches in numpy until the kernel is ready. None leaves the game to the kernel."""
    from .driver import SEARCH

    game = job.game
    if SEARCH.load() or is_crowd(game):
        return None
    if game.constraints or job.excused or job.envy:
        return None  # The search in numpy has the table of a certificate, which knows none of these.
    if count_vectors(game, largest_size(game)) * len(game.classes) > MOST_CELLS_UNCOMPILED:
        return None
    from .certifying.deciding import decide

    began = monotonic()
    if SEARCH.folder is None:
        return decide(job, lambda: monotonic() > began + SECONDS_WITHOUT_CACHE)
    with job.compiling(SEARCH.title, is_kept=True):
        ends = began + SECONDS_UNCOMPILED
        return decide(job, lambda: SEARCH.load_or_start() or monotonic() > ends)


def _single_agents(job: Job, may_split: bool) -> Iterator[tuple[Case, Problem]]:
    """The cases as the compiled searches take them, agent by agent."""
    for case in cases_of(job) if fitting_sizes(job.game) else ():
        job.built(shapes=len(case.table))
        yield case, make_problem(case, may_split=may_split and not job.individual and not job.game.constraints)


def _first_seating(job: Job, case: Case, problem: Problem, budget: int | None = None) -> Seating | None:
    from .driver import BUDGETED_SEARCH, SEARCH, leaves

    with closing(leaves(job, SEARCH if budget is None else BUDGETED_SEARCH, problem, budget or 0)) as stacks:
        return next(filter(None, (seating_at(job, case, problem, stack) for stack in stacks)), None)


def _uses_cover(job: Job) -> bool:
    """Whether to solve by the exact cover. A small game does not wait for it to be compiled."""
    if not suits_cover(job):
        return False
    from .cover.driver import COVER

    return job.game.size > MOST_AGENTS_BY_CLASSES or COVER.load()


def _covers(job: Job) -> Generator[Outline, None, None]:
    """Yields each stable outcome of a job that suits the exact cover, as an outline."""
    from .cover.driver import covers

    (case,) = cases_of(job)
    job.built(shapes=len(case.table))
    for rows in covers(job, case.table):
        yield outline_at(case.table.rows(rows), np.ones(len(rows), np.int64))


def _first_cover(job: Job) -> Verdict:
    with closing(_covers(job)) as outlines:
        if needs_models(job):
            return first_outcome(job, outlines)
        return next(seatings_of(job, outlines), NO_OUTCOME)


def _outlines(job: Job) -> Iterator[Outline]:
    """Yields an outline for each stable multiset of shapes."""
    from .driver import SEARCH, leaves

    if fitting_sizes(job.game) and suits_cover(job):
        yield from _covers(job)
        return
    for case, problem in _single_agents(job, may_split=False):
        for stack in leaves(job, SEARCH, problem):
            copies = copies_at(case, stack)
            if case.holds(copies):
                yield outline_at(case.table, copies)


def _any_seating(game: Game, sizes: dict[int, int]) -> Seating:
    """Seats the agents class by class in coalitions of these sizes, whatever they prefer."""
    agents = iter(game.agent_classes())
    coalitions = [Counter(islice(agents, size)) for size in Counter(sizes).elements()]
    return seating_of((members, 1) for members in coalitions)


class Search(Backend):
    def solve(self, job: Job) -> Verdict:
        if not fitting_sizes(job.game):
            return NO_OUTCOME
        if is_solved_by_one_coalition(job.question):
            # The search would try the largest shape first, and end there. This spares it the table.
            everyone = Counter({index: group.agents for index, group in enumerate(job.game.classes)})
            return seating_of([(everyone, 1)])
        self.preload(job)
        if _uses_cover(job):
            return _first_cover(job)
        if fits_table(job.question) and not _uses_kernel(job.game):
            from .crowds import search_by_classes

            (case,) = cases_of(job)
            job.built(shapes=len(case.table))
            return search_by_classes(job, case.table)
        if needs_models(job):
            return first_outcome(job, _outlines(job))
        if (verdict := _verdict_while_compiling(job)) is not None:
            return verdict
        seatings = (_first_seating(job, case, problem) for case, problem in _single_agents(job, may_split=True))
        return next(filter(None, seatings), NO_OUTCOME)

    def enumerate_outcomes(self, job: Job) -> None:
        list_outcomes(job, _outlines(job))

    def count(self, job: Job) -> Counts | None:
        return count_outcomes(job, _outlines(job))

    def optimize(self, job: Job) -> NoOutcome | None:
        sizes = fitting_sizes(job.game)
        if not sizes:
            return NO_OUTCOME
        self.preload(job)
        if not job.question.counts_deviators:
            return best_outcome(job, _outlines(job))
        if job.is_timed and job.to_beat is None:
            job.found(_any_seating(job.game, sizes))  # So a search that runs out of time still has an outcome.

        # Allow 0 deviators, then 1, and so on. The first budget that suffices is the optimum.
        problems = list(_single_agents(job, may_split=True))
        for budget in count() if job.to_beat is None else range(int(job.to_beat)):
            for case, problem in problems:
                if seating := _first_seating(job, case, problem, budget):
                    job.found(seating)
                    return None
            job.lower_bound(budget + 1)
        return None

    def certify(self, job: Job) -> str | None:
        from .certifying.writer import certificate_for

        return certificate_for(job, job.to_certify)

    def preload(self, job: Job) -> None:
        optimizes = job.question.counts_deviators
        if job.to_certify or (is_crowd(job.game) and not optimizes):
            return  # Neither needs compiled code.
        from .cover.driver import COVER
        from .driver import BUDGETED_SEARCH, SEARCH

        kernel = COVER if suits_cover(job) else SEARCH
        if optimizes:
            BUDGETED_SEARCH.load_or_start()
        elif job.game.size > MOST_AGENTS_BY_CLASSES:
            kernel.load_or_start()
        else:
            kernel.load()

    def kernels(self) -> Sequence["Kernel"]:
        from .cover.driver import COVER
        from .driver import BUDGETED_SEARCH, SEARCH

        return BUDGETED_SEARCH, SEARCH, COVER

    def warm_up(self) -> None:
        from . import crowds  # noqa: F401  (It has no kernel, but is slow to import.)

        super().warm_up()


BACKEND = Search()
