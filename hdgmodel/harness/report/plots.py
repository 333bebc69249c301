"""The cactus, scaling and pairwise plots of one group of runs."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from hdgmodel.render.charts import INKS, MARKERS, label, render

from ..bench.records import Record
from .summaries import by_size, by_solver, median_run, penalized

Runs = dict[str, list[Record]]


def _style(position: int) -> dict[str, Any]:
    turn, index = divmod(position, len(INKS))
    return {
        "color": INKS[index],
        "marker": MARKERS[index],
        "ms": 5,
        "mec": "black",
        "mew": 0.3,
        "ls": ("-", "--", ":")[turn % 3],
    }


def _make_logarithmic(axes: Axes, which: str, low: float, high: float) -> None:
    axes.set(**{f"{which}scale": "log", f"{which}lim": (low, high)})
    axis = getattr(axes, f"{which}axis")
    axis.set_major_locator(LogLocator(subs=(1,) if high > 100 * low else (1, 2, 3, 5)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def _cactus(axes: Axes, solvers: Runs) -> None:
    for position, runs in enumerate(solvers.values()):
        times = sorted(run["seconds"] for run in runs if run["ending"] == "solved")
        axes.plot(range(1, len(times) + 1), times, **_style(position))
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(title="Cactus", xlabel="runs solved", ylabel="seconds")


def _scaling(axes: Axes, solvers: Runs, sizes: list[int]) -> None:
    for position, runs in enumerate(solvers.values()):
        medians = {size: median_run(same) or float("nan") for size, same in by_size(runs).items()}
        axes.plot(list(medians), list(medians.values()), **_style(position))
    if sizes[-1] > 30 * sizes[0]:
        _make_logarithmic(axes, "x", sizes[0] / 1.5, sizes[-1] * 1.5)
    else:
        axes.set_xticks(sizes)
    axes.set(title="Scaling", xlabel="size", ylabel="median seconds")


def _pairwise(axes: Axes, solvers: Runs, low: float, high: float) -> None:
    """Sets each run of the other solvers against the best solver's run on the same game with the same seed."""

    def instance_of(run: Record) -> tuple[str, int]:
        return run["game_hash"], run["instance"]["seed"]

    best, *others = solvers
    seconds_of_best = {instance_of(run): penalized(run) for run in solvers[best]}
    for position, name in enumerate(others, 1):
        paired = [run for run in solvers[name] if instance_of(run) in seconds_of_best]
        xs = [seconds_of_best[instance_of(run)] for run in paired]
        ys = [penalized(run) for run in paired]
        without_line: dict[str, Any] = _style(position) | {"ls": ""}
        axes.plot(xs, ys, **without_line)
    axes.plot([low, high], [low, high], color="#999999", lw=0.8, zorder=0)
    _make_logarithmic(axes, "x", low, high)
    axes.set(title="Pairwise (unsolved at twice the limit)", xlabel=f"{label(best)}, seconds", ylabel="others, seconds")


def plots_of(records: list[Record]) -> bytes:
    """Draws the plots side by side, as SVG."""
    solvers = by_solver(records)
    times = [max(0.001, penalized(record)) for record in records]
    low = min(times) / 1.5
    high = max(times) * 1.5

    def draw(figure: Figure) -> None:
        panels = figure.subplots(1, 3 if len(solvers) > 1 else 2)
        figure.set_size_inches(3.9 * len(panels), 3.1)
        figure.subplots_adjust(wspace=0.3)
        _cactus(panels[0], solvers)
        _scaling(panels[1], solvers, list(by_size(records)))
        if len(solvers) > 1:
            _pairwise(panels[2], solvers, low, high)
        for panel in panels:
            _make_logarithmic(panel, "y", low, high)
            panel.grid(color="#eeeeee")
        names = [label(name) for name in solvers]
        panels[-1].legend(panels[0].get_lines(), names, loc="upper left", bbox_to_anchor=(1.02, 1), frameon=False)

    return render(draw, "svg")
