"""Turns benchmark records into one self-contained page, with the same tables as CSV and LaTeX."""

import json
import re
from collections import defaultdict
from collections.abc import Callable, Container
from decimal import Decimal
from itertools import chain, count
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from hdgmodel.errors import InputError
from hdgmodel.formats.files import FilePath
from hdgmodel.formats.outputs import (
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
from hdgmodel.render.charts import inline_svg
from hdgmodel.text import is_long, loaded_number, plain, plural

from ..bench.records import PROBING_FIGURES, Record, judged
from .latex import latex_tables
from .plots import plots_of
from .summaries import PAR2_TITLES, Table, existence_table, par2_table, probing_table, scaling_table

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
]
LATEX_OPENING = "% Tables by hdgmodel report."
FILES = {
    "report.html": kind_by_opening("the page of a report", "<!doctype html>.{,80}<title>Benchmark report</title>"),
    "tables.tex": kind_by_opening("the tables of a report", LATEX_OPENING),
    "par2.csv": kind_by_opening("the scores of a report", "\ufeffgroup,solver,PAR-2,"),
    "runs.csv": kind_by_opening("the runs of a report", "\ufefffile,size,seed,group,"),
    "records.jsonl": RECORDS,
}


def require_room_for_report(folder: FilePath) -> None:
    for name, kind in FILES.items():
        require_replaceable(Path(folder, name), kind)


def _page(records: list[Record], sections: list[tuple[str, list[Table], str]]) -> str:
    setups = sorted({json.dumps(record.get("versions", {}) | record.get("machine", {})) for record in records})
    listed = "; ".join(", ".join(f"{key} {value}" for key, value in json.loads(setup).items()) for setup in setups)
    faults = sum(record["ending"] in ("wrong", "crash") for record in records)
    environment = Environment(loader=PackageLoader(__package__ or "", "."), autoescape=True, undefined=StrictUndefined)
    environment.filters.update(plain=plain, plural=plural)
    template = environment.get_template("page.html.jinja")
    return template.render(runs=len(records), setups=listed, faults=faults, sections=sections)


def _file_name(title: str, taken: Container[str]) -> str:
    """Only letters and digits of a title reach the file system."""
    stem = "-".join(re.findall("[a-z0-9]+", title.lower()))[:100]
    names = chain([f"{stem}.svg"], (f"{stem}-{number}.svg" for number in count(2)))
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


def _section_title(record: Record) -> str:
    """The group and its question. The usual task and kind of moves are left out."""
    task = "" if record["task"] == "solve" else f", {record.get('objective', record['task'])}"
    moves = "" if record["moves"] == "any" else f", {record['moves']} moves"
    return f"{record['group']} ({record['stability']}{moves}{task})"


def write_report(records: list[Record], folder: FilePath) -> list[str]:
    """Returns the paths of the files that it has written."""
    if not records:
        raise InputError("there are no records to report on")
    require_room_for_report(folder)
    records = judged(records)
    runs_by_title = defaultdict(list)
    for record in records:
        runs_by_title[_section_title(record)].append(record)

    # Make each section's tables and plots, before any file is written.
    page_sections = []
    titled_tables = []
    scores = []
    plots: dict[str, bytes] = {}
    for title, runs in sorted(runs_by_title.items()):
        par2 = par2_table(runs)
        tables = [
            table for table in (par2, scaling_table(runs), probing_table(runs), existence_table(runs)) if table.rows
        ]
        plot = plots_of(runs)
        plots[_file_name(title, plots)] = plot
        page_sections.append((title, tables, inline_svg(plot)))
        titled_tables += [(title, table) for table in tables]
        scores += [[title, *row] for row in par2.rows]

    for name in plots:
        require_replaceable(Path(folder, "plots", name), PICTURE)

    place = make_folder(folder)
    paths = [place / name for name in FILES]

    def write(writer: Callable[[Path, Any, Kind], None], name: str, content: Any) -> None:
        writer(place / name, content, FILES[name])

    write(write_text, "report.html", _page(records, page_sections))
    write(write_text, "tables.tex", f"{LATEX_OPENING}\n{latex_tables(titled_tables)}")
    write(write_csv, "par2.csv", [["group", *PAR2_TITLES], *scores])
    write(write_csv, "runs.csv", [["file", "size", "seed", *RUN_COLUMNS], *map(_row_of, records)])
    write(write_text, "records.jsonl", "".join(json.dumps(record, separators=(",", ":")) + "\n" for record in records))
    for name, plot in plots.items():
        paths.append(make_folder(place / "plots") / name)
        write_bytes(paths[-1], plot, PICTURE)
    return list(map(str, paths))
