"""What an optimization makes least."""

from collections.abc import Callable
from dataclasses import dataclass

from hdgmodel.errors import InputError, unknown

from .deviation import Deviation
from .game import Game
from .outcome import Outcome


@dataclass(frozen=True, eq=False)
class Objective:
    name: str
    value_of: Callable[[Game, Outcome, list[Deviation]], int]


def count_deviators(deviations: list[Deviation]) -> int:
    return sum(deviation.agents for deviation in deviations)


DEVIATORS = Objective("deviators", lambda game, outcome, deviations: count_deviators(deviations))

OBJECTIVES = {objective.name: objective for objective in (DEVIATORS,)}


def objective_named(name: object) -> Objective:
    if not isinstance(name, str) or name not in OBJECTIVES:
        raise InputError(unknown("objective", name, OBJECTIVES))
    return OBJECTIVES[name]
