"""Builds all compiled code ahead, so that no later run waits for it."""

import sys
from argparse import ArgumentParser, Namespace
from time import monotonic

from hdgmodel.errors import InputError
from hdgmodel.machine.building import build
from hdgmodel.machine.cores import available_cores
from hdgmodel.machine.kernels import Kernel
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.text import plain, plural

from ..display import live_status, print_json, progress_bar
from ..options import Exit, whole


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--workers", type=whole, metavar="N", help="kernels to compile at once (default: all cores)")


def all_kernels() -> list[Kernel]:
    backends = [solver.backend for solver in SOLVERS.values() if solver.compiles]
    return [kernel for backend in backends for kernel in backend.kernels()]


def run(arguments: Namespace) -> int:
    if arguments.workers == 0:
        raise InputError("--workers: expected at least 1")
    began = monotonic()
    kernels = all_kernels()
    announced: set[Kernel] = set()
    with live_status() as show:

        def watch(running: list[Kernel], left: int) -> None:
            if show:
                titles = ", ".join(kernel.title for kernel in running)
                show(f"{progress_bar(len(kernels) - left, len(kernels))} compiling {titles}")
            elif not arguments.json:
                for kernel in (kernel for kernel in running if kernel not in announced):
                    print(f"Compiling {kernel.title}", file=sys.stderr, flush=True)
                    announced.add(kernel)

        built = build(kernels, arguments.workers or available_cores(), watch)
    seconds = monotonic() - began
    if arguments.json:
        listed = [{"name": k.title, "folder": str(k.folder), "was_cached": k not in built} for k in kernels]
        print_json({"kernels": listed, "seconds": round(seconds, 3)})
    else:
        places = " and ".join(sorted({str(kernel.folder.parent) for kernel in kernels if kernel.folder}))
        work = f"Compiled {plural(len(built), 'kernel')} in {seconds:.1f} s" if built else "Nothing to compile"
        print(plain(f"{work}. The code of {plural(len(kernels), 'kernel')} is kept in {places}."))
    return Exit.ANSWERED
