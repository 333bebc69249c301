"""Times calls on games of 8 to 20 agents in one process, as a test of a conjecture would make them.

python experiments/small_calls.py SEED [SOLVER...]

A cell is the geometric mean in milliseconds, over one game of each kind and size. Every call is made twice before, on
another game, so that all is imported. Only the public functions are used, so it also runs with an earlier release.
"""

import sys
import warnings
from collections.abc import Callable
from statistics import geometric_mean
from time import perf_counter
from typing import Any

from kinds import make

import hdgmodel

TIME_LIMIT = 1
"""Some of these games have millions of outcomes to count."""
KINDS = [
    # A kind of preference, and the colors.
    ("uniform", 2),
    ("peaked", 2),
    ("ideals", 3),
    ("quotas", 3),
    ("tables", 3),
    ("roommates", None),
    ("additive", None),
]
TASKS: dict[str, Callable[..., Any]] = {
    "solve": hdgmodel.solve,
    "count": hdgmodel.count,
    "enumerate": lambda *arguments: list(hdgmodel.enumerate_outcomes(*arguments, limit=10)),
    "deviators": lambda game, *arguments: hdgmodel.optimize(game, "deviators", *arguments),
    "total-cost": lambda game, *arguments: hdgmodel.optimize(game, "total-cost", *arguments),
}
QUESTIONS = [
    # A task, a concept, the sizes for auto, and those for an engine. Beyond them, an engine takes tenths of a second.
    ("solve", "nash", (8, 14, 20), (8, 14)),
    ("solve", "individual", (8, 14, 20), (8, 12)),
    ("solve", "contractual-nash", (8, 14, 20), (8, 10)),
    ("solve", "core", (8, 14, 20), (8, 10)),
    ("solve", "strict-core", (8, 14), (8, 10)),
    ("solve", "swap", (8, 14, 20), (8,)),
    ("solve", "envy-free", (8, 14, 20), (8, 14)),
    ("count", "nash", (8, 14), (8,)),
    ("enumerate", "nash", (8, 14, 20), (8, 14)),
    ("deviators", "nash", (8, 12), (8,)),
    ("total-cost", "nash", (8, 14), (8,)),
]


def milliseconds(task: str, stability: str, solver: str, sizes: tuple[int, ...], seed: int) -> float:
    times = []
    for kind, colors in KINDS:
        try:
            for _ in range(2):
                TASKS[task](make(kind, 8, 0, colors), stability, solver, TIME_LIMIT)
        except hdgmodel.NotApplicable:
            continue
        for size in sizes:
            game = make(kind, size, seed, colors)
            began = perf_counter()
            TASKS[task](game, stability, solver, TIME_LIMIT)
            times.append(1000 * (perf_counter() - began))
    return geometric_mean(times)


def main(seed: int, solvers: list[str]) -> None:
    warnings.simplefilter("ignore", hdgmodel.GameWarning)
    print(f"{'':28}" + "".join(f"{solver:>13}" for solver in solvers))
    for task, stability, for_auto, for_engine in QUESTIONS:
        cells = [milliseconds(task, stability, one, for_auto if one == "auto" else for_engine, seed) for one in solvers]
        print(f"{task:11}{stability:17}" + "".join(f"{cell:13.1f}" for cell in cells), flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2:] or ["auto", "cpsat", "sat", "asp"])
