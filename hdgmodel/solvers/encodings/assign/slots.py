"""The variables of the assignment formulation, and its constraints (A1) to (A4) of docs/methods/formulations.md.

Every agent goes to a slot for two or more, or stays alone. The page calls `sits` z, `alone` u, and `heads` h.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from hdgmodel.model.outcome import Seating, seating_of
from hdgmodel.model.sizes import largest_size
from hdgmodel.solvers.job import Job

from ..builder import FALSE, Builder, Literal
from ..linear import Number, Sum

Place = int | None
"""A place is a slot, or None for being alone."""


class Slots:
    """Slots model the partitions that keep the bounds, stable or not, with most of their symmetry broken.

    The constructor adds all these constraints to the builder.

    Attributes:
        agents_of: `agents_of[index]` lists the class's agents, whose numbers are consecutive.
        classes_of: `classes_of[color]` lists the classes of the color.
        slots: The range of all slots, one for each coalition of two or more that the bounds allow.
        sits: `sits[agent][slot]` holds if the agent is in the slot. It is `FALSE` where `slot > agent`.
        alone: `alone[agent]` holds if the agent is in no slot.
        heads: `heads[slot][color]` is the number of agents of the color in the slot.
        size: `size[slot]` is the number of all agents in the slot.
        used: `used[slot]` holds if the slot is not empty.
    """

    def __init__(self, builder: Builder, job: Job) -> None:
        self.builder = builder
        self.game = job.game
        self.class_of = job.game.agent_classes()
        self.color_of = [job.game.class_colors[index] for index in self.class_of]
        self.colors = range(len(job.game.heads))
        self.agents_of: list[list[int]] = [[] for _ in job.game.classes]
        for agent, index in enumerate(self.class_of):
            self.agents_of[index].append(agent)
        self.classes_of: list[list[int]] = [[] for _ in self.colors]
        for index, color in enumerate(job.game.class_colors):
            self.classes_of[color].append(index)
        self.slots = range(job.game.limits.max_nontrivial)
        self.sits = [
            [builder.boolean(("sits", agent, slot)) if slot <= agent else FALSE for slot in self.slots]
            for agent in range(job.game.size)
        ]
        may_be_alone = job.game.limits.min_size == 1 and job.game.limits.max_size > 0
        self.alone = [builder.boolean(("alone", agent)) if may_be_alone else FALSE for agent in range(job.game.size)]
        self.heads: list[list[Number]] = []
        self.size: list[Number] = []

        self.seat_everyone()
        self.count_heads()
        self.used = [builder.at_least(size, 1) for size in self.size]
        self.keep_bounds()
        self.break_symmetry()

    def seat_everyone(self) -> None:
        """(A1) Each agent is in exactly one slot, or else alone."""
        for sits, alone in zip(self.sits, self.alone):
            self.builder.require(self.builder.count([*sits, alone]) == 1)

    def count_heads(self) -> None:
        """(A2) `heads` and `size` count the agents in each slot, up to the largest size."""
        builder = self.builder
        most = largest_size(self.game)
        for slot in self.slots:
            by_color: list[list[Literal]] = [[] for _ in self.colors]
            for sits, color in zip(self.sits, self.color_of):
                by_color[color].append(sits[slot])
            heads = [builder.number_for(builder.count(literals), most) for literals in by_color]
            self.heads.append(heads)
            self.size.append(builder.number_for(Sum.of(*heads), most))

    def keep_bounds(self) -> None:
        """(A3) A used slot holds at least two agents and `min_size`, and there are at most `max_coalitions`."""
        builder = self.builder
        limits = self.game.limits
        for size, is_used in zip(self.size, self.used):
            builder.implies([is_used], builder.at_least(size, max(2, limits.min_size)))
        if limits.max_coalitions < self.game.size:
            builder.require(self.coalitions() <= limits.max_coalitions)

    def break_symmetry(self) -> None:
        """(A4) Slots are ordered by their first agents, and a class's agents by their slots, with lone agents last."""
        builder = self.builder
        opened = [FALSE for _ in self.slots]  # by slot: whether an earlier agent sits there
        for agent, sits in enumerate(self.sits):
            for slot in self.slots[1:]:
                builder.implies([sits[slot]], opened[slot - 1])
            opened = [builder.any_of(pair) for pair in zip(opened, sits)]
            if agent and self.class_of[agent - 1] == self.class_of[agent]:
                for slot in self.slots:
                    builder.implies([sits[slot]], *self.sits[agent - 1][: slot + 1])

    def coalitions(self) -> Sum:
        """Returns the number of coalitions: the slots in use, and the lone agents."""
        return self.builder.count(self.used + self.alone)

    def is_at(self, agent: int, place: Place) -> Literal:
        """Returns a literal that holds exactly when the agent is in the place."""
        return self.alone[agent] if place is None else self.sits[agent][place]

    def has_one(self, place: Place, index: int) -> Literal:
        """Returns a literal that holds exactly when some agent of the class is in the place."""
        return self.builder.any_of(self.is_at(agent, place) for agent in self.agents_of[index])

    def has_two(self, slot: int, index: int) -> Literal:
        """Returns a literal that holds exactly when at least two agents of the class are in the slot.

        It relies on `break_symmetry`, by which the agents of a class who share a slot have consecutive numbers.
        """
        seated = [self.sits[agent][slot] for agent in self.agents_of[index]]
        return self.builder.any_of(map(self.builder.all_of, pairwise(seated)))

    def decode(self, value: Callable[[Number], int]) -> Iterator[Seating]:
        """Yields the one seating of the solution that `value` reads."""
        places = [
            next((slot for slot in self.slots if value(self.builder.as_number(sits[slot]))), None) for sits in self.sits
        ]
        yield seating_from_places(self.class_of, places)


def seating_from_places(class_of: Sequence[int], places: Sequence[Place]) -> Seating:
    """Returns the seating in which each agent, of the class `class_of[agent]`, is at `places[agent]`."""
    slots: dict[int, Counter[int]] = {}
    loners = []
    for index, slot in zip(class_of, places):
        if slot is None:
            loners.append(Counter([index]))
        else:
            slots.setdefault(slot, Counter())[index] += 1
    return seating_of((members, 1) for members in [*slots.values(), *loners])
