"""Tables and lists as text for a terminal."""

import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from hdgmodel.model.game import Game
from hdgmodel.model.outcome import Outcome, coalition_heads
from hdgmodel.text import heads_text, members_text, plain, plural

MOST_ROWS = 60
MOST_DEVIATIONS = 20


def print_table(titles: Sequence[str], rows: Iterable[Sequence[str]], numeric: Sequence[str] = ()) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for title in titles:
        table.add_column(Text(title), justify="right" if title in numeric else "left", overflow="fold")
    for row in rows:
        table.add_row(*(Text(plain(cell)) for cell in row))
    console = Console(width=None if sys.stdout.isatty() else 120)
    with console.capture() as captured:
        console.print(table)
    print("\n".join(line.rstrip() for line in captured.get().splitlines()))


def outcome_rows(game: Game, outcome: Outcome, titles: Sequence[str]) -> Iterator[list[str]]:
    """Yields the cells of these columns for each coalition."""
    for number, coalition in enumerate(outcome, 1):
        cells = {
            "#": f"{number}",
            "copies": f"{coalition.copies:,}",
            "size": f"{coalition.size:,}",
            "colors": heads_text(coalition_heads(game, coalition)),
            "members": members_text(coalition.members),
        }
        yield [cells[title] for title in titles]


def print_outcome(game: Game, outcome: Outcome) -> None:
    titles = (
        ("#", "size", "members") if game.has_a_color_for_each_agent else ("#", "copies", "size", "colors", "members")
    )
    print_table(titles, outcome_rows(game, outcome[:MOST_ROWS], titles), numeric=("#", "copies", "size"))
    if len(outcome) > MOST_ROWS:
        print(f"and {plural(len(outcome) - MOST_ROWS, 'more row')}; --json has them all")


def print_deviations(deviations: Sequence[Mapping[str, Any]]) -> None:
    for deviation in deviations[:MOST_DEVIATIONS]:
        print(f"- {deviation['text']}")
    if len(deviations) > MOST_DEVIATIONS:
        print(f"and {len(deviations) - MOST_DEVIATIONS:,} more; --json has them all")
