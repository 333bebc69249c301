"""Writes a game as an hdg/1 document."""

from collections import defaultdict
from fractions import Fraction
from typing import Any

from hdgmodel.errors import NotApplicable
from hdgmodel.model.condition import ALONE, And, Comparison, Condition, Not
from hdgmodel.model.game import Game
from hdgmodel.model.palette import OWN
from hdgmodel.model.preference import ClosestOnTraits, ClosestOwnShare, ClosestTo, Preference, Ranking, Trait, Utility
from hdgmodel.text import name_in_expression

from ..language.condition_parser import is_beyond_shares
from .game_reader import FORMAT


def game_document(game: Game) -> dict[str, Any]:
    names: dict[Preference, str] = {}
    agents = [
        {"name": name, "color": color, "preference": names.setdefault(preference, f"p{len(names) + 1}")}
        | ({"count": count} if count > 1 else {})
        for name, color, preference, count in game.entries
    ]
    preferences = {name: preference_document(preference) for preference, name in names.items()}
    document = {"format": FORMAT, "colors": list(game.colors), "preferences": preferences, "agents": agents}
    optional = {"bounds": game.bounds.to_dict(), "constraints": list(map(str, game.constraints))}
    return document | {key: value for key, value in optional.items() if value}


def _trait_document(trait: Trait) -> dict[str, Any]:
    values: dict[str, list[str]] = {value: [] for value, _ in trait.ideal}
    for color, value in trait.values:
        values.setdefault(value, []).append(color)
    return {"closest_to": dict(trait.ideal), "values": values}


def preference_document(preference: Preference) -> dict[str, Any]:
    if preference.kind not in (Ranking, ClosestTo, ClosestOwnShare, ClosestOnTraits, Utility):
        raise NotApplicable("a Python function has no hdg/1 form; write it as a ranking or with closest_to")
    if isinstance(preference, Utility):
        return {"utility": _utility_text(preference)}
    if isinstance(preference, ClosestOnTraits):
        return {"traits": {trait.name: _trait_document(trait) for trait in preference.traits}}
    if isinstance(preference, ClosestTo):
        return {"closest_to": dict(preference.ideal)}
    if isinstance(preference, ClosestOwnShare):
        return {"closest_to": {OWN: str(Fraction(*preference.ideal))}}
    assert isinstance(preference, Ranking)
    return _ranking_document(preference)


def _ranking_document(preference: Ranking) -> dict[str, Any]:
    tiers: defaultdict[int, list[Any]] = defaultdict(list)
    for palette, tier in preference.palettes.items():
        tiers[tier].append(dict(palette))
    for share, tier in preference.shares.items():
        tiers[tier].append(str(Fraction(*share)))
    for tier, condition in preference.conditions:
        tiers[tier].append(condition_text(condition))

    # "rest" goes without saying if it follows all that is listed.
    if preference.rest <= max(tiers, default=-1):
        tiers[preference.rest].append("rest")
    length = max(preference.rest, max(tiers, default=-1) + 1)
    ranking = [tiers[tier][0] if len(tiers[tier]) == 1 else tiers[tier] for tier in range(length)]
    return ({"by": preference.by} if preference.by else {}) | {"ranking": ranking}


def _utility_text(utility: Utility) -> str:
    parts = [
        f"{weight} * {OWN if color == OWN else measure_text(utility.measure, color)}" for color, weight in utility.terms
    ]
    if not parts and utility.measure == "share":
        parts = ["0 * own"]
    if utility.constant or not parts:
        parts.append(str(utility.constant))
    return parts[0] + "".join(f" - {part[1:]}" if part[0] == "-" else f" + {part}" for part in parts[1:])


def condition_text(condition: Condition) -> str:
    def operand(part: Condition) -> str:
        is_bare = isinstance(part, Comparison | Not) or (isinstance(part, And) and not isinstance(condition, And | Not))
        return condition_text(part) if is_bare else f"({condition_text(part)})"

    if isinstance(condition, Comparison):
        return _comparison_text(condition)
    if isinstance(condition, Not):
        return f"not {operand(condition.part)}"
    return (" and " if isinstance(condition, And) else " or ").join(map(operand, condition.parts))


def _comparison_text(comparison: Comparison) -> str:
    if comparison == ALONE:
        return "alone"
    terms = [
        ("" if weight == 1 else f"{weight} * ") + (OWN if color == OWN else measure_text(comparison.measure, color))
        for color, weight in comparison.terms
    ]
    # A bare 0 > 1 would be read back as an order.
    left = " + ".join(terms) or ("0 * own" if comparison.measure == "share" else "0 + 0")
    if comparison.measure == "share" and is_beyond_shares(dict(comparison.terms), comparison.constant):
        return f"{left} {comparison.relation} {100 * comparison.constant}%"  # A bare 2 could be meant as 2%.
    return f"{left} {comparison.relation} {comparison.constant}"


def measure_text(measure: str, color: str) -> str:
    return f"{measure}({name_in_expression(color)})"
