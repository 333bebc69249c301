"""The language of constraints and objectives: its meaning, its errors, and its Python form."""

import json
from fractions import Fraction
from random import Random

import numpy as np
import pytest
from support import named

import hdgmodel
from hdgmodel import Game, InputError, NotApplicable, Oracle, evaluate, terms
from hdgmodel.formats import limits

HALF = {"closest_to": {"own": "1/2"}}
NAMES = {"Ada": "red", "Ben": "blue", 'Dee "D" \\': "red", "red-1": "red", "7": "blue"}
AGENTS = [{"name": name, "color": color, "preference": HALF} for name, color in NAMES.items()]
GAME = Game.from_dict({"agents": [*AGENTS, {"name": "guests", "color": "blue", "preference": HALF, "count": 4}]})
OUTCOME = [["Ada", "Ben", "red-1"], ['Dee "D" \\', "7"], {"members": {"guests": 2}, "copies": 2}]


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ('together(Ada, Ben, "red-1")', True),
        ("together(Ada, Ben, 7)", False),
        ("apart(Ada, 7, Ben)", False),
        ("coalitions()", 4),
        ("coalitions(share(red) > 1/2)", 1),
        ("coalitions(50% <= share(blue) < 1)", 1),
        ("coalitions(heads(blue) + has(red) == size)", 3),
        ("coalitions((size > 2) + has(red) == 1)", 1),
        ("every(has(blue)) and not every(has(red))", True),
        ("sits(7, size == 2) + 2 * sits(Ada, size == 2) - 0.5", Fraction(1, 2)),
        ("cost(Ada)", Fraction(1, 6)),
        ("total_cost - worst_cost", 2),
        ("not total_cost >= 100 * cost(Ada) or 1 > 2", True),
        ("-(1 < coalitions() <= 4) / 3", Fraction(-1, 3)),
    ],
)
def test_values(text, value):
    found = evaluate(GAME, OUTCOME, text)
    assert (found, type(found)) == (value, type(value))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("together(Ada, Bem)", r"constraints\[1\]: character 15 .*unknown agent 'Bem'; did you mean 'Ben'"),
        ("togehter(Ada, Ben)", "character 1 .*did you mean 'together'"),
        ("every(heads(rde) != 1)", "character 13 .*did you mean 'red'"),
        ("together(Ada, red-1)", 'needs quotes: write "red-1"'),
        ("together(Ada, blue)", "is a color, not an agent"),
        ("together(Ada, guests)", "entry of 4 agents.*lower the count to 3"),
        ("apart(Ada, Ada)", "named twice"),
        ("together(Ada", "split at every comma"),
        ("size <= 3", "belongs inside every"),
        ("every(cost(Ada) < 1)", "speaks of the whole outcome"),
        ("every(share(red) < heads(red))", "either shares, or"),
        ("every(own > 1/2)", "no own color"),
        ("coalitions()", "expected a comparison"),
        ("coalitions() = 2", "write == to compare"),
        ("cost(Ada) * cost(Ben) < 1", "not linear"),
        ("apart(Ada, Ben) & apart(Ada, 7)", "write and"),
        ("__import__('os')", "unknown word"),
        ("", "found the end"),
        ("(" * 100 + "1 < 2" + ")" * 100, "nested more than"),
        ("1e200 * total_cost < 1", "digits"),
        (True, "Python has worked this out"),
        (["1 < 2"], r"put \* before a list"),
    ],
)
def test_errors_name_the_place_and_the_cause(text, message):
    with pytest.raises(InputError, match=message):
        GAME.with_constraints("apart(Ada, Ben)", text)


def test_chains_cannot_double_a_tree_past_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "COMPARISONS", 1000)
    with pytest.raises(InputError, match="more than 1,000 comparisons"):
        GAME.with_constraints("0 <= (" * 40 + "apart(Ada, Ben)" + ") <= 1" * 40)


def test_operators_mean_what_they_mean_on_the_values():
    random = Random(1)
    numbers = [terms.coalitions(), terms.cost("Ada"), terms.total_cost, terms.coalitions(terms.size >= np.int64(3))]
    truths = [terms.together("Ada", "Ben"), terms.apart('Dee "D" \\', 7), terms.sits("red-1", terms.has("blue"))]

    def truth(depth):
        if not depth:
            term = random.choice(truths)
            return term, evaluate(GAME, OUTCOME, term)
        (a, x), (b, y), (c, u), (d, v) = truth(depth - 1), truth(depth - 1), number(depth - 1), number(depth - 1)
        return random.choice([(a & b, x and y), (a | b, x or y), (~a, not x), (c < d, u < v), (a == b, x == y)])

    def number(depth):
        if not depth:
            term = random.choice(numbers)
            return term, evaluate(GAME, OUTCOME, term)
        (a, x), (b, y), k = number(depth - 1), random.choice([number, truth])(depth - 1), Fraction(-2, 3)
        return random.choice([(a - b, x - y), (k * b, k * y), (a / k, x / k), (1 - -b, 1 + y), (sum([b, a]), x + y)])

    for _ in range(25):
        term, value = random.choice([number, truth])(3)
        assert evaluate(GAME, OUTCOME, term) == value, term


def test_python_cannot_drop_a_part_in_silence():
    with pytest.raises(TypeError, match="no truth value"):
        _ = 1 <= terms.coalitions() <= 2
    assert str(np.float64(0.5) * terms.size) == "0.5 * size"


def test_a_game_keeps_its_constraints_when_saved_and_the_original_stays_free(cli, tmp_path):
    game = (
        GAME.with_constraints(terms.apart('Dee "D" \\', "Ada"))
        .with_constraints("every(size < 4)")
        .with_bounds(min_size=2)
    )
    (tmp_path / "game.json").write_text(json.dumps(game.to_dict()))
    assert hdgmodel.load(tmp_path / "game.json") == game and len(game.constraints) == 2
    assert (GAME.constraints, len(GAME.classes), len(game.classes)) == ((), 2, 4)
    status, out, _ = cli("solve", "game.json", "--stability=none", "--require", "coalitions() == 4", "--json")
    assert (status, json.loads(out)["constraints"]) == (0, [*game.constraints, "coalitions() == 4"])
    status, _, error = cli("solve", "game.json", "--require", "apart(Ada, Bem)")
    assert status == 2 and "--require: character 12" in error


def test_check_names_each_broken_constraint_and_the_coalition():
    game = GAME.with_constraints("apart(Ada, 7)", "apart(7, Ada, Ben)", "every(size < 3)", "coalitions(size == 2) < 3")
    result = hdgmodel.check(game, OUTCOME)
    assert result.status == "invalid" and [problem.partition("broken: ")[2] for problem in result.problems] == [
        "Ada, Ben are in coalition 1",
        "it fails in coalition 1 (2 red + 1 blue: Ada, Ben, red-1)",
        'it counts 3 coalitions: coalition 2 (1 red + 1 blue: Dee "D" \\, 7), coalition 3 (2 blue: guests ×2)',
    ]


def test_there_is_one_objective(cli):
    game = named("example-1")
    for arguments in ({"objective": "total-cost", "maximize": "1"}, {"minimize": "1", "maximize": "1"}):
        with pytest.raises(InputError, match="there is one objective"):
            hdgmodel.optimize(game, **arguments)
    assert cli("optimize", "game.json", "--minimize=1", "--minimize=2")[0] == 2
    result = hdgmodel.optimize(game, stability="individual", maximize="-total_cost - cost(c)")
    assert (result.objective, result.direction, result.value) == ("-total_cost - cost(c)", "maximize", result.bound)
    assert result.game == game


def test_costs_need_keys_and_evaluate_needs_a_partition():
    game = Game.from_dict({"agents": [{"name": "a", "color": "r", "preference": Oracle(lambda a, b: 0)}]})
    with pytest.raises(NotApplicable, match="has no cost"):
        hdgmodel.solve(game.with_constraints("cost(a) < 1"))
    with pytest.raises(InputError, match="no partition"):
        evaluate(GAME, [["Ada"]], "coalitions()")
