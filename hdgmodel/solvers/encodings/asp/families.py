"""States a concept as facts, from which the programs of its family draw what it forbids."""

from collections.abc import Iterator

from hdgmodel.model.concepts import Block, Move, Swap
from hdgmodel.model.question import Question


def concept_facts(question: Question) -> Iterator[str]:
    """Yields the facts that tell each concept from the others of its family."""
    for concept in question.concepts:
        if isinstance(concept, Move):
            yield f'concept("{concept.name}").'
            if concept.consent.joined:
                yield f'asks_joined("{concept.name}").'
            if concept.consent.left:
                yield f'asks_left("{concept.name}").'
        elif isinstance(concept, Block):
            yield f"blockers_gain({int(concept.all_gain)})."
        elif isinstance(concept, Swap):
            yield f"partner_gains({int(concept.both_gain)})."


def programs_of_moves(question: Question, shared: tuple[str, ...]) -> list[str]:
    """Returns each program once that the concepts need in a formulation that takes only moves.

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
