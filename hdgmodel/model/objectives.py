"""Defines the objectives that an optimization can make least."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from hdgmodel.errors import InputError, NotApplicable, quoted, unknown

from .deviation import Deviation
from .expression import Expression
from .game import Game
from .oracle import Oracle
from .outcome import Outcome, members_of
from .preference import Cost


@dataclass(frozen=True, eq=False)
class Objective:
    """Defines one quantity to minimize. Objectives are compared by identity, so use the constants of this module."""

    name: str
    noun: str  # The wording for a sentence such as "The least total cost is 4".
    value_of: Callable[[Game, Outcome, list[Deviation]], Cost]
    """It computes the value from a game, an outcome and that outcome's deviations."""
    expression: Expression | None = None  # The user's own expression, if the objective is one.
    sign: int = 1
    """It is -1 if the user wants the largest value. Solvers then make its negation least."""

    @property
    def direction(self) -> str | None:
        """Returns "minimize" or "maximize" for the user's own expression."""
        if self.expression is None:
            return None
        return "minimize" if self.sign > 0 else "maximize"

    @property
    def kind(self) -> Objective:
        """Returns what a solver must declare in order to take this objective."""
        return self if self.expression is None else ANY_EXPRESSION


def count_deviators(deviations: list[Deviation]) -> int:
    """Counts the agents behind these deviations."""
    return sum(deviation.agents for deviation in deviations)


def _costs(game: Game, outcome: Outcome) -> Iterator[tuple[Cost, int]]:
    """Yields the cost of each class in each coalition, with the number of agents who pay it there."""
    for coalition in outcome:
        members = members_of(game, coalition)
        for index, rank in game.ranks_among(members, game.heads_of(members.items())).items():
            yield game.classes[index].preference.cost_of(rank), members[index] * coalition.copies


def total_cost(game: Game, outcome: Outcome) -> Cost:
    """Returns the sum of the costs of all agents."""
    return sum(cost * agents for cost, agents in _costs(game, outcome))


def worst_cost(game: Game, outcome: Outcome) -> Cost:
    """Returns the highest cost that any agent pays."""
    return max(cost for cost, _ in _costs(game, outcome))


DEVIATORS = Objective("deviators", "number of deviators", lambda game, outcome, found: count_deviators(found))
TOTAL_COST = Objective("total-cost", "total cost", lambda game, outcome, found: total_cost(game, outcome))
WORST_COST = Objective("worst-cost", "worst cost", lambda game, outcome, found: worst_cost(game, outcome))

# Stands for all of the users' own objectives in tables and declarations. No question has it itself.
ANY_EXPRESSION = Objective("given as an expression", "value", lambda game, outcome, found: NotImplemented)
COSTS = (TOTAL_COST, WORST_COST)
"""The costs choose among the stable outcomes; the deviators are counted in all partitions."""
OBJECTIVES = {objective.name: objective for objective in (DEVIATORS, *COSTS)}


def objective_named(name: object) -> Objective:
    """Returns the objective with this name, or raises `InputError`."""
    if not isinstance(name, str) or name not in OBJECTIVES:
        raise InputError(unknown("objective", name, OBJECTIVES))
    return OBJECTIVES[name]


def require_costs(game: Game) -> None:
    """Raises `NotApplicable` if some agent has an oracle that only compares, and so has no cost."""
    for group in game.classes:
        if isinstance(group.preference, Oracle) and not group.preference.has_key:
            raise NotApplicable(
                f"{quoted(group.entries[0].name)} has an Oracle, which only compares and so has no cost; "
                "give it a key function that returns a number"
            )


def may_cost_below_zero(game: Game) -> bool:
    """Tells whether some agent's costs have no known floor of 0, as with key functions."""
    return any(kind.least_cost != 0 for kind in game.preference_kinds)
