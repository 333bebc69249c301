"""States a partition within the bounds, by a literal for each pair of agents who share a coalition."""

from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import combinations

from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Seating
from hdgmodel.model.sizes import fitting_sizes, largest_size

from ..cpsat.builder import CpSatBuilder
from ..encoding.builder import FALSE, TRUE, Literal


class Partition:
    """Holds the pairs' literals. A partition has just one assignment to them, so there is no symmetry to break.

    Attributes:
        sizes: The sizes that a coalition may have.
        together: `together[a][b]` holds if the two agents share a coalition, and is `TRUE` if they are the same.
        size: `size[a]` is the number of agents in the coalition of agent a.
    """

    def __init__(self, builder: CpSatBuilder, game: Game) -> None:
        self.builder, self.limits, self.agents = builder, game.limits, range(game.size)
        largest = largest_size(game)
        self.sizes = range(min(self.limits.min_size, largest), largest + 1)
        builder.reserve(game.size**2 * (game.size if largest > 2 else 2) // 2, ())
        if not fitting_sizes(game):
            builder.clause()
        self.together = [[TRUE] * game.size for _ in self.agents]
        for a, b in combinations(self.agents, 2):
            self.together[a][b] = self.together[b][a] = builder.boolean(("together", a, b)) if largest > 1 else FALSE
        if largest > 2:  # With one partner at most, no three agents can break transitivity.
            self._require_transitivity()
        self.size = [builder.total([(1, pair) for pair in row], largest) for row in self.together]
        for agent in self.agents:
            builder.clause(self.has_at_least(agent, self.sizes[0]))
        if self.limits.max_coalitions < game.size // self.sizes[0]:
            builder.clause(-self.coalitions_reach(self.limits.max_coalitions + 1))
        if self.limits.max_nontrivial < min(self.limits.max_coalitions, game.size // 2):
            builder.clause(-self.nontrivial_reach(self.limits.max_nontrivial + 1))

    def _require_transitivity(self) -> None:
        together, add_clause = self.together, self.builder.add_clause
        for a, b, c in combinations(self.agents, 3):
            ab, ac, bc = together[a][b], together[a][c], together[b][c]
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
        """Returns whether there are at least so many coalitions."""
        return self.builder.reaches([(1, leads) for leads in self.leads], number)

    def nontrivial_reach(self, number: int) -> Literal:
        """Returns whether at least so many coalitions have two or more agents."""
        firsts = [self.builder.all_of((self.leads[agent], self.has_at_least(agent, 2))) for agent in self.agents]
        return self.builder.reaches([(1, first) for first in firsts], number)

    @property
    def decisions(self) -> list[Literal]:
        """Returns the literals of the pairs with their negations, so that no outcome's true ones hold another's."""
        return [sign * self.together[a][b] for a, b in combinations(self.agents, 2) for sign in (1, -1)]

    def decode(self, value: Callable[[int], int]) -> Iterator[Seating]:
        """Yields the one seating of a solution."""
        coalitions = {tuple((agent, 1) for agent, pair in enumerate(row) if value(pair)) for row in self.together}
        yield tuple((members, 1) for members in sorted(coalitions))
