"""A growing formula, with helper literals that imply what they stand for."""

from collections.abc import Iterable, Sequence

TRUE = 1
FALSE = -1


class Clauses:
    def __init__(self) -> None:
        self.variables = 1
        self.clauses = [[TRUE]]
        self._conjunctions: dict[frozenset[int], int] = {}
        self._counts: dict[tuple[tuple[int, ...], int], int] = {}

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
        count -= literals.count(TRUE)
        parts = tuple(literal for literal in literals if literal not in (TRUE, FALSE))
        if count <= 0:
            return TRUE
        if count > len(parts):
            return FALSE
        if count == len(parts):
            return self.all_of(parts)

        # The later parts must give all but one, and that one too unless the first part holds.
        if (parts, count) not in self._counts:
            self._counts[parts, count] = gate = self.new()
            self.require(-gate, self.at_least(parts[1:], count - 1))
            self.require(-gate, parts[0], self.at_least(parts[1:], count))
        return self._counts[parts, count]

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
