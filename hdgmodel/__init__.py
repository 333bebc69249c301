"""Stable outcomes of hedonic diversity games. The names in `__all__` are the public interface."""

from hdgmodel.solvers.protocol import NO_OUTCOME

from . import terms
from .api import (
    analyze,
    check,
    count,
    encode,
    enumerate_outcomes,
    evaluate,
    explain,
    export,
    list_solvers,
    optimize,
    seat,
    smallest,
    solve,
    table,
    verify,
)
from .errors import HdgError, InputError, InternalError, NotApplicable
from .formats.doubts import GameWarning
from .formats.games.game_reader import load
from .harness.families.catalog import generate, register_family
from .model.game import Game
from .model.oracle import Oracle
from .model.outcome import Coalition
from .results.answers import CheckResult, CountResult, Explanation, OptimizeResult, SolveResult, VerifyResult
from .results.smallest import SmallestResult
from .runtime.enumeration import Enumeration
from .runtime.user_solvers import register_solver
from .seating.plan import SeatingPlan
from .tasks.open_model import OpenModel

__version__ = "0.5.0"

__all__ = [
    "NO_OUTCOME",
    "CheckResult",
    "Coalition",
    "CountResult",
    "Enumeration",
    "Explanation",
    "Game",
    "GameWarning",
    "HdgError",
    "InputError",
    "InternalError",
    "NotApplicable",
    "OpenModel",
    "OptimizeResult",
    "Oracle",
    "SeatingPlan",
    "SmallestResult",
    "SolveResult",
    "VerifyResult",
    "analyze",
    "check",
    "count",
    "encode",
    "enumerate_outcomes",
    "evaluate",
    "explain",
    "export",
    "generate",
    "list_solvers",
    "load",
    "optimize",
    "register_family",
    "register_solver",
    "seat",
    "smallest",
    "solve",
    "table",
    "terms",
    "verify",
]
