"""Forking beside other threads, and ending a process together with the one that started it."""

import _imp
import fcntl
import importlib._bootstrap
import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

PATIENCE_SECONDS = 5
_lock = threading.RLock()
_endless_imports: set[str] = set()


def _renew_lock() -> None:
    global _lock
    _lock = threading.RLock()


os.register_at_fork(after_in_child=_renew_lock)


@contextmanager
def no_forks() -> Iterator[None]:
    """Keeps other threads from forking a solver while this one holds locks that the solver would inherit."""
    with _lock:
        yield


def _imports_of_other_threads() -> set[str]:
    references = dict(getattr(importlib._bootstrap, "_module_locks", {}))
    locks = {name: reference() for name, reference in references.items()}
    return {name for name, lock in locks.items() if lock is not None and lock.owner != threading.get_ident()}


@contextmanager
def no_imports() -> Iterator[None]:
    """Waits until no other thread is importing, since a child would wait for ever for a half-imported module."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        _imp.acquire_lock()
        busy = _imports_of_other_threads() - _endless_imports
        if not busy or time.monotonic() > deadline:
            break
        _imp.release_lock()
        time.sleep(0.005)
    # An import that outlasts the patience is never waited for again: its module probably runs a whole program, which
    # may be waiting for this very thread.
    _endless_imports.update(busy)
    try:
        yield
    finally:
        _imp.release_lock()


def die_when_closed(lifeline: int) -> None:
    """Ends this process once the other end of a pipe is closed, which the system does when its holder dies.

    Linux's signal on a parent's death would not do: it also comes when only the forking thread ends.
    """
    if sys.platform == "linux":
        # The system sends the signal, so it also ends an engine that never lets Python run.
        fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
        fcntl.fcntl(lifeline, fcntl.F_SETSIG, signal.SIGKILL)
        fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC | os.O_NONBLOCK)
        _exit_if_closed(lifeline)
    else:
        threading.Thread(target=_exit_if_closed, args=(lifeline,), daemon=True).start()


def _exit_if_closed(lifeline: int) -> None:
    try:
        os.read(lifeline, 1)
    except BlockingIOError:
        return
    os._exit(1)
