"""Builds expressions with Python's operators. `&`, `|` and `~` stand for and, or and not.

A term is only the text of an expression. It is checked when a game gets it. An agent is given by its name, or by
its label as `groups()` returns it, such as a node of a graph.

Example:
    >>> str((coalitions(share("red") > 0.5) <= 1) & ~together("a", "b"))
    'coalitions(share(red) > 0.5) <= 1 and not together(a, b)'
"""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from decimal import Decimal
from enum import IntEnum
from numbers import Integral, Real
from typing import Any, NamedTuple, NoReturn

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


class _Label(NamedTuple):
    """An agent or a color as Python has labelled it. Its name in the text can depend on the game."""

    label: Hashable


_Pieces = tuple[str | _Label, ...]


def _operand(value: Any, level: int) -> _Pieces:
    """Returns the text of a term, a number or a text, in parentheses if it binds less tightly than the level."""
    pieces: _Pieces
    if isinstance(value, Term):
        pieces = value._pieces
        binds = value._level
    elif isinstance(value, str):
        pieces = (value,)
        binds = _Level.TEXT
    elif isinstance(value, Integral) or is_truth(value):
        pieces = (str(int(value)),)
        binds = _Level.SIGN
    elif isinstance(value, Real | Decimal):
        text = number_text(value)
        pieces = (text,)
        binds = _Level.PRODUCT if "/" in text else _Level.SIGN
    else:
        raise InputError(f"expected a term, a number or a text, not {quoted(value)}")
    return pieces if binds >= level else ("(", *pieces, ")")


def _joined(level: int, *pieces: str | _Label) -> Term:
    term = Term("", level)
    term._pieces = pieces
    return term


def _operator(symbol: str, level: int, is_reflected: bool = False) -> Callable[[Term, Any], Term]:
    def apply(term: Term, other: Any) -> Term:
        left, right = (other, term) if is_reflected else (term, other)
        if symbol == "+" and isinstance(left, int) and left == 0:
            return term  # This is how sum() starts.
        # Side by side without parentheses, two comparisons would be a chain.
        left_level = level + 1 if level == _Level.COMPARISON else level
        return _joined(level, *_operand(left, left_level), f" {symbol} ", *_operand(right, level + 1))

    return apply


class Term:
    """An expression, or a part of one. `str()` gives its text."""

    __array_ufunc__ = None  # numpy's numbers then leave the operators to this class.

    def __init__(self, text: str, level: int = _Level.TEXT) -> None:
        self._pieces: _Pieces = (text,)
        self._level = level

    def _text_with(self, name_of: Mapping[Hashable, str]) -> str:
        """Returns the text for a game that has these names for its labels. Any other label is printed."""
        texts = []
        for piece in self._pieces:
            if isinstance(piece, _Label):
                name = name_of.get(piece.label, str(piece.label))
                texts.append(name_in_expression(name))
            else:
                texts.append(piece)
        return "".join(texts)

    def __str__(self) -> str:
        return self._text_with({})

    def __repr__(self) -> str:
        return f"Term({str(self)!r})"

    def __bool__(self) -> NoReturn:
        raise TypeError(
            f"{quoted(str(self))} has no truth value without an outcome. Write &, | and ~ for and, or and not, "
            "with comparisons in parentheses, and (a < b) & (b < c) for a < b < c"
        )

    def __invert__(self) -> Term:
        return _joined(_Level.NOT, "not ", *_operand(self, _Level.NOT))

    def __neg__(self) -> Term:
        return _joined(_Level.SIGN, "-", *_operand(self, _Level.ATOM))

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


Name = Hashable


def _refusal(name: object) -> InputError:
    hint = "; put * before a list of names" if isinstance(name, list | tuple | set) else ""
    return InputError(f"expected the name of an agent or a color, not {quoted(name)}{hint}")


def _name(name: Name) -> _Pieces:
    try:
        hash(name)
    except TypeError:  # Lists and terms are no labels.
        raise _refusal(name) from None
    return (_Label(name),)


def _names(agents: tuple[Name, ...]) -> list[_Pieces]:
    if len(agents) == 1 and isinstance(agents[0], tuple):
        raise _refusal(agents[0])  # A tuple can be a label, but one agent has nobody to be with.
    return list(map(_name, agents))


def _call(word: str, *arguments: _Pieces) -> Term:
    separated = [piece for argument in arguments for piece in (", ", *argument)]
    return _joined(_Level.ATOM, f"{word}(", *separated[1:], ")")


def together(*agents: Name) -> Term:
    """Holds if all these agents are in one coalition."""
    return _call("together", *_names(agents))


def apart(*agents: Name) -> Term:
    """Holds if no two of these agents are in one coalition."""
    return _call("apart", *_names(agents))


def sits(agent: Name, condition: Term | str) -> Term:
    """Holds if the agent's coalition meets the condition."""
    return _call("sits", _name(agent), _operand(condition, _Level.TEXT))


def every(condition: Term | str) -> Term:
    """Holds if all coalitions meet the condition, those of one agent too."""
    return _call("every", _operand(condition, _Level.TEXT))


def coalitions(condition: Term | str | None = None) -> Term:
    """Counts the coalitions that meet the condition, or all of them."""
    return _call("coalitions", () if condition is None else _operand(condition, _Level.TEXT))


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
