"""Runs one search for each worker."""

from collections.abc import Callable, Iterator
from itertools import islice
from random import Random
from typing import TypeVar

from hdgmodel.machine.slices import SliceRunner
from hdgmodel.solvers.job import Job

Report = TypeVar("Report")


def on_each_worker(job: Job, search: Callable[[Random], Iterator[Report]]) -> Iterator[Report]:
    """Yields what the searches yield after their slices. Each has random numbers and a thread of its own."""
    searches = [search(Random(f"{job.seed} {worker}")) for worker in range(job.workers)]
    if len(searches) == 1:
        # A slice can be very short, so handing it to a thread would cost more than running it.
        yield from searches[0]
        return

    def run_slice(one: Iterator[Report]) -> list[Report]:
        """The list is empty if the search has ended."""
        return list(islice(one, 1))

    with SliceRunner(run_slice, len(searches)) as runner:
        for one in searches:
            runner.start(one)
        while runner.running:
            for one, reports in runner.finished():
                yield from reports
                if reports:
                    runner.start(one)
