"""Lists the concepts of stability as data. Each belongs to a family, which says what kind of deviation it forbids.

The checker and the solvers implement families, so they all take a concept that is added here.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import ClassVar, NamedTuple

from hdgmodel.errors import InputError, InternalError, quoted, unknown

from .tree import And, Compare, Linear
from .votes import TALLIES, Conditions, MoveCondition


@dataclass(frozen=True, eq=False)
class Concept:
    """A concept of stability. Concepts are compared by identity, so use the constants of this module."""

    name: str
    adjective: str  # It completes "No outcome is …".
    deed: ClassVar[str] = "would deviate"  # It completes "Two agents …".


class Consent(NamedTuple):
    """Who can veto a move, if they would lose by it."""

    joined: bool = False  # each member of the coalition that is joined
    left: bool = False  # each agent who is left behind


@dataclass(frozen=True, eq=False)
class Move(Concept):
    """No agent gains by a move that meets the condition. A move joins another coalition, or leaves to be alone.

    Two such concepts are equal if their conditions are, whatever their names.
    """

    condition: MoveCondition
    deed = "would move"

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, Move) and self._key == other._key)

    def __hash__(self) -> int:
        return hash(self._key)

    @cached_property
    def _key(self) -> str:
        """Text is quicker to compare than a tree, and plans compare concepts thousands of times."""
        return repr(self.condition)

    @property
    def consent(self) -> Consent:
        """The condition, for a solver that knows only vetoes. Such a solver is never given another."""
        if self.condition.kind is not Conditions.VETOES:
            raise InternalError(f"there is no encoder for {self.name} stability")
        return Consent(self.condition.reads("joined"), self.condition.reads("left"))


@dataclass(frozen=True, eq=False)
class Block(Concept):
    """No agents gain by forming a coalition of their own."""

    all_gain: bool  # If not, it is enough that one gains and none loses.
    deed = "would gain in a blocking coalition"


@dataclass(frozen=True, eq=False)
class Swap(Concept):
    """No two agents gain by trading places."""

    both_gain: bool  # If not, it is enough that one gains and the other does not lose.
    deed = "would gain by a swap"


@dataclass(frozen=True, eq=False)
class Envy(Concept):
    """No agent would rather have the place of an agent in another coalition."""

    deed = "would rather have another's place"


Family = type[Concept]


def _at_least_as_many(more: Sequence[str], fewer: Sequence[str]) -> Compare:
    terms = [*((TALLIES[name], 1) for name in more), *((TALLIES[name], -1) for name in fewer)]
    return Compare(Linear(tuple(terms)), ">=")


def _move(name: str, adjective: str, *parts: Compare) -> Move:
    return Move(name, adjective, MoveCondition.of(And(parts)))


_NO_VETO_IN = _at_least_as_many([], ["joined_lose"])
_NO_VETO_OUT = _at_least_as_many([], ["left_lose"])
_MAJORITY_IN = _at_least_as_many(["joined_gain"], ["joined_lose"])
_MAJORITY_OUT = _at_least_as_many(["left_gain"], ["left_lose"])
_JOINT_MAJORITY = _at_least_as_many(["joined_gain", "left_gain"], ["joined_lose", "left_lose"])

NASH = _move("nash", "Nash stable")
INDIVIDUAL = _move("individual", "individually stable", _NO_VETO_IN)
CONTRACTUAL_NASH = _move("contractual-nash", "contractually Nash stable", _NO_VETO_OUT)
CONTRACTUAL_INDIVIDUAL = _move("contractual-individual", "contractually individually stable", _NO_VETO_IN, _NO_VETO_OUT)
MAJORITY_IN = _move("majority-in", "majority-in stable", _MAJORITY_IN)
MAJORITY_OUT = _move("majority-out", "majority-out stable", _MAJORITY_OUT)
SEPARATE_MAJORITIES = _move("separate-majorities", "stable under separate majorities", _MAJORITY_IN, _MAJORITY_OUT)
JOINT_MAJORITY = _move("joint-majority", "stable under a joint majority", _JOINT_MAJORITY)
CORE = Block("core", "core stable", all_gain=True)
STRICT_CORE = Block("strict-core", "strictly core stable", all_gain=False)
SWAP = Swap("swap", "swap stable", both_gain=True)
STRICT_SWAP = Swap("strict-swap", "strictly swap stable", both_gain=False)
ENVY_FREE = Envy("envy-free", "envy-free")
NONE = Concept("none", "within the bounds")
"""It forbids nothing, and so has no family."""

CONCEPTS: dict[str, Concept] = {
    concept.name: concept
    for concept in (
        NASH,
        INDIVIDUAL,
        CONTRACTUAL_NASH,
        CONTRACTUAL_INDIVIDUAL,
        MAJORITY_IN,
        MAJORITY_OUT,
        SEPARATE_MAJORITIES,
        JOINT_MAJORITY,
        CORE,
        STRICT_CORE,
        SWAP,
        STRICT_SWAP,
        ENVY_FREE,
        NONE,
    )
}


def needs_more_than_vetoes(concept: Concept) -> bool:
    return isinstance(concept, Move) and concept.condition.kind is not Conditions.VETOES


def concepts_of(*families: Family) -> tuple[Concept, ...]:
    """Returns the concepts of these families, and "none". Conditions other than vetoes are declared apart."""
    members = (concept for concept in CONCEPTS.values() if isinstance(concept, families) or concept is NONE)
    return tuple(concept for concept in members if not needs_more_than_vetoes(concept))


@lru_cache(256)
def _move_written(text: str) -> Concept:
    """Reads a condition. One that has a name is that concept."""
    from hdgmodel.formats.language.move_parser import parse_move_condition

    text = " ".join(text.split())
    move = Move(f"move({text})", f"stable against moves with {text}", parse_move_condition(text))
    return next((concept for concept in CONCEPTS.values() if concept == move), move)


def _concept_named(name: str) -> Concept:
    if name in CONCEPTS:
        return CONCEPTS[name]
    if written := re.fullmatch(r"move\s*\((.*)\)", name, re.DOTALL):
        return _move_written(written[1])
    if re.match(r"move\b", name) or any(tally in name for tally in TALLIES):
        example = "move(joined_gain >= joined_lose)"
        raise InputError(f"the stability {quoted(name)}: a condition is written as in {example}, and has no commas")
    raise InputError(unknown("stability", name, CONCEPTS))


def concepts_named(stability: object) -> tuple[Concept, ...]:
    """Returns the concepts for one name or `move(…)`, or for several joined by commas, or raises `InputError`.

    Repeated concepts are dropped, and so is "none" beside any other.
    """
    if not isinstance(stability, str):
        raise InputError(f'{unknown("stability", stability, CONCEPTS)}; join several with commas, as in "core,swap"')
    concepts = dict.fromkeys(_concept_named(name.strip()) for name in stability.split(","))
    return tuple(concept for concept in concepts if concept is not NONE) or (NONE,)


WEAKER: dict[Concept, tuple[Concept, ...]] = {
    NASH: (INDIVIDUAL, CONTRACTUAL_NASH),
    INDIVIDUAL: (CONTRACTUAL_INDIVIDUAL,),
    CONTRACTUAL_NASH: (CONTRACTUAL_INDIVIDUAL,),
    MAJORITY_IN: (INDIVIDUAL, SEPARATE_MAJORITIES),
    MAJORITY_OUT: (CONTRACTUAL_NASH, SEPARATE_MAJORITIES),
    JOINT_MAJORITY: (SEPARATE_MAJORITIES,),
    SEPARATE_MAJORITIES: (CONTRACTUAL_INDIVIDUAL,),
    STRICT_CORE: (CORE, INDIVIDUAL),
    ENVY_FREE: (STRICT_SWAP,),
    STRICT_SWAP: (SWAP,),
}
"""Whoever deviates under a weaker concept deviates under the stronger one, with the same kind of moves."""
