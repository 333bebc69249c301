"""The finder of small games: against all profiles of three agents, and against the known values."""

import json
import re
from collections import Counter
from fractions import Fraction
from functools import cache, reduce
from itertools import combinations, permutations, product
from pathlib import Path
from random import Random

import numpy as np
import pytest
from definitions import CONDITIONS, agents_of, deviators
from pysat.solvers import Solver
from support import ROOT, exists, partitions, random_move

import hdgmodel
from hdgmodel.finder import hunt
from hdgmodel.finder.clauses import Clauses
from hdgmodel.finder.deviations import Deviations
from hdgmodel.finder.documents import game_document
from hdgmodel.finder.hunt import Hunt
from hdgmodel.finder.orders import Orders
from hdgmodel.model.concepts import CONCEPTS
from hdgmodel.model.palette import palette_of
from hdgmodel.tasks.smallest import finding as smallest
from hdgmodel.tasks.smallest.finding import KINDS, wanted_of

GROUPS = [set(group) for size in (1, 2, 3) for group in combinations(range(3), size)]


def is_of_kind(ranks, kind):
    if kind in ("weak", "dichotomous"):
        return kind == "weak" or max(ranks) <= 1
    has_valley = any(left < middle > right for left, middle, right in combinations(ranks, 3))
    return len(set(ranks)) == len(ranks) and (kind == "strict" or not has_valley)


def every_profile(colors, kind, own_color):
    """`rank(agent, group)` is an array with an axis for each agent, along which its order changes."""

    def option(agent, group):
        heads = Counter(colors[member] for member in group)
        return Fraction(heads[colors[agent]], len(group)) if own_color else palette_of(heads)

    options = [sorted({option(agent, group) for group in GROUPS if agent in group}) for agent in range(3)]
    orders = [
        np.array(
            [
                r
                for r in product(range(len(o)), repeat=len(o))
                if is_of_kind(r, kind) and set(r) == set(range(max(r) + 1))
            ]
        )
        for o in options
    ]
    return lambda agent, group: np.expand_dims(
        orders[agent][:, options[agent].index(option(agent, group))], [axis for axis in range(3) if axis != agent]
    )


@cache
def truth_table(condition):
    """It has an axis for each number. Python evaluates the condition, without any normal form."""
    names = [side + ending for side in ("joined", "left") for ending in ("", "_gain", "_lose")]
    code = compile(condition, "condition", "eval")
    values = [bool(eval(code, dict(zip(names, numbers)))) for numbers in product(range(3), repeat=6)]
    return np.reshape(values, [3] * 6)


def deviations(rank, partition, concept, moves, fits):
    """For each way to deviate, its conditions in all profiles."""
    home = {agent: set(group) for group in partition for agent in group}

    def gains(agent, group, strictly=True):
        return rank(agent, group) < rank(agent, home[agent]) + (not strictly)

    def tallies(others, after):
        gain = sum(gains(other, after) for other in others)
        return len(others), gain, len(others) - sum(gains(other, after, False) for other in others)

    for agent, target in product(range(3), [*map(set, partition), set()]):
        after = [group for group in (*({*g} - {agent} for g in partition if {*g} != target), target | {agent}) if group]
        counts = {"any": True, "permissible": fits([target | {agent}], sizes_only=True), "feasible": fits(after)}[moves]
        if (concept in CONDITIONS or concept.startswith("move")) and agent not in target and counts:
            behind = home[agent] - {agent}
            numbers = tallies(target, target | {agent}) + tallies(behind, behind)
            yield [gains(agent, target | {agent}), truth_table(CONDITIONS.get(concept, concept[4:]))[numbers]]
    for agent, group in product(range(3), GROUPS):
        if "core" in concept and agent in group and (moves == "any" or fits([group], sizes_only=True)):
            yield [gains(member, group, member == agent or concept == "core") for member in group]
    for agent, other in permutations(range(3), 2):
        if ("swap" in concept or concept == "envy-free") and other not in home[agent]:
            consent = gains(other, home[agent] - {agent} | {other}, concept == "swap") | (concept == "envy-free")
            yield [gains(agent, home[other] - {other} | {agent}), consent]


@pytest.mark.parametrize(("kind", "own_color"), [*((kind, False) for kind in KINDS), ("weak", True)])
def test_the_finder_agrees_with_all_profiles_of_three_agents(kind, own_color):
    verdicts = Counter()
    asked = [
        ("any", {}),
        ("any", {"max_size": 2}),
        ("permissible", {"max_size": 2}),
        ("feasible", {"max_coalitions": 2}),
    ]
    random = Random(f"{kind} {own_color}")
    concepts = [*CONCEPTS, "move(joined > 0)", *(random_move(random) for _ in range(4))]
    for colors, concept, (moves, bounds) in product(["rrr", "rrb", "rbg"], concepts, asked):

        def fits(groups, sizes_only=False, bounds=bounds):
            are_few = sizes_only or len(groups) <= bounds.get("max_coalitions", 3)
            return are_few and max(map(len, groups)) <= bounds.get("max_size", 3)

        wanted = wanted_of(concept, moves, bounds, kind, own_color, 3)
        rank, hopeless = every_profile(colors, kind, wanted.own_color), np.True_
        for partition in filter(fits, partitions([0, 1, 2])):
            ways = (reduce(np.logical_and, way) for way in deviations(rank, partition, concept, moves, fits))
            hopeless = hopeless & reduce(np.logical_or, ways, np.False_)
        search = Hunt(wanted, tuple(Counter(colors).values()), None)
        assert search.take_a_turn(10**6) == hopeless.any(), (colors, concept, moves, bounds)
        if search.game:
            assert not exists("brute-force", hdgmodel.Game.from_dict(search.simplest_game()), f"{concept}/{moves}")
        verdicts[bool(search.game)] += 1
    assert min(verdicts[True], verdicts[False]) >= 10


@pytest.mark.parametrize(
    ("stability", "options", "agents"),
    [
        ("nash", {}, 2),
        ("individual", {"colors": 3}, 3),
        ("individual", {"up_to": 5}, None),
        ("core", {}, 4),
        ("core", {"preferences": "single-peaked"}, 7),
    ],
)
def test_known_values(stability, options, agents):
    result = hdgmodel.smallest(stability, **{"up_to": 7} | options)
    assert (result.status, result.agents, result.settled) == (
        ("found", agents, agents - 1) if agents else ("none", None, 5)
    )
    assert agents is None or not exists("brute-force", result.game, stability)


def test_the_literal_of_a_move_can_hold_exactly_if_the_definition_lets_the_agent_move():
    """Each drawn game of five agents fixes the variables, which leaves the solver only the helpers to choose."""
    random, verdicts = Random(1), Counter()
    for _ in range(120):
        concept = random.choice([random_move(random), random_move(random), "joint-majority", "separate-majorities"])
        wanted = wanted_of(concept, "any", {}, "weak", False, 2)
        orders = Orders(Clauses(), wanted, (3, 2))
        with Solver(name=hunt.SAT_SOLVER, bootstrap_with=orders.clauses.clauses) as solver:
            fixed = []
            for variable in random.choices(range(2, orders.clauses.variables + 1), k=60):
                if solver.solve([*fixed, variable]):
                    fixed.append(variable)
            assert solver.solve(fixed)
            model = solver.get_model()
            game = hdgmodel.Game.from_dict(game_document(orders, set(model)))
            agents, given = agents_of(game), len(orders.clauses.clauses)
            drawn = random.sample(list(partitions(list(range(5)))), 8)
            ways = [list(Deviations(orders, partition).under(wanted.concepts[0])) for partition in drawn]
            solver.append_formula(orders.clauses.clauses[given:])
            for partition, literals in zip(drawn, ways):
                expected = bool(deviators(game, [[agents[n] for n in group] for group in partition], concept))
                assert any(solver.solve([*model, literal]) for literal in literals) == expected, (concept, partition)
                verdicts[expected] += 1
    assert min(verdicts[True], verdicts[False]) >= 100


def test_a_condition_that_mixes_the_sides_is_confirmed_by_a_solver_that_takes_it():
    result = hdgmodel.smallest("move(joined + left <= 1)", up_to=3)
    assert (result.agents, result.confirmed_by) == (2, "cpsat-shape")


def test_adding_partitions_lazily_changes_no_answer(monkeypatch):
    monkeypatch.setattr(hunt, "PARTITIONS_AT_ONCE", 0)
    assert hdgmodel.smallest("core", up_to=5, proof=True).agents == 4
    assert hdgmodel.smallest("individual", up_to=4, proof=True).proof["verified"]


def test_the_command_writes_the_game_and_the_proofs(cli):
    status, output, _ = cli(
        "smallest", "--stability=core", "--up-to=5", "--proof", "proofs", "-o", "game.yaml", "--json"
    )
    result = json.loads(output)
    assert (status, result["status"], result["agents"], result["proof"]["verified"]) == (0, "found", 4, True)
    assert sorted(path.stem for path in Path("proofs").glob("*.drat")) == ["1", "1-1", "2", "2-1", "3"]
    assert cli("solve", "game.yaml", "--stability=core")[1].startswith("No outcome is core stable.")


def test_sizes_without_a_partition_are_no_counterexamples():
    result = hdgmodel.smallest("swap", up_to=5, min_size=3, max_size=3)
    assert (result.status, result.skipped) == ("none", [1, 2, 4, 5])
    with pytest.raises(hdgmodel.InputError, match="nothing to search"):
        hdgmodel.smallest(up_to=2, min_size=3)


def test_a_time_out_is_unknown_and_says_what_is_settled(cli):
    status, output, _ = cli("smallest", "--stability=individual", "--up-to=26", "--time-limit=1", "--json")
    result = json.loads(output)
    assert (status, result["status"], result["stopped_by"]) == (3, "unknown", "time") and result["settled"] < 26


def test_a_game_that_has_a_stable_outcome_is_never_given_out(monkeypatch):
    monkeypatch.setattr(Hunt, "_require_a_deviation", lambda self, partition: None)
    with pytest.raises(hdgmodel.InternalError, match=f"{smallest.CONFIRMERS[0]} has a stable outcome"):
        hdgmodel.smallest(up_to=2)


def test_the_games_of_the_table_have_their_sizes_and_no_stable_outcome():
    sizes, page = {}, (ROOT / "docs/manual/smallest.md").read_text().partition("## Results")[2]
    for row in re.findall(r"^\| (`.*) \|$", page, re.MULTILINE):
        concept, bounds, moves, *cells = (cell.strip("` ") for cell in row.split("|"))
        question = concept if bounds == "all" else f"{concept}.{moves}"
        for kind, cell in zip(("strict", "weak", "single-peaked", "dichotomous"), cells, strict=True):
            for colors, size in enumerate(dict.fromkeys(cell.split(" / ")), 2):
                if size.isdigit():
                    sizes[f"{question}.{kind}.{colors}.yaml"] = int(size)
    assert sorted(sizes) == sorted(path.name for path in (ROOT / "experiments/results/smallest").iterdir())
    for name, size in sizes.items():
        game = hdgmodel.load(ROOT / "experiments/results/smallest" / name)
        assert game.size == size and not exists("brute-force", game, "/".join(name.split(".")[:-3])), name
