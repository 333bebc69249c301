"""What a formulation asks of an engine: clauses, bounded whole numbers and linear constraints."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from enum import Enum
from typing import Any, NamedTuple

from hdgmodel.model.outcome import Seating
from hdgmodel.model.preference import Cost

Literal = int
"""A variable's number, negative for its negation."""
Number = Any
"""A whole number from 0 up, in the engine's own form."""
Terms = Sequence[tuple[int, Number]]
Name = tuple[Any, ...]
TRUE, FALSE = 1, -1


class Purpose(Enum):
    DECIDE = "decide"
    ENUMERATE = "enumerate"
    DEVIATORS = "deviators"
    """To count the deviators, where the others forbid them."""
    PUBLISH = "publish"
    """To decide, in a model that leaves the program: no probing takes reasoning out of its reader's sight."""

    @property
    def allows_probing(self) -> bool:
        return self in (Purpose.DECIDE, Purpose.ENUMERATE)


class Charge(NamedTuple):
    """A cost that some agents of a class may come to pay. In an outcome, every agent pays exactly one charge."""

    index_of_class: int
    cost: Cost
    most: int
    """An upper bound on the agents who pay it."""


class Encoding(NamedTuple):
    decisions: list[Number]
    """They determine the outcome, and two different outcomes each have one that is larger than in the other."""
    deviators: Terms
    decode: Callable[[Callable[[Number], int]], Iterator[Seating]]
    legend: Callable[[], list[str]]
    charges: Callable[[], list[tuple[Charge, Number]]] = list
    """Each with the number of agents who pay it. A solution may overstate that, but need not."""


def name_text(name: Name) -> str:
    return f"{name[0]}({','.join(map(str, name[1:]))})"


class Builder(ABC):
    defines_helpers = False
    """Whether every helper literal must follow from the decisions, for an engine that enumerates without projection."""

    def __init__(self) -> None:
        self._gates: dict[frozenset[Literal], Literal] = {}

    @abstractmethod
    def reserve(self, constraints: int, sums: Iterable[tuple[int, int]], remedy: str = "") -> None:
        """Refuses what would not fit: so many small constraints, and sums given as (total of the parts, cap)."""

    @abstractmethod
    def boolean(self, name: Name | None = None) -> Literal: ...

    @abstractmethod
    def add_clause(self, literals: list[Literal]) -> None: ...

    @abstractmethod
    def number(self, most: int, name: Name | None = None) -> Number: ...

    @abstractmethod
    def as_number(self, literal: Literal) -> Number: ...

    @abstractmethod
    def at_least(self, number: Number, value: int) -> Literal: ...

    @abstractmethod
    def total(self, terms: Terms, most: int) -> Number:
        """The sum of terms with positive weights, which is required to be at most `most`."""

    @abstractmethod
    def require_between(self, least: int, terms: Terms, most: int) -> None:
        """The weights are positive."""

    @abstractmethod
    def require_not_less(self, larger: Terms, smaller: Terms, most: int, equal: bool = False) -> None:
        """Compares two sums with positive weights, neither of which exceeds `most`."""

    @abstractmethod
    def reaches(self, terms: Terms, value: int) -> Literal:
        """True exactly when the sum, with weights of any sign, is at least the value."""

    def clause(self, *literals: Literal) -> None:
        if TRUE not in literals:
            self.add_clause([literal for literal in literals if literal != FALSE] or [FALSE])

    def all_of(self, literals: Iterable[Literal]) -> Literal:
        parts = frozenset(literals) - {TRUE}
        if FALSE in parts:
            return FALSE
        if len(parts) < 2:
            return next(iter(parts), TRUE)
        if parts not in self._gates:
            gate = self._gates[parts] = self.boolean()
            for part in parts:
                self.add_clause([-gate, part])
            self.add_clause([gate, *(-part for part in parts)])
        return self._gates[parts]

    def any_of(self, literals: Iterable[Literal]) -> Literal:
        return -self.all_of(-literal for literal in literals)

    def whenever(self, cases: Iterable[Sequence[Literal]]) -> Literal:
        """A literal that holds if all literals of some case do. Use it only where its being true does harm."""
        possible = [[literal for literal in case if literal != TRUE] for case in cases if FALSE not in case]
        if self.defines_helpers or not possible or (len(possible) == 1 and len(possible[0]) <= 1):
            return self.any_of(map(self.all_of, possible))
        implied = self.boolean()
        for case in possible:
            self.add_clause([implied, *(-literal for literal in case)])
        return implied

    def equals(self, number: Number, value: int) -> Literal:
        return self.all_of((self.at_least(number, value), -self.at_least(number, value + 1)))
