"""Results in a sentence."""

from collections.abc import Mapping
from typing import Any

from hdgmodel.model.concepts import NONE, Block, Concept, Move, concepts_named
from hdgmodel.model.game import Bounds, Game
from hdgmodel.model.moves import Moves
from hdgmodel.model.objectives import DEVIATORS, OBJECTIVES
from hdgmodel.model.values import is_given_by_values
from hdgmodel.text import LARGEST_WRITTEN_OUT, loaded_number, plain, plural, rounded, saved_number

LONGEST_FRACTION = 15
LONGEST_OBJECTIVE = 70
UTILITIES = {"total-cost": "Its welfare", "worst-cost": "The utility of its worst-off agent"}
"""What minus each cost is."""


def adjective(stability: str, moves: str) -> str:
    """As in "No outcome is Nash stable"."""
    *others, words = (concept.adjective for concept in concepts_named(stability))
    if others:
        words = f"{'both' if len(others) == 1 else 'at once'} {', '.join(others)} and {words}"
    return words if moves == Moves.ANY.value or stability == NONE.name else f"{words} under {moves} moves"


def moves_can_break_bounds(game: Game, stability: str, moves: str) -> bool:
    """Tells whether a bound binds, and some deviations that count would break it."""
    limits = game.limits
    free = Bounds().limits_for(game.size)
    concepts = concepts_named(stability)
    if moves != Moves.FEASIBLE.value and any(isinstance(concept, Move) for concept in concepts):
        return limits != free
    bounds_sizes = (limits.min_size, limits.max_size) != (free.min_size, free.max_size)
    return moves == Moves.ANY.value and bounds_sizes and any(isinstance(concept, Block) for concept in concepts)


def remark_on_moves(game: Game, stability: str, moves: str) -> str:
    """What follows a sentence about stability where the default kind of moves matters. `adjective` names the others."""
    matters = moves == Moves.ANY.value and moves_can_break_bounds(game, stability, moves)
    return " Moves that break the bounds count too (--moves any)." if matters else ""


def deed(stability: str) -> str:
    """What deviators do, as in "2 agents would move"."""
    deeds = {concept.deed for concept in concepts_named(stability)}
    return deeds.pop() if len(deeds) == 1 else Concept.deed


def stable_partitions(count: int, stability: str, moves: str) -> str:
    """As in "4 Nash stable partitions"."""
    words = adjective(stability, moves)
    concepts = concepts_named(stability)
    fits_before_a_noun = len(concepts) == 1 and NONE not in concepts and not words.startswith("stable ")
    if fits_before_a_noun and moves == Moves.ANY.value:
        return plural(count, f"{words} partition")
    return f"{plural(count, 'partition')} {'is' if count == 1 else 'are'} {words}"


def exact_text(value: int | str) -> str:
    """A cost of a result. A long fraction says nothing to a reader, and --json has it."""
    number = loaded_number(value)
    if number.denominator == 1 and abs(number) < LARGEST_WRITTEN_OUT:
        return rounded(number)
    return f"{value} ({rounded(number)})" if len(str(value)) <= LONGEST_FRACTION else f"about {rounded(number)}"


def _best_headline(result: Mapping[str, Any], stable: str) -> str:
    is_maximum = result.get("direction") == "maximize"
    noun = f"value of {plain(result['objective'])}" if "direction" in result else OBJECTIVES[result["objective"]].noun
    if len(noun) > LONGEST_OBJECTIVE:
        noun = "value of the objective"
    value = f"{noun} is {exact_text(result['value'])}"
    needs_no_stability = result["stability"] == NONE.name
    if result["status"] == "optimal":
        among = f"all partitions {stable}" if needs_no_stability else f"the outcomes that are {stable}"
        return f"The {'largest' if is_maximum else 'least'} {value}, among {among}."
    side = "upper" if is_maximum else "lower"
    bound = f"the {side} bound is {exact_text(result['bound'])}" if "bound" in result else f"no {side} bound is known"
    return f"Best outcome found{'' if needs_no_stability else f' that is {stable}'}: its {value}; {bound}."


def _negated_text(cost: int | str) -> str:
    return exact_text(saved_number(-loaded_number(cost)))


def _as_welfare(result: Mapping[str, Any]) -> str:
    """Says a cost again as a utility, for a game that is given by values. It is empty for any other objective."""
    subject = UTILITIES.get(result["objective"].replace("_", "-"))
    if subject is None:
        return ""
    value = _negated_text(result["value"])
    if result["status"] == "optimal" or "bound" not in result:
        return f" {subject} is {value}."
    side = "least" if result.get("direction") == "maximize" else "most"
    return f" {subject} is {value}, and could be at {side} {_negated_text(result['bound'])}."


def headline(result: Mapping[str, Any], game: Game | None = None) -> str:
    """One sentence for the document of a solve, optimize or check result. With the game, remarks may follow it."""
    has_no_partition = result["status"] == "none" and result.get("objective") == DEVIATORS.name
    if game is None or has_no_partition or result["status"] in ("unknown", "invalid"):
        return _sentence(result, game)
    return _sentence(result, game) + remark_on_moves(game, result["stability"], result["moves"])


def _sentence(result: Mapping[str, Any], game: Game | None) -> str:
    status = result["status"]
    stable = adjective(result["stability"], result["moves"])
    needs_no_stability = result["stability"] == NONE.name
    has_constraints = "constraints" in result
    limits = "the bounds and the constraints" if has_constraints else "the bounds"
    accepted = "that meets the constraints " if has_constraints else ""
    if status == "unknown":
        return f"Unknown: {plain(result['reason'])}."
    if status == "invalid":
        return f"Invalid: this is not a partition of the agents within {limits}."
    # Without stability, and for the fewest deviators, every partition is a candidate.
    if status == "none" and (result.get("objective") == DEVIATORS.name or needs_no_stability):
        return f"No partition meets {limits}."
    if status == "none":
        return f"No outcome {accepted}is {stable}."
    if result.get("objective", DEVIATORS.name) != DEVIATORS.name:
        if has_constraints:
            stable = f"within {limits}" if needs_no_stability else f"{stable} and within the constraints"
        has_welfare = game is not None and is_given_by_values(game)
        return _best_headline(result, stable) + (_as_welfare(result) if has_welfare else "")

    # What is left is an outcome that is judged by its deviators.
    coalitions = plural(sum(coalition["copies"] for coalition in result["coalitions"]), "coalition")
    deviators = result.get("value", result.get("deviators"))
    if not deviators:
        remark = " It meets the constraints." if has_constraints else ""
        return f"{stable[0].upper()}{stable[1:]}, with {coalitions}.{remark}"
    deviating = f"{plural(deviators, 'agent')} {deed(result['stability'])}"
    if status == "unstable":
        return f"Not {stable}: {'at least ' if 'reason' in result else ''}{deviating}."
    if status == "optimal":
        return f"Closest to {stable}: {deviating}, and no outcome {accepted}has fewer."
    return f"Best outcome found: {deviating}; the lower bound is {result['bound']:,}."
