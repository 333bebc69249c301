"""Lists every kernel, so that `hdgmodel compile` can build them all ahead of their first use."""

from pkgutil import resolve_name
from typing import Any

from .kernels import Kernel

# The address of each kernel, and that of a function which returns arguments of the usual types.
KERNELS = {
    "hdgmodel.solvers.search.driver:BUDGETED_SEARCH": "hdgmodel.solvers.search.driver:typical_arguments",
    "hdgmodel.solvers.search.driver:SEARCH": "hdgmodel.solvers.search.driver:typical_arguments",
    "hdgmodel.solvers.dynamics.compiled.climber:ANNEALING": (
        "hdgmodel.solvers.dynamics.compiled.driver:typical_arguments"
    ),
    "hdgmodel.solvers.dynamics.tabled.runs:BLOCKING": "hdgmodel.solvers.dynamics.tabled.driver:blocking_arguments",
    "hdgmodel.solvers.dynamics.tabled.runs:TRADING": "hdgmodel.solvers.dynamics.tabled.driver:trading_arguments",
    "hdgmodel.solvers.sweep.compiled:SWEEP": "hdgmodel.solvers.sweep.compiled:typical_arguments",
}


def all_kernels() -> dict[Kernel, tuple[Any, ...]]:
    """Imports every kernel, and maps it to arguments of the types that it is usually called with."""
    return {resolve_name(address): resolve_name(arguments)() for address, arguments in KERNELS.items()}
