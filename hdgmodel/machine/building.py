"""Compiles kernels ahead of their first use, several at a time."""

from collections.abc import Callable, Sequence
from time import sleep

from hdgmodel.errors import InputError

from .kernel_cache import SETTING, is_locked
from .kernels import Kernel

SECONDS_BETWEEN_LOOKS = 0.1


def _first_missing(kernel: Kernel) -> int | None:
    """The position of the first sample whose code is not in the cache."""
    for position, sample in enumerate(kernel.samples):
        if not kernel.load(*sample()):
            return position
    return None


def build(kernels: Sequence[Kernel], at_once: int, watch: Callable[[list[Kernel], int], None]) -> list[Kernel]:
    """Brings the code for every sample of every kernel into the cache, and returns the kernels that lacked some.

    At most `at_once` kernels are compiled at a time. `watch` is told, again and again, which those are and how many
    kernels are not ready. It is an `InputError` if there is nowhere to keep the code.
    """
    if any(kernel.folder is None for kernel in kernels):
        raise InputError(f"there is nowhere to keep compiled code: set {SETTING} to a writable folder with room")

    waiting = [kernel for kernel in kernels if _first_missing(kernel) is not None]
    running: list[Kernel] = []
    done: list[Kernel] = []
    started: set[tuple[Kernel, int]] = set()
    while waiting or running:
        while waiting and len(running) < at_once:
            running.append(waiting.pop(0))

        # One process compiles one sample. When it has ended, the kernel's next sample is started.
        for kernel in list(running):
            if kernel.folder and is_locked(kernel.folder):
                continue
            missing = _first_missing(kernel)
            if missing is None:
                running.remove(kernel)
                done.append(kernel)
            elif (kernel, missing) in started:
                raise InputError(
                    f"compiling {kernel.title} left no code in {kernel.folder}: "
                    f"if that disk is full, set {SETTING} to a folder with room"
                )
            elif kernel.start(*kernel.samples[missing]()):
                started.add((kernel, missing))

        watch(running, len(waiting) + len(running))
        sleep(SECONDS_BETWEEN_LOOKS)
    return done
