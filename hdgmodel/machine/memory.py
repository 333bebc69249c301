"""Refuses a model that would not fit in memory, before it is built."""

import os
import resource
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from time import monotonic

from hdgmodel.errors import InputError, NotApplicable, quoted

SETTING = "HDGMODEL_MEMORY_MB"
ALWAYS_FITS = 2**20
CGROUP_ROOT = Path("/sys/fs/cgroup")
CGROUP_MEMBERSHIP = Path("/proc/self/cgroup")


def allocation_cap() -> int | None:
    """The bytes past which this process gets no more memory (`ulimit -v` or `-d`), if there is such a limit."""
    limits = [resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
    return min((limit for limit in limits if limit != resource.RLIM_INFINITY), default=None)


def _cgroup_files() -> Iterator[Path]:
    """The limits of this process's control group and of all above it. Slurm sets them some levels down."""
    for line in CGROUP_MEMBERSHIP.read_text().splitlines():
        _, controllers, path = line.split(":", 2)
        group = Path(path.lstrip("/"))
        for level in (group, *group.parents):
            if not controllers:
                yield CGROUP_ROOT / level / "memory.max"
            elif "memory" in controllers.split(","):
                yield CGROUP_ROOT / "memory" / level / "memory.limit_in_bytes"


@lru_cache(1)
def _cgroup_limits(second: int, root: Path) -> list[int]:
    """The arguments only say when to read again. Reading takes as long as a small game does."""
    limits = []
    with suppress(OSError):
        for file in _cgroup_files():
            with suppress(OSError, ValueError):  # A level may be hidden, or say "max".
                limits.append(int(file.read_text()))
    return limits


def memory_budget() -> int:
    """The bytes that one model may take: half of the memory, so that two solvers can race, or the setting."""
    if setting := os.environ.get(SETTING):
        if not setting.isdecimal():
            raise InputError(f"{SETTING}: expected a whole number of megabytes, not {quoted(setting)}")
        return int(setting) * 2**20
    half_of_machine = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2
    of_groups = _cgroup_limits(int(monotonic()), CGROUP_ROOT)
    limits = [limit * 3 // 4 for limit in (allocation_cap(), *of_groups) if limit is not None]
    return min([half_of_machine, *limits])


def require_memory(needed: int, what: str, remedy: str = "") -> None:
    if needed > ALWAYS_FITS and needed > (budget := memory_budget()):
        amount = f"about {needed / 2**30:,.2f} GB" if needed < 2**50 else "more than a million GB"
        lack = f"{what} would need {amount} of memory, and {budget / 2**30:,.2f} GB is free for it"
        raise NotApplicable(f"{lack}; {remedy}" if remedy else lack)
