"""An output replaces only an empty file or one of its own kind, and an unfinished cross-check keeps its tally."""

import json
import os
import shutil
import signal
from pathlib import Path

import pytest
from matplotlib.figure import Figure
from openpyxl import Workbook, load_workbook
from support import EXAMPLES, ROOT

import hdgmodel
from hdgmodel.harness.crosscheck import campaign
from hdgmodel.runtime.calls import Call

EXAMPLE, CHASE, GUESTS = EXAMPLES / "example-1.yaml", EXAMPLES / "chase.yaml", EXAMPLES / "guests.csv"
RECORDS = ROOT / "tests/saved/hdg-record-1.jsonl"
SOLVERS = ("--solver", "sat-assign", "--solver", "brute-force")
SOLVE = ("solve", EXAMPLE, "--solver", "brute-force", "-o")
SEAT = ("seat", GUESTS, "--color", "field", "--min-size", 6, "--max-size", 6, "-o")
WRITERS = {
    "result.json": (*SOLVE, "result.json"),
    "list.csv": (*SOLVE, "list.csv"),
    "list.xlsx": (*SOLVE, "list.xlsx"),
    "picture.svg": (*SOLVE, "picture.svg"),
    "picture.png": (*SOLVE, "picture.png"),
    "plan.csv": (*SEAT, "plan.csv"),
    "plan.xlsx": (*SEAT, "plan.xlsx"),
    "game.json": ("generate", "peaked", 4, "-o", "game.json"),
    "game.yaml": ("smallest", "--up-to", 2, "-o", "game.yaml"),
    "model.cnf": ("export", EXAMPLE, "--solver", "sat", "-o", "model.cnf"),
    "model.lp": ("export", EXAMPLE, "--solver", "asp", "-o", "model.lp"),
    "none.jsonl": ("solve", CHASE, "--certificate", "none.jsonl"),
    "formula.cnf": ("solve", CHASE, "--solver", "sat", "--proof", "."),
    "proof.drat": ("solve", CHASE, "--solver", "sat", "--proof", "."),
    "1.cnf": ("smallest", "--up-to", 2, "--proof", "."),
    "tables.tex": ("report", RECORDS, "-o", "."),
}


def forbid_work(monkeypatch):
    monkeypatch.setattr(Call, "race", lambda *_: pytest.fail("the work began"))


@pytest.mark.parametrize("name", WRITERS)
def test_only_an_empty_file_or_one_of_the_same_kind_is_replaced(cli, monkeypatch, name):
    path = Path(name)
    path.touch()
    for _ in range(2):
        before = path.stat().st_ino
        assert cli(*WRITERS[name])[0] == 0
        assert path.stat().st_size and path.stat().st_ino != before

    forbid_work(monkeypatch)
    path.chmod(0o444)
    status, _, errors = cli(*WRITERS[name])
    assert status == 2 and f"{name}: not replaced, since it is read-only" in errors

    path.chmod(0o644)
    path.write_text("notes: ours\n")
    status, _, errors = cli(*WRITERS[name])
    assert status == 2 and f"{name}: not replaced, since it is not" in errors
    assert path.read_text() == "notes: ours\n"


def refuses(cli, *words):
    before = Path(words[-1]).read_bytes()
    status, _, errors = cli(*words)
    return status == 2 and "not replaced" in errors and Path(words[-1]).read_bytes() == before


def test_files_that_only_resemble_an_output_are_kept(cli):
    shutil.copy(GUESTS, "roster.csv")
    assert refuses(cli, *SOLVE, "roster.csv") and refuses(cli, *SEAT, "roster.csv")
    Path("pinned.csv").write_text("name,table\nAda,1\nBen,\n", encoding="utf-8-sig")
    assert refuses(cli, *SEAT, "pinned.csv")
    Path("noted.csv").write_text("coalition,name,color,agents,copies,diet\n1,a,red,1,1,vegan\n", encoding="utf-8-sig")
    assert refuses(cli, *SOLVE, "noted.csv")

    cli(*SOLVE, "wedding.xlsx")
    book = load_workbook("wedding.xlsx")
    book.create_sheet("Budget")
    book.save("wedding.xlsx")
    Workbook().save("other.xlsx")
    assert refuses(cli, *SOLVE, "wedding.xlsx") and refuses(cli, *SEAT, "other.xlsx")

    for name in ("figure.png", "figure.svg"):
        Figure().savefig(name)
        assert refuses(cli, *SOLVE, name)

    cli(*WRITERS["game.json"])
    cli(*WRITERS["result.json"])
    assert refuses(cli, *SOLVE, "game.json") and refuses(cli, "generate", "peaked", 4, "-o", "result.json")


def test_a_game_without_a_format_is_still_a_game(cli):
    Path("game.yaml").write_text("agents: [{color: red, preference: {ranking: []}}]")
    assert cli("generate", "peaked", 4, "-o", "game.yaml")[0] == 0
    assert hdgmodel.load("game.yaml").size == 4


def test_python_calls_keep_other_files_too(tmp_path, monkeypatch):
    game = hdgmodel.load(CHASE)
    result = hdgmodel.solve(game, solver="brute-force")
    path = tmp_path / "mine.json"
    path.write_text("[]")
    forbid_work(monkeypatch)
    for call in (
        lambda: result.save(path),
        lambda: hdgmodel.export(game, path, "sat"),
        lambda: hdgmodel.solve(game, certificate=path),
        lambda: hdgmodel.optimize(game, certificate=path),
    ):
        with pytest.raises(hdgmodel.InputError, match="not replaced"):
            call()
    assert path.read_text() == "[]"


@pytest.mark.parametrize(
    ("sign", "to_parent", "exit_status", "cause"),
    [
        (signal.SIGINT, True, 130, "interrupt"),
        (signal.SIGTERM, True, 130, "interrupt"),
        (signal.SIGKILL, False, 3, "memory"),
        (signal.SIGUSR1, False, 4, "crash"),
    ],
)
def test_an_unfinished_crosscheck_prints_its_tally(cli, monkeypatch, sign, to_parent, exit_status, cause):
    signal.signal(signal.SIGINT, signal.default_int_handler)  # An engine that other tests ran here may have taken it.
    prepare = campaign._prepare
    add = campaign._Tally.add

    def die_at_the_third_game(source, *rest):
        if source.name.endswith("seed 3"):
            os.kill(os.getpid(), sign)
        return prepare(source, *rest)

    def interrupt_after_two_games(tally, message):
        add(tally, message)
        if tally.games == 2:
            signal.raise_signal(sign)

    if to_parent:
        monkeypatch.setattr(campaign._Tally, "add", interrupt_after_two_games)
    else:
        monkeypatch.setattr(campaign, "_prepare", die_at_the_third_game)
    words = ("crosscheck", "--games", 4, "--size", 3, "--jobs", 1, "--task", "solve", *SOLVERS)
    status, output, _ = cli(*words, "--json")
    summary = json.loads(output)
    assert (status, summary["status"], summary["games"], summary["stopped_by"]) == (exit_status, "unknown", 2, cause)
    assert summary["runs"]["brute-force"] == {"agreed": 8}  # Two concepts in two games, and their disguises.
    output = cli(*words)[1]
    assert "2 games, 0 disagreements" in output and "Not finished" in output
