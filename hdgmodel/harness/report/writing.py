"""Turns benchmark records into one self-contained page, with the same tables as CSV and LaTeX."""

import json
import re
from collections import defaultdict
from collections.abc import Callable, Container
from decimal import Decimal
from itertools import chain, count
from pathlib import Path
from typing import Any, NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from hdgmodel.errors import InputError, quoted
from hdgmodel.formats.files import FilePath
from hdgmodel.formats.outputs import (
    PDF_PICTURE,
    PICTURE,
    RECORDS,
    Kind,
    kind_by_opening,
    make_folder,
    require_replaceable,
    write_bytes,
    write_text,
)
from hdgmodel.formats.sheets.tables import write_csv
from hdgmodel.render.charts import inline_svg, render_for_print
from hdgmodel.text import is_long, loaded_number, plain, plural

from ..bench.records import PROBING_FIGURES, Record, judged, set_aside_superseded
from .crossovers import CROSSOVER_TITLES
from .latex import latex_tables
from .sections import Section, section_of
from .styles import styles_of
from .summaries import PAR2_TITLES, by_solver
from .sweeps import parameters_of

RUN_COLUMNS = [
    "group",
    "stability",
    "task",
    "solver",
    "answered_by",
    "ending",
    "status",
    "value",
    "bound",
    "seconds",
    "load_seconds",
    "build_seconds",
    "solve_seconds",
    "call_seconds",
    "peak_mb",
    "time_limit",
    "game_hash",
    "moves",
    "objective",
    "probing",
    *PROBING_FIGURES,
    "cpu_seconds",
]
LATEX_OPENING = "% Tables by hdgmodel report."
FILES = {
    "report.html": kind_by_opening("the page of a report", "<!doctype html>.{,80}<title>Benchmark report</title>"),
    "tables.tex": kind_by_opening("the tables of a report", LATEX_OPENING),
    "par2.csv": kind_by_opening("the scores of a report", "\ufeffgroup,solver,PAR-2,"),
    "crossovers.csv": kind_by_opening("the crossovers of a report", "\ufeffgroup,baseline,time,along,"),
    "runs.csv": kind_by_opening("the runs of a report", "\ufefffile,size,seed,group,"),
    "records.jsonl": RECORDS,
}
PLOT_KINDS = {".svg": PICTURE, ".pdf": PDF_PICTURE}


class Report(NamedTuple):
    files: list[str]
    superseded: int
    notes: list[str]


def require_room_for_report(folder: FilePath) -> None:
    for name, kind in FILES.items():
        require_replaceable(Path(folder, name), kind)


def _page(records: list[Record], superseded: int, sections: list[tuple[Section, list[tuple[str, str, str]]]]) -> str:
    setups = sorted({json.dumps(record.get("versions", {}) | record.get("machine", {})) for record in records})
    listed = "; ".join(", ".join(f"{key} {value}" for key, value in json.loads(setup).items()) for setup in setups)
    faults = sum(record["ending"] in ("wrong", "crash") for record in records)
    environment = Environment(loader=PackageLoader(__package__ or "", "."), autoescape=True, undefined=StrictUndefined)
    environment.filters.update(plain=plain, plural=plural)
    template = environment.get_template("page.html.jinja")
    return template.render(runs=len(records), setups=listed, faults=faults, superseded=superseded, sections=sections)


def _slug(text: str) -> str:
    """Only letters and digits reach the file system."""
    return "-".join(re.findall("[a-z0-9]+", text.lower()))[:100]


def _unused(stem: str, taken: Container[str]) -> str:
    names = chain([stem], (f"{stem}-{number}" for number in count(2)))
    return next(name for name in names if name not in taken)


def _row_of(record: Record) -> list[object]:
    """A value that is too long for a spreadsheet is shown as a decimal; the record keeps it exactly."""
    shown = dict(record)
    shown["probing"] = "true" if record.get("probing", True) else "false"
    for key in ("value", "bound"):
        number = loaded_number(record.get(key, 0))
        if is_long(number):
            shown[key] = f"{Decimal(number.numerator) / number.denominator:.15g}"
    instance = record["instance"]
    return [instance.get("file"), instance["size"], instance["seed"], *map(shown.get, RUN_COLUMNS)]


def _runs_sheet(records: list[Record]) -> list[list[object]]:
    titles = ["file", "size", "seed", *RUN_COLUMNS, "family"]
    parameters = sorted({name for record in records for name in parameters_of(record)})
    rows: list[list[object]] = [[*titles, *(f"parameter {name}" if name in titles else name for name in parameters)]]
    for record in records:
        rows.append([*_row_of(record), record["instance"].get("family"), *map(parameters_of(record).get, parameters)])
    return rows


def _scores_sheet(sections: list[Section]) -> list[list[object]]:
    rows: list[list[object]] = [["group", *PAR2_TITLES, "time"]]
    for section in sections:
        rows += [[section.title, *row, section.measure] for row in section.scores.rows]
    return rows


def _crossovers_sheet(sections: list[Section]) -> list[list[object]]:
    rows: list[list[object]] = [["group", "baseline", "time", "along", *CROSSOVER_TITLES]]
    for section in sections:
        for thing, table in section.crossovers.items():
            rows += [[section.title, section.baseline, section.measure, thing, *row] for row in table.rows]
    return rows


def _section_title(record: Record) -> str:
    """The group and its question. The usual task and kind of moves are left out."""
    task = "" if record["task"] == "solve" else f", {record.get('objective', record['task'])}"
    moves = "" if record["moves"] == "any" else f", {record['moves']} moves"
    return f"{record['group']} ({record['stability']}{moves}{task})"


def _sections(records: list[Record], time: str, baseline: str | None) -> list[Section]:
    solvers = sorted(by_solver(records))
    if baseline is not None and baseline not in solvers:
        raise InputError(f"baseline: no record is of {quoted(baseline)}; the solvers are {', '.join(solvers)}")
    styles = styles_of(records)
    runs_by_title = defaultdict(list)
    for record in records:
        runs_by_title[_section_title(record)].append(record)
    return [section_of(title, runs, time, baseline, styles) for title, runs in sorted(runs_by_title.items())]


def write_report(records: list[Record], folder: FilePath, time: str = "call", baseline: str | None = None) -> Report:
    if not records:
        raise InputError("there are no records to report on")
    require_room_for_report(folder)
    current, superseded = set_aside_superseded(records)
    # The file of records may be the one that was read, so it keeps the superseded ones too, in their places.
    judgements = {id(record): verdict for record, verdict in zip(current, judged(current))}
    all_records = [judgements.get(id(record), record) for record in records]
    records = list(judgements.values())
    sections = _sections(records, time, baseline)

    # Draw every plot before any file is written.
    plots: dict[str, dict[str, bytes]] = {}
    page_sections = []
    for section in sections:
        pictures = []
        for plot in section.plots:
            stem = _unused(f"{_slug(section.title)}-{_slug(plot.name)}", plots)
            for suffix, kind in PLOT_KINDS.items():
                require_replaceable(Path(folder, "plots", stem + suffix), kind)
            plots[stem] = render_for_print(plot.draw)
            pictures.append((plot.heading, stem, inline_svg(plots[stem][".svg"])))
        page_sections.append((section, pictures))
    titled_tables = [(section.title, table) for section in sections for table in section.tables]

    place = make_folder(folder)
    paths = [place / name for name in FILES]

    def write(writer: Callable[[Path, Any, Kind], None], name: str, content: Any) -> None:
        writer(place / name, content, FILES[name])

    write(write_text, "report.html", _page(records, superseded, page_sections))
    write(write_text, "tables.tex", f"{LATEX_OPENING}\n{latex_tables(titled_tables)}")
    write(write_csv, "par2.csv", _scores_sheet(sections))
    write(write_csv, "crossovers.csv", _crossovers_sheet(sections))
    write(write_csv, "runs.csv", _runs_sheet(records))
    lines = [json.dumps(record, separators=(",", ":")) + "\n" for record in all_records]
    write(write_text, "records.jsonl", "".join(lines))
    for stem, files in plots.items():
        for suffix, kind in PLOT_KINDS.items():
            paths.append(make_folder(place / "plots") / (stem + suffix))
            write_bytes(paths[-1], files[suffix], kind)
    notes = [f"{section.title}: {note}" for section in sections for note in section.notes]
    return Report(list(map(str, paths)), superseded, notes)
