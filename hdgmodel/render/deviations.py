"""Deviations in words, and as results record them."""

from fractions import Fraction
from itertools import islice
from typing import Any

from hdgmodel.model.deviation import Deviation
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Outcome, coalition_heads
from hdgmodel.model.palette import Heads, joined
from hdgmodel.text import listed, plain


def _shares_text(heads: Heads) -> str:
    size = sum(heads.values())
    if len(heads) == 1:
        return f"all {plain(next(iter(heads)))}"
    parts = [f"{Fraction(count, size)} {plain(color)}" for color, count in islice(heads.items(), 6)]
    return listed(parts, len(heads), ", ")


def deviation_texts(game: Game, outcome: Outcome, deviations: list[Deviation]) -> list[str]:
    involved = {position for move in deviations for position in (move.source, move.target) if position is not None}
    heads = {position: coalition_heads(game, outcome[position]) for position in involved}
    texts = []
    for name, agents, source, target, needs_consent in deviations:
        color = game.classes[game.class_of[name]].color
        who = plain(name) if agents == 1 else f"each of {agents:,} agents of {plain(name)}"
        text = f"{who} ({plain(color)}) would leave coalition {source + 1} ({_shares_text(heads[source])})"
        if target is None:
            texts.append(f"{text} to be alone")
            continue
        where = f"{'another copy of ' if target == source else ''}coalition {target + 1}"
        consent = "; nobody there objects" if needs_consent else ""
        texts.append(f"{text} for {where}, making it {_shares_text(joined(heads[target], color))}{consent}")
    return texts


def deviation_documents(game: Game, outcome: Outcome, deviations: list[Deviation]) -> list[dict[str, Any]]:
    return [
        {
            "agent": move.name,
            "count": move.agents,
            "from": move.source,
            "to": "alone" if move.target is None else move.target,
            "text": text,
        }
        for move, text in zip(deviations, deviation_texts(game, outcome, deviations))
    ]
