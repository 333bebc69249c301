"""Turns benchmark records into one self-contained page, with the same tables as CSV and LaTeX."""

import json
from collections import defaultdict
from html import escape
from typing import Any

from hdgmodel.errors import InputError
from hdgmodel.formats.files import FilePath, make_folder, write_text
from hdgmodel.formats.tables import write_csv
from hdgmodel.text import plain, plural

from ..bench.records import Record, judged
from .latex import latex_tables
from .plots import plots_of
from .summaries import PAR2_TITLES, Table, existence_table, par2_table, scaling_table

RUN_COLUMNS = ["group", "stability", "task", "solver", "answered_by", "ending", "status", "value", "bound", "seconds"]
RUN_COLUMNS += ["load_seconds", "build_seconds", "solve_seconds", "call_seconds", "peak_mb", "time_limit", "game_hash"]
STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; margin: 2rem auto; max-width: 76rem; padding: 0 1rem; color: #1a1a1a }
h2 { border-top: 1px solid #ccc; margin-top: 2.5rem; padding-top: 1rem }
table { border-collapse: collapse; margin: 0 2rem 1rem 0; font-variant-numeric: tabular-nums }
caption { text-align: left; font-weight: 600; white-space: nowrap }
th, td { padding: .15rem .6rem; text-align: right; border-bottom: 1px solid #e4e4e4; white-space: nowrap }
th:first-child, td:first-child { text-align: left }
section { display: flex; flex-wrap: wrap; align-items: start; overflow-x: auto }
svg { max-width: 100%; height: auto }
.alarm { background: #fde8e0; padding: .6rem }
"""


def _html_table(table: Table) -> str:
    def row(cells: list[Any], tag: str) -> str:
        return "<tr>" + "".join(f"<{tag}>{escape(plain(str(cell)))}</{tag}>" for cell in cells) + "</tr>"

    body = "".join(row(cells, "td") for cells in table.rows)
    return f"<table><caption>{escape(table.caption)}</caption>{row(table.titles, 'th')}{body}</table>"


def _introduction(records: list[Record]) -> str:
    setups = {json.dumps(record.get("versions", {}) | record.get("machine", {})) for record in records}
    listed = "; ".join(
        ", ".join(f"{key} {value}" for key, value in json.loads(setup).items()) for setup in sorted(setups)
    )
    faults = sum(record["ending"] in ("wrong", "crash") for record in records)
    return (
        f"<h1>Benchmark report</h1><p>{plural(len(records), 'run')}. Times are seconds of the whole process. PAR-2 is "
        f"the mean time, with twice the time limit for a run that was not solved; it compares only solvers that "
        f"ran the same games under the same limit.</p><p>{escape(plain(listed))}</p>"
        + (f'<p class="alarm">{plural(faults, "run")} crashed or gave a wrong answer.</p>' if faults else "")
    )


def write_report(records: list[Record], folder: FilePath) -> list[str]:
    if not records:
        raise InputError("there are no records to report on")
    records = judged(records)
    sections = defaultdict(list)
    for record in records:
        task = "" if record["task"] == "solve" else f", {record['task']}"
        sections[f"{record['group']} ({record['stability']}{task})"].append(record)
    page, titled, scores = [_introduction(records)], [], []
    for title, runs in sorted(sections.items()):
        tables = [table for table in (par2_table(runs), scaling_table(runs), existence_table(runs)) if table.rows]
        page.append(
            f"<h2>{escape(plain(title))}</h2><section>{''.join(map(_html_table, tables))}</section>{plots_of(runs)}"
        )
        titled += [(title, table) for table in tables]
        scores += [[title, *row] for row in tables[0].rows]
    head = f'<!doctype html><html lang="en"><meta charset="utf-8"><title>Benchmark report</title><style>{STYLE}</style>'
    names = ("report.html", "tables.tex", "par2.csv", "runs.csv", "records.jsonl")
    place = make_folder(folder)
    html, tex, par2, each_run, lines = paths = [place / name for name in names]
    write_text(html, "\n".join([head, *page, "</html>"]))
    write_text(tex, latex_tables(titled))
    write_csv(par2, [["group", *PAR2_TITLES], *scores])
    rows = [
        [r["instance"].get("file"), r["instance"]["size"], r["instance"]["seed"], *map(r.get, RUN_COLUMNS)]
        for r in records
    ]
    write_csv(each_run, [["file", "size", "seed", *RUN_COLUMNS], *rows])
    write_text(lines, "".join(json.dumps(record, separators=(",", ":")) + "\n" for record in records))
    return list(map(str, paths))
