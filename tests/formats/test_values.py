"""Games from matrices, mappings, graphs and lists of partners, and the labels that come back."""

import pickle
import warnings
from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import hdgmodel
from hdgmodel import Game, InputError
from hdgmodel.formats.doubts import GameWarning
from hdgmodel.harness.crosscheck.cases import Case
from hdgmodel.harness.crosscheck.shrinking import shrink

MATRIX = [[0, 3, -1], [2, 0, 0], [0, 5, 0]]
FRAME = pd.DataFrame(MATRIX)


def weights(game):
    return {entry.name: entry.preference.weights for entry in game.entries}


@pytest.mark.parametrize(
    "values",
    [
        MATRIX,
        np.array(MATRIX),
        np.array(MATRIX, dtype="float32"),
        FRAME[[2, 0, 1]],
        FRAME.rename(columns=str)[["1", "2", "0"]],
        FRAME.where(~np.eye(3, dtype=bool)),
        {0: {1: 3, 2: -1}, 1: {0: 2}, 2: {1: 5}},
        nx.from_numpy_array(np.array(MATRIX), create_using=nx.DiGraph),
    ],
)
def test_every_source_gives_the_same_values(values):
    assert weights(Game.from_values(values)) == {"0": {"1": 3, "2": -1}, "1": {"0": 2}, "2": {"1": 5}}


@pytest.mark.parametrize(("kind", "cost"), [("additive", -2), ("fractional", Fraction(-2, 3))])
def test_kinds_and_bounds(kind, cost):
    game = Game.from_values(MATRIX, kind, max_size=2)
    assert (hdgmodel.evaluate(game, [[0, 1, 2]], 'cost("0")'), game.bounds.max_size) == (cost, 2)


@pytest.mark.parametrize(
    ("value", "exact"),
    [
        (1 / 3, Fraction(1, 3)),
        (-1 / 3, Fraction(-1, 3)),
        (np.float32(-2 / 7), Fraction(-2, 7)),
        (2**0.5, Fraction("1.4142135623730951")),
        (1e-20, Fraction(1, 10**20)),
    ],
)
def test_a_float_is_a_plain_fraction_or_else_a_decimal(value, exact):
    assert weights(Game.from_values([[0, value], [0, 0]]))["0"] == {"1": exact}


def test_an_undirected_edge_counts_both_ways():
    graph = nx.Graph([("a", "b"), ("b", "c", {"weight": -2})])
    graph.add_node("d")
    assert weights(Game.from_values(graph)) == {"a": {"b": 1}, "b": {"a": 1, "c": -2}, "c": {"b": -2}, "d": {}}


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ([[0, 1], [1]], "row 1: it has 1 value, but the matrix has 2 rows"),
        (np.array([[0, np.nan], [1, 0]]), "the value of '1' to '0': NaN"),
        (nx.MultiGraph([("a", "b"), ("b", "a")]), "the value of 'b' to 'a' is given twice"),
        (pd.DataFrame([[0, 1], [1, 0]], ["a", "b"], ["a", "c"]), "a column has no row: unknown agent 'c'"),
        (pd.DataFrame([[0, 1], [1, 0]], ["a", "a"], ["a", "b"]), "the index: the agent 'a' is listed twice"),
        (FRAME[[0, 1]], "3 rows and 2 columns"),
        ({"a": [1]}, "the values of 'a': expected a mapping"),
        ({"Ann": {"bob": 1}, "Bob": {}}, "'bob', whom 'Ann' values, may be 'Bob' or another agent"),
        (pd.DataFrame(MATRIX, columns=["source", "target", "weight"]), "lists edges"),
        (nx.MultiGraph([("a", "b", "friend", {}), ("a", "c", "enemy", {})]), "several relations"),
        ([], "at least one agent"),
    ],
)
def test_errors_name_the_place(values, message):
    with pytest.raises(InputError, match=message):
        Game.from_values(values)


@pytest.mark.parametrize(
    ("values", "message", "read"),
    [
        ([[0, 1], [0, 7]], "the value of '1' to '1' is ignored", {"0": {"1": 1}, "1": {}}),
        ({"a": {"b": 1}}, "'b', whom 'a' values, has no row", {"a": {"b": 1}, "b": {}}),
    ],
)
def test_warnings_name_the_place(values, message, read):
    with pytest.warns(GameWarning, match=message):
        assert weights(Game.from_values(values)) == read


@pytest.mark.parametrize("marks", [{"g": {"isGroup": 1}}, {"a": {"pid": "g"}}])
def test_a_group_that_networkx_has_read_is_no_agent(marks):
    graph = nx.Graph({"g": [], "a": ["b"]})
    nx.set_node_attributes(graph, marks)
    with pytest.warns(GameWarning, match="1 group without edges, 'g'"):
        assert weights(Game.from_values(graph)) == {"a": {"b": 1}, "b": {"a": 1}}


def test_partners():
    game = Game.from_partners({(0, 0): [[1, "x"]], 1: [(0, 0)], "x": [1, (0, 0)]})
    assert hdgmodel.check(game, [[(0, 0), "x"], [1]], "core").status == "stable"
    assert [found["agent"] for found in hdgmodel.check(game, [[1, "x"], [(0, 0)]], "core").deviations] == [
        "1",
        "(0, 0)",
    ]
    assert game.bounds.max_size == 2


@pytest.mark.parametrize(
    ("partners", "message"), [([2], "unknown agent 2"), ([1, [1]], "1 is listed twice"), ([0], "an agent is not its")]
)
def test_wrong_partners(partners, message):
    with pytest.raises(InputError, match=f"the partners of 0: {message}"):
        Game.from_partners([partners, [0]])


def test_any_node_comes_back_as_itself():
    pairs = [(1, (0, 1)), ("1", frozenset("a")), ("own", 2.5), ("", object())]
    game = Game.from_values(nx.Graph(pairs), max_size=2)
    result = hdgmodel.solve(game, solver="brute-force")
    assert set(map(frozenset, result.groups())) == set(map(frozenset, pairs))
    assert hdgmodel.check(game, result.groups()).coalitions == result.coalitions


@pytest.mark.parametrize(
    "game",
    [
        Game.from_values([[0, 1], [1, 0]]),
        Game.from_hedonic({0: [[1]], 1: [[0]]}),
        Game.from_dict({"agents": [{"name": n, "color": "red", "preference": {"ranking": []}} for n in (0, 1)]}),
    ],
)
def test_labels_survive_copies_and_do_not_count(game):
    copy = game.with_bounds(max_size=2).with_constraints('together("0", "1")').unconstrained()
    result = hdgmodel.check(pickle.loads(pickle.dumps(copy.singling_out(frozenset("0")))), [["0", "1"]])
    assert (result.groups(), result.coalitions[0].members) == ([[0, 1]], {"0": 1, "1": 1})
    assert len({game, Game.from_dict(game.to_dict())}) == 1


def test_groups_of_counts_and_of_no_outcome():
    def groups(count, copies):
        game = Game.from_dict({"agents": [{"name": "a", "color": "a", "preference": {"ranking": []}, "count": count}]})
        return hdgmodel.check(game, [{"members": {"a": 2}, "copies": copies}]).groups()

    assert (groups(4, 2), groups(4, 1)) == ([["a", "a"], ["a", "a"]], None)
    with pytest.raises(hdgmodel.NotApplicable, match="at most"):
        groups(2 * 10**9, 10**9)


@pytest.mark.parametrize(
    "call",
    [
        Game.from_dict,
        Game.from_hedonic,
        Game.from_partners,
        hdgmodel.load,
        hdgmodel.solve,
        lambda frame: Game.from_dict({"agents": frame}),
        lambda frame: hdgmodel.check(Game.from_values(MATRIX), frame),
        lambda frame: Game.from_values(MATRIX).with_bounds(max_size=frame),
    ],
)
def test_a_data_frame_where_none_is_expected(call):
    with pytest.raises(InputError, match="not a DataFrame"):
        call(FRAME)


@pytest.mark.parametrize("family", ["additive", "fractional"])
def test_families_are_pinned_and_shrink(family):
    def fault_in(case):
        rows = weights(case.game).values()
        return any(value < 0 and name in case.game.heads for row in rows for name, value in row.items())

    assert weights(hdgmodel.generate(family, 3)) == {
        "a0": {"a1": -3, "a2": 4},
        "a1": {"a0": -4, "a2": -1},
        "a2": {"a0": -4, "a1": 2},
    }
    small = shrink(Case(hdgmodel.generate(family, 6)), True, fault_in)[0].game
    assert [value for row in weights(small).values() for value in row.values()] == [-1]
    assert len(small.colors) <= 2


def test_the_path_of_local_search_names_agents():
    game = Game.from_values({"ann": {"bob": 3, "cy": -5}, "bob": {"ann": 3, "cy": -4}, "cy": {}})
    paths = [hdgmodel.solve(game, solver="dynamics", seed=seed, show_path=True).path for seed in range(4)]
    assert "start: {ann, bob, cy}" in [path[0] for path in paths]
    assert not any("(" in step or "+" in step for path in paths for step in path)


def test_long_decimals_in_a_larger_game_get_a_warning():
    values = np.random.default_rng(1).normal(size=(13, 13)) * (1 - np.eye(13))
    with pytest.warns(hdgmodel.GameWarning, match="'1' to '0' has more than 12 decimal places"):
        Game.from_values(values)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert Game.from_values(values.round(6)).size == 13


class Triples:
    """As much of a sparse matrix of scipy as the reader may use. It cannot be made dense."""

    ndim = 2

    def __init__(self, shape, *entries):
        self.shape = shape
        self.row, self.col, self.data = map(np.array, zip(*entries))

    def tocoo(self, copy):
        return self

    def sum_duplicates(self):
        """The entries of these tests are distinct."""


def test_a_sparse_matrix_stays_sparse():
    game = Game.from_values(Triples((3, 3), (0, 1, 3), (0, 2, -1), (1, 0, 2), (1, 2, 0), (2, 1, 5)))
    assert game == Game.from_values(MATRIX)
    with pytest.raises(InputError, match="3 rows and 4 columns"):
        Game.from_values(Triples((3, 4), (0, 1, 3)))
    with pytest.raises(InputError, match="at most 100,000"):
        Game.from_values(Triples((10**9, 10**9), (0, 1, 3)))


@pytest.mark.parametrize(
    "text",
    [
        '-3 * has(a) + 4/2 * has("b c") - 1/3 * has("7")',
        " - 2 * share(a) + 1 * share(own)",
        "2 * has(a) - 2 * has(a)",
        "2 * has(a) + 0 * has(b)",
        "2 * has(a) + 5",
        "2 * has(a) * 3 - 1 * has(b)",
        "2 * has(a) + 1 * share(b)",
        "2 * has(a)3 * has(b)",
        "1/0 * has(a)",
        "2 * has(nobody)",
    ],
)
def test_a_utility_as_it_is_saved_reads_as_in_any_other_spacing(text):
    def read(utility):
        agents = [{"color": color, "preference": {"utility": utility}} for color in ("a", "b", "b c", "7")]
        try:
            return Game.from_dict({"agents": agents})
        except InputError:
            return None

    assert read(text) == read(text.replace("*", " * "))
