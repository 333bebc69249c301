"""Work may begin in the caller's process, on an allowance of time. Here it says when it could move to a child.

To move is to fork: the child returns from the call and carries on, and in the caller the work ends there. So nothing
is done twice. Outside such work, these functions do nothing.
"""

from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass
from math import inf
from time import monotonic


@dataclass
class Allowance:
    ends: float
    """On the clock `monotonic`."""
    move: Callable[[], None]


CURRENT: ContextVar[Allowance | None] = ContextVar("allowance", default=None)


def is_in_caller() -> bool:
    return CURRENT.get() is not None


def seconds_here() -> float:
    """How much longer the work may stay in the caller's process. It is infinite once it is in no caller's way."""
    allowance = CURRENT.get()
    return max(0, allowance.ends - monotonic()) if allowance else inf


def checkpoint() -> None:
    """Moves the work if its allowance is spent. Every loop that may be long calls this."""
    allowance = CURRENT.get()
    if allowance and monotonic() >= allowance.ends:
        allowance.move()


def leave_caller() -> None:
    """Moves the work now. It comes before a step that has no checkpoints, starts threads or compiles."""
    if allowance := CURRENT.get():
        allowance.move()
