"""Writes a result as JSON, as a seating list or as a picture, and as HTML for a notebook."""

from collections.abc import Mapping
from html import escape
from pathlib import Path
from typing import Any

from hdgmodel.errors import InputError
from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Outcome

from .documents import write_document
from .files import FilePath, write_bytes
from .phrases import coalition_heads, headline, heads_text, members_text

SUFFIXES = (".json", ".csv", ".xlsx", ".svg", ".png")
ROWS_IN_NOTEBOOK = 30


def result_suffix(path: FilePath) -> str:
    if (suffix := Path(path).suffix.lower()) not in SUFFIXES:
        raise InputError(f"{path}: the name must end in one of {', '.join(SUFFIXES)}")
    return suffix


def _seating_rows(result: Mapping[str, Any], game: Game, outcome: Outcome) -> list[list[Any]]:
    moves = {(move["from"], move["agent"]): move["to"] for move in result.get("deviations", ())}
    rows: list[list[Any]] = [["coalition", "name", "color", "agents", "copies", "would move to"]]
    for position, coalition in enumerate(outcome):
        for name, count in coalition.members.items():
            target = moves.get((position, name))
            color = game.classes[game.class_of[name]].color
            rows.append(
                [position + 1, name, color, count, coalition.copies, target + 1 if type(target) is int else target]
            )
    return rows if moves else [row[:-1] for row in rows]


def write_result(path: FilePath, result: Mapping[str, Any], game: Game, outcome: Outcome | None) -> None:
    if (suffix := result_suffix(path)) == ".json":
        write_document(path, result)
    elif outcome is None:
        raise InputError(f"{path}: not written, since a result with status {result['status']!r} has no coalitions")
    elif suffix in (".csv", ".xlsx"):
        from .tables import write_csv, write_xlsx

        rows = _seating_rows(result, game, outcome)
        write_csv(path, rows) if suffix == ".csv" else write_xlsx(path, "Seating", rows)
    else:
        from .picture import draw_outcome

        write_bytes(path, draw_outcome(result, game, outcome, suffix[1:]))


def result_html(result: Mapping[str, Any], game: Game, outcome: Outcome | None) -> str:
    if outcome is None:
        return f"<p>{escape(headline(result))}</p>"
    from .charts import inline_svg
    from .picture import draw_outcome

    rows = [
        (
            f"{number}",
            f"{coalition.copies:,}",
            heads_text(coalition_heads(game, coalition)),
            members_text(coalition.members),
        )
        for number, coalition in enumerate(outcome[:ROWS_IN_NOTEBOOK], 1)
    ]
    cells = "".join("<tr>" + "".join(f"<td>{escape(cell)}</td>" for cell in row) + "</tr>" for row in rows)
    more = f"<p>and {len(outcome) - len(rows):,} more</p>" if len(outcome) > len(rows) else ""
    return (
        f"<div>{inline_svg(draw_outcome(result, game, outcome, 'svg'))}"
        f"<table><tr><th>#</th><th>copies</th><th>colors</th><th>members</th></tr>{cells}</table>{more}</div>"
    )
