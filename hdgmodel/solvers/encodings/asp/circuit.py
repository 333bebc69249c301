"""States a circuit as facts, which `encodings/circuit.lp` reads."""

from collections import Counter
from typing import NamedTuple

from hdgmodel.errors import NotApplicable

from ..builder import FALSE, TRUE, Circuit, Literal, Name
from ..linear import Terms

LARGEST = 2**31 - 1


def require_32_bits(largest: int) -> None:
    """Raises `NotApplicable` if a sum of this size would wrap around in clingo."""
    if largest > LARGEST:
        raise NotApplicable("a sum in this game could pass clingo's 32 bits, where it would wrap around")


class Units(NamedTuple):
    """A number in a logic program: how many atoms `unit(term, _)` hold, which is at most `most`."""

    term: str
    most: int


def _merged(terms: Terms) -> list[tuple[Units, int]]:
    """Adds up the weights of each number. An aggregate is a set, so it would count a repeated term once."""
    weights: Counter[Units] = Counter()
    for weight, number in terms:
        weights[number] += weight
    return [(number, weight) for number, weight in weights.items() if weight and number.most]


class AspCircuit(Circuit):
    """Collects the facts of a circuit. Its variables follow from the outcome, so they add no answer sets."""

    def __init__(self) -> None:
        super().__init__()
        self.facts: list[str] = []
        self.variables = self.clauses = 0
        self._sums: dict[tuple[frozenset[tuple[Units, int]], int], Literal] = {}
        self._literals: dict[Units, Literal] = {}
        self.add_clause([self.boolean()])

    def boolean(self, name: Name | None = None) -> Literal:
        self.variables += 1
        self.facts.append(f"variable({self.variables}).")
        return self.variables

    def add_clause(self, literals: list[Literal]) -> None:
        self.clauses += 1
        self.facts.append(f"clause({self.clauses},({';'.join(map(str, literals))})).")

    def as_number(self, literal: Literal) -> Units:
        number = Units(f"literal({literal})", int(literal != FALSE))
        self._literals[number] = literal
        return number

    def at_least(self, number: Units, value: int) -> Literal:
        return self._literals[number] if value == 1 and number in self._literals else self.reaches([(1, number)], value)

    def add_up(self, sum_name: str, terms: Terms) -> None:
        """Writes the addends of a sum."""
        parts = _merged(terms)
        require_32_bits(sum(abs(weight) * number.most for number, weight in parts))
        self.facts.append(" ".join(f"addend({sum_name},{number.term},{weight})." for number, weight in parts))

    def reaches(self, terms: Terms, value: int) -> Literal:
        parts = _merged(terms)
        least = sum(weight * number.most for number, weight in parts if weight < 0)
        most = sum(weight * number.most for number, weight in parts if weight > 0)
        if not least < value <= most:
            return TRUE if value <= least else FALSE
        key = (frozenset(parts), value)
        if key not in self._sums:
            gate = self._sums[key] = self.boolean()
            self.facts.append(f"threshold({gate},{value}).")
            self.add_up(str(gate), terms)
        return self._sums[key]
