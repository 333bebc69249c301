"""Results in a sentence."""

from collections.abc import Mapping
from typing import Any

from hdgmodel.model.concepts import concepts_named
from hdgmodel.model.moves import Moves
from hdgmodel.text import plain, plural


def adjective(stability: str, moves: str) -> str:
    """As in "No outcome is Nash stable"."""
    words = " and ".join(concept.adjective for concept in concepts_named(stability))
    return words if moves == Moves.ANY.value else f"{words} under {moves} moves"


def headline(result: Mapping[str, Any]) -> str:
    """One sentence for the document of a solve, optimize or check result."""
    status, stable = result["status"], adjective(result["stability"], result["moves"])
    if status == "unknown":
        return f"Unknown: {plain(result['reason'])}."
    if status == "invalid":
        return "Invalid: this is not a partition of the agents within the bounds."
    if status == "none":
        return "No partition meets the bounds." if "objective" in result else f"No outcome is {stable}."
    coalitions = plural(sum(coalition["copies"] for coalition in result["coalitions"]), "coalition")
    deviators = result.get("value", result.get("deviators"))
    if not deviators:
        return f"{stable[0].upper()}{stable[1:]}, with {coalitions}."
    moving = f"{plural(deviators, 'agent')} would move"
    if status == "unstable":
        return f"Not {stable}: {moving}."
    if status == "optimal":
        return f"Closest to {stable}: {moving}, and no outcome has fewer."
    return f"Best outcome found: {moving}; the lower bound is {result['bound']:,}."
