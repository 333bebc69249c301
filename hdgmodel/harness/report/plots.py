"""The cactus, sweep and pairwise plots, each a figure as wide as a paper's column."""

import math
import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator
from matplotlib.transforms import offset_copy

from hdgmodel.render.charts import label

from ..bench.records import Record
from .crossovers import paired, without_refusals
from .measures import seconds_text
from .styles import Style
from .summaries import by_solver, median_seconds, penalized
from .sweeps import Sweep, setting_text, thing_text, value_text

# Lengths are in points. The layout is computed here, since fitting it by trial drawings takes twice the time.
WIDTH = 240
LEFT = 48
RIGHT = 10
AXES_HEIGHT = 130
AXIS_LABELS_HEIGHT = 31
LINE_HEIGHT = 10.5
STRIP_ROW_HEIGHT = 6
LETTER_WIDTH = 4.5
LEGEND_HANDLE_WIDTH = 31
SHORTEST_SECONDS = 0.0001
LIMIT_STYLE: Style = {"color": "#555555", "lw": 0.6, "zorder": 1}


def _legend_columns(names: list[str]) -> int:
    """As many as fit. The legend fills one column after the other."""
    lengths = np.array([len(name) for name in names])
    for columns in range(min(4, len(names)), 1, -1):
        letters = sum(column.max() for column in np.array_split(lengths, columns))
        if LETTER_WIDTH * letters + LEGEND_HANDLE_WIDTH * columns <= WIDTH:
            return columns
    return 1


def _frame(figure: Figure, styles: dict[str, Style], title: str = "", strip_rows: int = 0) -> Axes:
    """From the top: the title, room for the strip of unsolved runs, the axes and the legend."""
    names = [label(name, 44) for name in styles]
    columns = _legend_columns(names)
    title_lines = textwrap.wrap(label(title, 200), 46)
    below = AXIS_LABELS_HEIGHT + LINE_HEIGHT * math.ceil(len(names) / columns) + 3
    above = LINE_HEIGHT * len(title_lines) + STRIP_ROW_HEIGHT * strip_rows + 8
    height = below + AXES_HEIGHT + above

    figure.set_size_inches(WIDTH / 72, height / 72)
    axes = figure.add_axes((LEFT / WIDTH, below / height, (WIDTH - LEFT - RIGHT) / WIDTH, AXES_HEIGHT / height))
    axes.grid(color="#e8e8e8", lw=0.5)
    axes.set_axisbelow(True)
    figure.text(0.5, 1 - 2 / height, "\n".join(title_lines), ha="center", va="top")
    handles = [Line2D([], [], **style) for style in styles.values()]
    spacing = {"handlelength": 2.8, "handletextpad": 0.5, "columnspacing": 1, "labelspacing": 0.35, "borderaxespad": 0}
    figure.legend(handles, names, loc="lower center", ncols=columns, frameon=False, **spacing)
    return axes


def _without_line(style: Style) -> Style:
    return style | {"ls": ""}


def _seconds(run: Record) -> float:
    """A logarithmic axis has no place for 0."""
    return max(SHORTEST_SECONDS, penalized(run))


def _time_axis(axes: Axes, which: str, records: list[Record], title: str) -> None:
    """All plots of a group have the same range of times."""
    limits = [record["time_limit"] for record in records]
    low = max(SHORTEST_SECONDS, min(*map(_seconds, records), min(limits) / 10)) / 1.6
    high = 3 * max(SHORTEST_SECONDS, *limits, *(_seconds(record) / 2 for record in records))
    axes.set(**{f"{which}scale": "log", f"{which}lim": (low, high), f"{which}label": title})
    axis = getattr(axes, f"{which}axis")
    axis.set_major_locator(LogLocator(subs=(1,) if high > 300 * low else (1, 3), numticks=12))
    axis.set_major_formatter(FuncFormatter(lambda value, _: seconds_text(value)))
    axis.set_minor_locator(NullLocator())


def _mark_limits(axes: Axes, records: list[Record]) -> None:
    limits = sorted({record["time_limit"] for record in records})
    for limit in limits:
        axes.axhline(limit, **LIMIT_STYLE)
    place = axes.get_yaxis_transform()
    axes.text(0.015, limits[-1] * 1.08, "time limit", transform=place, va="bottom", size=6.5, color="#555555")


def draw_cactus(figure: Figure, records: list[Record], styles: dict[str, Style], unit: str) -> None:
    solvers = by_solver(records)
    axes = _frame(figure, {name: styles[name] for name in solvers})
    most = max(map(len, solvers.values()))
    for name, runs in solvers.items():
        times = sorted(_seconds(run) for run in runs if run["ending"] == "solved")
        # A dozen markers at most, counted from the last run, leave the line to be seen.
        marked = list(range(len(times) - 1, -1, -math.ceil(most / 12)))
        axes.plot(range(1, len(times) + 1), times, markevery=marked or None, **styles[name])
    axes.set(xlabel=f"runs solved, of {most:,}", xlim=(0, most * 1.04 + 0.2))
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
    _time_axis(axes, "y", records, unit)
    _mark_limits(axes, records)


def _places(values: list[Any]) -> tuple[list[float], bool]:
    """Where the ascending values stand between 0 and 1, and whether that scale is logarithmic."""
    if len(values) == 1:
        return [0.5], False
    are_numbers = not any(isinstance(value, str) for value in values)
    is_logarithmic = are_numbers and len(values) > 2 and values[0] > 0 and values[-1] >= 16 * values[0]
    if is_logarithmic:
        values = [math.log(value) for value in values]
    elif not are_numbers:
        values = list(range(len(values)))
    return [(value - values[0]) / (values[-1] - values[0]) for value in values], is_logarithmic


def _sweep_axis(axes: Axes, sweep: Sweep) -> list[float]:
    """Labels the swept values as far as there is room, and returns their places."""
    places, is_logarithmic = _places(list(sweep.points))
    texts = []
    free_from = -math.inf
    for place, value in zip(places, sweep.points):
        text = label(value_text(value), 14)
        half_width = (len(text) + 1) * LETTER_WIDTH / 2 / (WIDTH - LEFT - RIGHT) * 1.2
        has_room = place - half_width >= free_from
        texts.append(text if has_room else "")
        if has_room:
            free_from = place + half_width
    axes.set_xticks(places, texts)
    axes.set(xlim=(-0.08, 1.08), xlabel=label(thing_text(sweep.thing)) + (" (log scale)" if is_logarithmic else ""))
    return places


def _spread(runs: list[Record]) -> tuple[float, float]:
    """From the fastest run to the slowest; up to the limit if one is unsolved."""
    times = [_seconds(run) if run["ending"] == "solved" else run["time_limit"] for run in runs]
    return min(times, default=math.nan), max(times, default=math.nan)


def draw_sweep(figure: Figure, sweep: Sweep, records: list[Record], styles: dict[str, Style], unit: str) -> None:
    """Medians with their spread. Above the axes, a strip marks where a solver left runs unsolved."""
    points = [by_solver(runs) for runs in sweep.points.values()]
    names = [name for name in by_solver(records) if any(name in point for point in points)]
    failures = [run for run in sweep.runs if run["ending"] not in ("solved", "refused")]
    failing = [name for name in names if name in by_solver(failures)]
    trying = by_solver([run for run in sweep.runs if run["ending"] != "refused"])
    legend = {name if name in trying else f"{name} (refused)": styles[name] for name in names}
    axes = _frame(figure, legend, setting_text(sweep.setting), len(failing))
    places = _sweep_axis(axes, sweep)

    for position, name in enumerate(names):
        style = styles[name]
        runs_at = [point.get(name, []) for point in points]
        tried_at = [[run for run in runs if run["ending"] != "refused"] for runs in runs_at]

        # Each solver stands a little aside, so that no bar hides another.
        shift = (position - (len(names) - 1) / 2) * min(0.009, 0.05 / len(names))
        shifted = [place + shift for place in places]
        medians = [max(SHORTEST_SECONDS, median_seconds(runs)) if runs else math.inf for runs in runs_at]
        axes.plot(shifted, [math.nan if median == math.inf else median for median in medians], **style)
        fastest, slowest = zip(*map(_spread, tried_at))
        axes.vlines(shifted, fastest, slowest, color=style["color"], lw=0.6, alpha=0.7, zorder=1.5)

        if name in failing:
            rise = STRIP_ROW_HEIGHT * (failing.index(name) + 0.8)
            row = offset_copy(axes.get_xaxis_transform(), figure, y=rise, units="points")
            marked = [place for place, runs in zip(places, tried_at) if any(run["ending"] != "solved" for run in runs)]
            axes.plot(marked, [1] * len(marked), transform=row, clip_on=False, **_without_line(style))
    if failing:
        word = "timed out" if all(run["ending"] == "timeout" for run in failures) else "unsolved"
        axes.annotate(word, (0, 1), (-3, 2.5), "axes fraction", "offset points", ha="right", size=7)
    _time_axis(axes, "y", records, unit)
    _mark_limits(axes, sweep.runs)


def draw_pairwise(figure: Figure, records: list[Record], baseline: str, styles: dict[str, Style], unit: str) -> None:
    """Each run against the baseline's on the same game. Unsolved runs lie beyond the limit, at twice its value."""
    solvers = by_solver(records)
    dots = {name: _without_line(styles[name]) for name in solvers if name != baseline}
    axes = _frame(figure, dots, "Unsolved runs lie beyond the time limit")
    for name, style in dots.items():
        pairs = without_refusals(paired(solvers[name], solvers[baseline]))
        axes.plot([_seconds(base) for _, base in pairs], [_seconds(run) for run, _ in pairs], alpha=0.8, **style)
    _time_axis(axes, "x", records, f"{label(baseline, 22)}: {unit}")
    _time_axis(axes, "y", records, f"others: {unit}")
    axes.plot(axes.get_xlim(), axes.get_xlim(), color="#999999", lw=0.6, zorder=1)
    for limit in sorted({record["time_limit"] for record in records}):
        axes.axhline(limit, **LIMIT_STYLE)
        axes.axvline(limit, **LIMIT_STYLE)
