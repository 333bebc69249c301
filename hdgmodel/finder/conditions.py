"""Turns the condition on a move into literals, given a literal for each agent whom one of its numbers may count."""

from collections.abc import Callable
from functools import lru_cache

from hdgmodel.model.inequalities import normal_form
from hdgmodel.model.tree import And, Linear, Node, Or
from hdgmodel.model.votes import Tally

from .clauses import Clauses

Voters = Callable[[Tally], list[int]]
"""The tally is the number of these literals that hold. They are exact, so they may be negated."""


@lru_cache(1024)
def _opposite(node: Node) -> Node:
    return normal_form(node, is_negated=True)


def requirements(clauses: Clauses, node: Node, voters: Voters) -> list[int]:
    """Returns literals that together imply a condition in normal form, and that can all hold whenever it does."""
    if isinstance(node, And):
        return [literal for part in node.parts for literal in requirements(clauses, part, voters)]
    if isinstance(node, Or):
        ways = [clauses.all_of(requirements(clauses, part, voters)) for part in node.parts]
        return [clauses.at_least(ways, 1)]
    return _not_negative(clauses, node.difference, voters)


def _not_negative(clauses: Clauses, total: Linear, voters: Voters) -> list[int]:
    # Make every weight positive: -x is (not x) - 1.
    needed = -int(total.constant)
    weighted = []
    for term, weight in total.terms:
        if isinstance(term, Tally):
            literals = [literal if weight > 0 else -literal for literal in voters(term)]
        else:
            literals = [clauses.all_of(requirements(clauses, term if weight > 0 else _opposite(term), voters))]
        weighted += [(literal, abs(int(weight))) for literal in literals]
        if weight < 0:
            needed -= int(weight) * len(literals)

    # A veto needs every literal, and so no helper.
    if needed == sum(weight for _, weight in weighted):
        return [literal for literal, _ in weighted]
    return [clauses.weighing_at_least(weighted, needed)]
