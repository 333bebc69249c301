"""The tables of a report."""

from collections import Counter, defaultdict
from statistics import mean, median_high
from typing import Any, NamedTuple

from ..bench.records import ENDINGS, Record

PAR2_TITLES = ["solver", "PAR-2", *ENDINGS, "time limit"]


class Table(NamedTuple):
    caption: str
    titles: list[str]
    rows: list[list[Any]]


def penalized(record: Record) -> float:
    return float(record["seconds"] if record["ending"] == "solved" else 2 * record["time_limit"])


def by_solver(records: list[Record]) -> dict[str, list[Record]]:
    """The solver that solved most comes first; PAR-2 breaks ties."""
    runs = defaultdict(list)
    for record in records:
        runs[record["solver"]].append(record)
    merit = {
        name: (-sum(r["ending"] == "solved" for r in own), mean(map(penalized, own))) for name, own in runs.items()
    }
    return {name: runs[name] for name in sorted(runs, key=merit.__getitem__)}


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
        score = round(mean(map(penalized, runs)), 2)
        rows.append([solver, score, *(endings[ending] for ending in ENDINGS), _limits(runs)])
    caption = _caption("PAR-2 score, and how the runs ended", records)
    if len({record["time_limit"] for record in records}) > 1:
        caption += " (scores under different limits do not compare)"
    return Table(caption, PAR2_TITLES, rows)


def scaling_table(records: list[Record]) -> Table:
    def cell(runs: list[Record]) -> str:
        if not runs:
            return ""
        solved, middle = sum(run["ending"] == "solved" for run in runs), median_run(runs)
        return ("-" if middle is None else f"{middle:.2f}") + f" ({solved}/{len(runs)})"

    sizes = list(by_size(records))
    rows = [
        [solver, *(cell(by_size(runs).get(size, [])) for size in sizes)] for solver, runs in by_solver(records).items()
    ]
    caption = _caption("Median seconds by size (solved/runs)", records)
    return Table(caption, ["solver", *(f"{size:,}" for size in sizes)], rows)


def existence_table(records: list[Record]) -> Table:
    rows = []
    for size, runs in by_size([record for record in records if record["task"] == "solve"]).items():
        stable, none = ({r["game_hash"] for r in runs if r.get("status") == status} for status in ("stable", "none"))
        games = {run["game_hash"] for run in runs}
        rows.append([f"{size:,}", len(stable), len(none - stable), len(games - stable - none)])
    return Table(_caption("Games by verdict", records), ["size", "stable", "none", "open"], rows)
