"""What a report shows of one group and question: its notes, tables and plots."""

from collections.abc import Callable
from functools import partial
from itertools import groupby
from typing import NamedTuple

from matplotlib.figure import Figure

from ..bench.records import Record
from .crossovers import crossover_table, default_baseline
from .measures import UNITS, obstacle_to, timed_by
from .plots import draw_cactus, draw_pairwise, draw_sweep
from .styles import Style
from .summaries import Table, by_solver, existence_table, par2_table, probing_table, sweep_table
from .sweeps import sweeps_of


class Plot(NamedTuple):
    heading: str
    name: str
    """The words for its file name."""
    draw: Callable[[Figure], None]


class Section(NamedTuple):
    title: str
    measure: str
    baseline: str
    notes: list[str]
    """Where the section departs from what was asked for."""
    scores: Table
    crossovers: dict[str, Table]
    """By the thing that varies."""
    tables: list[Table]
    plots: list[Plot]


def _without_empty_columns(table: Table) -> Table:
    kept = [column for column in range(len(table.titles)) if any(row[column] for row in table.rows)]
    titles, *rows = ([cells[column] for column in kept] for cells in [table.titles, *table.rows])
    return Table(table.caption, titles, rows)


def section_of(
    title: str, records: list[Record], measure: str, baseline: str | None, styles: dict[str, Style]
) -> Section:
    notes = []
    obstacle = obstacle_to(measure, records)
    if obstacle:
        notes.append(f"Shown by process, not by {measure}, since {obstacle}.")
        measure = "process"
    records = timed_by(measure, records)
    unit = UNITS[measure]

    solvers = by_solver(records)
    chosen = baseline if baseline is not None and baseline in solvers else default_baseline(records)
    if baseline not in (None, chosen):
        notes.append(f"The baseline is {chosen}, since {baseline} has no runs here.")

    sweeps = sweeps_of(records)
    by_thing = groupby(sorted(sweeps, key=lambda sweep: sweep.thing), key=lambda sweep: sweep.thing)
    crossovers = {thing: crossover_table(list(along), chosen, unit) for thing, along in by_thing}
    scores = par2_table(records, unit)
    tables = [
        scores,
        *map(_without_empty_columns, crossovers.values()),
        *(sweep_table(sweep, unit) for sweep in sweeps),
        probing_table(records),
        existence_table(records),
    ]

    plots = []
    for sweep in sweeps:
        setting = "".join(f" {thing} {value}" for thing, value in sweep.setting)
        words = f"by {sweep.thing} at{setting}" if setting else f"by {sweep.thing}"
        plots.append(
            Plot("Scaling", words, partial(draw_sweep, sweep=sweep, records=records, styles=styles, unit=unit))
        )
    plots.append(Plot("Cactus", "cactus", partial(draw_cactus, records=records, styles=styles, unit=unit)))
    if len(solvers) > 1:
        draw = partial(draw_pairwise, records=records, baseline=chosen, styles=styles, unit=unit)
        plots.append(Plot("Pairwise", "pairwise", draw))
    return Section(title, measure, chosen, notes, scores, crossovers, [table for table in tables if table.rows], plots)
