"""Parses the condition in `move(…)`, which is in the language of constraints."""

from typing import NoReturn

from hdgmodel.errors import quoted, unknown
from hdgmodel.model.tree import Node
from hdgmodel.model.votes import TALLIES, MoveCondition

from .condition_parser import PLAIN_NUMBER, Sum
from .expression_parser import MISPLACED, ExpressionParser

MOST_COMPARISONS = 100
DEEPEST = 8
"""The normal form can double with each comparison that stands inside another."""


class _MoveParser(ExpressionParser):
    noun = "condition"

    def operand(self) -> Node | Sum:
        if self.comparisons > MOST_COMPARISONS or self.depth > DEEPEST:
            self.fail(f"a condition on a move has at most {MOST_COMPARISONS} comparisons, nested {DEEPEST} deep")
        if self.token in TALLIES:
            return Sum("has", {TALLIES[self.advance()]: 1})
        if self.token in ("(", "-", "+") or PLAIN_NUMBER.fullmatch(self.token):
            return super().operand()
        return self.reject(self.token)

    def reject(self, token: str) -> NoReturn:
        if token in MISPLACED and not token.isalpha():
            self.fail(MISPLACED[token])
        if token.isidentifier() and token not in ("and", "or", "not"):
            self.fail(unknown("word", token, TALLIES))
        self.fail(f"expected a number or one of {', '.join(TALLIES)}, found {quoted(token) if token else 'the end'}")


def parse_move_condition(text: str) -> MoveCondition:
    parser = _MoveParser(text, colors=(), agents={}, is_recorded=False)
    tree = parser.as_condition(parser.disjunction())
    parser.expect("")
    return MoveCondition.of(tree)
