"""Turns benchmark records into one self-contained page, with the same tables as CSV and LaTeX."""

import json
import re
from collections import defaultdict
from collections.abc import Container
from decimal import Decimal
from itertools import chain, count

from jinja2 import Environment, PackageLoader, StrictUndefined

from hdgmodel.errors import InputError
from hdgmodel.formats.files import FilePath, make_folder, write_bytes, write_text
from hdgmodel.formats.rosters.tables import write_csv
from hdgmodel.render.charts import inline_svg
from hdgmodel.text import is_long, loaded_number, plain, plural

from ..bench.records import Record, judged
from .latex import latex_tables
from .plots import plots_of
from .summaries import PAR2_TITLES, Table, existence_table, par2_table, scaling_table

RUN_COLUMNS = ["group", "stability", "task", "solver", "answered_by", "ending", "status", "value", "bound", "seconds"]
RUN_COLUMNS += [
    "load_seconds",
    "build_seconds",
    "solve_seconds",
    "call_seconds",
    "peak_mb",
    "time_limit",
    "game_hash",
    "moves",
    "objective",
]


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


def _cells(record: Record) -> list[object]:
    """A value that is too long for a spreadsheet is shown as a decimal; the record keeps it exactly."""
    exact = {key: loaded_number(record[key]) for key in ("value", "bound") if key in record}
    shown = {key: f"{Decimal(n.numerator) / n.denominator:.15g}" for key, n in exact.items() if is_long(n)}
    return list(map((record | shown).get, RUN_COLUMNS))


def write_report(records: list[Record], folder: FilePath) -> list[str]:
    if not records:
        raise InputError("there are no records to report on")
    records = judged(records)
    sections = defaultdict(list)
    for record in records:
        task = "" if record["task"] == "solve" else f", {record.get('objective', record['task'])}"
        moves = "" if record["moves"] == "any" else f", {record['moves']} moves"
        sections[f"{record['group']} ({record['stability']}{moves}{task})"].append(record)
    shown, titled, scores = [], [], []
    plots: dict[str, bytes] = {}
    for title, runs in sorted(sections.items()):
        tables = [table for table in (par2_table(runs), scaling_table(runs), existence_table(runs)) if table.rows]
        plot = plots[_file_name(title, plots)] = plots_of(runs)
        shown.append((title, tables, inline_svg(plot)))
        titled += [(title, table) for table in tables]
        scores += [[title, *row] for row in tables[0].rows]
    names = ("report.html", "tables.tex", "par2.csv", "runs.csv", "records.jsonl")
    place = make_folder(folder)
    html, tex, par2, each_run, lines = paths = [place / name for name in names]
    write_text(html, _page(records, shown))
    write_text(tex, latex_tables(titled))
    write_csv(par2, [["group", *PAR2_TITLES], *scores])
    rows = [[r["instance"].get("file"), r["instance"]["size"], r["instance"]["seed"], *_cells(r)] for r in records]
    write_csv(each_run, [["file", "size", "seed", *RUN_COLUMNS], *rows])
    write_text(lines, "".join(json.dumps(record, separators=(",", ":")) + "\n" for record in records))
    for name, plot in plots.items():
        paths.append(make_folder(place / "plots") / name)
        write_bytes(paths[-1], plot)
    return list(map(str, paths))
