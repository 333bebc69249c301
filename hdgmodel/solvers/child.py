"""A function in a forked process: the only way to stop every engine at once.

A fork needs no `__main__` guard, and carries Python oracles over without pickling them.
"""

import ctypes
import gc
import os
import signal
import sys
import threading
import time
import traceback
import warnings
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from typing import Any, NoReturn

from hdgmodel.errors import InputError, InternalError, NotApplicable

from .job import GaveUp

Send = Callable[[str, Any], None]
OUT_OF_MEMORY = "out of memory"
PR_SET_PDEATHSIG = 1


def die_with_parent(parent: int) -> None:
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, signal.SIGKILL)
        if os.getppid() != parent:
            os._exit(1)
        return

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(0.2)
        os._exit(1)

    threading.Thread(target=watch, daemon=True).start()


def _serve(work: Callable[[Send], None], pipe: Connection, parent: int) -> NoReturn:
    lock = threading.Lock()

    def send(kind: str, payload: Any) -> None:
        with lock:
            pipe.send((kind, payload))

    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        die_with_parent(parent)
        gc.freeze()  # Walking the parent's objects would copy its pages.
        os.dup2(2, 1)  # Standard output belongs to the result.
        work(send)
        send("end", None)
    except (NotApplicable, GaveUp, InputError, InternalError) as error:
        send("end", error)
    except MemoryError:
        send("end", GaveUp(OUT_OF_MEMORY))
    except BaseException:
        send("end", InternalError(f"a solver crashed:\n{traceback.format_exc()}"))
    finally:
        os._exit(0)


class Child:
    """Runs `work(send)`. The last message is `end`, with the exception that ended the work, or None."""

    def __init__(self, work: Callable[[Send], None]) -> None:
        self.pipe, writing_end = Pipe(duplex=False)
        self.status: int | None = None
        parent = os.getpid()
        for stream in (sys.stdout, sys.stderr):
            with suppress(AttributeError, ValueError):
                stream.flush()
        # Ctrl-C must not reach the child before it ignores the signal: it would go on as a second parent.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", DeprecationWarning)  # The child uses no lock of another thread.
                self.pid = os.fork()
            if self.pid == 0:
                self.pipe.close()
                _serve(work, writing_end, parent)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        writing_end.close()

    def receive(self) -> tuple[str, Any]:
        try:
            message: tuple[str, Any] = self.pipe.recv()
        except (EOFError, OSError):
            status = self.close()
            if status == -signal.SIGKILL:
                return "end", GaveUp(f"killed by the system, most likely {OUT_OF_MEMORY}")
            cause = signal.Signals(-status).name if status < 0 else f"exit status {status}"
            return "end", InternalError(f"a solver's process ended with {cause}")
        return message

    def close(self) -> int:
        """Kills the process if it still runs, and returns its exit status."""
        if self.status is None:
            self.status = 0
            with suppress(ProcessLookupError, ChildProcessError):
                os.kill(self.pid, signal.SIGKILL)
                self.status = os.waitstatus_to_exitcode(os.waitpid(self.pid, 0)[1])
            self.pipe.close()
        return self.status
