"""Lowers the thresholds that only large games reach, so that small games take the paths behind them."""

import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pkgutil import resolve_name
from random import Random
from unittest.mock import patch

# Each threshold, named where it is read, with its low value. It must choose between two ways to the same answer.
# A constant that a kernel reads has no place here: it is compiled in.
THRESHOLDS: dict[str, object] = {
    # Conflicts and other effort.
    "solvers.encodings.sat.minimizing.CONFLICTS_PER_IMPROVEMENT": 1,
    "solvers.encodings.sat.minimizing.SOLUTIONS_BEFORE_CORES": 1,
    "solvers.exact.search.driver.EFFORT_PER_SLICE": 1,
    "solvers.exact.search.cover.driver.EFFORT_PER_SLICE": 1,
    "solvers.exact.search.cover.driver.BATCHES": 1,
    "solvers.exact.search.certifying.reasons.SETS_TRIED": 1,
    "solvers.exact.sweep.backend.EFFORT_BETWEEN_LOOKS": 1,
    "solvers.exact.sweep.compiled.EFFORT_PER_SLICE": 1,
    "solvers.exact.pricing.bounds.FIRST_SEATS_PER_CLASS": 1,
    "solvers.exact.pricing.bounds.COLUMNS_KEPT": 1,
    "solvers.exact.pricing.program.COLUMNS_PER_ROUND": 1,
    # Sizes of tables.
    "solvers.shared.shapes.sizing.CELLS_PER_LISTED_ITEM": 1,
    "solvers.shared.shapes.sizing.MOST_CELLS_FOR_LISTS": 0,
    "solvers.shared.shapes.own_color.MOST_GRID_RANKS": 0,
    "solvers.shared.shapes.own_color.CELLS_PER_BLOCK": 0,
    "solvers.shared.shapes.tolerated.BLOCK": 4,
    "solvers.shared.shapes.tolerated.SAMPLE": 4,
    "solvers.shared.shapes.probing.MOST_SHAPES": 0,
    "solvers.shared.shapes.probing.LEAST_PROGRESS": 1,
    "solvers.shared.shapes.probing.HOSTS_ON_TRIAL": 2,
    "solvers.shared.shapes.cases.LEAST_LOSS": 0,
    "solvers.shared.shapes.strict_core.table.FIRST_BLOCKERS": 3,
    "solvers.shared.shapes.sizing.MOST_COLORS_FOR_NARROWING": 2,
    "solvers.shared.shapes.strict_core.table.MOST_CELLS_WITHOUT_DISTANCES": 0,
    "solvers.shared.shapes.strict_core.distances.CELLS_PER_BLOCK": 1,
    "solvers.shared.shapes.strict_core.narrowing.NEAREST_ROWS": 2,
    "solvers.shared.shapes.strict_core.narrowing.MOST_CELLS_OF_ENVY": 50,
    "solvers.encodings.casework.MOST_ROWS_PROBED_WHOLE": 5,
    "solvers.encodings.casework.MOST_SEATS_UNSPLIT": 0,
    "solvers.local.mixing.relaxation.MOST_SIZE_VALUE_PAIRS": 0,
    "model.definitions.blocking.FEW_PALETTES": 0,
    "model.definitions.boxes.CELLS_PER_BATCH": 1000,
    "model.definitions.boxes.POINTS_SORTED_AT_ONCE": 1,
    "model.definitions.boxes.COLORS_SPLIT_AT_ONCE": 1,
    # Crowds.
    "solvers.shared.shapes.sizing.CROWD_PER_CLASS": 0,
    "solvers.shared.shapes.sizing.CROWD_PER_SEAT": 0,
    "solvers.exact.search.crowds.MOST_FRACTIONAL_SEATS": 0,
    "solvers.encodings.cpsat.model.LARGE_NUMBER": 0,
    # Stages and large numbers.
    "solvers.encodings.goals.MOST_BITS_PER_STAGE": 1,
    "solvers.encodings.sat.builder.LARGEST_UNARY_SUM": 0,
    "solvers.encodings.sat.builder.MOST_UNARY_CASES": 0,
    "solvers.shared.shapes.ranks.LARGEST_IN_64_BITS": 0,
    "solvers.shared.shapes.tolerated.LARGEST_IN_64_BITS": 0,
    "solvers.shared.shapes.tolerated.ROUNDED_SPAN": 2,
    "solvers.shared.shapes.vacancies.MOST_NUMBERED_VECTORS": 0,
    "solvers.exact.search.crowds.LARGEST_SIZE_IN_64_BITS": 0,
    "model.definitions.offers.LARGEST_NUMBER": 0,
    "model.definitions.distances.LARGEST_IN_64_BITS": 0,
    # Lazy refinement.
    "solvers.encodings.knowledge.PALETTES_ASKED_AT_ONCE": 0,
    "solvers.encodings.pairs.blockers.LISTED_AT_ONCE": 0,
    # Local search.
    "solvers.local.dynamics.backend.MOST_AGENTS_UNCOMPILED": 0,
    "solvers.local.dynamics.backend.STEPS_BEFORE_LOADING": 1,
    "solvers.local.dynamics.backend.CELLS_AT_ONCE": 0,
    "solvers.local.dynamics.deviators.catalog.MOST_LISTED_BLOCKS": 0,
    "solvers.local.dynamics.scores.LARGEST_EXACT": 0,
    "solvers.local.dynamics.blocks_and_trades.reach.CELLS_OF_TABLES": (50, 10**6),
    "solvers.local.dynamics.blocks_and_trades.runs.NEW_BLOCKERS": 1,
    # The choices of `auto` and of the engines' names.
    "runtime.profile.TINY_GAME": 0,
    "runtime.profile.SMALL_GAME": 0,
    "runtime.profile.AGENTS_WITHOUT_RELATED": 0,
    "runtime.profile.MOST_AGENTS_BY_CLASSES": 0,
    "runtime.profile.SMALL_FOR_MAXSAT": 0,
    "runtime.profile.AGENTS_FOR_PROOFS": 0,
    "runtime.profile.AGENTS_FOR_BOUNDS": 0,
    "runtime.profile.AGENTS_IN_UNARY": 0,
    "runtime.profile.FEW_COLORS": 1,
    "runtime.profile.SHAPES_THAT_ALWAYS_SUIT": 0,
    "runtime.profile.SHAPES_PER_PAIR_OF_AGENTS": 0,
    "runtime.profile.SHAPES_FOR_A_RIVAL": 0,
    "runtime.profile.SHAPES_BESIDE_PAIRS": 0,
    "runtime.profile.CELLS_FOR_OPTIMUM": 0,
    "runtime.profile.CELLS_FOR_ENCODING": 0,
    "runtime.profile.CELLS_FOR_SEARCH": 0,
    "runtime.profile.CELLS_FOR_PEAKED_SEARCH": 0,
}
SHARES_LOWERED = (1, 2 / 3, 1 / 3)
"""One threshold can hide the path behind another, so some games lower only a part of them."""
ONE_GAME_IN = 3
MOST_AGENTS_TO_LOWER = 12
"""On larger games, the paths behind low thresholds can take very long."""


def thresholds_of(lowering: int | None) -> list[str]:
    """Returns the thresholds that a seed lowers. Each is drawn by its name, so a new one changes no other's draw."""
    if lowering is None:
        return []
    share = SHARES_LOWERED[lowering % len(SHARES_LOWERED)]
    return [name for name in THRESHOLDS if Random(f"{lowering} {name}").random() < share]


def import_thresholds() -> None:
    """Imports their modules, so that no forked process has to. One that does not exist raises an error."""
    for name in THRESHOLDS:
        resolve_name(f"hdgmodel.{name}")


@contextmanager
def lowered(names: Iterable[str]) -> Iterator[None]:
    """Lowers these thresholds in this process and in those that it forks."""
    with ExitStack() as stack:
        for name in names:
            stack.enter_context(patch(f"hdgmodel.{name}", THRESHOLDS[name]))
        yield


def lowering_of_seed(seed: int) -> int | None:
    """Returns the lowering of the game that is generated from this seed. Most games have none."""
    return None if seed % ONE_GAME_IN else seed // ONE_GAME_IN


def file_ending(lowering: int | None) -> str:
    """A saved game has its lowering in its file name, so that the fault shows again."""
    return ".json" if lowering is None else f".lowered-{lowering}.json"


def lowering_of_file(path: str) -> int | None:
    """Reads what `file_ending` has written."""
    ending = re.search(r"\.lowered-(-?[0-9]+)\.json$", path)
    return int(ending[1]) if ending else None
