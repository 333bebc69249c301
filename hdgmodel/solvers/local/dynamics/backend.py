"""Local search within the bounds and constraints. It finds stable outcomes, and cannot tell that there is none."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, suppress
from itertools import islice
from time import monotonic
from typing import TYPE_CHECKING

from hdgmodel.errors import GaveUp
from hdgmodel.model.outcome import Seating
from hdgmodel.solvers.events import Walked
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import Backend

from .annealer.setup import Setup
from .choice import Method, may_stand_in, method_for, steps_before_loading
from .costs import lower_the_cost
from .loop import walks
from .reports import Candidate, is_stable, report_improvements

if TYPE_CHECKING:
    from hdgmodel.machine.kernels import Kernel

SECONDS_BETWEEN_LOOKS = 1
"""How often the numpy loop looks whether the kernel has been compiled."""


def _load_kernels(job: Job, method: Method) -> bool:
    from .compiled import load_or_start

    return load_or_start(job, method)


class _Search:
    """The compiled search where it applies, and the numpy loop elsewhere and until it has been compiled."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.path: list[str] = []

    def _walked(self) -> Generator[Candidate, None, None]:
        """After each step of the numpy loop, yields the best partition so far."""
        best: Candidate | None = None
        for walk in walks(self.job):
            self.path = walk.path
            # If a best without deviators has not ended the search, then the checker has turned it down, and
            # anything may replace it.
            if best is None or walk.deviators < best.deviators or not best.deviators:
                best = Candidate(walk.deviators, walk.partition.snapshot())
            yield best

    def _until_compiled(self, method: Method) -> Iterator[Candidate]:
        """Runs the numpy loop until the kernels are ready, or until it gives up."""
        with closing(self._walked()) as walked, suppress(GaveUp):
            yield from islice(walked, steps_before_loading(self.job, method))
            while not _load_kernels(self.job, method):
                next_look = monotonic() + SECONDS_BETWEEN_LOOKS
                for candidate in walked:
                    yield candidate
                    if monotonic() >= next_look:
                        break
                else:
                    return

    def _candidates(self) -> Iterator[Candidate | None]:
        job = self.job
        method = method_for(job)
        if method is None:
            yield from self._walked()
            return
        if may_stand_in(job, method):
            yield from self._until_compiled(method)

        from .compiled import DRIVERS, require

        setup = Setup.of(job.game)
        job.built(classes=len(job.game.classes))
        require(job, method)
        needs_the_loop = yield from DRIVERS[method](job, setup)
        setup.tries.require_a_success()
        if needs_the_loop:
            yield from self._walked()

    def until_giving_up(self) -> Iterator[Candidate]:
        fewest = None
        for candidate in filter(None, self._candidates()):
            fewest = candidate.deviators if fewest is None else min(fewest, candidate.deviators)
            yield candidate
        self.job.send(Walked(self.path))
        at_best = "no partition that it tried was stable" if fewest is None else f"at best {fewest:,} would still move"
        raise GaveUp(f"local search gave up; {at_best}")


class Dynamics(Backend):
    def solve(self, job: Job) -> Seating:
        search = _Search(job)
        found = next(candidate for candidate in search.until_giving_up() if is_stable(job, candidate))
        job.send(Walked(search.path))
        return found.seating()

    def optimize(self, job: Job) -> None:
        if job.question.counts_deviators:
            report_improvements(job, _Search(job).until_giving_up())
        elif method_for(job) is Method.WELFARE:
            from .compiled import require
            from .sums.welfare_runs import find_most_welfare

            find_most_welfare(job, Setup.of(job.game), lambda: require(job, Method.WELFARE))
        else:
            lower_the_cost(job, lambda: self.solve(job.without_objective()))

    def preload(self, job: Job) -> None:
        method = method_for(job)
        if method and not steps_before_loading(job, method):
            _load_kernels(job, method)

    def kernels(self) -> Sequence["Kernel"]:
        from .compiled import ALL_KERNELS

        return ALL_KERNELS


BACKEND = Dynamics()
