"""Finding a question's concept in a formulation's table."""

from collections.abc import Mapping
from typing import TypeVar

from hdgmodel.errors import InternalError
from hdgmodel.model.concepts import Concept
from hdgmodel.model.question import Question

Entry = TypeVar("Entry")


def entries_for(question: Question, table: Mapping[Concept, Entry]) -> list[Entry]:
    """Returns the entry of each concept. There is no default: another concept's could give a wrong "none"."""
    for concept in question.concepts:
        if concept not in table:
            raise InternalError(f"this formulation has no encoder for {concept.name} stability")
    return [table[concept] for concept in question.concepts]
