"""Puts together the documents of generated games."""

from collections.abc import Mapping, Sequence
from typing import Any

from hdgmodel.formats.games.game_reader import FORMAT


def assemble_game(
    agents: Sequence[tuple[str, str, str, int]], preferences: Mapping[str, Any], **bounds: int
) -> dict[str, Any]:
    """Each of `agents` is (name, color, preference, count). A color stays declared when its count is 0."""
    entries = []
    for name, color, preference, count in agents:
        entry: dict[str, Any] = {"name": name, "color": color, "preference": preference}
        if count > 1:
            entry["count"] = count
        if count:
            entries.append(entry)

    colors = list(dict.fromkeys(color for _, color, _, _ in agents))
    document = {"format": FORMAT, "colors": colors, "preferences": dict(preferences), "agents": entries}
    if bounds:
        document["bounds"] = bounds
    return document
