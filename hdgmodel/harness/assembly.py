"""Puts together the documents of generated games."""

from collections.abc import Mapping, Sequence
from typing import Any

from hdgmodel.formats.games.game_reader import FORMAT


def assemble_game(
    agents: Sequence[tuple[str, str, str, int]], preferences: Mapping[str, Any], **bounds: int
) -> dict[str, Any]:
    """From (name, color, preference, count). A color stays declared when its count is 0."""
    return {
        "format": FORMAT,
        "colors": list(dict.fromkeys(color for _, color, _, _ in agents)),
        "preferences": dict(preferences),
        "agents": [
            {"name": name, "color": color, "preference": preference} | ({"count": count} if count > 1 else {})
            for name, color, preference, count in agents
            if count
        ],
    } | ({"bounds": bounds} if bounds else {})
