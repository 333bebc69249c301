"""Who sits where: every agent goes to a slot for two or more, or stays alone."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise

from hdgmodel.model.outcome import Seating, seating_of
from hdgmodel.model.sizes import largest_size

from ...job import Job
from ..builder import FALSE, Builder, Literal, Number

Place = int | None
"""A slot, or None for being alone."""


class Slots:
    """The partitions that keep the bounds, with most of their symmetry broken."""

    def __init__(self, builder: Builder, job: Job) -> None:
        self.builder, self.game = builder, job.game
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
        self.fill_coalitions()
        self.used = [builder.at_least(size, 1) for size in self.size]
        self.keep_bounds()
        self.break_symmetry()

    def ones(self, literals: Sequence[Literal]) -> list[tuple[int, Number]]:
        return [(1, self.builder.as_number(literal)) for literal in literals if literal != FALSE]

    def seat_everyone(self) -> None:
        for sits, alone in zip(self.sits, self.alone):
            self.builder.require_between(1, self.ones([*sits, alone]), 1)

    def fill_coalitions(self) -> None:
        most = largest_size(self.game)
        for slot in self.slots:
            by_color: list[list[Literal]] = [[] for _ in self.game.heads]
            for sits, color in zip(self.sits, self.color_of):
                by_color[color].append(sits[slot])
            self.heads.append([self.builder.total(self.ones(literals), most) for literals in by_color])
            self.size.append(self.builder.total([(1, heads) for heads in self.heads[-1]], most))

    def keep_bounds(self) -> None:
        builder, limits = self.builder, self.game.limits
        for size, is_used in zip(self.size, self.used):
            builder.clause(-is_used, builder.at_least(size, max(2, limits.min_size)))
        if limits.max_coalitions < self.game.size:
            builder.require_between(0, self.ones(self.used + self.alone), limits.max_coalitions)

    def break_symmetry(self) -> None:
        """Slots are in the order of their first agents, and the agents of a class are in the order of their slots."""
        opened = [FALSE for _ in self.slots]
        for agent, sits in enumerate(self.sits):
            for slot in self.slots[1:]:
                self.builder.clause(-sits[slot], opened[slot - 1])
            opened = [self.builder.any_of(pair) for pair in zip(opened, sits)]
            if agent and self.class_of[agent - 1] == self.class_of[agent]:
                for slot in self.slots:
                    self.builder.clause(-sits[slot], *self.sits[agent - 1][: slot + 1])

    def is_at(self, agent: int, place: Place) -> Literal:
        return self.alone[agent] if place is None else self.sits[agent][place]

    def has_one(self, place: Place, index: int) -> Literal:
        """Whether an agent of the class is there."""
        return self.builder.any_of(self.is_at(agent, place) for agent in self.agents_of[index])

    def has_two(self, slot: int, index: int) -> Literal:
        """With the symmetry broken, the agents of a class who share a slot have consecutive numbers."""
        seated = [self.sits[agent][slot] for agent in self.agents_of[index]]
        return self.builder.any_of(map(self.builder.all_of, pairwise(seated)))

    def decode(self, value: Callable[[Number], int]) -> Iterator[Seating]:
        places = [
            next((slot for slot in self.slots if value(self.builder.as_number(sits[slot]))), None) for sits in self.sits
        ]
        yield seating_from_places(self.class_of, places)


def seating_from_places(class_of: Sequence[int], places: Sequence[Place]) -> Seating:
    slots: dict[int, Counter[int]] = {}
    loners = []
    for index, slot in zip(class_of, places):
        if slot is None:
            loners.append(Counter([index]))
        else:
            slots.setdefault(slot, Counter())[index] += 1
    return seating_of((members, 1) for members in [*slots.values(), *loners])
