"""Sums and their comparisons, so that a constraint is written as in the manual: `total(seats) == 2 * copies`."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, NoReturn

Number = Any
"""A number is an unknown whole number from 0 up, in the engine's own form. Only its builder can look inside."""
Terms = Sequence[tuple[int, Number]]
"""Terms are pairs of a weight and a number, and stand for the weighted sum."""


class Sum:
    """A sum is a constant plus weighted numbers. Operators make new sums and comparisons, and add nothing to a model.

    A plain `int` beside an operator is a constant. So a `Number`, which may be an `int` too, must go through `of`.
    """

    __slots__ = ("constant", "terms")

    def __init__(self, terms: Terms = (), constant: int = 0) -> None:
        self.terms = terms
        self.constant = constant

    @staticmethod
    def of(*numbers: Number) -> Sum:
        """Returns the sum of these numbers."""
        return Sum([(1, number) for number in numbers])

    def __add__(self, other: Sum | int) -> Sum:
        other = _as_sum(other)
        return Sum([*self.terms, *other.terms], self.constant + other.constant)

    def __sub__(self, other: Sum | int) -> Sum:
        return self + -1 * other

    def __rmul__(self, factor: int) -> Sum:
        return Sum([(factor * weight, number) for weight, number in self.terms], factor * self.constant)

    def __le__(self, other: Sum | int) -> Comparison:
        return Comparison(self, _as_sum(other))

    def __ge__(self, other: Sum | int) -> Comparison:
        return Comparison(_as_sum(other), self)

    def __lt__(self, other: Sum | int) -> Comparison:
        return self <= other - 1

    def __eq__(self, other: Sum | int) -> Comparison:  # type: ignore[override]
        return Comparison(self, _as_sum(other), slack=0)

    def between(self, least: int, most: int) -> Comparison:
        """Returns `least <= self <= most`, which Python cannot chain."""
        return Comparison(self, _as_sum(most), slack=most - least)


class Comparison(NamedTuple):
    """A comparison says that `left <= right`. If `slack` is not None, the sides differ by at most that much."""

    left: Sum
    right: Sum
    slack: int | None = None

    def __bool__(self) -> NoReturn:
        # Python would read `a <= b <= c` as `(a <= b) and (b <= c)`, and lose the first half in silence.
        raise TypeError("a comparison of sums has no truth value; give it to a builder")


def _as_sum(value: Sum | int) -> Sum:
    return value if isinstance(value, Sum) else Sum((), value)


def total(sums: Iterable[Sum]) -> Sum:
    """Returns the Σ of the sums. Unlike a chain of `+`, it takes linear time."""
    terms: list[tuple[int, Number]] = []
    constant = 0
    for part in sums:
        terms += part.terms
        constant += part.constant
    return Sum(terms, constant)
