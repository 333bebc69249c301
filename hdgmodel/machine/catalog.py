"""Lists every kernel, so that `hdgmodel compile` can build them all ahead of their first use."""

from pkgutil import resolve_name
from typing import Any

from .kernels import Kernel

_SEARCH_ARGUMENTS = [
    "hdgmodel.solvers.search.driver:typical_arguments",
    "hdgmodel.solvers.search.driver:wide_arguments",
]
# The address of each kernel, and those of functions which return arguments of the types that it can be called with.
KERNELS = {
    "hdgmodel.solvers.search.driver:BUDGETED_SEARCH": _SEARCH_ARGUMENTS,
    "hdgmodel.solvers.search.driver:SEARCH": _SEARCH_ARGUMENTS,
    "hdgmodel.solvers.dynamics.moves.climber:ANNEALING": ["hdgmodel.solvers.dynamics.moves.driver:typical_arguments"],
    "hdgmodel.solvers.dynamics.blocks_and_trades.runs:BLOCKING": [
        "hdgmodel.solvers.dynamics.blocks_and_trades.driver:blocking_arguments"
    ],
    "hdgmodel.solvers.dynamics.blocks_and_trades.runs:TRADING": [
        "hdgmodel.solvers.dynamics.blocks_and_trades.driver:trading_arguments"
    ],
    "hdgmodel.solvers.sweep.compiled:SWEEP": ["hdgmodel.solvers.sweep.compiled:typical_arguments"],
}


def all_kernels() -> dict[Kernel, list[tuple[Any, ...]]]:
    """Imports every kernel, and maps it to sample arguments for each combination of types that it is called with."""
    return {resolve_name(address): [resolve_name(name)() for name in names] for address, names in KERNELS.items()}
