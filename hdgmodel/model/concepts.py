"""Lists the concepts of stability as data. Each belongs to a family, which says what kind of deviation it forbids.

The checker and the solvers implement families, so they all take a concept that is added here.
"""

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from hdgmodel.errors import InputError, unknown


@dataclass(frozen=True, eq=False)
class Concept:
    """A concept of stability. Concepts are compared by identity, so use the constants of this module."""

    name: str
    adjective: str  # It completes "No outcome is …".
    deed: ClassVar[str] = "would deviate"  # It completes "Two agents …".


class Consent(NamedTuple):
    """The condition on a move: who can forbid it, if they would lose by it."""

    joined: bool = False  # each member of the coalition that is joined
    left: bool = False  # each agent who is left behind


@dataclass(frozen=True, eq=False)
class Move(Concept):
    """No agent gains by joining another coalition, or by leaving to be alone, with the consent that is needed."""

    consent: Consent
    deed = "would move"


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

NASH = Move("nash", "Nash stable", Consent())
INDIVIDUAL = Move("individual", "individually stable", Consent(joined=True))
CONTRACTUAL_NASH = Move("contractual-nash", "contractually Nash stable", Consent(left=True))
CONTRACTUAL_INDIVIDUAL = Move(
    "contractual-individual", "contractually individually stable", Consent(joined=True, left=True)
)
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
        CORE,
        STRICT_CORE,
        SWAP,
        STRICT_SWAP,
        ENVY_FREE,
        NONE,
    )
}


def concepts_of(*families: Family) -> tuple[Concept, ...]:
    """Returns all that a solver takes if it implements these families: their concepts, and "none"."""
    return tuple(concept for concept in CONCEPTS.values() if isinstance(concept, families) or concept is NONE)


def concepts_named(stability: object) -> tuple[Concept, ...]:
    """Returns the concepts for one name, or for several joined by commas, or raises `InputError`.

    Repeated names are dropped, and so is "none" beside any other.
    """
    if not isinstance(stability, str):
        raise InputError(f'{unknown("stability", stability, CONCEPTS)}; join several with commas, as in "core,swap"')
    names = [name.strip() for name in stability.split(",")]
    for name in names:
        if name not in CONCEPTS:
            raise InputError(unknown("stability", name, CONCEPTS))
    concepts = [CONCEPTS[name] for name in dict.fromkeys(names)]
    return tuple(concept for concept in concepts if concept is not NONE) or (NONE,)


WEAKER: dict[Concept, tuple[Concept, ...]] = {
    NASH: (INDIVIDUAL, CONTRACTUAL_NASH),
    INDIVIDUAL: (CONTRACTUAL_INDIVIDUAL,),
    CONTRACTUAL_NASH: (CONTRACTUAL_INDIVIDUAL,),
    STRICT_CORE: (CORE, INDIVIDUAL),
    ENVY_FREE: (STRICT_SWAP,),
    STRICT_SWAP: (SWAP,),
}
"""Whoever deviates under a weaker concept deviates under the stronger one, with the same kind of moves."""
