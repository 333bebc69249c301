"""Puts the assignment formulation together: slots, views of them, and encoders that forbid deviations."""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import product
from typing import Any, NamedTuple

from hdgmodel.model.concepts import Envy, Family, Move, Swap
from hdgmodel.model.game import Game
from hdgmodel.model.question import Question
from hdgmodel.model.sizes import largest_size
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.move_rules import MoveRules

from ..builder import FALSE, Builder, Charge, Encoding, Literal, Purpose
from ..criteria import REMEDY, Criteria
from ..expressions import Charges, Compiler, Place, add_expressions
from ..linear import Number
from .moving import encode_moves, size_of_moves
from .slots import Slots
from .trading import encode_envy, encode_swaps, size_of_envy, size_of_swaps
from .views import Views


class AssignEncoder(NamedTuple):
    """An assignment encoder adds a family of concepts to the formulation. Its functions take the concept last.

    Attributes:
        encode: Adds the concept's clauses. Its argument `excuses` maps each agent whose deviations count to a
            literal that has to hold if the agent deviates. That literal is `FALSE` where deviations are forbidden.
        extra_size: Estimates the concept's constraints beyond those of `Criteria.size`.
    """

    encode: Callable[[Views, Question, dict[int, Literal], Any], None]
    extra_size: Callable[[Criteria, Any], int]


ENCODERS: dict[Family, AssignEncoder] = {
    Move: AssignEncoder(encode_moves, size_of_moves),
    Swap: AssignEncoder(encode_swaps, size_of_swaps),
    Envy: AssignEncoder(encode_envy, size_of_envy),
}


def assignment_size(question: Question, criteria: Criteria) -> int:
    """Estimates how many constraints the formulation has for the question."""
    extra = sum(encoder.extra_size(criteria, concept) for concept, encoder in question.by_family(ENCODERS))
    return len(question.concepts) * criteria.size() + extra


def assignment_legend(job: Job) -> list[str]:
    """Returns a comment line for each agent that gives its class."""
    return [f"agent {agent}: class {index}" for agent, index in enumerate(job.game.agent_classes())]


def _charges(views: Views, is_exact: bool) -> Charges:
    """Returns a charge for each agent and each rank that it may have, with a number that is 1 if it has that rank.

    Unless it is exact, the number may also be 1 otherwise. That takes fewer clauses, and a minimum does not mind.
    """
    builder = views.builder
    slots = views.slots
    charges = []
    places = [*slots.slots, None]
    for index, agents in enumerate(slots.agents_of):
        ladders = [[FALSE, *views.staying(index, place)] for place in places]
        for (rank, cost), agent in product(enumerate(views.criteria.costs(index)), agents):
            cases = [(slots.is_at(agent, at), ladder[rank + 1], -ladder[rank]) for at, ladder in zip(places, ladders)]
            pays = builder.any_of(map(builder.all_of, cases)) if is_exact else builder.whenever(cases)
            if pays != FALSE:
                charges.append((Charge(index, cost, 1), builder.as_number(pays)))
    return charges


def assignment_places(
    game: Game, at: Callable[[int, int | None], Number], slots: Iterable[tuple[Number, list[Number], Number]]
) -> list[Place]:
    """Returns a place for each slot, and one for each agent's being alone.

    `at(agent, slot)` is the number that is 1 if the agent is in the slot, or for None alone. Each of the `slots` is
    given as whether it is used, its heads by color, and its size. Each named agent has a class of its own.
    """
    classes = game.agent_classes()
    named_classes = {game.class_of[name] for name in game.named_agents}
    named = {index: agent for agent, index in enumerate(classes) if index in named_classes}
    places = [
        Place(used, 1, {index: at(agent, slot) for index, agent in named.items()}, dict(zip(game.heads, heads)), size)
        for slot, (used, heads, size) in enumerate(slots)
    ]
    for agent, index in enumerate(classes):
        alone = at(agent, None)
        places.append(Place(alone, 1, {index: alone} if index in named else {}, {game.classes[index].color: 1}))
    return places


def _places(slots: Slots) -> list[Place]:
    number = slots.builder.as_number
    described = zip(map(number, slots.used), slots.heads, slots.size)
    return assignment_places(slots.game, lambda agent, place: number(slots.is_at(agent, place)), described)


def encode_assignment(builder: Builder, job: Job, criteria: Criteria, purpose: Purpose) -> Encoding:
    """Writes the job into the builder in the assignment formulation, and returns how to read the solutions.

    If the criteria know the preferences only in part, the model allows all stable outcomes and perhaps others.
    """
    game = job.game
    optimizing = purpose is Purpose.DEVIATORS

    # Refuse a model that would be too large, before building any of it.
    sums = [(2 * game.size * game.limits.max_nontrivial, largest_size(game))]
    if MoveRules.of(job.question).minds_coalitions:
        sums.append((2 * game.size, game.size))  # The number of coalitions.
    builder.reserve(assignment_size(job.question, criteria), sums, REMEDY)

    # The partitions within the bounds, and then the clauses of each concept.
    slots = Slots(builder, job)
    views = Views(slots, criteria)
    deviates = [builder.boolean(("deviates", agent)) if optimizing else FALSE for agent in range(game.size)]
    excuses = {agent: deviates[agent] for agent, index in enumerate(slots.class_of) if index not in job.excused}
    for concept, encoder in job.question.by_family(ENCODERS):
        encoder.encode(views, job.question, excuses, concept)

    # The variables that tell solutions apart, and the constraints and the objective of the question.
    choices = [literal for sits, alone in zip(slots.sits, slots.alone) for literal in (*sits, alone)]
    decisions = [builder.as_number(literal) for literal in choices if literal != FALSE]
    deviators = builder.count(deviates).terms
    compiler = Compiler(builder, job.question, partial(_places, slots), partial(_charges, views, is_exact=True))
    charges = add_expressions(compiler, partial(_charges, views, is_exact=False))
    return Encoding(decisions, deviators, slots.decode, lambda: assignment_legend(job), charges, compiler)
