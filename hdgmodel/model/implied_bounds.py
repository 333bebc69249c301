"""Finds the bounds that constraints imply, such as `max_size` in `every(size <= 4)`. Solvers build less within bounds.

A constraint never restricts a deviation, so a bound is implied only where the kind of moves ignores it.
"""

from collections.abc import Iterator
from dataclasses import replace

from .expression import Coalitions, Every, Size, conjuncts
from .moves import IGNORED_UNDER
from .question import Question
from .tree import Compare, Linear, Node

NONTRIVIAL = Coalitions(Compare(Linear(((Size(), 1),), -2), ">="))
CEILINGS = {Size(): "max_size", Coalitions(): "max_coalitions", NONTRIVIAL: "max_nontrivial"}


def _bounds_in(conjunct: Node) -> Iterator[tuple[str, int]]:
    match conjunct.condition if isinstance(conjunct, Every) else conjunct:
        case Compare(Linear(((term, 1 | -1 as sign),), constant), ">=" | "==" as relation) if term in CEILINGS:
            number = int(-sign * constant)
            if sign < 0 or relation == "==":
                yield CEILINGS[term], number
            if term == Size() and (sign > 0 or relation == "=="):
                yield "min_size", number


def implied_bounds(question: Question) -> dict[str, int]:
    """Returns bounds that hold in every outcome that meets the constraints, and that change no deviation."""
    bounds: dict[str, int] = {}
    if question.game.constraint_kinds & {Every, Compare}:
        given = question.game.bounds.to_dict()
        ignored = {name for names, under in IGNORED_UNDER.items() if question.moves in under for name in names}
        for conjunct in conjuncts(question.game.constraints):
            for name, number in _bounds_in(conjunct):
                if name in ignored and number > 0:
                    tighter = max if name == "min_size" else min
                    bounds[name] = tighter(number, bounds.get(name, given.get(name, number)))
    return bounds


def with_implied_bounds(question: Question) -> Question:
    """Returns a question with the same outcomes and deviations. It keeps the constraints, for the checker."""
    bounds = implied_bounds(question)
    return replace(question, game=question.game.with_bounds(**bounds)) if bounds else question
