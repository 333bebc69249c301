"""Reports compare like with like, state the measure and the limit, and keep any name as text."""

import csv
import json

import pytest

from hdgmodel import InputError
from hdgmodel.harness.report import writing
from hdgmodel.harness.report.latex import latex_tables, latex_text
from hdgmodel.harness.report.sections import section_of
from hdgmodel.harness.report.styles import BUILT_IN, styles_of
from hdgmodel.harness.report.summaries import Table
from hdgmodel.harness.report.writing import write_report
from hdgmodel.runtime import registry


def record(solver, time_limit, group="g", ending="timeout"):
    run = {"group": group, "solver": solver, "stability": "nash", "task": "solve", "game_hash": "0", "ending": ending}
    return run | {"moves": "any", "instance": {"size": 5, "seed": 1}, "seconds": 0.25, "time_limit": time_limit}


def runs(solver, times, size=5, **parameters):
    """A run for each seed. In place of a time, a word is how an unsolved run ended."""
    made = []
    for seed, time in enumerate(times):
        is_solved = not isinstance(time, str)
        seconds = time if is_solved else 10
        run = {"format": "hdg-record/1"} | record(solver, 10, ending="solved" if is_solved else time)
        run["instance"] = {"family": "f", "size": size, "seed": seed, "parameters": parameters}
        run |= {"id": f"{solver}{run['instance']}", "game_hash": str(run["instance"]), "warm_up": True}
        made.append(run | {"seconds": seconds + 1, "call_seconds": seconds, "cpu_seconds": 2 * seconds})
    return made


def section(records, time="call", baseline=None):
    return section_of("g", records, time, baseline, {})


def tables(records, opening, time="call"):
    return [table for table in section(records, time).tables if table.caption.startswith(opening)]


@pytest.fixture
def no_drawing(monkeypatch):
    picture = b"<svg><dc:title>hdgmodel"
    monkeypatch.setattr(writing, "render_for_print", lambda draw: {".svg": picture, ".pdf": b""})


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


def test_group_and_solver_names_reach_the_tables_in_ascii(tmp_path, no_drawing):
    write_report([record("é|", 1, group="σ<中")], tmp_path)
    tables = (tmp_path / "tables.tex").read_text("ascii")
    assert tables.count(r"\caption{\ensuremath{\sigma}\textless{}{[}U+4E2D] (nash)") == 3
    assert tables.count(r"\'{e}\textbar{} & ") == 2


def test_no_more_floats_wait_than_any_latex_can_hold():
    batches = latex_tables([("g", Table("caption", ["title"], [[1]]))] * 100).split(r"\clearpage")
    floats = [batch.count(r"\begin{table}") for batch in batches]
    assert sum(floats) == 100 and max(floats) <= 18


def test_every_table_states_its_time_limits(tmp_path, no_drawing):
    mixed = [record("a", 0.5, "mixed"), record("b", 60, "mixed"), record("b", 0.5, "mixed")]
    write_report([record("a", 20.0, "even"), record("b", 20, "even", "solved"), *mixed], tmp_path)
    for name in ("report.html", "tables.tex"):
        text = (tmp_path / name).read_text("utf-8")
        assert (text.count("time limit 20 s"), text.count("time limit 0.5 or 60 s")) == (4, 4)
        assert text.count("scores under different limits do not compare") == 1
    with open(tmp_path / "par2.csv", encoding="utf-8-sig") as file:
        titles, *rows = csv.reader(file)
    assert ",".join(titles) == "group,solver,PAR-2,solved,timeout,memout,refused,gave-up,crash,wrong,time limit,time"
    assert [(solver, float(score), limit) for _, solver, score, *_, limit, _ in rows] == [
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


def test_plots_have_predictable_names_within_the_folder(tmp_path, no_drawing):
    swept = [run for size in (5, 6) for colors in (2, 3) for run in runs("a", [1], size, colors=colors)]
    files = write_report([*swept, record("a", 1, "../G"), record("a", 1, "中")], tmp_path).files
    plots = sorted((tmp_path / "plots").iterdir())
    assert all(str(path) in files for path in plots)
    assert {path.stem for path in plots} == {
        *(f"g-nash-by-size-at-colors-{colors}" for colors in (2, 3)),
        *(f"g-nash-by-colors-at-size-{size}" for size in (5, 6)),
        *("g-nash-by-size", "g-nash-cactus", "g-nash-cactus-2", "nash-by-size", "nash-cactus"),
    }


@pytest.mark.parametrize(("time", "shown"), [("call", "0.0012"), ("cpu", "0.0024"), ("process", "1")])
def test_the_chosen_time_is_compared(time, shown):
    scores, medians, _ = section(runs("a", [0.0012]), time).tables
    assert (scores.rows[0][1], medians.rows[0][1]) == (shown, f"{shown} (1/1)")
    assert time in scores.caption.lower() and time in medians.caption.lower()


@pytest.mark.parametrize(("time", "lack"), [("call", "warm_up"), ("cpu", "warm_up"), ("cpu", "cpu_seconds")])
def test_one_record_without_the_measure_puts_its_group_on_process_time(time, lack):
    records = runs("a", [1]) + runs("b", [2])
    del records[1][lack]
    shown = section(records, time)
    assert [row[1] for row in shown.scores.rows] == ["2", "3"]
    assert shown.measure == "process" and lack in shown.notes[0]


@pytest.mark.parametrize(
    ("times", "cell"),
    [
        ([1, 2], "1.5 (2/2)"),
        ([1, 2, 4, "timeout"], "3 (3/4)"),
        ([1, "timeout"], "timeout (1/2)"),
        (["refused"], "refused (0/1)"),
        ([1, 2, "refused"], "2 (2/3, refused)"),
    ],
)
def test_the_median_counts_unsolved_runs_as_the_longest(times, cell):
    assert tables(runs("a", times), "Median")[0].rows == [["a", cell]]


def test_the_probing_table_has_true_medians():
    keys = ("shapes_before", "shapes_after", "cases", "probing_seconds", "engine_seconds")
    records = [run | dict.fromkeys(keys, figure) for run, figure in zip(runs("a", [1, "timeout"]), (1, 2))]
    assert tables(records, "Probing")[0].rows == [["a", "5", "1.5", "1.5", "1.5", "≥1.5", "≥1.5", "0/2"]]
    *solved, killed = runs("a", [1, 2, "timeout"])
    records = [killed, *(run | dict.fromkeys(keys, run["call_seconds"]) for run in solved)]
    assert tables(records, "Probing")[0].rows == [["a", "5", "1.5", "1.5", "1.5", "2", "2", "0/3"]]


def test_sweeps_never_pool_and_leave_no_run_out():
    records = runs("a", [1], 5, colors=2) + runs("a", [2], 6, colors=2) + runs("a", [3], 5, colors=3)
    records += runs("a", [4], 9)
    assert [(table.caption.split(" by ")[1], table.rows[0][1:]) for table in tables(records, "Median")] == [
        ("size, at colors (γ) = 2; time limit 10 s", ["1 (1/1)", "2 (1/1)"]),
        ("colors (γ), at size = 5; time limit 10 s", ["1 (1/1)", "3 (1/1)"]),
        ("size, at colors (γ) = unset; time limit 10 s", ["4 (1/1)"]),
    ]
    assert [row[:2] for row in tables(records, "Games")[0].rows] == [["5", "2"], ["5", "3"], ["6", "2"], ["9", "unset"]]


@pytest.mark.parametrize(
    ("times", "baseline_times", "standing"),
    [
        ([1], [2], "ahead"),
        ([1], ["timeout"], "ahead"),
        (["memout"], [9], "behind"),
        ([1], [1.1], "level"),
        ([0.001], [0.002], "level"),
        ([9.9], ["timeout"], "level"),
        ([1, 1, 1], [9, 1.1, 1.1], "level"),
        ([1, 4, 9], [2, 6, 0.1], "level"),
        ([1, 9, 9], [2], "ahead"),
        (["timeout"], ["timeout"], "both unsolved"),
        ([1], ["refused"], "refused"),
        ([1, "refused", "refused"], [9, 9, 9], "refused"),
    ],
)
def test_only_a_clear_difference_on_common_games_is_a_lead(times, baseline_times, standing):
    table = section(runs("a", times) + runs("b", baseline_times), baseline="b").crossovers["size"]
    assert [title for title, cell in zip(table.titles, table.rows[0]) if cell] == ["solver", standing]


def test_the_baseline_is_the_special_solver_or_else_the_best():
    general = runs("sat-shape", [2]) + runs("search", [1])
    assert section(general).baseline == "search"
    lacking = section(general + runs("type-dp", [5]), baseline="asp")
    assert lacking.baseline == "type-dp" and "asp has no runs" in lacking.notes[0]


def test_the_command_writes_crossovers_and_keeps_superseded_records(cli, tmp_path, no_drawing):
    records = [run | {"id": "old", "finished": "1", "game_hash": "old"} for run in runs("sat", [9], types=1)]
    for types in range(1, 6):
        records += [run | {"finished": "2"} for run in runs("sat", [3], types=types) + runs("a", [types], types=types)]
    path = tmp_path / "records.jsonl"
    path.write_text("\n".join(map(json.dumps, records)))
    assert json.loads(cli("report", path, "-o", tmp_path, "--baseline", "sat", "--json")[1])["superseded"] == 1
    assert list(map(json.loads, path.read_text().splitlines())) == records
    crossovers = (tmp_path / "crossovers.csv").read_text("utf-8").splitlines()
    assert crossovers[1:] == ["g (nash),sat,call,types,a,,1–2,4–5,3,,,behind between 2 and 4"]
    rows = csv.DictReader((tmp_path / "runs.csv").read_text("utf-8").splitlines())
    assert "".join(row["types"] for row in rows) == "1122334455"
    with pytest.raises(InputError, match="the solvers are a, sat"):
        write_report(records, tmp_path, baseline="nobody")


def test_every_solver_has_a_look_of_its_own():
    assert set(BUILT_IN) == set(registry.BUILT_IN)
    styles = styles_of([{"solver": name} for name in [*BUILT_IN, "mine", "yours"]])
    assert len({str(style) for style in styles.values()}) == len(styles)
    assert styles["sat"] == styles_of([{"solver": "sat"}])["sat"]


@pytest.mark.slow
def test_pdfs_are_reproducible_and_replace_only_their_own_kind(tmp_path):
    records = runs("$a$", [0, "timeout"]) + runs("b", ["refused", "refused"])
    write_report(records, tmp_path)
    path = tmp_path / "plots/g-nash-by-size.pdf"
    first = path.read_bytes()
    assert b"/FontFile2" in first and b"/Type3" not in first and b"CreationDate" not in first
    picture = path.with_suffix(".svg").read_text("utf-8")
    assert all(f">{text}<" in picture for text in ("$a$", "b (refused)", "timed out", "time limit"))
    write_report(records, tmp_path)
    assert path.read_bytes() == first
    for foreign in (first.replace(b"(hdgmodel)", b"(a writer)"), first + b"a note\nstartxref\n"):
        path.write_bytes(foreign)
        with pytest.raises(InputError, match="not replaced"):
            write_report(records, tmp_path)
