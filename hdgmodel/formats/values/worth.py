"""Collects what agents are worth to each other, whatever the source, and makes the game."""

import inspect
import warnings
from collections.abc import Iterable, Mapping
from decimal import Decimal
from numbers import Real
from typing import Any, Literal, cast

from hdgmodel.errors import InputError, quoted, unknown
from hdgmodel.floats import is_truth
from hdgmodel.model.game import Game
from hdgmodel.model.preference import Cost, Utility, simplest

from ..doubts import GameWarning
from ..labels import Agents
from ..language.numbers import SHORT_WHOLE, TOO_LARGE, read_number

MEASURES: dict[str, Literal["has", "share"]] = {"additive": "has", "fractional": "share"}
LONG_DENOMINATOR = 10**12
MOST_AGENTS_WITH_LONG_VALUES = 12
"""Sums of long values do not fit the formulation by pairs. Up to this size, listing all coalitions does as well."""


def doubt(message: str) -> None:
    """Warns that the values may say something else than was meant."""
    # The warning points at the first line outside the package, however deep the reader is.
    level = 1
    frame = inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("hdgmodel."):
        frame = frame.f_back
        level += 1
    warnings.warn(message, GameWarning, stacklevel=level)


def read_value(value: Any) -> Cost:
    """Reads a number of either sign exactly. Truth values, as in an adjacency matrix, are 1 and 0."""
    if type(value) is int and abs(value) < TOO_LARGE:
        return value
    if type(value) is str and SHORT_WHOLE.fullmatch(value):
        return int(value)
    if is_truth(value):
        return int(value)
    if isinstance(value, Real | Decimal) and value != value:
        raise InputError("NaN is no value; write 0 for none")
    return simplest(read_number(value))


class Worth:
    """Holds, for each agent, the values that it has given to others."""

    def __init__(self, labels: Iterable[Any]) -> None:
        self.agents = Agents(labels)
        self.rows: list[dict[int, Cost]] = [{} for _ in self.agents.labels]
        self.on_diagonal: list[int] = []
        self.merged_repeats = 0
        self._mutual: set[tuple[int, int]] = set()

    def _pair(self, judge: int, other: int) -> str:
        return f"the value of {quoted(self.agents.names[other])} to {quoted(self.agents.names[judge])}"

    def add(self, judge: int, other: int, value: Any) -> None:
        """Records what `other` is worth to `judge`. The diagonal may hold anything, since it is not used."""
        try:
            number = read_value(value)
        except InputError as error:
            if judge == other:
                return
            raise InputError(f"{self._pair(judge, other)}: {error}") from None
        if judge == other:
            self.on_diagonal += [judge] if number else []
        elif other in self.rows[judge]:
            raise InputError(f"{self._pair(judge, other)} is given twice; keep one of the two, or give their sum once")
        else:
            self.rows[judge][other] = number

    def add_row(self, judge: int, row: Mapping[Any, Any]) -> None:
        """Records all values of one agent, which are given by the labels of the others."""
        others = list(map(self.agents.positions.get, row))
        values = row.values()
        is_plain = set(map(type, values)) == {int} and max(map(abs, values)) < TOO_LARGE
        if is_plain and None not in others and judge not in others:  # Nothing is left for `add` to convert or refuse.
            self.rows[judge] = dict(zip(cast("list[int]", others), values))
            return
        for other, value in row.items():
            self.add(judge, self.agents.position(other), value)

    def add_both_ways(self, judge: int, other: int, value: Any, merges_repeats: bool) -> None:
        """Records an undirected edge. With `merges_repeats`, it may repeat an earlier one of the same value."""
        pair = min(judge, other), max(judge, other)
        if merges_repeats and pair in self._mutual:
            earlier = self.rows[judge].pop(other)
            self.add(judge, other, value)
            if (later := self.rows[judge][other]) != earlier:
                cause = "an undirected pair has one value, so keep one, give their sum once, or give --directed"
                raise InputError(f"{self._pair(judge, other)} is given twice, as {earlier} and as {later}; {cause}")
            self.merged_repeats += 1
            return
        self.add(judge, other, value)
        if judge != other:
            self.add(other, judge, value)
            self._mutual.add(pair)

    def _warn_of_long_values(self) -> None:
        if len(self.rows) <= MOST_AGENTS_WITH_LONG_VALUES:
            return
        for judge, row in enumerate(self.rows):
            for other, value in row.items():
                if value.denominator > LONG_DENOMINATOR:
                    advice = "values are exact, so solving may be slow unless they are rounded, say to 6 places"
                    doubt(f"{self._pair(judge, other)} has more than 12 decimal places; {advice}")
                    return

    def game(self, kind: object, bounds: Mapping[str, Any]) -> Game:
        """Returns the additive or the fractional game of these values."""
        if not isinstance(kind, str) or kind not in MEASURES:
            raise InputError(unknown("kind", kind, MEASURES))
        if self.on_diagonal:
            first = self.on_diagonal[0]
            more = len(self.on_diagonal) - 1
            rest = f", as are {more:,} more on the diagonal" if more else ""
            doubt(f"{self._pair(first, first)} is ignored{rest}: only the others count")
        self._warn_of_long_values()
        colors = self.agents.colors
        terms = (sorted([(colors[other], value) for other, value in row.items() if value]) for row in self.rows)
        return self.agents.game((Utility(MEASURES[kind], tuple(row)) for row in terms), bounds)
