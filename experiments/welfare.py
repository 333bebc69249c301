"""The most welfare by `auto` within 10 s, on published matrices and beside a plain annealer. It keeps no records.

python experiments/welfare.py matrices FILE...
python experiments/welfare.py tables SEED...

A file is an instance of CP-Lib, whose published value counts each pair once. `tables` seats the 64 agents of an
additive game with random values at 8 tables of 8.
"""

import sys
from pathlib import Path

import numba
import numpy as np

import hdgmodel

SECONDS = 10
TABLES = SEATS = 8
LARGEST_VALUE = 5
HOTTEST = 8.0
COLDEST = 1.0
SWAPS = 200_000_000


def read_triangle(path: str) -> np.ndarray:
    agents, *upper = map(int, Path(path).read_text().split())
    values = np.zeros((agents, agents), int)
    values[np.triu_indices(agents, 1)] = upper
    return values + values.T


def by_auto(values: np.ndarray, **bounds: int) -> tuple[int, str]:
    game = hdgmodel.Game.from_values(values, **bounds)
    result = hdgmodel.optimize(game, stability="none", minimize="total_cost", time_limit=SECONDS)
    return int(-result.value), f"{result.status}, from {result.solver}"


@numba.njit
def by_swaps(values: np.ndarray, seed: int) -> int:
    """Anneals by random swaps, in one run."""
    np.random.seed(seed)
    both_ways = values + values.T
    agents = len(values)
    table_of = np.arange(agents) // SEATS
    sums = both_ways.reshape(TABLES, SEATS, agents).sum(axis=1)  # [table, agent]
    welfare = best = sum([sums[table_of[agent], agent] for agent in range(agents)]) // 2

    temperature = HOTTEST
    cooling = (COLDEST / HOTTEST) ** (1 / SWAPS)
    for _ in range(SWAPS):
        temperature *= cooling
        a = np.random.randint(agents)
        b = np.random.randint(agents)
        here = table_of[a]
        there = table_of[b]
        gain = sums[there, a] - sums[here, a] + sums[here, b] - sums[there, b] - 2 * both_ways[a, b]
        if here == there or np.random.random() >= np.exp(gain / temperature):
            continue
        change = both_ways[b] - both_ways[a]
        sums[here] += change
        sums[there] -= change
        table_of[a] = there
        table_of[b] = here
        welfare += gain
        best = max(best, welfare)
    return best


def main(kind: str, *items: str) -> None:
    for item in items:
        if kind == "matrices":
            welfare, how = by_auto(read_triangle(item))
            print(f"{Path(item).stem}: {welfare // 2:,} ({how})", flush=True)
            continue
        agents = TABLES * SEATS
        values = np.random.default_rng(int(item)).integers(-LARGEST_VALUE, LARGEST_VALUE + 1, (agents, agents))
        np.fill_diagonal(values, 0)
        welfare, how = by_auto(values, min_size=SEATS, max_size=SEATS)
        print(f"seed {item}: auto {welfare} ({how}), annealer {by_swaps(values, int(item))}", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
