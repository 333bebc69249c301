"""Local search under `together`, `apart` and `every`, against the checker and brute force."""

from itertools import cycle, islice, product
from random import Random

import pytest
from support import exists, family, fewest_deviators, least_cost, question

import hdgmodel
from hdgmodel.errors import GaveUp
from hdgmodel.model.checker import find_deviations, find_problems
from hdgmodel.model.evaluation import meets_constraints
from hdgmodel.model.outcome import outcome_of
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.local.dynamics.loop import walks

CONDITIONS = [
    "heads(red) != 1",
    "size <= 3",
    "share(red) < 2/3 or size == 1",
    "not (has(red) and has(blue)) or size > 2",
    "has(red) + has(blue) == 2",
    "not 1 < heads(blue) / 2 + size <= 3",
]
CONCEPTS = ["nash", "individual", "contractual-individual", "core", "strict-core", "swap,nash", "envy-free", "none"]
BOUNDS = [{}, {"min_size": 2, "max_size": 4}, {"max_coalitions": 3}, {"max_nontrivial": 2}]


def drawn(size, seed):
    random = Random(seed)
    game = family("peaked", size, seed, **random.choice(BOUNDS))
    a, b, c, d, e = random.sample(list(game.class_of), 5)
    groups = random.choice([[f"together({a}, {b})"], [f"together({a}, {b})", f"together({b}, {e})"], []])
    return game.with_constraints(*groups, f"apart({a}, {c})", f"apart({c}, {d})", f"every({random.choice(CONDITIONS)})")


@pytest.mark.sampled
@pytest.mark.parametrize(("stability", "moves"), list(zip(CONCEPTS * 2, cycle(["any", "permissible", "feasible"]))))
def test_every_step_keeps_the_constraints_and_counts_deviators_as_the_checker_does(stability, moves):
    steps = 0
    for seed in range(3):
        game = drawn(12, len(stability + moves) + 30 * seed)
        job = Job(question(game, f"{stability}/{moves}"))
        try:
            for walk in islice(walks(job), 40):
                outcome, steps = outcome_of(game, walk.partition.snapshot()()), steps + 1
                assert not find_problems(game, outcome)
                assert walk.deviators == sum(found.agents for found in find_deviations(job.question, outcome))
        except GaveUp:
            pass
    assert steps


@pytest.mark.sampled
@pytest.mark.parametrize("seed", range(8))
def test_small_games_get_the_answers_of_brute_force(seed):
    game, stability = drawn(7, seed), CONCEPTS[seed]
    fewest = fewest_deviators("brute-force", game, stability)
    assert hdgmodel.optimize(game, stability=stability, solver="dynamics").value == fewest
    if fewest == 0:
        assert exists("dynamics", game, stability)


@pytest.mark.sampled
@pytest.mark.parametrize(("objective", "stability"), list(product(["total-cost", "worst-cost"], ["none", "swap"])))
def test_costs_are_least_among_the_outcomes_that_meet_the_constraints(objective, stability):
    free = family("peaked", 8, min_size=2, max_size=4)
    a, b, c, *_ = free.class_of
    game = free.with_constraints(f"together({a}, {b})", f"apart({b}, {c})", "every(heads(red) != 1)")
    found = hdgmodel.optimize(game, stability=stability, objective=objective, solver="dynamics")
    assert found.value == least_cost("brute-force", game, stability, objective)


def test_a_shared_ideal_does_not_start_from_a_mix_that_ignores_the_constraints():
    free = family("traits", 12)
    game = free.with_constraints('together("guest 1", "guest 2", "guest 3", "guest 4")')
    found = hdgmodel.optimize(game, stability="none", objective="total-cost", solver="dynamics")
    assert meets_constraints(game, found.coalitions)


@pytest.mark.parametrize("condition", ["size == 5", "size == 6 and heads(red) == 2", "heads(blue) != 3"])
def test_a_large_game_is_repaired_whatever_number_of_coalitions_it_starts_with(condition):
    free = family("ideals", 60, min_size=4, max_size=8)
    names = Random(1).sample(list(free.class_of), 15)
    groups = [f"together({a}, {b}) and apart({b}, {c})" for a, b, c in zip(names[::3], names[1::3], names[2::3])]
    assert exists("dynamics", free.with_constraints(*groups, f"every({condition})"), "none")


@pytest.mark.parametrize(
    ("constraint", "reason"),
    [
        ("together({0}, {1}) and together({1}, {2}) and apart({0}, {2})", "both together and apart"),
        ("together({0}, {1}, {2}) and together({2}, {3}, {4})", "than a coalition may hold"),
        ("every(size == 3)", "no partition that meets the constraints"),
    ],
)
@pytest.mark.parametrize("time_limit", [None, 600])
def test_constraints_that_cannot_be_met_end_in_giving_up(constraint, reason, time_limit):
    free = family("peaked", 8, max_size=4)
    game = free.with_constraints(constraint.format(*free.class_of))
    result = hdgmodel.solve(game, solver="dynamics", time_limit=time_limit)
    assert result.status == "unknown" and reason in result.reason


def test_the_search_agrees_where_a_vetoer_would_not_stay():
    for seed in range(6):
        free = family("ideals", 15, seed, min_size=2, max_size=4)
        game = free.with_constraints("together(red0, blue0)", "apart(red0, red1)", "every(size < 4)")
        assert exists("search", game, "individual/permissible") == exists("dynamics", game, "individual/permissible")


def test_other_constraints_are_refused():
    with pytest.raises(hdgmodel.NotApplicable, match="other than together, apart and every"):
        hdgmodel.solve(family("peaked", 8).with_constraints("coalitions() <= 2"), solver="dynamics")


def test_the_path_shows_a_group_that_moves_as_one():
    free = family("peaked", 16)
    names = list(free.class_of)
    game = free.with_constraints(*(f"together({a}, {b})" for a, b in zip(names[:4], names[-4:])))
    paths = [hdgmodel.solve(game, "individual", "dynamics", seed=seed, show_path=True).path for seed in range(4)]
    assert all(path[0].startswith("start: ") for path in paths)
    assert any(step.startswith("to keep a group together: ") for path in paths for step in path)
