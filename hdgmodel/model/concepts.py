"""Lists the concepts of stability. Each is defined by the function that finds its deviations."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from hdgmodel.errors import InputError, unknown

from .definitions.arrangement import Arrangement
from .definitions.blocking import find_blocks
from .definitions.moving import find_moves
from .definitions.trading import find_envy, find_swaps
from .deviation import Actions
from .moves import Moves


@dataclass(frozen=True, eq=False)
class Concept:
    """Defines one concept of stability. Concepts are compared by identity, so use the constants of this module."""

    name: str
    adjective: str  # The wording for a sentence such as "No outcome is Nash stable".
    find_actions: Callable[[Arrangement, Moves], Actions]
    """It finds the deviations from an outcome under a kind of moves."""


NASH = Concept("nash", "Nash stable", partial(find_moves, asks_joined=False, asks_left=False))
INDIVIDUAL = Concept("individual", "individually stable", partial(find_moves, asks_joined=True, asks_left=False))
CONTRACTUAL_NASH = Concept(
    "contractual-nash", "contractually Nash stable", partial(find_moves, asks_joined=False, asks_left=True)
)
CONTRACTUAL_INDIVIDUAL = Concept(
    "contractual-individual", "contractually individually stable", partial(find_moves, asks_joined=True, asks_left=True)
)
CORE = Concept("core", "core stable", partial(find_blocks, all_gain=True))
STRICT_CORE = Concept("strict-core", "strictly core stable", partial(find_blocks, all_gain=False))
SWAP = Concept("swap", "swap stable", partial(find_swaps, both_gain=True))
STRICT_SWAP = Concept("strict-swap", "strictly swap stable", partial(find_swaps, both_gain=False))
ENVY_FREE = Concept("envy-free", "envy-free", find_envy)
NONE = Concept("none", "within the bounds", lambda arrangement, moves: Actions())

ONE_AGENT = (NASH, INDIVIDUAL, CONTRACTUAL_NASH, CONTRACTUAL_INDIVIDUAL)
CORES = (CORE, STRICT_CORE)
SWAPS = (SWAP, STRICT_SWAP)
CONCEPTS = {concept.name: concept for concept in (*ONE_AGENT, *CORES, *SWAPS, ENVY_FREE, NONE)}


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


WEAKER = {
    NASH: (INDIVIDUAL, CONTRACTUAL_NASH),
    INDIVIDUAL: (CONTRACTUAL_INDIVIDUAL,),
    CONTRACTUAL_NASH: (CONTRACTUAL_INDIVIDUAL,),
    STRICT_CORE: (CORE, INDIVIDUAL),
    ENVY_FREE: (STRICT_SWAP,),
    STRICT_SWAP: (SWAP,),
}
"""Whoever deviates under a weaker concept deviates under the stronger one, with the same kind of moves."""
