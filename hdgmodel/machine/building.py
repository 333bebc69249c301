"""Compiles kernels ahead of their first use, several at a time."""

from collections.abc import Callable, Mapping
from time import sleep
from typing import Any

from hdgmodel.errors import InputError

from .kernel_cache import SETTING, is_locked
from .kernels import Kernel

SECONDS_BETWEEN_LOOKS = 0.1


def build(
    kernels: Mapping[Kernel, list[tuple[Any, ...]]], at_once: int, watch: Callable[[list[Kernel], int], None]
) -> list[Kernel]:
    """Brings every kernel into the cache, and returns those that were not there yet.

    Args:
        kernels: Each kernel, with sample arguments for each combination of types to compile it for.
        at_once: The most kernels to compile at the same time.
        watch: It is told, again and again, which kernels are being compiled and how many are not ready.

    Raises:
        InputError: There is nowhere to keep the code.
    """
    if any(kernel.folder is None for kernel in kernels):
        raise InputError(f"there is nowhere to keep compiled code: set {SETTING} to a writable folder with room")

    def first_missing(kernel: Kernel) -> int | None:
        return next((position for position, sample in enumerate(kernels[kernel]) if not kernel.load(*sample)), None)

    waiting = [kernel for kernel in kernels if first_missing(kernel) is not None]
    running: list[Kernel] = []
    done: list[Kernel] = []
    started: set[tuple[Kernel, int]] = set()
    while waiting or running:
        while waiting and len(running) < at_once:
            running.append(waiting.pop(0))
        for kernel in list(running):
            if kernel.folder and is_locked(kernel.folder):
                continue
            missing = first_missing(kernel)
            if missing is None:
                running.remove(kernel)
                done.append(kernel)
            elif (kernel, missing) in started:
                raise InputError(
                    f"compiling {kernel.title} left no code in {kernel.folder}: "
                    f"if that disk is full, set {SETTING} to a folder with room"
                )
            elif kernel.start(*kernels[kernel][missing]):
                started.add((kernel, missing))
        watch(running, len(waiting) + len(running))
        sleep(SECONDS_BETWEEN_LOOKS)
    return done
