"""The wall time and the processor time of a call, as the worker or its supervisor reads them."""

import ctypes
import resource
import sys
import time
from contextlib import suppress
from typing import NamedTuple

import psutil

SET_CHILD_SUBREAPER = 36  # from Linux's prctl.h


def adopt_orphans() -> None:
    """A process whose parent is killed then stays below this one, where its time is counted."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(SET_CHILD_SUBREAPER, ctypes.c_ulong(1))


def _cpu_seconds_of(process: psutil.Process) -> float:
    """Its own time and that of the children that it has waited for, in the system's coarse ticks."""
    with suppress(psutil.Error):
        times = process.cpu_times()
        return float(times.user + times.system + times.children_user + times.children_system)
    return 0


def cpu_seconds_of_tree(pid: int) -> float:
    with suppress(psutil.Error):
        root = psutil.Process(pid)
        return sum(map(_cpu_seconds_of, [root, *root.children(recursive=True)]))
    return 0


def own_cpu_seconds() -> float:
    """Of this process and the children that it has waited for, exactly."""
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def cpu_seconds_of_descendants() -> float:
    """Of those that still run, or that nobody has waited for."""
    return sum(map(_cpu_seconds_of, psutil.Process().children(recursive=True)))


class Start(NamedTuple):
    """The clocks when a call began."""

    wall: float
    cpu: float

    def times_until_now(self, cpu: float) -> dict[str, float]:
        return {"call_seconds": round(time.monotonic() - self.wall, 4), "cpu_seconds": round(max(0, cpu - self.cpu), 4)}
