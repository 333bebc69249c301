"""The compiled annealer: its partition, and the constraints that it keeps for every objective."""

from itertools import combinations, product
from random import Random

import numpy as np
import pytest
from support import family, question

from hdgmodel import Game
from hdgmodel.errors import GaveUp
from hdgmodel.model.checker import find_deviations, find_problems
from hdgmodel.model.evaluation import meets, meets_constraints
from hdgmodel.model.outcome import outcome_of
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.local.dynamics import backend, choice
from hdgmodel.solvers.local.dynamics.annealer.mending import MENDING, Mending
from hdgmodel.solvers.local.dynamics.annealer.setup import Setup
from hdgmodel.solvers.local.dynamics.annealer.state import NOBODY

BOUNDS = [{}, {"min_size": 2, "max_size": 5}, {"min_size": 4, "max_size": 4}, {"max_coalitions": 5}]
BOUNDS.append({"max_nontrivial": 3})
CONDITIONS = [
    "heads(red) != 1",
    "share(red) < 2/3 or size == 1",
    "not (has(red) and has(blue)) or size > 2",
    "has(red) + has(blue) == 2",
    "not 1 < heads(blue) / 2 + size <= 3",
]


@pytest.fixture(scope="module", autouse=True)
def kernels():
    backend.BACKEND.warm_up()


@pytest.fixture
def no_numpy_loop(monkeypatch):
    monkeypatch.setattr(backend, "walks", lambda job: pytest.fail("the numpy loop ran"))


def drawn(seed):
    random = Random(seed)
    game = family("peaked", 16, seed, **BOUNDS[seed % len(BOUNDS)])
    a, b, c, d, e, f, g = random.sample(list(game.class_of), 7)
    groups = [f"together({a}, {b})", f"together({b}, {c})", f"together({d}, {e})", f"apart({a}, {d}, {f})"]
    return game.with_constraints(*groups, f"apart({f}, {g})", f"every({random.choice(CONDITIONS)})")


def assert_is_whole(seats):
    assert np.array_equal(seats.size, np.bincount(seats.row_of, minlength=len(seats.size)))
    assert np.array_equal(seats.new_size, seats.size) and np.array_equal(seats.new_row_of, seats.row_of)
    assert sorted(seats.rows[: seats.status.coalitions]) == np.flatnonzero(seats.size).tolist()
    assert np.array_equal(seats.rows[seats.place_of], np.arange(len(seats.rows)))
    assert seats.status.nontrivial == np.count_nonzero(seats.size > 1)
    for row, member in enumerate(seats.first):
        members = []
        while member != NOBODY:
            members.append(member)
            member = seats.after[member]
        assert sorted(members) == np.flatnonzero(seats.row_of == row).tolist()


def test_the_running_count_of_breaches_equals_a_fresh_one_and_is_zero_where_the_checker_agrees():
    ends = set()
    for seed in range(40):
        game, random = drawn(seed), Random(seed)
        setup = Setup.of(game)
        seats = setup.seats(setup.at_random(random.randint(1, 8), random), random, random.choice([0.2, 5]))
        for _ in range(4):
            MENDING.function(seats, Mending(False), 300)
            assert_is_whole(seats)
            for row_of, cost in ((seats.row_of, seats.status.cost), (seats.best_row_of, seats.status.least)):
                fresh = setup.seats(row_of, random, 0)
                MENDING.function(fresh, Mending(False), 0)
                outcome = outcome_of(game, setup.seating(row_of))
                assert fresh.status.cost == cost
                assert not find_problems(game.unconstrained(), outcome)
                assert meets_constraints(game, outcome) == (cost == 0)
                ends.add(cost == 0)
    assert ends == {True, False}


@pytest.mark.parametrize("text", [*CONDITIONS, "size <= 3", "heads(red) > 9 or size < 0"])
def test_the_shortfall_is_zero_exactly_where_a_condition_holds(text):
    for red, blue in product(range(1, 5), repeat=2):
        agents = [
            {"color": color, "count": count, "preference": "any"} for color, count in (("red", red), ("blue", blue))
        ]
        free = Game.from_dict({"preferences": {"any": {"closest_to": {"own": 1}}}, "agents": agents})
        game = free.with_constraints(f"every({text})")
        seats = Setup.of(game).seats(np.zeros(game.size, int), Random(0), 0)
        MENDING.function(seats, Mending(False), 0)
        assert (seats.status.cost == 0) == meets(game.heads, game.constraints[0].tree.condition)


def test_mending_can_keep_the_shapes():
    game = family("peaked", 24).with_constraints("together(red0, blue0)", "apart(red0, red1, blue1)")
    setup = Setup.of(game)
    for seed in range(10):
        seats = setup.seats(np.arange(24) % 4, Random(seed), 0.2)
        assert MENDING.function(seats, Mending(True), 100_000)
        assert np.bincount(2 * seats.row_of + seats.color_of).tolist() == [3] * 8


@pytest.mark.parametrize(
    ("name", "bounds", "asked"),
    [
        ("ideals", {"min_size": 4, "max_size": 8}, "individual/permissible"),
        ("ideals", {"min_size": 6, "max_size": 6}, "nash/feasible"),
        ("ideals", {"min_size": 4, "max_size": 6}, "core/permissible"),
        ("ideals", {"min_size": 6, "max_size": 6}, "swap/any"),
    ],
)
def test_each_objective_keeps_the_constraints_by_itself(no_numpy_loop, name, bounds, asked):
    groups = ["together(red0, blue0, red1)", "together(blue1, blue2)", "apart(red0, blue1, red2, red3)"]
    game = family(name, 60, **bounds).with_constraints(*groups, "every(heads(green) != 4)")
    job = Job(question(game, asked))
    outcome = outcome_of(game, backend.BACKEND.solve(job))
    assert not find_problems(game, outcome) and not find_deviations(job.question, outcome)


def test_a_core_by_values_keeps_the_constraints(no_numpy_loop):
    free = family("fractional", 24)
    stable = outcome_of(free, backend.BACKEND.solve(Job(question(free, "core"))))
    (a, b, *_), (c, *_), (d, *_), *_ = (list(coalition.members) for coalition in stable)
    job = Job(question(free.with_constraints(f"together({a}, {b})", f"apart({a}, {c}, {d})"), "core"), seed=1)
    outcome = outcome_of(job.game, backend.BACKEND.solve(job))
    assert not find_problems(job.game, outcome) and not find_deviations(job.question, outcome)


def guests(agents, **bounds):
    entries = [
        {"name": f"g{number}", "color": "ab"[number % 2], "preference": {"closest_to": {"own": "1/2"}}}
        for number in range(agents)
    ]
    return Game.from_dict({"agents": entries, "bounds": bounds})


def test_full_tables_of_couples_are_found_though_nobody_is_free_to_make_room(no_numpy_loop):
    couples = [f"together(g{number}, g{number + 1})" for number in range(0, 80, 2)]
    job = Job(question(guests(80, min_size=8, max_size=8).with_constraints(*couples), "nash/feasible"))
    assert not find_problems(job.game, outcome_of(job.game, backend.BACKEND.solve(job)))


def test_many_rules_need_no_table_of_pairs(monkeypatch, no_numpy_loop):
    monkeypatch.setenv("HDGMODEL_MEMORY_MB", "80")
    random = Random(1)
    rivals = ["apart(g{}, g{})".format(*random.sample(range(1500), 2)) for _ in range(1500)]
    job = Job(question(guests(1500, max_size=4).with_constraints(*rivals), "nash/feasible"))
    assert not find_problems(job.game, outcome_of(job.game, backend.BACKEND.solve(job)))


def test_constraints_that_cannot_be_met_end_in_giving_up(no_numpy_loop):
    rivals = [f"apart(g{a}, g{b})" for a, b in combinations(range(7), 2)]
    job = Job(question(guests(24, min_size=4).with_constraints(*rivals), "nash"))
    with pytest.raises(GaveUp, match="no partition that meets the constraints"):
        backend.BACKEND.solve(job)


def test_weights_that_floats_would_round_stay_with_the_numpy_loop():
    game = guests(24).with_constraints(f"every({2**60 + 1} * heads(a) != {2**60} * heads(b))")
    job = Job(question(game, "nash"))
    assert choice.method_for(job) is None
    assert not find_problems(game, outcome_of(game, backend.BACKEND.solve(job)))
    assert choice.method_for(Job(question(guests(24).with_constraints("every(size != 3)"), "nash")))
