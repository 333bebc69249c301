"""States a partition within the bounds, by a literal for each pair of agents who share a coalition."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import combinations

from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Seating
from hdgmodel.model.sizes import fitting_sizes, largest_size

from ..builder import FALSE, TRUE, Builder, Literal, Number, Terms


class Partition:
    """Holds the pairs' literals. A partition has just one assignment to them, so there is no symmetry to break.

    Attributes:
        sizes: The sizes that a coalition may have.
        together: `together[a][b]` holds if the two agents share a coalition, and is `TRUE` if they are the same.
        size: `size[a]` is the number of agents in the coalition of agent a.
    """

    def __init__(self, builder: Builder, game: Game) -> None:
        self.builder = builder
        self.limits = game.limits
        self.agents = range(game.size)
        largest = largest_size(game)
        self.sizes = range(min(self.limits.min_size, largest), largest + 1)

        # The clauses for the triples take most of the memory. With only pairs there are none.
        builder.reserve(game.size**2 * (game.size if largest > 2 else 2) // 2, ())
        if not fitting_sizes(game):
            builder.clause()  # No sizes fit the bounds, so the model has no solution.

        # A literal for each pair.
        self.together = [[TRUE] * game.size for _ in self.agents]
        for a, b in combinations(self.agents, 2):
            pair = builder.boolean(("together", a, b)) if largest > 1 else FALSE
            self.together[a][b] = pair
            self.together[b][a] = pair
        if largest > 2:  # With one partner at most, no three agents can break transitivity.
            self._require_transitivity()

        # The bounds on sizes. The range of each number keeps `max_size`.
        self.size = [builder.total(self._count_of(row), largest) for row in self.together]
        smallest = self.sizes[0]
        for agent in self.agents:
            builder.clause(self.has_at_least(agent, smallest))

        # The bounds on the number of coalitions, where the others do not imply them.
        limits = self.limits
        if limits.max_coalitions < game.size // smallest:
            builder.clause(-self.coalitions_reach(limits.max_coalitions + 1))
        if limits.max_nontrivial < min(limits.max_coalitions, game.size // 2):
            builder.clause(-self.nontrivial_reach(limits.max_nontrivial + 1))

    def _count_of(self, literals: list[Literal]) -> Terms:
        """Returns the sum that counts the true literals."""
        return [(1, self.builder.as_number(literal)) for literal in literals]

    def sum_over(self, host: int, worth: Sequence[int], agents: Iterable[int]) -> list[tuple[int, Number]]:
        """Returns the sum of the worth of those among the agents who sit with the host."""
        return [(worth[agent], self.builder.as_number(self.together[host][agent])) for agent in agents]

    def _require_transitivity(self) -> None:
        """Requires of each triple that any two of its pairs imply the third."""
        together = self.together
        add_clause = self.builder.add_clause
        for a, b, c in combinations(self.agents, 3):
            ab = together[a][b]
            ac = together[a][c]
            bc = together[b][c]
            add_clause([-ab, -ac, bc])
            add_clause([-ab, ac, -bc])
            add_clause([ab, -ac, -bc])

    @cached_property
    def leads(self) -> list[Literal]:
        """Returns for each agent whether it is the first of its coalition."""
        return [-self.builder.any_of(self.together[agent][:agent]) for agent in self.agents]

    def has_at_least(self, agent: int, size: int) -> Literal:
        """Returns whether the agent's coalition has at least this size."""
        return self.builder.at_least(self.size[agent], size)

    def has_size(self, agent: int, size: int) -> Literal:
        """Returns whether the agent's coalition has exactly this size."""
        return self.builder.equals(self.size[agent], size)

    def coalitions_reach(self, number: int) -> Literal:
        """Returns whether there are at least `number` coalitions."""
        return self.builder.reaches(self._count_of(self.leads), number)

    def nontrivial_reach(self, number: int) -> Literal:
        """Returns whether at least `number` coalitions have two or more agents."""
        # Each coalition is counted by its first member.
        firsts = []
        for agent in self.agents:
            first = self.builder.all_of((self.leads[agent], self.has_at_least(agent, 2)))
            firsts.append(first)
        return self.builder.reaches(self._count_of(firsts), number)

    @property
    def decisions(self) -> list[Number]:
        """Returns the literal of each pair, and its negation.

        With both, the true decisions of one outcome are never a subset of those of another.
        """
        literals = []
        for a, b in combinations(self.agents, 2):
            pair = self.together[a][b]
            literals += [pair, -pair]
        return [self.builder.as_number(literal) for literal in literals]

    def decode(self, value: Callable[[Number], int]) -> Iterator[Seating]:
        """Yields the one seating of a solution."""
        # Each agent's row spells out its coalition, and the set drops the repeats.
        coalitions = set()
        for row in self.together:
            members = tuple((agent, 1) for agent, pair in enumerate(row) if value(self.builder.as_number(pair)))
            coalitions.add(members)
        yield tuple((members, 1) for members in sorted(coalitions))
