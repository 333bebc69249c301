"""Variables for the preferences of the agents of one split into colors."""

from fractions import Fraction
from itertools import combinations, pairwise, permutations, product
from math import gcd

from .clauses import FALSE, Clauses
from .wanted import Heads, Kind, Wanted

Option = Heads | Fraction
"""What an agent ranks: a palette in lowest terms, or the share of its own color."""


def _option(wanted: Wanted, heads: Heads, color: int) -> Option:
    if wanted.own_color:
        return Fraction(heads[color], sum(heads))
    divisor = gcd(*heads)
    return tuple(count // divisor for count in heads)


class Orders:
    def __init__(self, clauses: Clauses, wanted: Wanted, split: Heads) -> None:
        self.clauses = clauses
        self.wanted = wanted
        self.color_of = [color for color, agents in enumerate(split) for _ in range(agents)]
        self.shapes = [heads for heads in product(*(range(agents + 1) for agents in split)) if any(heads)]
        self.options: list[list[Option]] = []
        self._number_of: list[dict[Heads, int]] = []
        for color in range(len(split)):
            option_of = {heads: _option(wanted, heads, color) for heads in self.shapes if heads[color]}
            self.options.append(sorted(set(option_of.values())))
            self._number_of.append({heads: self.options[color].index(option) for heads, option in option_of.items()})
        self.variables: list[list[int]] = []  # by agent: those that determine its order
        self._prefers = [self._order(len(self.options[color])) for color in self.color_of]
        for first, second in self.neighbors():
            clauses.require_in_order(self.variables[first], self.variables[second])

    def neighbors(self) -> list[tuple[int, int]]:
        """The pairs of consecutive agents of one color. They are interchangeable, so their orders can be sorted."""
        return [pair for pair in pairwise(range(len(self.color_of))) if len({self.color_of[a] for a in pair}) == 1]

    def _order(self, size: int) -> list[list[int]]:
        """For each two options, a literal that holds exactly if the first is strictly better."""
        clauses = self.clauses
        kind = self.wanted.kind
        first_variable = self.clauses.variables + 1
        better = [[FALSE] * size for _ in range(size)]
        if kind is Kind.DICHOTOMOUS:
            approves = [clauses.new() for _ in range(size)]
            self.variables.append(approves)
            for x, y in permutations(range(size), 2):
                better[x][y] = clauses.all_of((approves[x], -approves[y]))
                clauses.require(better[x][y], -approves[x], approves[y])
            return better
        for x, y in combinations(range(size), 2):
            better[x][y] = clauses.new()
            better[y][x] = clauses.new() if kind is Kind.WEAK else -better[x][y]
        self.variables.append(list(range(first_variable, clauses.variables + 1)))
        if kind is Kind.WEAK:
            # No two options beat each other. If x beats z, then any y is below x or above z.
            clauses.clauses += [[-better[x][y], -better[y][x]] for x, y in combinations(range(size), 2)]
            clauses.clauses += [[-better[x][z], better[x][y], better[y][z]] for x, y, z in permutations(range(size), 3)]
            return better

        # A strict order has no cycle of three, in either direction.
        for x, y, z in combinations(range(size), 3):
            clauses.clauses += [[better[x][y], better[y][z], better[z][x]], [better[y][x], better[z][y], better[x][z]]]
        if kind is Kind.SINGLE_PEAKED:
            # No share is worse than both of its neighbors.
            clauses.clauses += [[better[x][x - 1], better[x][x + 1]] for x in range(1, size - 1)]
        return better

    def prefers(self, agent: int, first: Heads, second: Heads) -> int:
        number_of = self._number_of[self.color_of[agent]]
        return self._prefers[agent][number_of[first]][number_of[second]]

    def tiers(self, agent: int, true: set[int]) -> list[list[Option]]:
        """The agent's order in a model, best first. An option's place is told by how many it beats."""
        by_wins: dict[int, list[Option]] = {}
        for option, row in zip(self.options[self.color_of[agent]], self._prefers[agent]):
            by_wins.setdefault(sum(literal in true for literal in row), []).append(option)
        return [by_wins[wins] for wins in sorted(by_wins, reverse=True)]
