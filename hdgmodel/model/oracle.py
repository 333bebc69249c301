"""Wraps Python functions as preferences, and refuses those that are seen to describe no order."""

from __future__ import annotations

from bisect import insort
from collections.abc import Callable, Mapping, Set
from copy import copy
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cmp_to_key
from itertools import accumulate, pairwise
from numbers import Rational
from typing import Any, NoReturn

from hdgmodel.errors import InputError, InternalError, NotApplicable, quoted
from hdgmodel.floats import float_meaning, is_finite_float, is_truth
from hdgmodel.text import agents_text, heads_text

from .palette import GivenColors, Heads, Palette, Shares, palette_of
from .preference import Cost, Preference

PALETTES_TESTED_FOR_CYCLES = 12
"""Every pair of these is compared, so testing all palettes would square the number of calls."""


class NoOrder(InputError, InternalError):
    """A Python preference is no weak order. Programs may catch this as the crash of an oracle, too."""


@dataclass(slots=True)
class _Opinion:
    """Holds a coalition as one agent sees it, with the value that a key function gave it."""

    oracle: Oracle
    heads: Heads
    color: str
    shares: Shares
    key: Any = None

    def text(self) -> str:
        """Returns the coalition in words."""
        names = self.oracle._agent_of_color
        return f"{{{agents_text(self.heads, names)}}}" if names else heads_text(self.heads)

    def refuse(self, fault: str, other: _Opinion | None = None) -> NoReturn:
        """Raises `NoOrder` with this fault, naming the agent, this coalition and any other."""
        name = self.oracle._agents.get(self.color)
        agent = f"an agent of color {quoted(self.color)}" if name is None else quoted(name)
        coalitions = f"the coalition {self.text()}" + (f" and {other.text()}" if other else "")
        raise NoOrder(f"the preference of {agent} is no order: for {coalitions}, {fault}")


@dataclass(frozen=True)
class _ByKey:
    """Compares two palettes by a key function. The larger key is better."""

    key: Callable[[Shares], Any]

    def __call__(self, first: Shares, second: Shares) -> int:
        return _sign(_exact(self.key(first)), _exact(self.key(second)))


def _exact(key: Any) -> Any:
    """Returns a key with each float replaced by the number that it means, so that order and cost agree."""
    if type(key) in (int, Fraction):
        return key
    if type(key) in (tuple, list):
        return type(key)(map(_exact, key))
    if hasattr(key, "dtype") and not key.shape:
        # item() would make a float32 a Python float, which means another number.
        key = key.dtype.type(key) if getattr(key.dtype, "kind", None) == "f" else key.item()
    return float_meaning(key) if is_finite_float(key) else key


def _exact_if_float(key: Any) -> Any:
    """Finishes the key of a rank. Only a bare float is not yet exact there."""
    return _exact(key) if isinstance(key, float) else key


def _sign(first: Any, second: Any) -> int:
    """Returns 1 if the first is larger, -1 if it is smaller, and otherwise 0."""
    return 1 if first > second else -1 if first < second else 0


def _has_nan(key: Any) -> bool:
    """Tells whether the key, or a part of a tuple or list, is NaN or cannot say whether it equals itself."""
    if isinstance(key, tuple | list):
        return any(map(_has_nan, key))
    try:
        return bool(key != key)
    except (TypeError, ValueError, ArithmeticError):
        return True  # Such as pandas' NA, or an array.


def _compare_keys(first: _Opinion, second: _Opinion) -> int:
    """Compares by keys, and is negative if the first is better. It refuses keys that cannot be compared."""
    if isinstance(first.key, float) and isinstance(second.key, float):
        # Floats are in the same order as the numbers that they mean, which take time to work out.
        return _sign(second.key, first.key)
    try:
        sign = _sign(_exact_if_float(second.key), _exact_if_float(first.key))
        # Of two different sets, neither need contain the other. That is no tie.
        are_comparable = sign or not isinstance(first.key, Set) or first.key == second.key
    except TypeError:
        are_comparable = False
    if not are_comparable:
        first.refuse(f"its keys {quoted(first.key)} and {quoted(second.key)} cannot be compared", second)
    return sign


def _verdict(first: _Opinion, second: _Opinion) -> int:
    """Asks the oracle once, and returns 1 if the first is better, -1 if worse, or 0. It refuses what is no number."""
    verdict = first.oracle.compare(first.shares, second.shares)
    if is_truth(verdict) or _has_nan(verdict) or not hasattr(verdict, "__float__") or isinstance(verdict, complex):
        fault = f"it returns {quoted(verdict)}, but an oracle returns a positive number, 0 or a negative number"
        first.refuse(fault, second)
    return _sign(verdict, 0)


def _compare_by_asking(first: _Opinion, second: _Opinion) -> int:
    """Asks the oracle both ways round, and is negative if the first is better. It refuses a contradiction."""
    sign = _verdict(second, first)
    if sign != -_verdict(first, second):
        first.refuse("it contradicts itself when they change places; a tie must give 0", second)
    return sign


_RankByKey = cmp_to_key(_compare_keys)
_RankByAsking = cmp_to_key(_compare_by_asking)


def _require_no_cycle(rank: Any, ranks: list[Any]) -> None:
    """Sorts a new rank into the others, and holds its place there against each direct comparison."""
    insort(ranks, rank)

    # Neighbors in the sorted list give the tiers, which every other pair must then agree with.
    tiers = list(accumulate((int(better < worse) for better, worse in pairwise(ranks)), initial=0))
    own_tier = next(tier for tier, other in zip(tiers, ranks) if other is rank)
    for tier, other in zip(tiers, ranks):
        if _compare_by_asking(rank.obj, other.obj) != _sign(own_tier, tier):
            rank.obj.refuse("its answer contradicts those about other coalitions: it is not transitive", other.obj)


@dataclass(frozen=True)
class Oracle(Preference):
    """Makes a preference from a function that compares two palettes.

    Args:
        compare: `compare(a, b)` is positive if a is better, negative if it is worse, and 0 for a tie.
    """

    compare: Callable[[Shares, Shares], Any]
    _colors: GivenColors | None = field(default=None, init=False, repr=False, compare=False)
    # Maps each color to the agent whom an error names.
    _agents: Mapping[str, str] = field(default_factory=dict, init=False, repr=False, compare=False)
    _agent_of_color: Mapping[str, str] = field(default_factory=dict, init=False, repr=False, compare=False)
    # Maps each color to the first palettes that were ranked, with their ranks, best first.
    _tested: dict[str, dict[Palette, Any]] = field(default_factory=dict, init=False, repr=False, compare=False)

    @classmethod
    def from_key(cls, key: Callable[[Shares], Any]) -> Oracle:
        """Makes the preference for palettes with a larger `key(palette)`."""
        return cls(_ByKey(key))

    def among(self, colors: GivenColors, agents: Mapping[str, str], agent_of_color: Mapping[str, str]) -> Oracle:
        """Returns a copy for one game, since one oracle may serve several.

        Args:
            colors: The game's colors, so that the function sees them as the user gave them.
            agents: For each color, the agent whom an error names.
            agent_of_color: The game's attribute of that name, by which an error describes a coalition.
        """
        bound = copy(self)
        vars(bound).update(_colors=colors, _agents=agents, _agent_of_color=agent_of_color, _tested={})
        return bound

    def rank(self, heads: Heads, color: str) -> Any:
        """Returns a rank that is no number, but can be compared with the agent's other ranks.

        Both this call and those comparisons raise `NoOrder` if they find that the function describes no order.
        """
        heads = dict(heads)
        opinion = _Opinion(self, heads, color, Shares(heads, color, self._colors))
        if isinstance(self.compare, _ByKey):
            key = self.compare.key(opinion.shares)
            if _has_nan(key):
                opinion.refuse("its key is NaN, or is no single value")
            opinion.key = key if isinstance(key, float) else _exact(key)
            return _RankByKey(opinion)
        rank = _RankByAsking(opinion)
        tested = self._tested.get(color, {})
        if len(tested) < PALETTES_TESTED_FOR_CYCLES and palette_of(heads) not in tested:
            ranks = list(tested.values())
            _require_no_cycle(rank, ranks)
            self._tested[color] = {palette_of(known.obj.heads): known for known in ranks}
        return rank

    @property
    def kind(self) -> type[Preference]:
        """Returns `Oracle`. Solvers only ever ask an oracle, so a user's subclass is no new kind."""
        return Oracle

    @property
    def has_key(self) -> bool:
        """Tells whether the preference comes from a key function. Only then does it have costs."""
        return isinstance(self.compare, _ByKey)

    def cost_of(self, rank: Any) -> Cost:
        """Returns minus the key, exactly. It needs `has_key`, and refuses a key that is no finite number."""
        assert self.has_key, "a question about costs has no plain oracle"
        key = _exact_if_float(rank.obj.key)
        if isinstance(key, Rational):
            return -Fraction(key)
        if isinstance(key, Decimal) and key.is_finite():
            return -Fraction(key)
        raise NotApplicable(
            f"a cost is minus the key, but a key function gave {quoted(key)}, which is no finite number"
        )

    def __getstate__(self) -> dict[str, Any]:
        # Ranks cannot be pickled.
        return vars(self) | {"_tested": {}}
