"""The variables of the formulation by pairs, and its constraints (P1) to (P3) of docs/methods/formulations.md.

The page calls `together` x.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import combinations

from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Seating
from hdgmodel.model.sizes import fitting_sizes, largest_size

from ..builder import FALSE, TRUE, Builder, Literal
from ..linear import Number, Sum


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
            self.keep_transitivity()
        self.size = [builder.number_for(builder.count(row), largest) for row in self.together]
        self.keep_sizes()
        self.keep_bounds()

    def keep_transitivity(self) -> None:
        """(P1) In each triple, any two pairs imply the third. These clauses are most of the model."""
        together = self.together
        add_clause = self.builder.add_clause
        for a, b, c in combinations(self.agents, 3):
            ab = together[a][b]
            ac = together[a][c]
            bc = together[b][c]
            add_clause([-ab, -ac, bc])
            add_clause([-ab, ac, -bc])
            add_clause([ab, -ac, -bc])

    def keep_sizes(self) -> None:
        """(P2) Each agent's coalition has at least `min_size` agents. The range of `size` keeps `max_size`."""
        for agent in self.agents:
            self.builder.clause(self.has_at_least(agent, self.sizes[0]))

    def keep_bounds(self) -> None:
        """(P3) The two bounds on the number of coalitions hold, where the others do not imply them."""
        builder = self.builder
        limits = self.limits
        if limits.max_coalitions < len(self.agents) // self.sizes[0]:
            builder.forbid(builder.holds(self.coalitions() >= limits.max_coalitions + 1))
        if limits.max_nontrivial < min(limits.max_coalitions, len(self.agents) // 2):
            builder.forbid(builder.holds(self.nontrivial() >= limits.max_nontrivial + 1))

    def sum_over(self, host: int, worth: Sequence[int], agents: Iterable[int]) -> Sum:
        """Returns the sum of the worth of those among the agents who sit with the host."""
        return Sum([(worth[agent], self.builder.as_number(self.together[host][agent])) for agent in agents])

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

    def coalitions(self) -> Sum:
        """Returns the number of coalitions, each counted by its first member."""
        return self.builder.count(self.leads)

    def nontrivial(self) -> Sum:
        """Returns the number of coalitions of two or more agents."""
        builder = self.builder
        return builder.count(builder.all_of((self.leads[agent], self.has_at_least(agent, 2))) for agent in self.agents)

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
