"""Stable outcomes of hedonic diversity games. The names in `__all__` are the public interface."""

from .api import analyze, check, count, enumerate_outcomes, explain, export, list_solvers, optimize, solve
from .errors import InputError, InternalError, NotApplicable
from .formats.game_reader import load
from .model.game import Game
from .model.preference import Oracle
from .solvers.job import NO_OUTCOME
from .solvers.registry import register_solver

__version__ = "0.1.0"

__all__ = [
    "NO_OUTCOME",
    "Game",
    "InputError",
    "InternalError",
    "NotApplicable",
    "Oracle",
    "analyze",
    "check",
    "count",
    "enumerate_outcomes",
    "explain",
    "export",
    "list_solvers",
    "load",
    "optimize",
    "register_solver",
    "solve",
]
