"""A result as HTML, for a notebook."""

from collections.abc import Mapping
from html import escape
from typing import Any

from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Outcome

from .charts import inline_svg
from .phrases import headline
from .picture import draw_outcome
from .terminal import outcome_rows

ROWS_IN_NOTEBOOK = 30


def result_html(result: Mapping[str, Any], game: Game, outcome: Outcome | None) -> str:
    if outcome is None:
        return f"<p>{escape(headline(result, game))}</p>"
    titles = ("#", "size", "members") if game.has_a_color_for_each_agent else ("#", "copies", "colors", "members")
    rows = list(outcome_rows(game, outcome[:ROWS_IN_NOTEBOOK], titles))
    header = "".join(f"<th>{title}</th>" for title in titles)
    cells = "".join("<tr>" + "".join(f"<td>{escape(cell)}</td>" for cell in row) + "</tr>" for row in rows)
    more = f"<p>and {len(outcome) - len(rows):,} more</p>" if len(outcome) > len(rows) else ""
    return (
        f"<div>{inline_svg(draw_outcome(result, game, outcome, 'svg'))}"
        f"<table><tr>{header}</tr>{cells}</table>{more}</div>"
    )
