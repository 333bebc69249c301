"""The formulation by pairs, against stored answers and brute force."""

from fractions import Fraction
from itertools import combinations, product
from random import Random

import pytest
from ortools.sat.python import cp_model
from support import count_of, dealt, exists, fewest_deviators, least_cost, question, run_here, seatings, stored_cases

import hdgmodel
from hdgmodel import Game, NotApplicable
from hdgmodel.machine.cp_sat import new_solver
from hdgmodel.model.values import is_given_by_values
from hdgmodel.runtime.plans import plan_for
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.encodings.cpsat import PAIRS as BACKEND
from hdgmodel.solvers.encodings.pairs import blockers
from hdgmodel.solvers.encodings.pairs.stability import Stability
from hdgmodel.solvers.encodings.sat import builder as sat_builder
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.support import Task

PAIRS = "cpsat-pairs"
SHARING = [PAIRS, "sat-pairs"]
GAMES = [(case, Game.from_dict(case["game"])) for case in stored_cases("utilities.jsonl")]
QUESTIONS = [
    (case["name"], game, stability, answers)
    for case, game in GAMES
    if is_given_by_values(game)
    for stability, answers in case["answers"].items()
]
CONSTRAINTS = [
    "together(a0, a2)",
    "apart(a0, a1, a3)",
    "together(a1, a2, a3) or coalitions() >= 3",
    "every(size <= 2 or has(a1))",
    "sits(a2, share(a0) >= 1/3 or size == 1)",
    "cost(a0) <= cost(a1)",
    "worst_cost < 1/2",
    "total_cost != 0",
]
OBJECTIVES = [
    "coalitions()",
    "cost(a1) - 2 * cost(a3)",
    "worst_cost + together(a0, a1)",
    "coalitions(size == 2) + total_cost",
]


@pytest.fixture(autouse=True)
def learn_all_blockers(monkeypatch):
    """Games this small would otherwise have all their coalitions listed."""
    monkeypatch.setattr(blockers, "LISTED_AT_ONCE", 0)


def add_in_binary(monkeypatch):
    """Takes the path that PySAT has for values with many digits."""
    monkeypatch.setattr(sat_builder, "MOST_UNARY_CASES", 0)
    monkeypatch.setattr(sat_builder, "LARGEST_UNARY_SUM", 0)


def game_of(matrix, measures, constant=0, **more):
    def utility(row, measure):
        return f"{constant}" + "".join(f" {'+-'[v < 0]} {abs(v)} * {measure}(a{b})" for b, v in enumerate(row))

    agents = [
        {"name": f"a{a}", "color": f"a{a}", "preference": {"utility": utility(row, measure)}}
        for a, (row, measure) in enumerate(zip(matrix, measures))
    ]
    return Game.from_dict({"agents": agents, **more})


def random_question(seed, constraints=0):
    """The rows mix both kinds, and have ties, fractions and a diagonal."""
    rng = Random(seed)
    size = rng.randint(4, 6)
    matrix = [[Fraction(rng.randint(-3, 4), rng.choice([1, 1, 1, 2])) for _ in range(size)] for _ in range(size)]
    spans = {"min_size": (1, 3), "max_size": (2, 4), "max_coalitions": (2, 4), "max_nontrivial": (0, 2)}
    bounds = {name: rng.randint(*spans[name]) for name in rng.sample(list(spans), rng.randint(0, 2))}
    measures = rng.choices(["has", "share"], k=size)
    game = game_of(matrix, measures, rng.randint(0, 1), bounds=bounds, constraints=rng.sample(CONSTRAINTS, constraints))
    stability = ",".join(rng.sample(SOLVERS["cpsat-pairs"].stabilities, rng.choice([1, 1, 2])))
    return game, f"{stability}/{rng.choice(['any', 'permissible', 'feasible'])}"


def wrong_answers(solver, questions):
    for name, game, stability, (count, fewest, *costs) in questions:
        found = [
            exists(solver, game, stability),
            count_of(solver, game, stability),
            fewest_deviators(solver, game, stability),
            *(least_cost(solver, game, stability, objective) for objective in ("total-cost", "worst-cost")),
        ]
        if found != [count > 0, count, fewest, *(cost and Fraction(cost) for cost in costs)]:
            yield name, stability, found


@pytest.mark.sampled
@pytest.mark.parametrize("solver", SHARING)
def test_stored_answers(solver):
    questions = dealt(QUESTIONS, solver, SHARING, lambda name, item: True, one_in=20)
    assert questions and not list(wrong_answers(solver, questions))


def test_an_unsound_cut_is_caught(monkeypatch):
    def forbid_ties_too(self, coalition, is_strict):
        has, value_of = self.utilities.has, self.utilities.value_of
        self.builder.clause(*(has(member, value_of(member, coalition), strictly=True) for member in coalition))

    # The first agent likes both others, who like only the first. Whoever is left out cannot offer it more.
    game = game_of([[0, 1, 1], [1, 0, -2], [1, -2, 0]], ["has"] * 3)
    assert count_of(PAIRS, game, "core") == count_of("brute-force", game, "core") == 2
    monkeypatch.setattr(Stability, "_forbid_block", forbid_ties_too)
    assert count_of(PAIRS, game, "core") < 2


@pytest.mark.sampled
@pytest.mark.parametrize(("solver", "seed"), [*product([PAIRS], range(40)), *product(["sat-pairs"], range(24))])
def test_outcomes_and_deviators_are_those_of_brute_force(solver, seed, monkeypatch):
    monkeypatch.setattr(blockers, "LISTED_AT_ONCE", [0, 25, 100][seed % 3])
    if seed % 4 == 3:
        add_in_binary(monkeypatch)
    game, stability = random_question(seed, constraints=seed % 2)
    assert seatings(solver, game, stability) == seatings("brute-force", game, stability)
    assert fewest_deviators(solver, game, stability) == fewest_deviators("brute-force", game, stability)
    for excused in map(frozenset, list(combinations(range(game.size), 2))[seed % 3 :: 7]):
        ours, theirs = (run_here(name, "explain", game, stability, excused=excused) for name in (solver, "brute-force"))
        assert ours.is_none == theirs.is_none


@pytest.mark.sampled
@pytest.mark.parametrize(("solver", "seed"), [*product([PAIRS], range(16)), *product(["sat-pairs"], range(0, 16, 3))])
def test_expressions_have_the_optimum_of_brute_force(solver, seed):
    game, asked = random_question(100 + seed, constraints=seed // 8)
    stability, moves = asked.split("/")
    goal = {["minimize", "maximize"][seed // 4 % 2]: OBJECTIVES[seed % 4]}
    ours, theirs = (
        hdgmodel.optimize(game, stability=stability, moves=moves, solver=name, **goal)
        for name in (solver, "brute-force")
    )
    assert (ours.status, ours.value) == (theirs.status, theirs.value)


@pytest.mark.parametrize(("size", "price"), [(4, Fraction(4, 3)), (6, Fraction(9, 5)), (8, Fraction(16, 7))])
def test_price_of_anarchy_on_paths(size, price):
    game = game_of([[int(abs(a - b) == 1) for b in range(size)] for a in range(size)], ["share"] * size)
    worst = hdgmodel.optimize(game, maximize="total_cost", stability="nash", solver=PAIRS)
    assert least_cost(PAIRS, game, "none", "total-cost") / Fraction(worst.value) == price


@pytest.mark.parametrize("measure", ["has", "share"])
def test_decimals_are_exact_and_an_overflow_is_refused(measure):
    rng = Random(1)
    matrix = [[Fraction(rng.randint(-(10**6), 2 * 10**6), 10**6) for _ in range(5)] for _ in range(5)]
    game = game_of(matrix, [measure] * 5)
    for objective in ("total-cost", "worst-cost"):
        assert least_cost(PAIRS, game, "core", objective) == least_cost("brute-force", game, "core", objective)
    matrix[0][1] = 2**63
    with pytest.raises(NotApplicable, match="64 bits"):
        exists(PAIRS, game_of(matrix, [measure] * 5))


def seeded_game(size, measure, seed=1, **more):
    rng = Random(seed)
    matrix = [[rng.randint(-5, 5) * (a != b) for b in range(size)] for a in range(size)]
    return game_of(matrix, [measure] * size, **more)


@pytest.mark.parametrize(
    ("stability", "bounds", "lanes"),
    [
        ("nash", {}, [["search", "cpsat-pairs"], ["dynamics", "cpsat-pairs"]]),
        ("individual", {}, [["cpsat-pairs", "asp-pairs"], ["dynamics"]]),
        ("core", {"max_size": 3}, [["cpsat-pairs", "sat-pairs"], ["dynamics"]]),
        (
            "core/permissible",
            {"max_size": 3},
            [["cpsat-shape", "cpsat-pairs"], ["dynamics", "cpsat-pairs"]],
        ),
    ],
)
def test_auto_takes_pairs_unless_few_shapes_do_better(stability, bounds, lanes, no_opening):
    plan = plan_for(SOLVERS["auto"], Task.SOLVE, Job(question(seeded_game(20, "has", bounds=bounds), stability)))
    assert [[step.solver for step in lane[:2]] for lane in plan.lanes] == lanes


def test_cpsat_chooses_pairs_and_advice_names_them():
    game = seeded_game(9, "share")
    assert hdgmodel.solve(game, "core", "cpsat").solver == PAIRS
    with pytest.raises(NotApplicable, match=PAIRS):
        hdgmodel.solve(game, "core", "cpsat-assign")


def test_an_exported_model_has_the_verdict_or_is_refused():
    game = seeded_game(6, "share")
    for stability in ("nash", "core"):
        model = cp_model.CpModel()
        model.proto.parse_text_format(BACKEND.export(Job(question(game, stability))))
        assert (new_solver().solve(model) == cp_model.OPTIMAL) == exists("brute-force", game, stability)
    with pytest.raises(NotApplicable, match="learned while solving"):
        hdgmodel.encode(seeded_game(20, "has"), PAIRS, stability="core")


def test_an_open_model_takes_further_constraints():
    game = seeded_game(6, "has")
    opened = hdgmodel.encode(game, PAIRS, stability="none", terms={"ab": "together(a0, a1)", "worst": "worst_cost"})
    opened.model.add(opened.terms["ab"] == 0)
    opened.model.maximize(opened.terms["worst"])
    solver = new_solver()
    assert solver.solve(opened.model) == cp_model.OPTIMAL
    apart = game.with_constraints("apart(a0, a1)")
    assert solver.objective_value == hdgmodel.optimize(apart, stability="none", maximize="worst_cost").value
    assert opened.decode(solver).status == "stable"


def test_other_games_are_refused():
    with pytest.raises(NotApplicable, match="given by values"):
        exists(PAIRS, next(game for _, game in GAMES if not is_given_by_values(game)))
