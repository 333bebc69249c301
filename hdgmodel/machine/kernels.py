"""Functions that numba compiles, once for each machine. Run as a program, this module does the compiling."""

import gc
import pickle
import signal
import sys
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext, suppress
from functools import cached_property
from importlib import import_module
from pathlib import Path
from typing import Any

import numba
from numba.core import event

from .compiler import compiled as compiled
from .compiler import inlined as inlined
from .kernel_cache import cache_folder, start_under_lock, wait_for_lock

LONGEST_COMPILING_SECONDS = 900
SHARED_SOURCES = [Path(__file__).with_name(name) for name in ("compiler.py", "words.py")]
"""The files outside a kernel's own folder that its machine code may come from."""
Signature = tuple[Any, ...]
Sample = Callable[[], Sequence[Any]]
"""Makes arguments for a kernel. Only their types matter."""
Announce = Callable[[str, bool], AbstractContextManager[None]]
"""Wraps the wait for a kernel. It is told the kernel's title, and whether there is a cache."""


class _NotCached(Exception):
    pass


class _RefuseToCompile(event.Listener):
    """Stops numba when it has not found the function in the cache, and is about to compile it."""

    def __init__(self, function: Any) -> None:
        self.function = function

    def on_start(self, started: Any) -> None:
        if started.data["dispatcher"] is self.function:
            raise _NotCached

    def on_end(self, ended: Any) -> None:
        return None


def _types_of(arguments: Sequence[Any]) -> Signature:
    return tuple(numba.typeof(argument) for argument in arguments)


class Kernel:
    """A compiled function, with a sample of arguments for each combination of types that it is called with.

    The methods that take arguments concern the code for their types. Given none, they take the first sample's.
    """

    def __init__(self, title: str, function: Any, address: str, samples: Sequence[Sample]) -> None:
        """`address` is `module:name` of this object, by which the compiling process finds it."""
        self.title = title
        self.function = function
        self.address = address
        self.samples = samples

    @cached_property
    def _usual_signature(self) -> Signature:
        return _types_of(self.samples[0]())

    def _signature(self, arguments: Sequence[Any]) -> Signature:
        return _types_of(arguments) if arguments else self._usual_signature

    @property
    def _package(self) -> Path:
        return Path(self.function.py_func.__code__.co_filename).parent

    @property
    def sources(self) -> list[Path]:
        """An edit to one of these files makes the cached code stale. They include all beside the function's own."""
        return [*sorted(self._package.glob("*.py")), *SHARED_SOURCES]

    @cached_property
    def folder(self) -> Path | None:
        """The cache for the present sources, or None if there is nowhere to write."""
        variable = self.address.partition(":")[2]
        folder = cache_folder(f"{self._package.name}-{variable.lower()}-{numba.__version__}", self.sources)
        if folder is not None:
            # Numba reads this setting at the moment when caching is switched on.
            usual = numba.config.CACHE_DIR
            numba.config.CACHE_DIR = str(folder)
            try:
                self.function.enable_caching()
            except RuntimeError:  # Numba could not make its own folder there.
                return None
            finally:
                numba.config.CACHE_DIR = usual
        return folder

    def _load(self, signature: Signature) -> bool:
        if signature not in self.function.signatures and self.folder is not None:
            # A damaged cache can raise anything, and is as good as none.
            with suppress(Exception), event.install_listener("numba:compile", _RefuseToCompile(self.function)):
                self.function.compile(signature)
        return signature in self.function.signatures

    def _start_compiling(self, folder: Path, signature: Signature, is_urgent: bool = True) -> bool:
        return start_under_lock(folder, __name__, [self.address, pickle.dumps(signature).hex()], is_urgent)

    def compile_here(self, signature: Signature) -> None:
        if self._load(signature):
            return
        with suppress(OSError):  # On a full disk the function is compiled, and only saving it fails.
            try:
                self.function.compile(signature)
            except (pickle.UnpicklingError, EOFError, ValueError, RuntimeError):
                self.function.recompile()  # This empties the damaged cache.
                self.function.compile(signature)

    def load(self, *arguments: Any) -> bool:
        """Takes the code from the cache, and says whether it was there. It never compiles."""
        return self._load(self._signature(arguments))

    def start(self, *arguments: Any) -> bool:
        """Has the code compiled in the background. False if there is no cache, or another process is at it."""
        return self.folder is not None and self._start_compiling(self.folder, self._signature(arguments))

    def load_or_start(self, *arguments: Any) -> bool:
        """Takes the code from the cache and says whether it was there, or has it compiled in the background.

        It never waits. While other kernels are being compiled on half of the cores it starts nothing, so a solver that
        works without the kernel meanwhile should ask again from time to time.
        """
        signature = self._signature(arguments)
        if self._load(signature):
            return True
        if self.folder is not None:
            with suppress(OSError):
                self._start_compiling(self.folder, signature, is_urgent=False)
        return False

    def require(self, *arguments: Any, announce: Announce | None = None) -> None:
        """Waits until the function can be called. Without a cache, it is compiled in this process."""
        signature = self._signature(arguments)
        if self._load(signature):
            return
        with announce(self.title, self.folder is not None) if announce else nullcontext():
            if self.folder is not None:
                with suppress(OSError):  # Some file systems have no locks.
                    self._compile_elsewhere(self.folder, signature)
            self.compile_here(signature)

    def require_all(self) -> None:
        """Waits until the function can be called with the types of every sample."""
        for sample in self.samples:
            self.require(*sample())

    def _compile_elsewhere(self, folder: Path, signature: Signature) -> None:
        """Waits for whoever is compiling this kernel. If the code is still missing, starts a process of its own."""
        wait_for_lock(folder)
        has_tried = False
        while not has_tried and not self._load(signature):
            has_tried = self._start_compiling(folder, signature)
            wait_for_lock(folder)


if __name__ == "__main__":
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.signal(signal.SIGALRM, signal.SIG_DFL)
    signal.alarm(LONGEST_COMPILING_SECONDS)
    gc.disable()  # The process is short-lived, and numba makes millions of objects.
    module, _, name = sys.argv[1].partition(":")
    kernel = getattr(import_module(module), name)
    kernel.compile_here(pickle.loads(bytes.fromhex(sys.argv[2])))
