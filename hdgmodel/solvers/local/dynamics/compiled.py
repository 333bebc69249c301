"""The kernel and the driver of each method. Importing this module imports numba."""

from collections.abc import Callable, Generator
from contextlib import suppress

from hdgmodel.machine.kernels import Kernel
from hdgmodel.solvers.job import Job

from .annealer.mending import MENDING
from .annealer.setup import Setup
from .blocks_and_trades.driver import searches
from .blocks_and_trades.runs import BLOCKING, TRADING
from .choice import Method
from .moves.climber import MOVING, climbs
from .reports import Candidate
from .sums.core_runs import UNBLOCKING, cores
from .sums.responses import RESPONDING, best_responses
from .sums.welfare_runs import WELFARE

Driver = Callable[[Job, Setup], Generator[Candidate | None, None, bool]]
"""It pauses after each slice, with or without a partition. It returns whether the numpy loop should take over."""

KERNELS: dict[Method, Kernel] = {
    Method.MOVING: MOVING,
    Method.BLOCKING: BLOCKING,
    Method.TRADING: TRADING,
    Method.RESPONDING: RESPONDING,
    Method.UNBLOCKING: UNBLOCKING,
    Method.WELFARE: WELFARE,
}
DRIVERS: dict[Method, Driver] = {
    Method.MOVING: climbs,
    Method.BLOCKING: searches,
    Method.TRADING: searches,
    Method.RESPONDING: best_responses,
    Method.UNBLOCKING: cores,
}
ALL_KERNELS = (*KERNELS.values(), MENDING)


def _kernels_for(job: Job, method: Method) -> list[Kernel]:
    return [KERNELS[method], MENDING] if job.game.constraints else [KERNELS[method]]


def load_or_start(job: Job, method: Method) -> bool:
    """Tells whether the job's kernels are ready. If not, they are compiled in the background."""
    are_ready = [kernel.load_or_start() for kernel in _kernels_for(job, method)]
    return all(are_ready)


def require(job: Job, method: Method) -> None:
    """Waits for the job's kernels. Those that are missing are compiled side by side."""
    missing = [kernel for kernel in _kernels_for(job, method) if not kernel.load()]
    for kernel in missing[1:]:
        with suppress(OSError):
            kernel.start()
    for kernel in missing:
        kernel.require(announce=job.compiling)
