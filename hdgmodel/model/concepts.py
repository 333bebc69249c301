"""The concepts of stability. Each is defined by the function that finds its deviations."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from hdgmodel.errors import InputError, unknown

from .deviation import Deviation
from .game import Game
from .moving import find_moves
from .outcome import Outcome


@dataclass(frozen=True, eq=False)
class Concept:
    name: str
    adjective: str
    """As in "No outcome is Nash stable"."""
    find_deviations: Callable[[Game, Outcome], list[Deviation]]


NASH = Concept("nash", "Nash stable", partial(find_moves, needs_consent=False))
INDIVIDUAL = Concept("individual", "individually stable", partial(find_moves, needs_consent=True))

CONCEPTS = {concept.name: concept for concept in (NASH, INDIVIDUAL)}


def concepts_named(stability: object) -> tuple[Concept, ...]:
    if not isinstance(stability, str) or stability not in CONCEPTS:
        raise InputError(unknown("stability", stability, CONCEPTS))
    return (CONCEPTS[stability],)
