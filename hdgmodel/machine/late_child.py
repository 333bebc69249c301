"""A function that begins in a thread of this process, and is forked only if it outgrows its allowance.

The caller's own thread only waits. So it keeps the deadline and takes Ctrl-C whatever the work is doing, and PySAT,
which replaces the handler of Ctrl-C in the main thread, leaves that alone.
"""

import os
import signal
import threading
from collections import deque
from collections.abc import Callable
from time import monotonic

from hdgmodel.errors import GaveUp

from .allowance import CURRENT, Allowance
from .child import INTERRUPTS, TICK, Child, End, Message, ending_for
from .forking import no_forks


class _Left(BaseException):
    """Unwinds the work in the caller's process. No solver catches it, so it cannot turn into an answer."""


class LateChild(Child[Message]):
    """Runs `work(send)` until it ends, has moved to a child, or the deadline has passed.

    Args:
        seconds: The allowance.
        deadline: On the clock `monotonic`.
        may_move: If False, the work gives up where it would move.

    Attributes:
        backlog: What the work has sent before it moved. It is received first.
    """

    def __init__(
        self, work: Callable[[Callable[[Message], None]], None], seconds: float, deadline: float, may_move: bool
    ) -> None:
        self.backlog = deque()
        self._may_move = may_move
        self._deadline = deadline
        self._caller = threading.get_ident()
        self._allowance = Allowance(0, self._move)
        self._is_closed = False
        self._has_left = False
        self._closing = threading.Lock()
        self._is_over = threading.Event()
        self._thread = threading.Thread(target=self._live, args=(work, seconds), name="hdgmodel")
        try:
            self._start_thread()
            while not self._is_over.wait(min(TICK, deadline - monotonic())) and monotonic() < deadline:
                pass
        except BaseException:
            self.close()
            raise

    def _start_thread(self) -> None:
        try:
            self._thread.start()
        except RuntimeError as error:
            raise GaveUp(f"no thread could be started: {error}") from None

    def _live(self, work: Callable[[Callable[[Message], None]], None], seconds: float) -> None:
        """The whole life of the thread, and of the child that it may become."""
        signal.pthread_sigmask(signal.SIG_BLOCK, INTERRUPTS)
        try:
            with no_forks():
                self._allowance.ends = 0 if self._is_closed else min(monotonic() + seconds, self._deadline)
                CURRENT.set(self._allowance)
                work(self._send)
            self._send(End())
        except _Left:
            pass
        except BaseException as error:
            self._send(End(ending_for(error)))
        finally:
            if self.pid == 0:
                os._exit(0)
            self._is_over.set()

    def _send(self, message: Message | End) -> None:
        if self.pid == 0:
            super()._send(message)
        elif not self._has_left:  # While it unwinds, the work may report what the child is going to report too.
            self.backlog.append(message)

    def _move(self) -> None:
        CURRENT.set(None)
        if not self._may_move:
            self._send(End(GaveUp("a solver used up its share of the time")))
        elif not self._is_closed and monotonic() < self._deadline:
            self._fork(for_thread=self._caller)
            if self.pid == 0:
                self._settle_in()
                return
            if self._is_closed:  # That has happened during the fork.
                self._end_process()
        self._has_left = True
        raise _Left

    def _end_process(self) -> int:
        with self._closing:
            return super().close()

    def close(self) -> int:
        """Ends the work. In the rare case that its next checkpoint is far off, the thread gets there by itself."""
        self._is_closed = True
        self._allowance.ends = 0
        if self._thread.is_alive():
            self._thread.join(TICK)
        return self._end_process()
