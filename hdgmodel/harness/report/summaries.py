"""The tables of a report."""

import math
from collections import Counter, defaultdict
from statistics import fmean, median
from typing import Any, NamedTuple

from ..bench.records import ENDINGS, PROBING_FIGURES, Record
from ..labels import solver_label
from .measures import seconds_text
from .sweeps import Sweep, by_setting, setting_text, thing_text, value_text, varying_things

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
    return fmean(map(penalized, records))


def by_solver(records: list[Record]) -> dict[str, list[Record]]:
    """The solver that solved most comes first; PAR-2 breaks ties."""
    runs = defaultdict(list)
    for record in records:
        runs[solver_label(record["solver"], record.get("probing", True))].append(record)
    ranked = sorted(runs, key=lambda name: (-_count_solved(runs[name]), _par2(runs[name]), name))
    return {name: runs[name] for name in ranked}


def median_seconds(records: list[Record], key: str = "seconds") -> float:
    """Unsolved runs count as the longest, so the median is infinite unless more than half are solved."""
    return float(median(run[key] if run["ending"] == "solved" else math.inf for run in records))


def _limits(records: list[Record]) -> str:
    """The time limits in seconds, such as `60` or `1 or 60`."""
    return " or ".join(f"{limit:.15g}" for limit in sorted({record["time_limit"] for record in records}))


def caption(subject: str, records: list[Record]) -> str:
    return f"{subject}; time limit {_limits(records)} s"


def par2_table(records: list[Record], unit: str) -> Table:
    rows = []
    for solver, runs in by_solver(records).items():
        endings = Counter(run["ending"] for run in runs)
        score = seconds_text(_par2(runs))
        rows.append([solver, score, *(endings[ending] for ending in ENDINGS), _limits(runs)])
    text = caption(f"PAR-2 score in {unit}, and how the runs ended", records)
    if len({record["time_limit"] for record in records}) > 1:
        text += " (scores under different limits do not compare)"
    return Table(text, PAR2_TITLES, rows)


def _median_cell(runs: list[Record]) -> str:
    """Such as `0.12 (2/3)` or `refused (0/3)`. Beside a time, only endings other than time-outs are named."""
    if not runs:
        return ""
    seconds = median_seconds(runs)
    share = f"{_count_solved(runs)}/{len(runs)}"
    failures = sorted({run["ending"] for run in runs} - {"solved"})
    if seconds == math.inf:
        return f"{', '.join(failures)} ({share})"
    remarks = [share, *(ending for ending in failures if ending != "timeout")]
    return f"{seconds_text(seconds)} ({', '.join(remarks)})"


def sweep_table(sweep: Sweep, unit: str) -> Table:
    points = [by_solver(runs) for runs in sweep.points.values()]
    rows = [[solver, *(_median_cell(point.get(solver, [])) for point in points)] for solver in by_solver(sweep.runs)]
    where = f", at {setting_text(sweep.setting)}" if sweep.setting else ""
    subject = f"Median {unit} (solved/runs) by {thing_text(sweep.thing)}{where}"
    return Table(caption(subject, sweep.runs), ["solver", *map(value_text, sweep.points)], rows)


def _has_figures(record: Record) -> bool:
    return all(key in record for key in PROBING_FIGURES)


def _phase_cell(runs: list[Record], key: str) -> str:
    """If the median is that of an unsolved run, the seconds until the runs were stopped give a lower bound."""
    seconds = median_seconds(runs, key)
    if seconds == math.inf:
        return "≥" + seconds_text(median(run.get(key, 0) for run in runs))
    return seconds_text(seconds)


def probing_table(records: list[Record]) -> Table:
    """How the encodings' work was divided between probing and the engine."""
    things = varying_things(records)
    # A run that was killed has left no figures, but still counts among the longest.
    counted = [record for record in records if _has_figures(record) or record["ending"] not in ("solved", "refused")]
    rows = []
    for solver, runs_of_solver in by_solver(counted).items():
        for setting, runs in by_setting(runs_of_solver, things).items():
            reported = list(filter(_has_figures, runs))
            if not reported:
                continue
            values = [value_text(value) for _, value in setting]
            medians = [median(run[key] for run in reported) for key in ("shapes_before", "shapes_after", "cases")]
            counts = [f"{number:,.1f}".removesuffix(".0") for number in medians]
            times = [_phase_cell(runs, key) for key in ("probing_seconds", "engine_seconds")]
            alone = _count_solved([run for run in reported if run["shapes_before"] and not run["shapes_after"]])
            rows.append([solver, *values, *counts, *times, f"{alone}/{len(runs)}"])
    figures = ["shapes before", "shapes after", "cases", "probing s", "engine s", "probing alone"]
    subject = "Probing and the engine: medians, and the runs that probing decided alone"
    return Table(caption(subject, records), ["solver", *map(thing_text, things), *figures], rows)


def existence_table(records: list[Record]) -> Table:
    things = varying_things(records)
    rows = []
    solves = [record for record in records if record["task"] == "solve"]
    for setting, runs in by_setting(solves, things).items():
        answers = [run for run in runs if run["ending"] != "wrong"]
        stable = {run["game_hash"] for run in runs if run.get("status") == "stable"}
        none = {run["game_hash"] for run in answers if run.get("status") == "none"}
        games = {run["game_hash"] for run in runs}
        values = [value_text(value) for _, value in setting]
        rows.append([*values, len(stable), len(none - stable), len(games - stable - none)])
    return Table(caption("Games by verdict", records), [*map(thing_text, things), "stable", "none", "open"], rows)
