"""States a concept as facts, from which the programs of its family draw what it forbids."""

from collections.abc import Iterator

import clingo

from hdgmodel.model.concepts import Block, Move, Swap
from hdgmodel.model.inequalities import at_most_zero
from hdgmodel.model.question import Question
from hdgmodel.model.tree import And
from hdgmodel.model.votes import Side, Tally


def label_of(concept: Move) -> str:
    """Returns the term that stands for a concept. Its name may be a user's text, so the term is a string."""
    return str(clingo.String(concept.name))


def _has_veto(concept: Move, side: Side) -> bool:
    return at_most_zero(Tally(side, "lose")) in concept.condition.tree.parts


def beyond_the_veto(concept: Move, side: Side) -> And:
    """Returns what a concept asks of one side, other than that nobody there loses."""
    asked = concept.condition.joining if side == "joined" else concept.condition.leaving
    veto = at_most_zero(Tally(side, "lose"))
    return And(tuple(part for part in asked.parts if part != veto))


def concept_facts(question: Question) -> Iterator[str]:
    """Yields the facts that tell each concept from the others of its family."""
    for concept in question.concepts:
        if isinstance(concept, Move):
            label = label_of(concept)
            yield f"concept({label})."
            if _has_veto(concept, "joined"):
                yield f"asks_joined({label})."
            if _has_veto(concept, "left"):
                yield f"asks_left({label})."
        elif isinstance(concept, Block):
            yield f"blockers_gain({int(concept.all_gain)})."
        elif isinstance(concept, Swap):
            yield f"partner_gains({int(concept.both_gain)})."


def programs_of_moves(question: Question, shared: tuple[str, ...]) -> list[str]:
    """Returns each program once that the concepts need in a formulation that takes only moves with vetoes.

    Args:
        question: The question with its concepts.
        shared: The programs that every concept needs. Those for consent come after them.
    """
    programs: list[str] = []
    for concept, of_family in question.by_family({Move: shared}):
        programs += of_family
        if concept.consent.joined:
            programs.append("joined.lp")
        if concept.consent.left:
            programs.append("left.lp")
    return list(dict.fromkeys(programs))
