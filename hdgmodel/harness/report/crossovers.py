"""Where each solver is ahead of the baseline, and where that turns."""

from itertools import groupby, pairwise

from ..bench.records import Record
from .summaries import Table, by_solver, caption, median_seconds
from .sweeps import Sweep, Value, setting_text, thing_text, value_text

NOISE_FACTOR = 1.25
NOISE_SECONDS = 0.002
GENERAL_SOLVERS = ("auto", "search", "dynamics", "brute-force")
ENGINES = ("cpsat", "sat", "asp")
STANDINGS = ("ahead", "behind", "level", "both unsolved", "refused")
CROSSOVER_TITLES = ["solver", "setting", *STANDINGS, "turns"]
Pair = tuple[Record, Record]


def default_baseline(records: list[Record]) -> str:
    """The best of the solvers for special games, which is what a group is about; without one, the best of all."""
    solvers = by_solver(records)
    for name, runs in solvers.items():
        solver = runs[0]["solver"]
        is_general = solver in GENERAL_SOLVERS or solver.split("-")[0] in ENGINES
        if not is_general and any(run["ending"] != "refused" for run in runs):
            return name
    return next(iter(solvers))


def paired(runs: list[Record], others: list[Record]) -> list[Pair]:
    """The runs on the same game with the same seed."""
    other_on = {(other["game_hash"], other["instance"]["seed"]): other for other in others}
    games = [(run["game_hash"], run["instance"]["seed"]) for run in runs]
    return [(run, other_on[game]) for run, game in zip(runs, games) if game in other_on]


def without_refusals(pairs: list[Pair]) -> list[Pair]:
    return [pair for pair in pairs if all(run["ending"] != "refused" for run in pair)]


def _beats(run: Record, other: Record) -> bool:
    """A time-out shows only that the run needs longer than it was given."""
    if run["ending"] != "solved":
        return False
    if other["ending"] not in ("solved", "timeout"):
        return True
    return bool(other["seconds"] > NOISE_FACTOR * run["seconds"] + NOISE_SECONDS)


def _leads(pairs: list[Pair]) -> bool:
    """Whether the first solver wins most games, and its median does not say otherwise."""
    wins = sum(_beats(run, other) for run, other in pairs)
    median = median_seconds([run for run, _ in pairs])
    other_median = median_seconds([other for _, other in pairs])
    return 2 * wins > len(pairs) and median < other_median


def _standing(common: list[Pair]) -> str | None:
    if not common:
        return None
    pairs = without_refusals(common)
    if 2 * len(pairs) <= len(common):
        return "refused"  # The few games that are left are the easy ones, and would show a false lead.
    if _leads(pairs):
        return "ahead"
    if _leads([(other, run) for run, other in pairs]):
        return "behind"
    unsolved = sum(all(run["ending"] != "solved" for run in pair) for pair in pairs)
    return "both unsolved" if 2 * unsolved >= len(pairs) else "level"


def _stretches(standings: dict[Value, str | None], wanted: str) -> str:
    """The values with this standing, such as `2–5; 9`."""
    stretches = []
    for standing, values in groupby(standings, key=standings.__getitem__):
        if standing == wanted:
            first, *rest = map(value_text, values)
            stretches.append(f"{first}–{rest[-1]}" if rest else first)
    return "; ".join(stretches)


def _turns(standings: dict[Value, str | None]) -> str:
    leads = [(value_text(value), standing) for value, standing in standings.items() if standing in ("ahead", "behind")]
    return "; ".join(
        f"{now} between {low} and {high}" for (low, before), (high, now) in pairwise(leads) if now != before
    )


def crossover_table(sweeps: list[Sweep], baseline: str, unit: str) -> Table:
    """The sweeps are all along the same thing."""
    rows = []
    for sweep in sweeps:
        points = {value: by_solver(runs) for value, runs in sweep.points.items()}
        for solver in by_solver(sweep.runs):
            standings = {
                value: _standing(paired(runs.get(solver, []), runs.get(baseline, []))) for value, runs in points.items()
            }
            if solver != baseline and any(standings.values()):
                stretches = [_stretches(standings, standing) for standing in STANDINGS]
                rows.append([solver, setting_text(sweep.setting), *stretches, _turns(standings)])
    subject = f"Each solver against the baseline {baseline}, by {thing_text(sweeps[0].thing)}, in {unit}"
    return Table(caption(subject, [run for sweep in sweeps for run in sweep.runs]), CROSSOVER_TITLES, rows)
