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
from functools import cached_property
from itertools import chain

PATIENCE_SECONDS = 5
_lock = threading.RLock()
_has_other_threads = False
_endless_imports: set[str] = set()


def _renew_lock() -> None:
    global _lock
    _lock = threading.RLock()


def _note_threads() -> None:
    global _has_other_threads
    _has_other_threads = threading.active_count() > 1


def _renew_locks_of_properties() -> None:
    """In Python 3.11 a `cached_property` has one lock for all objects, which a thread that is gone may have held."""
    if not _has_other_threads:
        return
    modules = [module for name, module in list(sys.modules.items()) if name.startswith("hdgmodel.")]
    classes = {value for module in modules for value in vars(module).values() if isinstance(value, type)}
    for attribute in chain.from_iterable(vars(class_).values() for class_ in classes):
        if type(attribute) is cached_property:
            vars(attribute)["lock"] = threading.RLock()


os.register_at_fork(after_in_child=_renew_lock)
if sys.version_info < (3, 12):
    os.register_at_fork(before=_note_threads, after_in_child=_renew_locks_of_properties)


@contextmanager
def no_forks() -> Iterator[None]:
    """Keeps other threads from forking a solver while this one holds locks that the solver would inherit."""
    with _lock:
        yield


def _imports_of_other_threads(for_thread: int) -> set[str]:
    references = dict(getattr(importlib._bootstrap, "_module_locks", {}))
    locks = {name: reference() for name, reference in references.items()}
    own = threading.get_ident(), for_thread
    return {name for name, lock in locks.items() if lock is not None and lock.owner not in own}


@contextmanager
def no_imports(for_thread: int) -> Iterator[None]:
    """Waits until no other thread is importing, since a child would wait for ever for a half-imported module.

    `for_thread` is the thread that has asked for the work. If it is importing, that import waits for the work.
    """
    deadline = time.monotonic() + PATIENCE_SECONDS
    while True:
        _imp.acquire_lock()
        busy = _imports_of_other_threads(for_thread) - _endless_imports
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
