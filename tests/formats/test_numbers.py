"""Every way in reads a number alike. Each way below takes a list of numbers, and returns what it made of them."""

import json
import math
import random
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest

import hdgmodel
from hdgmodel import Game, terms
from hdgmodel.floats import float_meaning
from hdgmodel.formats.language.numbers import read_number
from hdgmodel.formats.values.importing import read_value_file
from hdgmodel.seating.rosters.frames import frame_table

PAIR = Game.from_values({"a": {"b": 1}, "b": {}})
TOGETHER = [["a", "b"]]
TIE = "A,B,1283539.997359 A,C,1305550.637846 A,D,2589090.635205 B,C,1 C,B,1 B,D,-9 C,D,-9 D,A,-1 D,B,-1 D,C,-1"


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def typed_decimals(dice, digits):
    """Returns one decimal for each number of digits, of either sign and of many sizes."""
    wholes = (dice.randrange(10 ** (length - 1), 10**length) | 1 for length in digits)
    return [Decimal(dice.choice([1, -1]) * whole).scaleb(-dice.randint(0, len(str(whole)) + 2)) for whole in wholes]


def cases(kind):
    """Returns pairs of what is given and the number that it means."""
    dice = random.Random(kind)
    fractions = [Fraction(dice.randint(-60, 60), dice.randint(1, 30)) for _ in range(15)] + [Fraction(1, 3)]
    if kind == "short floats":
        decimals = [*typed_decimals(dice, [*range(1, 15), *range(9, 15)]), Decimal("1283539.997359"), Decimal("1e-20")]
        return [(float(decimal), Fraction(decimal)) for decimal in decimals]
    if kind == "full floats":
        floats = [dice.uniform(-1, 1) * 10 ** dice.randint(-3, 9) for _ in range(15)] + [0.8444218515250481, 2.0**70]
        floats += [dice.random() for _ in range(5)] + [1.2345678901234567e-15, 2.0**-44]
        return [(value, Fraction(repr(value))) for value in floats]
    if kind == "divided floats":
        return [(float(fraction), fraction) for fraction in [*fractions, Fraction(10**6, 7), Fraction(1, 997)]]
    if kind == "short text":
        return [(f"{decimal:f}", Fraction(decimal)) for decimal in typed_decimals(dice, range(5, 15))]
    if kind == "long text":
        texts = [*map(str, typed_decimals(dice, range(18, 26))), "0." + "3" * 18, "0.333333333333333300"]
        return [(text, Fraction(text)) for text in [*texts, str(2**53 + 1)]]
    if kind == "floats with 17 digits":
        return [(f"{value:.16e}", meant) for value, meant in cases("full floats")[:8] + cases("divided floats")]
    if kind == "Decimal":
        decimals = [*typed_decimals(dice, range(12, 20)), Decimal("0.3333333333333333")]
        return [(decimal, Fraction(decimal)) for decimal in decimals]
    if kind == "Fraction":
        return [(fraction, fraction) for fraction in fractions]
    dtype = np.dtype(kind).type
    if np.issubdtype(dtype, np.integer):
        return [(dtype(whole), whole) for whole in (np.iinfo(dtype).min, 1, np.iinfo(dtype).max)]
    decimals = typed_decimals(dice, range(1, min(14, np.finfo(dtype).precision) + 1))
    divided = [(dtype(top) / dtype(bottom), Fraction(top, bottom)) for top, bottom in [(1, 3), (-2, 7), (10, 3)]]
    return [(dtype(str(decimal)), Fraction(decimal)) for decimal in decimals] + divided


def values_of(game):
    """Returns what each of the other agents is worth to the first."""
    judge, *others = game.entries
    return [-judge.preference.cost({judge.color: 1, other.color: 1}, judge.color) for other in others]


def matrix(numbers):
    return [[0, *numbers]] + [[0] * (len(numbers) + 1) for _ in numbers]


def from_file(name, text=None):
    if text is not None:
        Path(name).write_text(text)
    return values_of(read_value_file(name, True)[0].game("additive", {}))


def by_lists(numbers):
    return values_of(Game.from_values(matrix(numbers)))


def by_array(numbers):
    return values_of(Game.from_values(np.array(matrix(numbers), np.array(numbers).dtype)))


def by_frame_of_mixed_columns(numbers):
    columns = [np.array([number] * (len(numbers) + 1)) for number in [0.1, *numbers]]
    return values_of(Game.from_values(pd.DataFrame(dict(enumerate(columns)))))


def by_mapping(numbers):
    return values_of(Game.from_values({0: dict(enumerate(numbers, 1))}))


def by_graph(numbers):
    edges = [(0, other, {"weight": number}) for other, number in enumerate(numbers, 1)]
    return values_of(Game.from_values(nx.DiGraph(edges)))


def by_key_function(numbers):
    key = {0: lambda coalition: numbers[max(coalition) - 1]}
    return values_of(Game.from_hedonic(key | {other: [] for other in range(1, len(numbers) + 1)}))


def by_constant_utility(numbers):
    game = Game.from_dict({"agents": [{"color": "c", "preference": {"utility": number}} for number in numbers]})
    return [entry.preference.constant for entry in game.entries]


def by_term(numbers):
    return [hdgmodel.evaluate(PAIR, TOGETHER, number * -terms.cost("a")) for number in numbers]


def by_term_as_divisor(numbers):
    return [number and -1 / Fraction(hdgmodel.evaluate(PAIR, TOGETHER, terms.cost("a") / number)) for number in numbers]


def by_constant_expression(numbers):
    return [hdgmodel.evaluate(PAIR, TOGETHER, number) for number in numbers]


def by_saving_and_loading(numbers):
    Path("saved.json").write_text(json.dumps(Game.from_values(matrix(numbers)).to_dict()))
    return values_of(hdgmodel.load("saved.json"))


def by_csv_matrix(texts):
    return from_file("matrix.csv", "\n".join(",".join(map(str, row)) for row in matrix(texts)))


def by_edge_list(texts):
    return from_file("edges.txt", "\n".join(f"a b{other} {text}" for other, text in enumerate(texts)))


def by_workbook(texts, cell_type="n"):
    book = openpyxl.Workbook()
    for row in matrix(texts):
        book.active.append(row)
    for cell in book.active[1]:
        # Given a float, openpyxl would save only 16 of its digits.
        cell.value = str(cell.value)
        cell.data_type = cell_type
    book.save("matrix.xlsx")
    return from_file("matrix.xlsx")


def by_workbook_of_text(texts):
    return by_workbook(texts, "s")


def by_game_file(name, texts):
    agents = ", ".join(f'{{"color": "c", "preference": {{"utility": {text}}}}}' for text in texts)
    Path(name).write_text(f'{{"agents": [{agents}]}}' if name.endswith("json") else f"agents: [{agents}]")
    return [entry.preference.constant for entry in hdgmodel.load(name).entries]


def by_json(texts):
    return by_game_file("game.json", texts)


def by_yaml(texts):
    return by_game_file("game.yaml", texts)


def by_utility_text(texts):
    utility = " + ".join(f"{text} * has(c{other})" for other, text in enumerate(texts, 1))
    agents = [{"color": f"c{color}", "preference": {"utility": utility}} for color in range(len(texts) + 1)]
    return values_of(Game.from_dict({"agents": agents}))


def by_expression_text(texts):
    return [hdgmodel.evaluate(PAIR, TOGETHER, f"-cost(a) * {text}") for text in texts]


def by_condition(texts):
    agents = [{"color": "c", "preference": {"ranking": [f"2 * own >= 2 * {text}"]}} for text in texts]
    conditions = [entry.preference.conditions[0][1] for entry in Game.from_dict({"agents": agents}).entries]
    return [Fraction(condition.constant, condition.terms[0][1]) for condition in conditions]


FOR_ANY_TYPE = [by_lists, by_mapping, by_graph, by_constant_utility, by_constant_expression, by_saving_and_loading]
FOR_NUMBERS = [by_array, by_frame_of_mixed_columns, by_key_function, by_term, by_term_as_divisor]
FOR_TEXT = [by_csv_matrix, by_edge_list, by_workbook_of_text, by_json, by_yaml]
FOR_TEXT += [by_utility_text, by_expression_text, by_condition]
FLOATS = ["short floats", "full floats", "divided floats"]
TEXTS = ["short text", "long text", "floats with 17 digits"]
DTYPES = ["float16", "float32", "float64", "longdouble", "int8", "uint8", "int16", "int32", "int64", "uint64"]


@pytest.mark.parametrize("kind", [*FLOATS, *TEXTS, *DTYPES, "Decimal", "Fraction"])
def test_every_way_in_reads_the_same_number(kind):
    given, meant = map(list, zip(*cases(kind)))
    for way in FOR_ANY_TYPE + ([] if kind in TEXTS else FOR_NUMBERS):
        assert way(given) == meant, way.__name__
    for way in FOR_TEXT if kind in FLOATS + TEXTS else []:
        assert way(list(map(str, given))) == meant, way.__name__
    if kind in FLOATS:
        assert by_workbook(list(map(repr, given))) == meant


@pytest.mark.parametrize("kind", [*FLOATS, *TEXTS, "float32", "Decimal"])
def test_ideal_shares_and_flags_read_the_same_number(kind, cli):
    shares = [(given, meant) for given, meant in cases(kind) if 0 < meant < 1][:3]
    assert shares
    Path("roster.csv").write_text("name,team\nAda,red\nBo,blue\n")
    for given, meant in shares:
        ideals = [{"own": given}, {"red": given, "blue": 1 - meant}]
        agents = [
            {"color": color, "preference": {"closest_to": ideal}} for color, ideal in zip(["red", "blue"], ideals)
        ]
        red, blue = Game.from_dict({"agents": agents}).entries
        assert red.preference.cost({"red": 1}, "red") == 1 - meant
        assert blue.preference.cost({"blue": 1}, "blue") == 2 * meant
        if kind in FLOATS + TEXTS:
            assert cli("import", "roster.csv", "--color", "team", "--ideal", given, "-o", "game.json")[0] == 0
            assert Fraction(*hdgmodel.load("game.json").entries[0].preference.ideal) == meant


@pytest.mark.parametrize("value", [0.8444218515250481, 0.3, 1 / 3, 1283539.997359, np.float32(1 / 3), np.float32(0.7)])
def test_an_agent_can_be_required_to_get_its_value(value):
    by_values = Game.from_values({"a": {"b": value}, "b": {"a": value}})
    by_keys = Game.from_hedonic({"a": lambda s: value * ("b" in s), "b": lambda s: value * ("a" in s)})
    for game in (by_values, by_keys):
        assert hdgmodel.solve(game.with_constraints(terms.cost("a") == -value), solver="brute-force").status == "stable"
    saved = by_values.with_constraints(terms.cost("a") == -value).to_dict()
    assert hdgmodel.check(Game.from_dict(json.loads(json.dumps(saved))), TOGETHER).status == "stable"


def test_typed_decimals_keep_their_tie(cli):
    Path("tie.csv").write_text("from,to,weight\n" + TIE.replace(" ", "\n"))
    assert cli("import", "tie.csv", "--values", "additive", "-o", "tie.yaml")[0] == 0
    flags = ["--require", "cost(A) == -2589090.635205", "--solver", "brute-force", "--json"]
    coalitions = json.loads(cli("solve", "tie.yaml", *flags)[1])["coalitions"]
    assert sorted(sorted(coalition["members"]) for coalition in coalitions) == [["A", "B", "C"], ["D"]]


def test_no_short_decimal_is_taken_for_a_fraction():
    for decimal in typed_decimals(random.Random(1), [*range(9, 15)] * 500):
        assert read_number(str(decimal)) == read_number(float(decimal)) == decimal


def test_floats_keep_their_order_and_agree_with_their_text():
    for middle, _ in cases("divided floats") + cases("full floats") + cases("short floats"):
        floats = [math.nextafter(middle, -math.inf), middle, math.nextafter(middle, math.inf)]
        meant = list(map(float_meaning, floats))
        assert meant[0] < meant[1] < meant[2]
        assert list(map(float, meant)) == floats
        if middle:
            assert [read_number(repr(value)) for value in floats] == meant


@pytest.mark.parametrize("keys", [(0.3, Fraction(3, 10)), (np.float32(0.1), 0.1), ((1, 1 / 3), (1, Fraction(1, 3)))])
def test_keys_that_mean_one_number_tie(keys):
    preference = Game.from_hedonic({"a": lambda s: keys[len(s) - 1], "b": []}).entries[0].preference
    assert preference.rank({"a": 1}, "a") == preference.rank({"a": 1, "b": 1}, "a")


@pytest.mark.parametrize(
    ("column", "meant"),
    [
        (pd.array([None, 2**53 + 1], "Int64"), 2**53 + 1),
        (pd.array([None, 0.1], "Float32"), Fraction(1, 10)),
        (pd.Categorical(np.array([0, 0.1], "float32")), Fraction(1, 10)),
        (pd.arrays.SparseArray(np.array([0, 0.1], "float32")), Fraction(1, 10)),
        (pd.array([None, True], "boolean"), 1),
    ],
)
def test_a_column_of_pandas_own_types_keeps_its_numbers(column, meant):
    game = Game.from_values(pd.DataFrame({"a": column, "b": [0.5, 0]}, index=["a", "b"]))
    assert game.entries[1].preference.terms == (("a", meant),)


def test_a_roster_frame_keeps_the_numbers_of_each_column():
    frame = pd.DataFrame({"id": pd.array([2**53 + 1, None], "Int64"), "score": np.array([0.1, 2], "float32")})
    assert [row.cells for row in frame_table(frame).below] == [["9007199254740993", "0.1"], ["", "2"]]


def test_a_workbook_may_save_a_fraction_with_fewer_digits():
    saved = ["0.333333333333333", "0.1428571428571428", "0.30000000000000004", "0.33333333333333"]
    assert by_workbook(saved) == [Fraction(1, 3), Fraction(1, 7), Fraction(3, 10), Fraction(saved[3])]


def test_truth_values_of_numpy_count_in_terms():
    wanted = np.array([True, False])
    total = sum(is_wanted * terms.together("a", "b") for is_wanted in wanted)
    assert hdgmodel.evaluate(PAIR, TOGETHER, total + wanted[0]) == 2
    assert str(terms.together("a", "b") == np.False_) == str(terms.together("a", "b") == 0)


def test_a_share_in_a_ranking_is_a_fraction_even_if_its_float_prints_short():
    shares = (Fraction(top, 997) for top in range(1, 997))
    short = next(share for share in shares if len(repr(float(share)).strip("0.")) <= 14)
    large = Fraction(123_457, 3_000_017)
    agent = {"color": "c", "preference": {"by": "own", "ranking": [float(short), float(large)]}}
    listed = Game.from_dict({"agents": [agent]}).entries[0].preference.shares
    assert [Fraction(*share) for share in listed] == [short, large]
    assert by_condition([repr(float(short))]) == [short]
    assert by_lists([float(short)]) == [Fraction(repr(float(short)))]


def test_floats_whose_fractions_grow_too_long_are_refused():
    texts = [repr(1 / denominator) for denominator in range(1, 400)]
    with pytest.raises(hdgmodel.InputError, match="grows past 100 digits; round"):
        hdgmodel.evaluate(PAIR, TOGETHER, " + ".join(texts))
    rounded = [f"{float(text):.9f}" for text in texts]
    assert hdgmodel.evaluate(PAIR, TOGETHER, " + ".join(rounded)) == sum(map(Fraction, rounded))
