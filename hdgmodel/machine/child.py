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
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Pipe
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


def ending_for(error: BaseException) -> Exception:
    """The exception that the parent is sent for one that was raised in the child."""
    if isinstance(error, HdgError):
        return error
    if isinstance(error, MemoryError):
        return OutOfMemory(OUT_OF_MEMORY)
    details = f"a solver crashed:\n{traceback.format_exc()}"
    return _crash(type(error).__name__, details) if isinstance(error, FAILED_ALLOCATIONS) else InternalError(details)


class Child(Generic[Message]):
    """Runs `work(send)`. What is sent can be received here, followed by an `End`."""

    pid: int | None = None
    """None before the fork, and 0 in the child."""
    status: int | None = None

    def __init__(self, work: Callable[[Callable[[Message], None]], None]) -> None:
        self.backlog: deque[Message | End] = deque()
        self._fork(for_thread=threading.get_ident())
        if self.pid == 0:
            self._serve(work)

    def _fork(self, for_thread: int) -> None:
        for stream in (sys.stdout, sys.stderr):
            with suppress(AttributeError, ValueError, OSError):
                stream.flush()
        # An interrupt must not reach the child before it ignores the signal: it would go on as a second parent.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, INTERRUPTS)
        try:
            with no_forks():
                self._fork_with_pipes(for_thread)
        except OSError as error:
            raise GaveUp(f"no process could be started: {error.strerror}") from None
        finally:
            if self.pid != 0:
                signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def _fork_with_pipes(self, for_thread: int) -> None:
        """Each of the two processes keeps one end of either pipe."""
        reading_end, writing_end = Pipe(duplex=False)
        # Nothing is sent on this pipe. The child dies when the parent's end of it closes.
        watched_end, held_end = Pipe(duplex=False)
        with no_imports(for_thread), warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # It is about the locks of other threads.
            pid = os.fork()
        of_child = writing_end, watched_end
        of_parent = reading_end, held_end
        self.pipe, self._lifeline = of_parent if pid else of_child
        for end in of_child if pid else of_parent:
            end.close()
        self._sending = threading.Lock()
        self.pid = pid

    def _settle_in(self) -> None:
        """Sets the new process up."""
        # A terminal and a cluster signal every process. If the parent lives on, it ends this one in its own time.
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        if signal.getsignal(signal.SIGTERM) is not signal.SIG_DFL:
            signal.signal(signal.SIGTERM, signal.SIG_IGN)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, INTERRUPTS)
        die_when_closed(self._lifeline.fileno())
        gc.freeze()  # Walking the parent's objects would copy its pages.
        gc.enable()  # The parent may have paused it.
        os.dup2(2, 1)  # Standard output belongs to the result.
        sys.set_int_max_str_digits(0)  # An exported model may have weights of any length.
        sys.setrecursionlimit(max(DEEPEST_RECURSION, sys.getrecursionlimit()))

    def _send(self, message: Message | End) -> None:
        with self._sending:
            self.pipe.send(message)

    def _serve(self, work: Callable[[Callable[[Message], None]], None]) -> NoReturn:
        """The whole life of the child: it sets itself up, does the work, sends an `End` and exits."""
        try:
            self._settle_in()
            work(self._send)
            self._send(End())
        except BaseException as error:
            self._send(End(ending_for(error)))
        finally:
            os._exit(0)

    def receive(self) -> Message | End:
        if self.backlog:
            return self.backlog.popleft()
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
        if self.pid and self.status is None:
            self.status = 0
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(self.pid, signal.SIGKILL)
                self.status = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
            self.pipe.close()
            self._lifeline.close()
        return self.status or 0
