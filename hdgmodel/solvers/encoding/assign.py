"""The assignment formulation: every agent goes to a slot for two or more, or stays alone."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence

from hdgmodel.model.concepts import INDIVIDUAL, NASH, Concept
from hdgmodel.model.outcome import Seating, seating_of
from hdgmodel.model.sizes import largest_size

from ..job import Job
from .builder import FALSE, TRUE, Builder, Encoding, Literal, Number, Purpose
from .criteria import INSTEAD, AllHold, Criteria, Fails, PaletteIs, ShareIs, SumReaches, Tiers
from .lookup import entry_for


class Slots:
    """The partitions that keep the bounds, with most of their symmetry broken."""

    def __init__(self, builder: Builder, job: Job) -> None:
        self.builder, self.game = builder, job.game
        self.class_of = job.game.agent_classes()
        self.color_of = [job.game.class_colors[index] for index in self.class_of]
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
        used = [builder.at_least(size, 1) for size in self.size]
        for size, is_used in zip(self.size, used):
            builder.clause(-is_used, builder.at_least(size, max(2, limits.min_size)))
        if limits.max_coalitions < self.game.size:
            builder.require_between(0, self.ones(used + self.alone), limits.max_coalitions)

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

    def decode(self, value: Callable[[Number], int]) -> Iterator[Seating]:
        places = [
            next((slot for slot in self.slots if value(self.builder.as_number(sits[slot]))), None) for sits in self.sits
        ]
        yield seating_from_places(self.class_of, places)


def seating_from_places(class_of: Sequence[int], places: Sequence[int | None]) -> Seating:
    slots: dict[int, Counter[int]] = {}
    loners = []
    for index, slot in zip(class_of, places):
        if slot is None:
            loners.append(Counter([index]))
        else:
            slots.setdefault(slot, Counter())[index] += 1
    return seating_of((members, 1) for members in [*slots.values(), *loners])


class View:
    """A slot as it is, or as it would be after an agent of one color has joined, with a literal for each test."""

    def __init__(self, slots: Slots, criteria: Criteria, slot: int, joiner: int | None) -> None:
        self.builder, self.criteria, self.joiner = slots.builder, criteria, joiner
        self.heads, self.size = slots.heads[slot], slots.size[slot]
        self.joiner_is_unique = joiner is not None and list(slots.game.heads.values())[joiner] == 1
        self._literals: dict[int, Literal] = {}
        self._ladders: dict[int, list[Literal]] = {}

    def holds(self, test_id: int) -> Literal:
        if test_id not in self._literals:
            test = self.criteria.tests[test_id]
            if isinstance(test, Fails):
                literal = -self.holds(test.test)
            elif isinstance(test, AllHold):
                literal = self.builder.all_of([self.holds(part) for part in test.tests])
            elif isinstance(test, ShareIs):
                literal = self._is_multiple([(test.color, test.numerator)], test.denominator)
            elif isinstance(test, PaletteIs):
                literal = self._is_multiple(test.parts, sum(count for _, count in test.parts))
            else:
                literal = self._presences_reach(test) if test.of_presences else self._heads_reach(test)
            self._literals[test_id] = literal
        return self._literals[test_id]

    def _is_multiple(self, parts: Sequence[tuple[int, int]], size: int) -> Literal:
        builder = self.builder
        return builder.any_of(
            builder.all_of(
                [builder.equals(self.size, times * size - (self.joiner is not None))]
                + [builder.equals(self.heads[color], times * count - (color == self.joiner)) for color, count in parts]
            )
            for times in range(1, self.criteria.largest // size + 1)
        )

    def _heads_reach(self, test: SumReaches) -> Literal:
        terms = [(weight, self.heads[color]) for color, weight in test.weights] + [(test.size_weight, self.size)]
        brought = 0 if self.joiner is None else test.size_weight + dict(test.weights).get(self.joiner, 0)
        return self.builder.reaches(terms, test.least - brought)

    def _presences_reach(self, test: SumReaches) -> Literal:
        builder = self.builder
        terms = [(weight, builder.as_number(builder.at_least(self.heads[color], 1))) for color, weight in test.weights]
        brought = next((weight for color, weight in test.weights if color == self.joiner), 0)
        if self.joiner is None or not brought or self.joiner_is_unique:
            # The only agent of a color never joins a slot that has this color already.
            return builder.reaches(terms, test.least - brought)
        present = builder.at_least(self.heads[self.joiner], 1)
        cases = (present, builder.reaches(terms, test.least)), (-present, builder.reaches(terms, test.least - brought))
        return builder.any_of(map(builder.all_of, cases))

    def within(self, index: int) -> list[Literal]:
        """For each rank of the class: whether this view has that rank or a better one."""
        if index not in self._ladders:
            tiers, listed, matched = self.criteria.tiers[index], [], FALSE
            for tests in tiers.tests:
                matched = self.builder.any_of([matched, *map(self.holds, tests)])
                listed.append(matched)
            rest = tiers.rest_staying if self.joiner is None else tiers.rest_joining
            ladder = listed[:rest]
            for literal in listed[rest:]:
                ladder.append(TRUE if literal == matched else self.builder.any_of((literal, -matched)))
            self._ladders[index] = ladder
        return self._ladders[index]


class FreeMoves:
    """Moves of one agent, which nobody can veto."""

    def __init__(self, slots: Slots, criteria: Criteria) -> None:
        self.slots, self.criteria, self.builder = slots, criteria, slots.builder
        colors = range(len(slots.game.heads))
        self.staying = [View(slots, criteria, slot, None) for slot in slots.slots]
        self.joining = [[View(slots, criteria, slot, color) for color in colors] for slot in slots.slots]
        self.agents_of: list[list[int]] = [[] for _ in slots.game.classes]
        for agent, index in enumerate(slots.class_of):
            self.agents_of[index].append(agent)
        self.slot_vetoes = [[self.cast_vetoes(slot, color) for color in colors] for slot in slots.slots]
        self.agents_by_color: list[list[int]] = [[] for _ in colors]
        for agent, color in enumerate(slots.color_of):
            self.agents_by_color[color].append(agent)

    def cast_vetoes(self, slot: int, color: int) -> Literal:
        """A literal that holds if the slot turns the color away."""
        return FALSE

    def welcomes(self, host: Tiers, guest_color: int) -> bool:
        """Whether an agent who is alone lets the guest join."""
        return True

    def lone_host(self, host_color: int, guest_color: int) -> Literal:
        return self.builder.any_of(
            self.slots.alone[agent]
            for agent in self.agents_by_color[host_color]
            if self.welcomes(self.criteria.tiers[self.slots.class_of[agent]], guest_color)
        )

    def forbid_deviations(self, agent: int, excuse: Literal) -> None:
        """Whoever can get a rank elsewhere has at least that rank where it is."""
        builder, index, color = self.builder, self.slots.class_of[agent], self.slots.color_of[agent]
        tiers, sits = self.criteria.tiers[index], self.slots.sits[agent]
        lone_offers: dict[int, list[tuple[Literal, ...]]] = {}
        for other, rank in tiers.pairs.items():
            if rank < tiers.alone:
                lone_offers.setdefault(rank, []).append((self.lone_host(other, color),))
        for rank in range(tiers.alone + 1):
            offered = TRUE
            if rank < tiers.alone:
                offers = [
                    (self.joining[slot][color].within(index)[rank], -sits[slot], -self.slot_vetoes[slot][color])
                    for slot in self.slots.slots
                ]
                offered = builder.whenever([*offers, *lone_offers.get(rank, ())])
                builder.clause(-offered, -self.slots.alone[agent], excuse)
            for slot in self.slots.slots:
                builder.clause(-offered, -sits[slot], self.staying[slot].within(index)[rank], excuse)


class MovesWithConsent(FreeMoves):
    """Moves of one agent, which any host who would lose vetoes."""

    def cast_vetoes(self, slot: int, color: int) -> Literal:
        builder, vetoes = self.builder, []
        for index, agents in enumerate(self.agents_of):
            present = builder.any_of(self.slots.sits[agent][slot] for agent in agents)
            if present != FALSE:
                ladders = zip(self.staying[slot].within(index), self.joining[slot][color].within(index))
                worse = builder.any_of(builder.all_of((before, -after)) for before, after in ladders)
                vetoes.append(builder.all_of((present, worse)))
        return builder.any_of(vetoes)

    def welcomes(self, host: Tiers, guest_color: int) -> bool:
        return host.pairs[guest_color] <= host.alone


ENCODERS: dict[Concept, type[FreeMoves]] = {NASH: FreeMoves, INDIVIDUAL: MovesWithConsent}


def assignment_legend(job: Job) -> list[str]:
    return [f"agent {agent}: class {index}" for agent, index in enumerate(job.game.agent_classes())]


def encode_assignment(builder: Builder, job: Job, criteria: Criteria, purpose: Purpose) -> Encoding:
    game, optimizing = job.game, purpose is Purpose.OPTIMIZE
    encoder = entry_for(job.question, ENCODERS)
    builder.reserve(criteria.size(), [(2 * game.size * game.limits.max_nontrivial, largest_size(game))], INSTEAD)
    slots = Slots(builder, job)
    deviations = encoder(slots, criteria)
    deviates = [builder.boolean(("deviates", agent)) if optimizing else FALSE for agent in range(game.size)]
    for agent, index in enumerate(slots.class_of):
        if index not in job.excused:
            deviations.forbid_deviations(agent, deviates[agent])
    decisions = [number for sits, alone in zip(slots.sits, slots.alone) for _, number in slots.ones([*sits, alone])]
    return Encoding(decisions, slots.ones(deviates), slots.decode, lambda: assignment_legend(job))
