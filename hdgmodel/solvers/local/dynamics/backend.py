"""Local search within the bounds and constraints. It finds stable outcomes, and cannot tell that there is none."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from itertools import islice
from time import monotonic
from typing import TYPE_CHECKING, Annotated

from hdgmodel.errors import GaveUp
from hdgmodel.lowering import Lowered
from hdgmodel.model.concepts import CORE, INDIVIDUAL, NASH, NONE, Block
from hdgmodel.model.objectives import TOTAL_COST
from hdgmodel.model.outcome import Seating
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.model.values import is_given_by_values
from hdgmodel.solvers.events import Walked
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import Backend
from hdgmodel.solvers.shared.move_rules import MoveRules
from hdgmodel.solvers.shared.shapes.sizing import count_vectors, largest_judged

from .blocks_and_trades.reach import table_sizes
from .costs import lower_the_cost
from .loop import walks
from .reports import Candidate, is_stable, report_improvements
from .scores import MOST_COLORS_IN_A_TABLE
from .sums.matrices import measures_of

if TYPE_CHECKING:
    from hdgmodel.machine.kernels import Kernel

MOST_AGENTS_UNCOMPILED: Annotated[int, Lowered(0)] = 20
"""Games with up to this number of agents stay with the numpy loop."""
STEPS_BEFORE_LOADING: Annotated[int, Lowered(1)] = 500
"""Many games are solved by these steps of the numpy loop in less time than loading the kernel takes."""
AGENTS_IN_QUICK_STEPS = 60
"""With more agents, a step towards a core or without swaps takes longer, so fewer are taken before loading."""
CELLS_AT_ONCE: Annotated[int, Lowered(0)] = 200_000
"""With more classes times shapes, the numpy loop is too slow to stand in for the kernel of a core or of swaps."""
SECONDS_BETWEEN_LOOKS = 1
"""How often the numpy loop looks whether the kernel has been compiled."""


def _may_be_compiled(job: Job) -> bool:
    """Tells whether the job meets what all kernels ask for."""
    return (
        not job.wants_path
        and not job.game.constraints
        and job.game.size > MOST_AGENTS_UNCOMPILED
        and bool(fitting_sizes(job.game))
    )


def _suits_tables(job: Job) -> bool:
    """Tells whether the job meets what the kernels ask for that work on shapes."""
    return len(job.game.heads) <= MOST_COLORS_IN_A_TABLE and _may_be_compiled(job)


def _suits_sums(job: Job) -> bool:
    """Tells whether the game is additive or fractional, and the kernels on sums may take it."""
    return is_given_by_values(job.game) and _may_be_compiled(job) and len(measures_of(job.game)) <= 1


def _suits_climbers(job: Job) -> bool:
    """Tells whether the kernel for Nash and individual stability takes the job. It judges a move by its target only."""
    rules = MoveRules.of(job.question)
    if rules.least_left > 1 or rules.minds_numbers:
        return False
    return job.question.concepts in ((NASH,), (INDIVIDUAL,)) and _suits_tables(job)


def _kernel_of(job: Job) -> "Kernel":
    """Imports the kernel that a compiled search of this job calls."""
    if _suits_climbers(job):
        from .moves.climber import ANNEALING

        return ANNEALING
    from .blocks_and_trades.runs import BLOCKING, TRADING

    return BLOCKING if job.question.asks_for(Block) else TRADING


def _load_kernel(job: Job) -> bool:
    """Tells whether the job's kernel is ready. If not, it is compiled in the background."""
    return _kernel_of(job).load_or_start()


class _Search:
    """The compiled search where it applies, and the numpy loop elsewhere and until it has been compiled."""

    def __init__(self, job: Job, plain_steps: int = 0) -> None:
        """The numpy loop takes `plain_steps` steps even if the kernel is ready."""
        self.job = job
        self.plain_steps = plain_steps
        self.path: list[str] = []

    def walked(self) -> Generator[Candidate, None, None]:
        """After each step of the numpy loop, yields the best partition so far that meets the constraints."""
        best: Candidate | None = None
        for walk in walks(self.job):
            self.path = walk.path
            # Every start meets the constraints. If a best without deviators has not ended the search, then the
            # checker has turned it down, and anything may replace it.
            if best is None or (not walk.breaches and (walk.deviators < best.deviators or not best.deviators)):
                best = Candidate(walk.deviators, walk.partition.snapshot())
            yield best

    def _until_compiled(self, plain_steps: int) -> Generator[Candidate, None, bool]:
        """Runs the numpy loop until the kernel is ready. Returns False if the loop gives up first."""
        with closing(self.walked()) as walked:
            yield from islice(walked, plain_steps)
            while not _load_kernel(self.job):
                next_look = monotonic() + SECONDS_BETWEEN_LOOKS
                for candidate in walked:
                    yield candidate
                    if monotonic() >= next_look:
                        break
                else:
                    return False
        return True

    def _on_tables(self) -> Iterator[Candidate]:
        """Searches with the kernels for the cores, the swaps and envy."""
        job = self.job
        cells = count_vectors(job.game, largest_judged(job.question)) * len(job.game.classes)
        starts_slowly = cells > CELLS_AT_ONCE
        plain_steps = min(self.plain_steps, self.plain_steps * AGENTS_IN_QUICK_STEPS // job.game.size)
        if not starts_slowly and not (yield from self._until_compiled(plain_steps)):
            return
        from .blocks_and_trades.driver import searches

        _kernel_of(job).require(announce=job.compiling)
        needs_larger_table = yield from searches(job)
        if needs_larger_table:
            yield from self.walked()

    def _candidates(self) -> Iterator[Candidate]:
        if _suits_climbers(self.job):
            is_compiled = yield from self._until_compiled(self.plain_steps)
            if is_compiled:
                from .moves.driver import climbs

                yield from climbs(self.job)
        elif _suits_tables(self.job) and table_sizes(self.job):
            yield from self._on_tables()
        else:
            yield from self.walked()

    def until_giving_up(self) -> Iterator[Candidate]:
        fewest = self.job.game.size
        for candidate in self._candidates():
            fewest = min(fewest, candidate.deviators)
            yield candidate
        self.job.send(Walked(self.path))
        raise GaveUp(f"local search gave up; at best {fewest:,} would still move")


class Dynamics(Backend):
    def solve(self, job: Job) -> Seating:
        if job.question.concepts == (CORE,) and _suits_sums(job):
            from .sums.core_runs import find_a_core

            return find_a_core(job)
        search = _Search(job, STEPS_BEFORE_LOADING)
        found = next(candidate for candidate in search.until_giving_up() if is_stable(job, candidate))
        job.send(Walked(search.path))
        return found.seating()

    def optimize(self, job: Job) -> None:
        question = job.question
        if question.counts_deviators:
            report_improvements(job, _Search(job).until_giving_up())
        elif question.concepts == (NONE,) and question.objective is TOTAL_COST and _suits_sums(job):
            from .sums.welfare_runs import find_most_welfare

            find_most_welfare(job)
        else:
            lower_the_cost(job, lambda: self.solve(job.without_objective()))

    def preload(self, job: Job) -> None:
        if job.question.counts_deviators and _suits_climbers(job):
            _load_kernel(job)

    def kernels(self) -> Sequence["Kernel"]:
        from .blocks_and_trades.runs import BLOCKING, TRADING
        from .moves.climber import ANNEALING
        from .sums.core_runs import UNBLOCKING
        from .sums.welfare_runs import WELFARE

        return ANNEALING, BLOCKING, TRADING, WELFARE, UNBLOCKING


BACKEND = Dynamics()
