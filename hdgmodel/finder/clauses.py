"""A growing formula, with helper literals that imply what they stand for."""

from collections.abc import Iterable, Sequence

TRUE = 1
FALSE = -1
Weighted = tuple[int, int]
"""A literal and its weight, which is positive."""


class Clauses:
    def __init__(self) -> None:
        self.variables = 1
        self.clauses = [[TRUE]]
        self._conjunctions: dict[frozenset[int], int] = {}
        self._counts: dict[tuple[tuple[Weighted, ...], int], int] = {}

    def new(self) -> int:
        self.variables += 1
        return self.variables

    def require(self, *literals: int) -> None:
        """Requires one of the literals to hold."""
        if TRUE not in literals:
            self.clauses.append([literal for literal in dict.fromkeys(literals) if literal != FALSE] or [FALSE])

    def all_of(self, literals: Iterable[int]) -> int:
        """Returns a literal that implies all of these. Never negate it: it may be false although they all hold."""
        parts = frozenset(literals) - {TRUE}
        if FALSE in parts or any(-part in parts for part in parts):
            return FALSE
        if len(parts) < 2:
            return next(iter(parts), TRUE)
        if parts not in self._conjunctions:
            self._conjunctions[parts] = gate = self.new()
            self.clauses += [[-gate, part] for part in parts]
        return self._conjunctions[parts]

    def at_least(self, literals: Sequence[int], count: int) -> int:
        """Returns a literal that implies that `count` or more of these hold. As with `all_of`, never negate it."""
        return self.weighing_at_least([(literal, 1) for literal in literals], count)

    def weighing_at_least(self, weighted: Sequence[Weighted], needed: int) -> int:
        """Returns a literal that implies that those which hold weigh `needed` or more. Never negate it."""
        needed -= sum(weight for literal, weight in weighted if literal == TRUE)
        parts = tuple(part for part in weighted if part[0] not in (TRUE, FALSE))
        total = sum(weight for _, weight in parts)
        if needed <= 0:
            return TRUE
        if needed > total:
            return FALSE
        if needed == total:
            return self.all_of(literal for literal, _ in parts)

        # The later parts must give all but the weight of the first, and that too unless the first holds.
        if (parts, needed) not in self._counts:
            self._counts[parts, needed] = gate = self.new()
            first, weight = parts[0]
            self.require(-gate, self.weighing_at_least(parts[1:], needed - weight))
            self.require(-gate, first, self.weighing_at_least(parts[1:], needed))
        return self._counts[parts, needed]

    def require_in_order(self, first: Sequence[int], second: Sequence[int]) -> None:
        """Requires the first row of literals to be lexicographically no smaller than the second."""
        equal_so_far = TRUE
        for mine, yours in zip(first, second):
            still_equal = self.new()
            self.require(-equal_so_far, mine, -yours)
            self.require(-equal_so_far, mine, still_equal)
            self.require(-equal_so_far, -yours, still_equal)
            equal_so_far = still_equal

    def dimacs(self, comments: Iterable[str]) -> str:
        lines = [*(f"c {comment}" for comment in comments), f"p cnf {self.variables} {len(self.clauses)}"]
        return "\n".join([*lines, *(" ".join(map(str, [*clause, 0])) for clause in self.clauses), ""])
