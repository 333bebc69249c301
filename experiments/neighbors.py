"""Asks the neighbors of the grid's questions, to find those that stay open beside an answered one.

python experiments/neighbors.py AGENTS SEED SECONDS

The neighbors of a question are the same with a constraint that always holds, with one more bound, and its count.
The bound is a `max_coalitions` of nine tenths of what the sizes allow, if that leaves a partition.
"""

import sys
from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import hdgmodel
from hdgmodel.harness.bench.experiment import load_experiment
from hdgmodel.runtime.registry import warm_up

GRID = Path(__file__).with_name("grid.yaml")


def questions(agents: int, seed: int) -> Iterator[tuple[str, hdgmodel.Game, str, str]]:
    """Yields each question of the grid once, at this size and seed: a label, the game, a concept and moves."""
    runs = {(run.group, run.stability, run.moves): run.instance for run in load_experiment(GRID)}
    for (group, stability, moves), instance in runs.items():
        game = hdgmodel.generate(instance["family"], agents, seed, **instance["parameters"])
        yield f"{group}; {stability}; {moves}", game, stability, moves


def neighbors(game: hdgmodel.Game) -> dict[str, tuple[Callable[..., Any], hdgmodel.Game]]:
    bounds = game.bounds
    fewest = -(-game.size // (bounds.max_size or game.size))
    most = game.size // (bounds.min_size or 1)
    return {
        "constraint": (hdgmodel.solve, game.with_constraints(f"coalitions(size > 2) <= {game.size}")),
        "bound": (hdgmodel.solve, game.with_bounds(max_coalitions=max(fewest, most * 9 // 10))),
        "count": (hdgmodel.count, game),
    }


def main(agents: int, seed: int, seconds: int) -> None:
    warm_up(["auto"])
    asked: Counter[tuple[str, str]] = Counter()
    answered: Counter[tuple[str, str]] = Counter()
    for label, game, stability, moves in questions(agents, seed):
        status = hdgmodel.solve(game, stability, moves=moves, time_limit=seconds).status
        line = f"{label:72} {status:8}"
        for name, (call, neighbor) in neighbors(game).items() if status != "unknown" else ():
            result = call(neighbor, stability, moves=moves, time_limit=seconds)
            asked[status, name] += 1
            answered[status, name] += result.status != "unknown"
            line += f" {name} " + ("  OPEN" if result.status == "unknown" else f"{result.seconds:4.1f} s")
        print(line, flush=True)
    for (status, name), number in sorted(asked.items()):
        print(f"beside {status}: {name} is answered in {answered[status, name]} of {number}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
