"""Reports state the time limit, and any name is safe in their LaTeX."""

import csv

import pytest

from hdgmodel.harness.report.latex import latex_tables, latex_text
from hdgmodel.harness.report.summaries import Table
from hdgmodel.harness.report.writing import write_report


def record(solver, time_limit, group="g", ending="timeout"):
    run = {"group": group, "solver": solver, "stability": "nash", "task": "solve", "game_hash": "0", "ending": ending}
    return run | {"moves": "any", "instance": {"size": 5, "seed": 1}, "seconds": 0.25, "time_limit": time_limit}


@pytest.mark.parametrize(
    ("name", "spelling"),
    [
        ("<|>", r"\textless{}\textbar{}\textgreater{}"),
        ("σ≤3", r"\ensuremath{\sigma}\ensuremath{\leq}3"),
        ("é e\N{COMBINING ACUTE ACCENT} ï ç ß", r"\'{e} \'{e} \"{\i} \c{c} \ss{}"),
        ("中🙂ą≮", "{[}U+4E2D]{[}U+1F642]{[}U+0105]{[}U+226E]"),
        ("a---b ''c !`", r"a-{}-{}-b '{}'c !\`{}"),
        ("\\input{x}%\n", r"\textbackslash{}input\{x\}\%\textbackslash{}n"),
        ("[*&_#$", r"{[}{*}\&\_\#\$"),
    ],
)
def test_names_are_spelled_with_what_plain_latex_has(name, spelling):
    assert latex_text(name) == spelling


def test_group_and_solver_names_reach_the_tables_in_ascii(tmp_path):
    write_report([record("é|", 1, group="σ<中")], tmp_path)
    tables = (tmp_path / "tables.tex").read_text("ascii")
    assert tables.count(r"\caption{\ensuremath{\sigma}\textless{}{[}U+4E2D] (nash)") == 3
    assert tables.count(r"\'{e}\textbar{} & ") == 2


def test_no_more_floats_wait_than_any_latex_can_hold():
    batches = latex_tables([("g", Table("caption", ["title"], [[1]]))] * 100).split(r"\clearpage")
    floats = [batch.count(r"\begin{table}") for batch in batches]
    assert sum(floats) == 100 and max(floats) <= 18


def test_every_table_states_its_time_limits(tmp_path):
    mixed = [record("a", 0.5, "mixed"), record("b", 60, "mixed"), record("b", 0.5, "mixed")]
    write_report([record("a", 20.0, "even"), record("b", 20, "even", "solved"), *mixed], tmp_path)
    for name in ("report.html", "tables.tex"):
        text = (tmp_path / name).read_text("utf-8")
        assert (text.count("time limit 20 s"), text.count("time limit 0.5 or 60 s")) == (3, 3)
        assert text.count("scores under different limits do not compare") == 1
    with open(tmp_path / "par2.csv", encoding="utf-8-sig") as file:
        titles, *rows = csv.reader(file)
    assert ",".join(titles) == "group,solver,PAR-2,solved,timeout,memout,refused,gave-up,crash,wrong,time limit"
    assert [(solver, float(score), limit) for _, solver, score, *_, limit in rows] == [
        ("b", 0.25, "20"),
        ("a", 40, "20"),
        ("a", 1, "0.5"),
        ("b", 60.5, "0.5 or 60"),
    ]


def test_names_stay_text_in_the_page_and_plots_stay_pictures(tmp_path):
    write_report([record("<i>s", 1, "<b>{{g}}", "solved"), record("a", 1, "<b>{{g}}", "crash")], tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    assert "<h2>&lt;b&gt;{{g}} (nash)</h2>" in page and "<td>&lt;i&gt;s</td>" in page
    assert "<b>" not in page and "<i>" not in page
    assert "<svg" in page and "1 run crashed" in page


def test_each_group_has_a_file_of_plots_within_the_folder(tmp_path):
    files = write_report([record("a", 1, group, "solved") for group in ("../G", "g", "中")], tmp_path)
    plots = sorted((tmp_path / "plots").iterdir())
    assert [path.name for path in plots] == ["g-nash-2.svg", "g-nash.svg", "nash.svg"]
    assert all(str(path) in files and "Cactus" in path.read_text() for path in plots)
