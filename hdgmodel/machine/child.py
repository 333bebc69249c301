"""A function in a forked process: the only way to stop every engine at once.

A fork needs no `__main__` guard, and carries Python oracles over without pickling them.
"""

import gc
import os
import signal
import sys
import threading
import traceback
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, Pipe
from time import monotonic
from typing import Generic, NoReturn, TypeVar

from hdgmodel.errors import GaveUp, HdgError, InternalError, OutOfMemory, TimeIsUp

from .forking import die_when_closed, no_forks, no_imports
from .memory import allocation_cap

Message = TypeVar("Message")
TICK = 0.1
"""Seconds between two looks at the clock, and between two lines of progress."""
DEEPEST_RECURSION = 10_000
"""Solvers recurse over colors, classes and coalitions. A stack of 8 MB holds this depth of generators."""
INTERRUPTS = {signal.SIGINT, signal.SIGTERM}
OUT_OF_MEMORY = "out of memory"
FAILED_ALLOCATIONS = (ImportError, OSError, RuntimeError, SystemError)
"""What loading a library or starting a thread raises when it gets no memory."""


@dataclass(frozen=True)
class End:
    """The last message of a child, with the exception that ended its work."""

    error: Exception | None = None


def _crash(summary: str, details: str) -> Exception:
    """Native code does not report a failed allocation; it just crashes. Under a cap, that is the likely cause."""
    cap = allocation_cap()
    if cap is None:
        return InternalError(details)
    return OutOfMemory(f"most likely {OUT_OF_MEMORY} under the cap of {cap // 2**20:,} MB ({summary})")


def _ending(error: BaseException) -> Exception:
    """The exception that the parent is sent for one that was raised in the child."""
    if isinstance(error, HdgError):
        return error
    if isinstance(error, MemoryError):
        return OutOfMemory(OUT_OF_MEMORY)
    details = f"a solver crashed:\n{traceback.format_exc()}"
    return _crash(type(error).__name__, details) if isinstance(error, FAILED_ALLOCATIONS) else InternalError(details)


def _serve(work: Callable[[Callable[[Message], None]], None], pipe: Connection, lifeline: int) -> NoReturn:
    """The whole life of the child: it sets itself up, does the work, sends an `End` and exits."""
    lock = threading.Lock()

    def send(message: Message | End) -> None:
        with lock:
            pipe.send(message)

    try:
        # A terminal and a cluster signal every process. If the parent lives on, it ends this one in its own time.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        if signal.getsignal(signal.SIGTERM) is not signal.SIG_DFL:
            signal.signal(signal.SIGTERM, signal.SIG_IGN)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, INTERRUPTS)
        die_when_closed(lifeline)
        gc.freeze()  # Walking the parent's objects would copy its pages.
        os.dup2(2, 1)  # Standard output belongs to the result.
        sys.set_int_max_str_digits(0)  # An exported model may have weights of any length.
        sys.setrecursionlimit(max(DEEPEST_RECURSION, sys.getrecursionlimit()))
        work(send)
        send(End())
    except BaseException as error:
        send(End(_ending(error)))
    finally:
        os._exit(0)


class Child(Generic[Message]):
    """Runs `work(send)`. What is sent can be received here, followed by an `End`."""

    def __init__(self, work: Callable[[Callable[[Message], None]], None]) -> None:
        self.status: int | None = None
        for stream in (sys.stdout, sys.stderr):
            with suppress(AttributeError, ValueError, OSError):
                stream.flush()
        # An interrupt must not reach the child before it ignores the signal: it would go on as a second parent.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, INTERRUPTS)
        try:
            with no_forks():
                self._fork(work)
        except OSError as error:
            raise GaveUp(f"no process could be started: {error.strerror}") from None
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def _fork(self, work: Callable[[Callable[[Message], None]], None]) -> None:
        self.pipe, writing_end = Pipe(duplex=False)
        # Nothing is sent on this pipe. The child dies when the parent's end of it closes.
        lifeline, self._lifeline = Pipe(duplex=False)
        with writing_end, lifeline:
            with no_imports(), warnings.catch_warnings():
                warnings.simplefilter("ignore", DeprecationWarning)  # It is about the locks of other threads.
                self.pid = os.fork()
            if self.pid == 0:
                self.pipe.close()
                self._lifeline.close()
                _serve(work, writing_end, lifeline.fileno())

    def receive(self) -> Message | End:
        try:
            message: Message | End = self.pipe.recv()
        except MemoryError:
            return End(OutOfMemory(OUT_OF_MEMORY))
        except (EOFError, OSError):
            # The child has died without sending an `End`.
            status = self.close()
            if status == -signal.SIGKILL:
                return End(OutOfMemory(f"killed by the system, most likely {OUT_OF_MEMORY}"))
            cause = signal.Signals(-status).name if status < 0 else f"exit status {status}"
            return End(_crash(cause, f"a solver's process ended with {cause}"))
        return message

    def wait_for_message(self, deadline: float, on_tick: Callable[[], None]) -> Message:
        """Raises what has ended the work, if that comes first, and `TimeIsUp` at the deadline."""
        while monotonic() < deadline:
            on_tick()
            if self.pipe.poll(TICK):
                message = self.receive()
                if isinstance(message, End):
                    raise message.error or GaveUp("a process ended without an answer")
                return message
        raise TimeIsUp

    def close(self) -> int:
        """Kills the process if it still runs, and returns its exit status."""
        if self.status is None:
            self.status = 0
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(self.pid, signal.SIGKILL)
                self.status = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
            self.pipe.close()
            self._lifeline.close()
        return self.status
