"""How a picture shows each kind of deviation."""

from collections.abc import Mapping
from typing import Any, NamedTuple


class Arrow(NamedTuple):
    heads: str
    line: str
    sign: str
    """Stands after the name of a deviator."""
    caption: str


MOVE = Arrow("-|>", "solid", "→", "Arrows show how many agents would move, and where to.")
SWAP = Arrow("<|-|>", "solid", "↔", "Two-headed arrows show how many agents would gain by a swap between two rows.")
ENVY = Arrow("->", "dotted", "⇢", "Dotted arrows show how many agents are envious, and where the envied place is.")
BLOCK = Arrow("-|>", "dashed", "⇒", "Dashed arrows show how many agents would gain in a blocking coalition.")
ARROWS = {"move": MOVE, "swap": SWAP, "envy": ENVY, "block": BLOCK}


def arrow_of(deviation: Mapping[str, Any]) -> Arrow:
    return ARROWS[deviation.get("kind", "move")]
