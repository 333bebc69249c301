"""Each reduction against a direct solver of its source problem."""

import json
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, product
from pathlib import Path
from random import Random

import pytest
from support import count_of, exists, family, run_here

import hdgmodel
from hdgmodel.harness.families.catalog import FAMILIES, generate_document
from hdgmodel.harness.reductions import many_colors
from hdgmodel.harness.reductions.group_activity import group_activity

BOTH = ("nash", "individual")


def solutions(reduction, expected, stabilities=BOTH):
    for stability in stabilities:
        found = run_here("sat-assign", "solve", reduction.game, stability).best
        assert bool(found) == expected, reduction.document
        if found:
            yield reduction.solution(found.outcome)


@pytest.mark.parametrize("greens", [1, 2, 3])
def test_the_trap_has_no_stable_outcome(greens):
    assert not any(exists("brute-force", many_colors.trap(greens).game, stability) for stability in BOTH)


def test_exact_cover():
    for seed in range(25):
        random = Random(seed)
        universe = "abcdefg"[: random.choice([6, 6, 6, 7])]
        triples = random.sample(list(combinations(range(len(universe)), 3)), 5)
        expected = any(
            sorted(first + second) == list(range(len(universe))) for first, second in combinations(triples, 2)
        )
        for cover in solutions(many_colors.exact_cover(universe, triples), expected):
            assert sorted(element for triple in cover.values() for element in triple) == list(universe)
            assert all(tuple(map(universe.index, triple)) in triples for triple in cover.values())


def test_partition():
    for numbers in (n for size in range(1, 5) for n in combinations_with_replacement(range(1, 5), size)):
        expected = any(
            2 * sum(n for n, side in zip(numbers, sides) if side) == sum(numbers)
            for sides in product([0, 1], repeat=len(numbers))
        )
        for split in solutions(many_colors.partition(numbers), expected, ["nash"]):
            assert sum(split["first"]) == sum(split["second"]) and sorted(split["first"] + split["second"]) == list(
                numbers
            )


def test_subset_sum():
    for seed in range(30):
        random = Random(seed)
        choices = {name: [[random.randint(0, 2), random.randint(0, 2)] for _ in range(2)] for name in "AB"}
        target = [random.randint(0, 3), random.randint(0, 2)]
        picks = product(*([[0, 0], *vectors] for vectors in choices.values()))
        expected = any(list(map(sum, zip(*pick))) == target for pick in picks)
        for pick in solutions(many_colors.subset_sum(choices, target), expected):
            assert list(map(sum, zip(*pick.values()))) == target
            assert all(vector in [[0, 0], *choices[name]] for name, vector in pick.items())


def test_independent_set():
    for seed in range(24):
        edges, size = Random(seed).sample(list(combinations(range(5), 2)), 5), 1 + seed % 4

        def is_independent(vertices, edges=edges):
            return set(edges).isdisjoint(combinations(vertices, 2))

        expected = any(map(is_independent, combinations(range(5), size)))
        for found in solutions(many_colors.independent_set(5, edges, size), expected):
            assert len(found["vertices"]) == size and is_independent([vertex - 1 for vertex in found["vertices"]])


def assignments(approvals):
    """Every solution of an instance of group activity selection."""
    activities = sorted({activity for pairs in approvals.values() for activity, _ in pairs})
    return [
        dict(zip(approvals, picks))
        for picks in product(activities, repeat=len(approvals))
        if all((pick, picks.count(pick)) in approved for pick, approved in zip(picks, approvals.values()))
    ]


def count_both_ways(approvals, solver="sat-shape"):
    reduction, expected = group_activity(approvals), assignments(approvals)
    assert count_of(solver, reduction.game) == len(expected), approvals
    assert [reduction.solution(reduction.witness(assignment)) for assignment in expected] == expected
    return len(expected)


def test_group_activity_on_all_tiny_instances():
    counts = set()
    for participants in (1, 2):
        pairs = list(product("xy", range(1, participants + 1)))
        subsets = [set(subset) for size in range(len(pairs) + 1) for subset in combinations(pairs, size)]
        for chosen in combinations_with_replacement(subsets, participants):
            counts.add(count_both_ways(dict(zip("ab", chosen))))
    assert counts == {0, 1, 2, 3, 4}


def test_group_activity_on_random_instances():
    counts = []
    for seed in range(30):
        random = Random(seed)
        names, activities = random.choice([("abc", "xy"), ("abcd", "xy"), ("ab", "xyz"), ("abc", "xyz")])
        pairs = list(product(activities, range(1, len(names) + 3)))
        counts.append(count_both_ways({name: {pair for pair in pairs if random.random() < 0.5} for name in names}))
    assert 0 in counts and max(counts) > 2


@pytest.mark.parametrize(
    ("approvals", "count"),
    [
        pytest.param({"a": set()}, 0, id="no activity at all"),
        pytest.param({"a": {("x", 1)}, "b": set()}, 0, id="one approves nothing"),
        pytest.param({name: {("x", 3)} for name in "abc"}, 1, id="one activity"),
        pytest.param({"a": {("x", 1), ("y", 1)}}, 2, id="an activity stays empty"),
        pytest.param({"a": {("x", 3), ("y", 2)}}, 0, id="a size above n is no size of the next activity"),
    ],
)
def test_group_activity_at_the_edges(approvals, count):
    assert count_both_ways(approvals, "brute-force") == count


def test_two_participants_do_not_pass_for_three(cli):
    Path("source.txt").write_text("ana: a 1\nben: b 2\ncy: b 2\ndi: c 3\ned: c 3\n")
    assert "33 agents" in cli("reduce", "group-activity", "source.txt", "-o", "game.json")[1]
    assert json.loads(cli("solve", "game.json", "--json")[1])["status"] == "none"


def test_a_witness_is_stable_where_the_printed_one_is_not(cli):
    names = [f"p{n}" for n in range(1, 12)]
    Path("source.txt").write_text("".join(f"{name}: y 11\n" for name in names) + "p0: x 1, z 1")
    Path("solution.txt").write_text("".join(f"{name} y\n" for name in names) + "p0 x")
    reduce = ("reduce", "group-activity", "source.txt")
    assert cli(*reduce, "--witness", "solution.txt", "-o", "out.json")[0] == 0
    found = json.loads(cli(*reduce, "--outcome", "out.json", "--json")[1])["solution"]
    assert found == dict.fromkeys(names, "y") | {"p0": "x"}
    Path("solution.txt").write_text("".join(f"{name} y\n" for name in names) + "p0 y")
    status, _, errors = cli(*reduce, "--witness", "solution.txt")
    assert status == 2 and "not a solution: 'p1'" in errors


@pytest.mark.parametrize(
    ("problem", "text", "options", "solution"),
    [
        ("independent-set", "c a path\np edge 3 2\ne 1 2\ne 2 3\n", ["-k", 2], {"vertices": [1, 3]}),
        ("partition", "3, 1\n1 1  # half is 3\n", [], {"first": [3], "second": [1, 1, 1]}),
        ("exact-cover", "a b c\nc d e\nd e f\n", [], {"set 1": ["a", "b", "c"], "set 2": ["d", "e", "f"]}),
        ("subset-sum", "target 2 1\nA: 1 0\nA: 0 1\nB: 1 1\n", [], {"A": [1, 0], "B": [1, 1]}),
        ("group-activity", "a: hike 2, swim 1\nb: hike 2, golf 2\n", [], {"a": "hike", "b": "hike"}),
    ],
)
def test_from_a_source_file_to_its_solution(cli, problem, text, options, solution):
    Path("source").write_text(text)
    assert cli("reduce", problem, "source", *options, "-o", "game.json")[0] == 0
    assert cli("solve", "game.json", "-o", "out.json", "-o", "out.csv")[0] == 0
    for saved in ("out.json", "out.csv"):
        output = cli("reduce", problem, "source", *options, "--outcome", saved, "--json")[1]
        assert json.loads(output)["solution"] == solution


@pytest.mark.parametrize(
    ("text", "message"),
    [("p edge 3 2\ne 1 4\n", "line 2: expected 'e'"), ("p edge 3 3\ne 1 2\n", "3 edges are announced")],
)
def test_a_bad_graph_names_its_line(cli, text, message):
    Path("graph").write_text(text)
    status, _, errors = cli("reduce", "independent-set", "graph", "-k", 2)
    assert status == 2 and message in errors


@pytest.mark.parametrize("name", FAMILIES)
def test_families_are_seeded(name):
    assert hdgmodel.generate(name, 24) == hdgmodel.generate(name, 24, 1) != hdgmodel.generate(name, 24, 2)
    assert hdgmodel.generate(name, 24, 1, max_size=7).bounds.max_size == 7


@pytest.mark.parametrize("bounds", [{}, {"max_size": 3}, {"min_size": 4}, {"max_nontrivial": 1}])
def test_planted_games_have_a_stable_outcome(bounds):
    assert all(exists("sat-shape", family("planted", 13, seed, colors=2 + seed % 2, **bounds)) for seed in range(8))


def test_single_peaked_orders_grow_an_interval():
    for preference in generate_document("single-peaked", 8, 1)["preferences"].values():
        order = list(map(Fraction, preference["ranking"]))
        assert all(not min(order[:n]) < order[n] < max(order[:n]) for n in range(1, len(order)))
