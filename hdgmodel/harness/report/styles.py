"""The color, marker and line of each solver. Marker and line tell solvers apart in gray too."""

from itertools import cycle
from typing import Any

from hdgmodel.render.charts import INKS

from ..bench.records import Record
from ..labels import solver_label

Style = dict[str, Any]
RED, BLUE, GREEN, ORANGE, PINK, SKY, _, GRAY = INKS
BLACK, MAROON, INDIGO = "#000000", "#701500", "#35107A"
DASHED = (0, (4, 1.5))
DOTTED = (0, (1, 1.2))
DASH_DOT = (0, (5, 1.2, 1, 1.2))
LONG_DASHED = (0, (9, 2))
DASH_DOT_DOT = (0, (3, 1, 1, 1, 1, 1))

# An engine's formulations share its color and line. Only the algorithms for special games have dark, solid lines.
BUILT_IN = {
    "auto": (GRAY, "*", DASH_DOT_DOT),
    "search": (PINK, "v", LONG_DASHED),
    "cpsat": (BLUE, "s", DASHED),
    "cpsat-shape": (BLUE, "p", DASHED),
    "cpsat-assign": (BLUE, "P", DASHED),
    "cpsat-pairs": (BLUE, "<", DASHED),
    "sat": (GREEN, "^", DOTTED),
    "sat-shape": (GREEN, ">", DOTTED),
    "sat-assign": (GREEN, "X", DOTTED),
    "sat-pairs": (GREEN, "h", DOTTED),
    "asp": (ORANGE, "D", DASH_DOT),
    "asp-shape": (ORANGE, "d", DASH_DOT),
    "asp-assign": (ORANGE, "<", DASH_DOT),
    "asp-pairs": (ORANGE, "P", DASH_DOT),
    "dynamics": (SKY, "X", DASH_DOT_DOT),
    "mixing": (SKY, "o", LONG_DASHED),
    "pricing": (RED, "h", DASH_DOT_DOT),
    "brute-force": (GRAY, "H", DOTTED),
    "few-coalitions": (BLACK, "o", "-"),
    "few-nontrivial": (MAROON, "P", "-"),
    "size-ilp": (INDIGO, "X", "-"),
    "type-dp": (BLACK, "p", "-"),
    "coalition-flow": (MAROON, ">", "-"),
    "own-dp": (INDIGO, "<", "-"),
    "two-color": (MAROON, "d", "-"),
    "minority": (BLACK, "h", "-"),
    "sweep": (MAROON, "8", "-"),
}


def styles_of(records: list[Record]) -> dict[str, Style]:
    """By the solvers' labels. Plug-ins take the spare looks in the order of their names."""
    solvers = {record["solver"] for record in records}
    spare = zip(cycle((RED, SKY)), cycle("os^Dv*P"), cycle(("-", DASHED, DOTTED, DASH_DOT, LONG_DASHED)))
    looks = BUILT_IN | dict(zip(sorted(solvers - BUILT_IN.keys()), spare))
    styles = {}
    for solver in solvers:
        color, marker, line = looks[solver]
        style = {"color": color, "marker": marker, "ls": line, "lw": 1.1, "ms": 6 if marker == "*" else 4, "mew": 0.7}
        styles[solver] = style
        styles[solver_label(solver, probing=False)] = style | {"mfc": "white", "lw": 0.6}
    return styles
