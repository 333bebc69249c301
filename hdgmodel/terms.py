"""Builds expressions with Python's operators. `&`, `|` and `~` stand for and, or and not.

A term is only the text of an expression. It is checked when a game gets it.

Example:
    >>> str((coalitions(share("red") > 0.5) <= 1) & ~together("a", "b"))
    'coalitions(share(red) > 0.5) <= 1 and not together(a, b)'
"""

from __future__ import annotations

from collections.abc import Callable
from decimal import Decimal
from enum import IntEnum
from numbers import Integral, Real
from typing import Any, NoReturn

from .errors import InputError, quoted
from .floats import is_truth, number_text
from .text import name_in_expression

__all__ = [
    "Term",
    "apart",
    "coalitions",
    "cost",
    "every",
    "has",
    "heads",
    "share",
    "sits",
    "size",
    "together",
    "total_cost",
    "worst_cost",
]

_Level = IntEnum("_Level", "TEXT OR AND NOT COMPARISON SUM PRODUCT SIGN ATOM")
"""How tightly the outermost operator of a text binds."""


def _operand(value: Any, level: int) -> str:
    """Returns the text of a term, a number or a text, in parentheses if it binds less tightly than the level."""
    if isinstance(value, Term):
        text = value._text
        binds = value._level
    elif isinstance(value, str):
        text = value
        binds = _Level.TEXT
    elif isinstance(value, Integral) or is_truth(value):
        text = str(int(value))
        binds = _Level.SIGN
    elif isinstance(value, Real | Decimal):
        text = number_text(value)
        binds = _Level.PRODUCT if "/" in text else _Level.SIGN
    else:
        raise InputError(f"expected a term, a number or a text, not {quoted(value)}")
    return text if binds >= level else f"({text})"


def _operator(symbol: str, level: int, is_reflected: bool = False) -> Callable[[Term, Any], Term]:
    def apply(term: Term, other: Any) -> Term:
        left, right = (other, term) if is_reflected else (term, other)
        if symbol == "+" and isinstance(left, int) and left == 0:
            return term  # This is how sum() starts.
        # Side by side without parentheses, two comparisons would be a chain.
        left_level = level + 1 if level == _Level.COMPARISON else level
        return Term(f"{_operand(left, left_level)} {symbol} {_operand(right, level + 1)}", level)

    return apply


class Term:
    """An expression, or a part of one. `str()` gives its text."""

    __array_ufunc__ = None  # numpy's numbers then leave the operators to this class.

    def __init__(self, text: str, level: int = _Level.TEXT) -> None:
        self._text = text
        self._level = level

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return f"Term({self._text!r})"

    def __bool__(self) -> NoReturn:
        raise TypeError(
            f"{quoted(self._text)} has no truth value without an outcome. Write &, | and ~ for and, or and not, "
            "with comparisons in parentheses, and (a < b) & (b < c) for a < b < c"
        )

    def __invert__(self) -> Term:
        return Term(f"not {_operand(self, _Level.NOT)}", _Level.NOT)

    def __neg__(self) -> Term:
        return Term(f"-{_operand(self, _Level.ATOM)}", _Level.SIGN)

    __or__ = _operator("or", _Level.OR)
    __ror__ = _operator("or", _Level.OR, True)
    __and__ = _operator("and", _Level.AND)
    __rand__ = _operator("and", _Level.AND, True)
    __add__ = _operator("+", _Level.SUM)
    __radd__ = _operator("+", _Level.SUM, True)
    __sub__ = _operator("-", _Level.SUM)
    __rsub__ = _operator("-", _Level.SUM, True)
    __mul__ = _operator("*", _Level.PRODUCT)
    __rmul__ = _operator("*", _Level.PRODUCT, True)
    __truediv__ = _operator("/", _Level.PRODUCT)
    __lt__ = _operator("<", _Level.COMPARISON)
    __le__ = _operator("<=", _Level.COMPARISON)
    __gt__ = _operator(">", _Level.COMPARISON)
    __ge__ = _operator(">=", _Level.COMPARISON)
    __eq__ = _operator("==", _Level.COMPARISON)  # type: ignore[assignment]
    __ne__ = _operator("!=", _Level.COMPARISON)  # type: ignore[assignment]


Name = str | int


def _name(name: Name) -> str:
    if not isinstance(name, str | Integral) or isinstance(name, bool):
        hint = "; put * before a list of names" if isinstance(name, list | tuple | set) else ""
        raise InputError(f"expected the name of an agent or a color, not {quoted(name)}{hint}")
    return name_in_expression(str(name))


def _call(word: str, *arguments: str) -> Term:
    return Term(f"{word}({', '.join(arguments)})", _Level.ATOM)


def together(*agents: Name) -> Term:
    """Holds if all these agents are in one coalition."""
    return _call("together", *map(_name, agents))


def apart(*agents: Name) -> Term:
    """Holds if no two of these agents are in one coalition."""
    return _call("apart", *map(_name, agents))


def sits(agent: Name, condition: Term | str) -> Term:
    """Holds if the agent's coalition meets the condition."""
    return _call("sits", _name(agent), _operand(condition, _Level.TEXT))


def every(condition: Term | str) -> Term:
    """Holds if all coalitions meet the condition, those of one agent too."""
    return _call("every", _operand(condition, _Level.TEXT))


def coalitions(condition: Term | str | None = None) -> Term:
    """Counts the coalitions that meet the condition, or all of them."""
    return _call("coalitions", "" if condition is None else _operand(condition, _Level.TEXT))


def cost(agent: Name) -> Term:
    """Stands for what the agent pays."""
    return _call("cost", _name(agent))


def share(color: Name) -> Term:
    """Stands for the share of a color in a coalition. It belongs in a condition."""
    return _call("share", _name(color))


def has(color: Name) -> Term:
    """Holds if a coalition has an agent of the color. It belongs in a condition."""
    return _call("has", _name(color))


def heads(color: Name) -> Term:
    """Counts the agents of a color in a coalition. It belongs in a condition."""
    return _call("heads", _name(color))


size = Term("size", _Level.ATOM)
"""Counts the agents of a coalition. It belongs in a condition."""
total_cost = Term("total_cost", _Level.ATOM)
"""Stands for what all agents pay together."""
worst_cost = Term("worst_cost", _Level.ATOM)
"""Stands for the most that an agent pays."""
