"""Each reduction against a direct solver of its source problem."""

import json
from collections import Counter
from fractions import Fraction
from itertools import combinations, combinations_with_replacement, product
from pathlib import Path
from random import Random

import pytest
from support import exists, family, run_here

import hdgmodel
from hdgmodel.harness.families import FAMILIES, generate_document
from hdgmodel.harness.reductions import many_colors
from hdgmodel.harness.reductions.group_activity import group_activity
from hdgmodel.model.outcome import Coalition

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


def test_group_activity_witnesses_are_stable_and_map_back():
    checked = 0
    for seed in range(12):
        random = Random(seed)
        approvals = {name: set(random.sample(list(product("xyz", (1, 2, 3))), 4)) for name in "abc"}
        reduction = group_activity(approvals)
        for picks in product("xyz", repeat=3):
            if all((pick, picks.count(pick)) in approved for pick, approved in zip(picks, approvals.values())):
                assert reduction.solution(reduction.witness(dict(zip("abc", picks)))) == dict(zip("abc", picks))
                checked += 1
    assert checked > 10 and reduction.game.entries[-1].agents == 6_480_001


def test_group_activity_rejoins_pairs_that_an_outcome_splits():
    reduction = group_activity({name: {("x", 1), ("y", 1)} for name in "ab"})
    first, second, *rest = reduction.witness({"a": "x", "b": "y"})
    mixed = [Coalition({**coalition.members, "p0": 1, "p1": 1}) for coalition in (first, second)]
    assert Counter(reduction.solution((*mixed, *rest)).values()) == {"x": 1, "y": 1}


def test_the_gap_in_theorem_12_is_reported(cli):
    names = [f"p{n}" for n in range(12)]
    Path("source.txt").write_text("".join(f"{name}: y 11\n" for name in names[1:]) + "p0: x 1, z 1")
    Path("solution.txt").write_text("".join(f"{name} y\n" for name in names[1:]) + "p0 x")
    assert (
        "Collision: a spoiler would join 'y' with 11 participants, making it 2/3 red"
        in cli("reduce", "group-activity", "source.txt", "-o", "g.json")[1]
    )
    status, output, _ = cli("reduce", "group-activity", "source.txt", "--witness", "solution.txt")
    assert status == 1 and "collision" in output


@pytest.mark.parametrize(
    ("problem", "text", "options", "solution"),
    [
        ("independent-set", "c a path\np edge 3 2\ne 1 2\ne 2 3\n", ["-k", 2], {"vertices": [1, 3]}),
        ("partition", "3, 1\n1 1  # half is 3\n", [], {"first": [3], "second": [1, 1, 1]}),
        ("exact-cover", "a b c\nc d e\nd e f\n", [], {"set 1": ["a", "b", "c"], "set 2": ["d", "e", "f"]}),
        ("subset-sum", "target 2 1\nA: 1 0\nA: 0 1\nB: 1 1\n", [], {"A": [1, 0], "B": [1, 1]}),
    ],
)
def test_from_a_source_file_to_its_solution(cli, problem, text, options, solution):
    Path("source").write_text(text)
    assert (
        cli("reduce", problem, "source", *options, "-o", "game.json")[0]
        == cli("solve", "game.json", "-o", "out.json")[0]
        == 0
    )
    assert (
        json.loads(cli("reduce", problem, "source", *options, "--outcome", "out.json", "--json")[1])["solution"]
        == solution
    )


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
