"""For a partition, a literal for each way to deviate from it. The preferences are the unknowns."""

from collections.abc import Iterator
from functools import partial
from itertools import combinations, permutations

from hdgmodel.errors import NotApplicable
from hdgmodel.model.concepts import NONE, Block, Concept, Envy, Move, Swap
from hdgmodel.model.game import Bounds
from hdgmodel.model.moves import Moves
from hdgmodel.model.votes import MoveCondition, Tally

from .clauses import FALSE, TRUE
from .conditions import requirements
from .orders import Orders
from .wanted import Heads

Partition = list[list[int]]


def partitions(agents: int, largest: int) -> Iterator[Partition]:
    if not agents:
        yield []
        return
    for rest in partitions(agents - 1, largest):
        yield [*rest, [agents - 1]]
        for position, coalition in enumerate(rest):
            if len(coalition) < largest:
                yield [*rest[:position], [*coalition, agents - 1], *rest[position + 1 :]]


def _has_allowed_size(bounds: Bounds, size: int) -> bool:
    return (bounds.min_size or 0) <= size and (bounds.max_size is None or size <= bounds.max_size)


def keeps_bounds(bounds: Bounds, sizes: list[int]) -> bool:
    """Sizes of 0 are no coalitions."""
    if bounds.max_coalitions is not None and sum(size > 0 for size in sizes) > bounds.max_coalitions:
        return False
    if bounds.max_nontrivial is not None and sum(size > 1 for size in sizes) > bounds.max_nontrivial:
        return False
    return all(_has_allowed_size(bounds, size) for size in sizes if size)


class Deviations:
    def __init__(self, orders: Orders, partition: Partition) -> None:
        self.orders = orders
        self.clauses = orders.clauses
        self.wanted = orders.wanted
        self.partition = partition
        self.place_of = {agent: place for place, coalition in enumerate(partition) for agent in coalition}
        self.heads = [self._heads_of(coalition) for coalition in partition]

    def under(self, concept: Concept) -> Iterator[int]:
        match concept:
            case Move():
                yield from self.moving(concept.condition)
            case Block():
                yield from self.blocking(concept.all_gain)
            case Swap():
                yield from self.swapping(concept.both_gain)
            case Envy():
                yield from self.envy()
            case _ if concept is not NONE:
                raise NotApplicable(f"smallest does not handle {concept.name} stability")

    def _heads_of(self, coalition: list[int]) -> Heads:
        colors = [self.orders.color_of[agent] for agent in coalition]
        return tuple(map(colors.count, range(len(self.orders.options))))

    def gains(self, agent: int, heads: Heads) -> int:
        return self.orders.prefers(agent, heads, self.heads[self.place_of[agent]])

    def accepts(self, agent: int, heads: Heads) -> int:
        """Returns a literal that says that the agent does not lose by sitting with these head counts."""
        return -self.orders.prefers(agent, self.heads[self.place_of[agent]], heads)

    def _may_move(self, source: int, target: int) -> bool:
        sizes = [*map(len, self.partition), 0]
        sizes[source] -= 1
        sizes[target] += 1
        if self.wanted.moves is Moves.FEASIBLE:
            return keeps_bounds(self.wanted.bounds, sizes)
        return self.wanted.moves is Moves.ANY or _has_allowed_size(self.wanted.bounds, sizes[target])

    def _voters(self, hosts: list[int], joined: Heads, behind: list[int], left: Heads, tally: Tally) -> list[int]:
        """Returns a literal for each agent on the tally's side of a move, which says that the tally counts it."""
        agents, after = (hosts, joined) if tally.side == "joined" else (behind, left)
        if tally.number == "gain":
            return [self.gains(agent, after) for agent in agents]
        if tally.number == "lose":
            return [-self.accepts(agent, after) for agent in agents]
        return [TRUE] * len(agents)

    def moving(self, condition: MoveCondition) -> Iterator[int]:
        for agent, source in self.place_of.items():
            behind = [other for other in self.partition[source] if other != agent]
            left = self._heads_of(behind)
            for target, hosts in enumerate([*self.partition, []]):
                if target == source or not self._may_move(source, target):
                    continue
                joined = self._heads_of([*hosts, agent])
                wish = self.gains(agent, joined)
                if wish != FALSE:
                    voters = partial(self._voters, hosts, joined, behind, left)
                    yield self.clauses.all_of([wish, *requirements(self.clauses, condition.tree, voters)])

    def _in_place_of(self, agent: int, other: int) -> Heads:
        return self._heads_of([agent if member == other else member for member in self.partition[self.place_of[other]]])

    def envy(self) -> Iterator[int]:
        for agent, other in permutations(self.place_of, 2):
            if self.place_of[agent] != self.place_of[other]:
                yield self.gains(agent, self._in_place_of(agent, other))

    def swapping(self, both_gain: bool) -> Iterator[int]:
        agrees = self.gains if both_gain else self.accepts
        for agent, other in (combinations if both_gain else permutations)(self.place_of, 2):
            if self.place_of[agent] != self.place_of[other]:
                wish = self.gains(agent, self._in_place_of(agent, other))
                consent = agrees(other, self._in_place_of(other, agent))
                yield self.clauses.all_of((wish, consent))

    def blocking(self, all_gain: bool) -> Iterator[int]:
        """Yields a literal for each shape that may form, which says that enough agents of each color would come."""
        color_of = self.orders.color_of
        agrees = self.gains if all_gain else self.accepts
        for heads in self.orders.shapes:
            if self.wanted.moves is Moves.ANY or _has_allowed_size(self.wanted.bounds, sum(heads)):
                invited = [agent for agent, color in enumerate(color_of) if heads[color]]
                needs = []
                for color, count in enumerate(heads):
                    willing = [agrees(agent, heads) for agent in invited if color_of[agent] == color]
                    needs.append(self.clauses.at_least(willing, count))
                if not all_gain:
                    # One member must gain. Any invited agent will do, since it can take a seat of its color.
                    needs.append(self.clauses.at_least([self.gains(agent, heads) for agent in invited], 1))
                yield self.clauses.all_of(needs)
