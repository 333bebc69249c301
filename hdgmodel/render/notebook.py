"""A result as HTML, for a notebook."""

from collections.abc import Mapping
from html import escape
from typing import Any

from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Outcome, coalition_heads
from hdgmodel.text import heads_text, members_text

from .charts import inline_svg
from .phrases import headline
from .picture import draw_outcome

ROWS_IN_NOTEBOOK = 30


def result_html(result: Mapping[str, Any], game: Game, outcome: Outcome | None) -> str:
    if outcome is None:
        return f"<p>{escape(headline(result))}</p>"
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
