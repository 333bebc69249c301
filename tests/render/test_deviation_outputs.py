"""Every concept and kind of deviation is named for what it is, wherever it is shown."""

import csv
import json
from pathlib import Path

import pytest
from support import EXAMPLES

import hdgmodel
from hdgmodel.formats.outcome_reader import load_outcome
from hdgmodel.model.definitions import blocking
from hdgmodel.render.arrows import ARROWS
from hdgmodel.render.phrases import headline

FIVE, CHASE = EXAMPLES / "concepts.yaml", EXAMPLES / "chase.yaml"
GAME = hdgmodel.load(FIVE)
SEATED = [["a", "b", "c"], ["d", "e"]]


@pytest.mark.parametrize(
    ("stability", "moves", "expected"),
    [
        ("nash", "feasible", "Nash stable under feasible moves, with 2 coalitions."),
        ("none", "feasible", "Within the bounds, with 2 coalitions."),
        ("swap,strict-swap", "any", "Not both swap stable and strictly swap stable: 3 agents would gain by a swap."),
        ("nash,core,swap", "any", "Not at once Nash stable, core stable and swap stable: 4 agents would deviate."),
    ],
)
def test_headlines(stability, moves, expected):
    assert headline(hdgmodel.check(GAME, SEATED, stability, moves=moves).to_dict()) == expected


@pytest.mark.parametrize(
    ("stability", "kind", "words"),
    [("swap", "swap", "swap"), ("envy-free", "envy", "envy"), ("core", "block", "blocking coalition")],
)
def test_each_kind_is_named_in_the_list_and_the_picture(tmp_path, stability, kind, words):
    result = hdgmodel.check(GAME, SEATED, stability)
    for name in ("seats.csv", "seats.xlsx"):
        result.save(tmp_path / name)
        assert load_outcome(tmp_path / name, GAME) == result.coalitions
    first, second, *_ = csv.DictReader((tmp_path / "seats.csv").read_text("utf-8-sig").splitlines())
    assert (first["deviation"], first["in words"], second["deviation"]) == (words, result.deviations[0]["text"], "")
    assert "would move to" not in first
    result.save(tmp_path / "seats.svg")
    picture = (tmp_path / "seats.svg").read_text()
    assert [name for name, arrow in ARROWS.items() if arrow.caption in picture] == [kind]
    assert ("blocking: 2 agents" in picture) == (kind == "block")


def test_a_picture_counts_the_blocking_coalitions_that_it_leaves_out(tmp_path):
    mixed = {"by": "red", "ranking": ["1/2"]}
    names = [[f"{color}{number}" for number in range(6)] for color in ("red", "blue")]
    agents = [{"name": name, "color": name[:-1], "preference": mixed} for row in names for name in row]
    hdgmodel.check(hdgmodel.Game.from_dict({"agents": agents}), names, "core").save(tmp_path / "seats.svg")
    picture = (tmp_path / "seats.svg").read_text()
    assert picture.count("blocking: ") == 4 and "7 more agents would gain in a blocking coalition." in picture


@pytest.mark.parametrize(
    ("loners", "status", "opening"), [(0, 3, "Unknown: the core"), (1, 1, "Not core stable: at least 1 agent")]
)
def test_check_says_when_the_core_is_in_doubt(cli, monkeypatch, loners, status, opening):
    monkeypatch.setattr(blocking, "MOST_CELLS", 0)
    monkeypatch.setattr(blocking, "COMPARISONS_IN_DOUBT", 100)
    agents = [
        {"name": color, "color": color, "count": 1000, "preference": {"closest_to": {"own": 0}}} for color in "xyz"
    ]
    if loners:
        agents.append({"name": "loner", "color": "x", "count": loners, "preference": {"ranking": ["alone"]}})
    Path("game.json").write_text(json.dumps({"agents": agents}))
    Path("all.json").write_text(json.dumps([{"members": {agent["name"]: agent["count"] for agent in agents}}]))
    code, output, _ = cli("check", "game.json", "all.json", "--stability", "core")
    assert code == status and output.startswith(opening) and "cannot be decided" in output


@pytest.mark.parametrize(
    ("flags", "hinted"),
    [
        ([], ["optimize", "--stability individual"]),
        (["--max-size", 2], ["optimize", "--stability individual", "--moves feasible"]),
        (["--max-size", 3, "--moves", "feasible"], ["optimize", "--stability individual"]),
        (["--stability", "nash,swap"], ["optimize", "--stability swap"]),
        (["--stability", "none", "--min-size", 5], []),
    ],
)
def test_hints_after_none(cli, flags, hinted):
    output = cli("solve", CHASE, *flags)[1]
    hints = ("optimize", "--stability individual", "--stability swap", "--moves feasible")
    assert output.startswith("No ") and [hint for hint in hints if hint in output] == hinted


def test_enumerate_records_its_question(cli):
    document = json.loads(cli("enumerate", FIVE, "--stability", "core, none,core", "--moves", "feasible", "--json")[1])
    assert (document["stability"], document["moves"]) == ("core", "feasible")


@pytest.mark.parametrize(("typed", "meant"), [("cor", "core"), ("strict_core", "strict-core"), ("envy", "envy-free")])
def test_a_mistyped_concept_gets_a_suggestion(cli, typed, meant):
    status, _, errors = cli("solve", FIVE, "--stability", typed)
    assert status == 2 and f"did you mean '{meant}'" in errors
