"""The tables of a report."""

from collections import Counter, defaultdict
from statistics import mean, median_high
from typing import Any, NamedTuple

from ..bench.records import ENDINGS, PROBING_FIGURES, Record
from ..labels import solver_label

PAR2_TITLES = ["solver", "PAR-2", *ENDINGS, "time limit"]


class Table(NamedTuple):
    caption: str
    titles: list[str]
    rows: list[list[Any]]


def penalized(record: Record) -> float:
    """The run's seconds for PAR-2: a run that is not solved counts twice its time limit."""
    return float(record["seconds"] if record["ending"] == "solved" else 2 * record["time_limit"])


def _count_solved(records: list[Record]) -> int:
    return sum(record["ending"] == "solved" for record in records)


def _par2(records: list[Record]) -> float:
    return mean(map(penalized, records))


def by_solver(records: list[Record]) -> dict[str, list[Record]]:
    """The solver that solved most comes first; PAR-2 breaks ties."""
    runs = defaultdict(list)
    for record in records:
        runs[solver_label(record["solver"], record.get("probing", True))].append(record)
    ranked = sorted(runs, key=lambda name: (-_count_solved(runs[name]), _par2(runs[name])))
    return {name: runs[name] for name in ranked}


def by_size(records: list[Record]) -> dict[int, list[Record]]:
    runs = defaultdict(list)
    for record in records:
        runs[record["instance"]["size"]].append(record)
    return dict(sorted(runs.items()))


def median_run(records: list[Record]) -> float | None:
    """The median time, or None if the median run was not solved."""
    middle = median_high(r["seconds"] if r["ending"] == "solved" else float("inf") for r in records)
    return None if middle == float("inf") else float(middle)


def _limits(records: list[Record]) -> str:
    """The time limits in seconds, such as `60` or `1 or 60`."""
    return " or ".join(f"{limit:.15g}" for limit in sorted({record["time_limit"] for record in records}))


def _caption(subject: str, records: list[Record]) -> str:
    return f"{subject}; time limit {_limits(records)} s"


def par2_table(records: list[Record]) -> Table:
    rows = []
    for solver, runs in by_solver(records).items():
        endings = Counter(run["ending"] for run in runs)
        score = round(_par2(runs), 2)
        rows.append([solver, score, *(endings[ending] for ending in ENDINGS), _limits(runs)])
    caption = _caption("PAR-2 score, and how the runs ended", records)
    if len({record["time_limit"] for record in records}) > 1:
        caption += " (scores under different limits do not compare)"
    return Table(caption, PAR2_TITLES, rows)


def scaling_table(records: list[Record]) -> Table:
    def cell(runs: list[Record]) -> str:
        if not runs:
            return ""
        median = median_run(runs)
        seconds = "-" if median is None else f"{median:.2f}"
        return f"{seconds} ({_count_solved(runs)}/{len(runs)})"

    sizes = list(by_size(records))
    rows = []
    for solver, runs in by_solver(records).items():
        runs_of_size = by_size(runs)
        cells = [cell(runs_of_size.get(size, [])) for size in sizes]
        rows.append([solver, *cells])
    caption = _caption("Median seconds by size (solved/runs)", records)
    return Table(caption, ["solver", *(f"{size:,}" for size in sizes)], rows)


def probing_table(records: list[Record]) -> Table:
    """How the encodings' work was divided between probing and the engine, in solved and unsolved runs alike."""
    reported = [record for record in records if all(key in record for key in PROBING_FIGURES)]
    rows = []
    for solver, runs_of_solver in by_solver(reported).items():
        for size, runs in by_size(runs_of_solver).items():
            before, after, cases, probing, engine = (median_high(run[key] for run in runs) for key in PROBING_FIGURES)
            alone = _count_solved([run for run in runs if run["shapes_before"] and not run["shapes_after"]])
            counts = [f"{number:,}" for number in (size, before, after, cases)]
            rows.append([solver, *counts, f"{probing:.2f}", f"{engine:.2f}", f"{alone}/{len(runs)}"])
    titles = ["solver", "size", "shapes before", "shapes after", "cases", "probing s", "engine s", "probing alone"]
    return Table(
        _caption("Probing and the engine: medians, and the runs that probing decided alone", records), titles, rows
    )


def existence_table(records: list[Record]) -> Table:
    rows = []
    solves = [record for record in records if record["task"] == "solve"]
    for size, runs in by_size(solves).items():
        stable = {run["game_hash"] for run in runs if run.get("status") == "stable"}
        none = {run["game_hash"] for run in runs if run.get("status") == "none"}
        games = {run["game_hash"] for run in runs}
        rows.append([f"{size:,}", len(stable), len(none - stable), len(games - stable - none)])
    return Table(_caption("Games by verdict", records), ["size", "stable", "none", "open"], rows)
