"""The preference on traits, the solver `mixing`, and `seat`."""

import csv
import json
import re
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import examples, family, least_cost

import hdgmodel
from hdgmodel import Game, InputError
from hdgmodel.model.objectives import total_cost
from hdgmodel.model.outcome import outcome_of, seating_of
from hdgmodel.model.preference import ClosestOnTraits
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.solvers.local.mixing import cooling, shared_ideal
from hdgmodel.solvers.local.mixing.problem import Mix
from hdgmodel.solvers.local.mixing.relaxation import relax

SIDE = {"values": {"left": ["a", "b"], "right": ["c"]}, "closest_to": {"left": 1, "right": 1}}
AGE = {"values": {"young": ["a"], "old": ["b", "c"]}, "closest_to": {"old": 1}}
SIZES = ("--min-size", 2, "--max-size", 3)


def game_with(traits):
    return Game.from_dict({"agents": [{"color": color, "preference": {"traits": traits}} for color in "abc"]})


def write_roster(path, titles, rows):
    with open(path, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([titles, *rows])
    return path


def teams(path, **heads):
    answers = Counter(heads).elements()
    return write_roster(path, ["name", "team"], [[f"{team} {n}", team] for n, team in enumerate(answers)])


def test_the_distances_of_the_traits_add_up():
    game = game_with({"side": SIDE, "age": AGE})
    assert game.entries[0].preference.rank({"a": 1, "b": 2, "c": 1}, "a") == Fraction(1, 2) + Fraction(1, 2)
    assert Game.from_dict(game.to_dict()) == game == game_with({"age": AGE, "side": SIDE})


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"values": {"left": ["a", "b"], "right": []}}, "traits.side.values: the color 'c' has no value"),
        ({"values": {"left": ["a", "b"], "right": ["b", "c"]}}, "'b' already has the value 'left'"),
        ({"values": {"left": ["a", "b", "c", "d"], "right": []}}, "unknown color 'd'"),
        ({"closest_to": {"lft": 1}}, "traits.side.closest_to: unknown value 'lft'; did you mean 'left'"),
    ],
)
def test_a_wrong_trait_is_named(change, message):
    with pytest.raises(InputError, match=message):
        game_with({"side": SIDE | change})


@settings(max_examples=examples(20))
@given(st.lists(st.integers(1, 4), min_size=1, max_size=4), st.lists(st.integers(0, 3), min_size=4), st.data())
def test_for_one_trait_the_bound_is_the_optimum(heads, ideal, data):
    mix = {"closest_to": dict(zip("abcd", [1 + ideal[0], *ideal[1:]]))}
    agents = [{"color": color, "preference": mix, "count": count} for color, count in zip("abcd", heads)]
    names = st.sampled_from(["min_size", "max_size", "max_coalitions", "max_nontrivial"])
    bounds = {"max_size": 3} | data.draw(st.dictionaries(names, st.integers(1, 5), max_size=2))
    game = Game.from_dict({"colors": list("abcd"), "agents": agents, "bounds": bounds})
    if fitting_sizes(game):
        problem = Mix.of(game, shared_ideal(game))
        assert Fraction(relax(problem, 10).bound, problem.scale) == least_cost(
            "brute-force", game, "none", "total-cost"
        )


def test_annealing_reaches_the_optimum_and_its_bound_holds(monkeypatch):
    monkeypatch.setattr(cooling, "LONGEST_UNTIMED_ROUND", 1000)
    for seed in range(1, 4):
        game = family("traits", 8, seed, min_size=2, max_size=3)
        result = hdgmodel.optimize(game, "total-cost", "none", "mixing")
        assert result.bound <= result.value == least_cost("brute-force", game, "none", "total-cost")


@pytest.mark.parametrize(
    ("heads", "sizes", "expected"),
    [
        ({"north": 5, "south": 5}, (3, 4), {"north": [1, 2, 2], "south": [1, 2, 2]}),
        ({"sales": 10, "ops": 11, "legal": 3}, (6, 8), {"sales": [3, 3, 4], "ops": [3, 4, 4], "legal": [1, 1, 1]}),
        ({"own": 2, "rent": 2}, (2, 2), {"own": [1, 1], "rent": [1, 1]}),
    ],
)
def test_no_table_is_left_with_the_leftovers(heads, sizes, expected, tmp_path):
    plan = hdgmodel.seat(teams(tmp_path / "r.csv", **heads), "team", min_size=sizes[0], max_size=sizes[1])
    (trait,) = plan.traits
    assert plan.status == "optimal" and trait["distance"] == trait["best"]
    assert Fraction(trait["distance"]) * sum(heads.values()) == plan.value
    seated = {team: sorted(sum(name.startswith(team) for name in table) for table in plan.tables) for team in heads}
    assert seated == expected == {value: sorted(counts) for value, counts in trait["values"].items()}


@pytest.mark.parametrize("rule", [{}, {"apart": "rivals"}])
def test_at_best_stands_beside_its_own_trait(rule, tmp_path):
    rows = zip("ABCD", "xxyy", "xxxy", "rsrt")
    roster = write_roster(tmp_path / "r.csv", ["name", "zone", "age", "rivals"], rows)
    plan = hdgmodel.seat(roster, ["zone", "age"], min_size=2, max_size=2, **rule)
    assert [(trait["name"], trait["best"]) for trait in plan.traits] == [("zone", 0), ("age", "1/2")]


def test_another_seed_gives_other_companions(tmp_path):
    roster = teams(tmp_path / "r.csv", north=6, south=6)
    first, again, other = (hdgmodel.seat(roster, "team", min_size=4, max_size=4, seed=n).tables for n in (1, 1, 2))
    assert first == again and sorted(first) != sorted(other)


def test_the_list_keeps_every_column_and_can_be_checked(cli):
    titles = ["name", "team", "Table", "note"]
    rows = [["Ana", "x", "1", "=1+1"], ["Ben", "x", "1", "two\nlines"], ["Cy", "y", "2", "-5"], ["Di", "y", "2", "007"]]
    write_roster("r.csv", titles, rows)
    status, out, err = cli("seat", "r.csv", "--color", "team", *SIZES, "-o", "p.csv", "-o", "p.xlsx", "-o", "p.json")
    assert status == 0 and out.startswith("4 people at 2 tables of 2.") and "'earlier Table'" in err
    assert not re.search("agent|coalition|color", out)
    header, *saved = csv.reader(Path("p.csv").read_text("utf-8-sig").splitlines(keepends=True))
    assert header == ["name", "team", "earlier Table", "note", "table"]
    assert [row[:4] for row in saved] == [["Ana", "x", "1", "'=1+1"], *rows[1:]]
    assert [row[3] for row in openpyxl.load_workbook("p.xlsx").active.values] == [
        "note",
        "=1+1",
        "two\nlines",
        -5,
        "007",
    ]
    cli("import", "r.csv", "--color", "team", "--ideal", "mirror", "--each-trait", "-o", "game.yaml")
    assert [cli("check", "game.yaml", plan)[0] for plan in ("p.csv", "p.xlsx", "p.json")] == [0, 0, 0]


def test_the_picture_names_every_value_of_every_trait(cli):
    write_roster("r.csv", ["name", "town", "side"], [[f"p{n}", f"<t{n}>", "lr"[n % 2]] for n in range(12)])
    assert cli("seat", "r.csv", "--color", "town", "side", *SIZES, "-o", "p.svg")[0] == 0
    picture = Path("p.svg").read_text()
    assert all(f"&lt;t{n}&gt;" in picture for n in range(12)) and "table 4" in picture and "other color" not in picture


def test_the_picture_tells_the_boxes_of_a_long_question_apart(cli):
    question = "Which of these tools have you used before"
    write_roster("r.csv", ["name", question], [["Ana", "saw; awl"], ["Bo", "saw"]])
    assert cli("seat", "r.csv", "--color", question, *SIZES, "-o", "p.svg")[0] == 0
    assert all(f": {box}<" in Path("p.svg").read_text() for box in ("saw", "awl"))


def test_values_are_listed_by_name_with_numbers_rising(cli):
    _, out, _ = cli("seat", teams("r.csv", **{"10-19": 4, "5-9": 2, "60+": 6}), "--color", "team", *SIZES)
    assert re.search("5-9: .*10-19: .*60\\+: ", out)


def test_the_cost_of_a_table_is_worked_out_once_for_all_its_colors(monkeypatch):
    game, asked, rank = game_with({"side": SIDE, "age": AGE}), [], ClosestOnTraits.rank
    game = replace(game, entries=tuple(entry._replace(preference=game.entries[0].preference) for entry in game.entries))
    monkeypatch.setattr(ClosestOnTraits, "rank", lambda *arguments: asked.append(arguments) or rank(*arguments))
    assert total_cost(game, outcome_of(game, seating_of([({0: 1, 1: 1, 2: 1}, 1)]))) == 3 and len(asked) == 1


def test_sizes_that_seat_nobody_get_a_way_out(cli):
    _, out, _ = cli("seat", teams("r.csv", north=10), "--color", "team", "--min-size", 6, "--max-size", 8)
    assert out == "10 people cannot sit at tables of 6 to 8. They can with --min-size 5 or --max-size 10.\n"


def test_stability_is_met_when_asked_for(cli):
    asked = ("seat", teams("r.csv", north=5, south=5), "--color", "team", "--min-size", 3, "--max-size", 4, "--json")
    assert json.loads(cli(*asked, "--stability", "nash")[1])["status"] == "none"
    plan = json.loads(cli(*asked, "--stability", "nash", "--moves", "feasible")[1])
    assert (plan["status"], plan["stability"], plan["value"]) == ("optimal", "nash", 2)
