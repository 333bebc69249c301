"""Refuses a model that would not fit in memory, before it is built."""

import os
import resource
from contextlib import suppress
from pathlib import Path

from hdgmodel.errors import InputError, NotApplicable, quoted

SETTING = "HDGMODEL_MEMORY_MB"
ALWAYS_FITS = 2**20
CGROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def memory_budget() -> int:
    """The bytes that one model may take: half of the memory, so that two solvers can race, or the setting."""
    if setting := os.environ.get(SETTING):
        if not setting.isdecimal():
            raise InputError(f"{SETTING}: expected a whole number of megabytes, not {quoted(setting)}")
        return int(setting) * 2**20
    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // 2]
    if (address_space := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
        limits.append(address_space * 3 // 4)
    for path in CGROUP_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(path).read_text()) * 3 // 4)
    return min(limits)


def require_memory(needed: int, what: str, instead: str) -> None:
    if needed > ALWAYS_FITS and needed > (budget := memory_budget()):
        amount = f"about {needed / 2**30:,.2f} GB" if needed < 2**50 else "more than a million GB"
        raise NotApplicable(
            f"{what} would need {amount} of memory, and {budget / 2**30:,.2f} GB is free for it; {instead}"
        )
