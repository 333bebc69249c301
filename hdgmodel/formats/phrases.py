"""Games and outcomes in words."""

import re
import unicodedata
from collections.abc import Mapping
from fractions import Fraction
from itertools import islice
from typing import Any

from hdgmodel.model.checker import Deviation
from hdgmodel.model.game import Game, Stability
from hdgmodel.model.outcome import Coalition, Outcome, members_of
from hdgmodel.model.palette import Heads, joined

STABLE = {"nash": "Nash stable", "individual": "individually stable"}
# Invisible, but part of the spelling of words (Persian, Indic scripts, Mongolian) and of emoji.
JOINERS = re.compile("[\u200c\u200d\u2060\u180e\U000e0020-\U000e007f]")
ESCAPE = re.compile(r"\\([tnr]|x[0-9a-f]{2}|u[0-9a-f]{4}|U00(0[0-9a-f]|10)[0-9a-f]{4})")


def _is_harmless(character: str) -> bool:
    if character.isprintable() or JOINERS.match(character):
        return True
    # Spaces, private letters and letters newer than Python's tables. XML cannot hold the last two code points.
    return unicodedata.category(character) in ("Zs", "Co", "Cn") and character not in "\ufffe\uffff"


def plain(text: str) -> str:
    """A user's text with control characters escaped, so that it cannot steer a terminal or break a line."""
    return text if text.isprintable() else "".join(c if _is_harmless(c) else ascii(c)[1:-1] for c in text)


def unescaped(text: str) -> str:
    """Undoes `plain`."""

    def character(escape: re.Match[str]) -> str:
        decoded = escape[0].encode().decode("unicode_escape")
        return escape[0] if decoded.isprintable() else decoded

    return ESCAPE.sub(character, text)


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(parts: list[str], total: int, separator: str) -> str:
    return separator.join(parts + ([f"{total - len(parts):,} more"] if total > len(parts) else []))


def heads_text(heads: Heads, most: int = 8) -> str:
    return listed([f"{count:,} {plain(color)}" for color, count in islice(heads.items(), most)], len(heads), " + ")


def members_text(members: Mapping[str, int], most: int = 60) -> str:
    parts = [plain(name) + (f" ×{count:,}" if count > 1 else "") for name, count in islice(members.items(), most)]
    return listed(parts, len(members), ", ")


def coalition_heads(game: Game, coalition: Coalition) -> dict[str, int]:
    heads = game.heads_of(members_of(game, coalition).items())
    return {color: heads[color] for color in sorted(heads, key=game.color_order.__getitem__)}


def _shares_text(heads: Heads) -> str:
    size = sum(heads.values())
    if len(heads) == 1:
        return f"all {plain(next(iter(heads)))}"
    parts = [f"{Fraction(count, size)} {plain(color)}" for color, count in islice(heads.items(), 6)]
    return listed(parts, len(heads), ", ")


def deviation_texts(game: Game, outcome: Outcome, stability: Stability, deviations: list[Deviation]) -> list[str]:
    involved = {position for deviation in deviations for position in deviation[2:] if position is not None}
    heads = {position: coalition_heads(game, outcome[position]) for position in involved}
    texts = []
    for name, agents, source, target in deviations:
        color = game.classes[game.class_of[name]].color
        who = plain(name) if agents == 1 else f"each of {agents:,} agents of {plain(name)}"
        text = f"{who} ({plain(color)}) would leave coalition {source + 1} ({_shares_text(heads[source])})"
        if target is None:
            texts.append(f"{text} to be alone")
            continue
        where = f"{'another copy of ' if target == source else ''}coalition {target + 1}"
        consent = "; nobody there objects" if stability == "individual" else ""
        texts.append(f"{text} for {where}, making it {_shares_text(joined(heads[target], color))}{consent}")
    return texts


def headline(result: Mapping[str, Any]) -> str:
    """One sentence for the document of a solve, optimize or check result."""
    status, stable = result["status"], STABLE[result["stability"]]
    if status == "unknown":
        return f"Unknown: {plain(result['reason'])}."
    if status == "invalid":
        return "Invalid: this is not a partition of the agents within the bounds."
    if status == "none":
        return "No partition meets the bounds." if "objective" in result else f"No outcome is {stable}."
    coalitions = plural(sum(coalition["copies"] for coalition in result["coalitions"]), "coalition")
    if not (deviators := result.get("value", result.get("deviators"))):
        return f"{stable[0].upper()}{stable[1:]}, with {coalitions}."
    moving = f"{plural(deviators, 'agent')} would move"
    if status == "unstable":
        return f"Not {stable}: {moving}."
    if status == "optimal":
        return f"Closest to {stable}: {moving}, and no outcome has fewer."
    return f"Best outcome found: {moving}; the lower bound is {result['bound']:,}."
