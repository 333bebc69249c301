"""Cross-checks small games with drawn constraints, each with lowered thresholds. It fails on any disagreement.

python experiments/thresholds.py FIRST_SEED LAST_SEED [FOLDER]    shrunk games go to the folder, or to disagreements
"""

import sys
from collections import Counter, defaultdict
from functools import partial
from random import Random
from typing import Any

from hdgmodel.cli.commands.crosscheck import EVERY_STABILITY
from hdgmodel.formats.games.game_reader import read_game_quietly
from hdgmodel.harness.crosscheck.campaign import Asked, Source, crosscheck
from hdgmodel.harness.crosscheck.cases import Case
from hdgmodel.harness.crosscheck.trials import Setup
from hdgmodel.harness.families.catalog import generate_document
from hdgmodel.model.moves import MOVES
from hdgmodel.model.objectives import OBJECTIVES
from hdgmodel.runtime.registry import SOLVERS

SECONDS = 5
GAMES_IN_A_BATCH = 10
FAMILIES = [("mixed", 5)] * 4 + [("mixed", 6), ("peaked", 5), ("own-color", 4), ("uniform", 4), ("ideals", 5)]
GIVEN_BY_VALUES = [("additive", 4), ("fractional", 4)]
# Each batch holds one solver against the reference. Those that take longer get fewer batches.
TURNS = ["sat-shape", "sat-assign", "search", "cpsat-shape", "asp-shape"] * 3
TURNS += ["cpsat-assign", "asp-assign", "cpsat-pairs", "dynamics", "auto"]


def generated(family: str, size: int, seed: int) -> Case:
    return Case(read_game_quietly(generate_document(family, size, seed)))


def check_batch(seeds: range, folder: str) -> dict[str, Any]:
    solver = TURNS[seeds[0] // GAMES_IN_A_BATCH % len(TURNS)]
    sources = []
    for seed in seeds:
        families = GIVEN_BY_VALUES if solver == "cpsat-pairs" else FAMILIES + GIVEN_BY_VALUES
        family, size = Random(seed).choice(families)
        sources.append(Source(f"{family} {size}, seed {seed}", partial(generated, family, size, seed), lowering=seed))
    stabilities = [stability for stability in EVERY_STABILITY if takes(solver, stability)]
    asked = Asked(stabilities, list(MOVES), sample=1, draws_expressions=True)
    # Listed twice, the deviators are counted in half of the games.
    objectives = ["deviators", *OBJECTIVES]
    return crosscheck(sources, asked, Setup.of([solver], time_limit=SECONDS, objectives=objectives), folder)


def takes(solver: str, stability: str) -> bool:
    return set(stability.split(",")) <= set(SOLVERS[solver].stabilities)


def main(first_seed: str, last_seed: str, folder: str = "disagreements") -> int:
    seeds = range(int(first_seed), int(last_seed) + 1)
    totals: Counter[str] = Counter()
    runs: defaultdict[str, Counter[str]] = defaultdict(Counter)
    for start in range(0, len(seeds), GAMES_IN_A_BATCH):
        summary = check_batch(seeds[start : start + GAMES_IN_A_BATCH], folder)
        for fault in summary["disagreements"]:
            print(f"{fault['source']}: {fault['text']}\n  {fault['rerun']}")
        for solver, endings in summary["runs"].items():
            runs[solver].update(endings)
        totals.update(games=summary["games"], confirmed=summary["confirmed"], faults=len(summary["disagreements"]))
        print(dict(totals), flush=True)
    for solver, endings in runs.items():
        print(solver, dict(endings))
    return 1 if totals["faults"] else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
