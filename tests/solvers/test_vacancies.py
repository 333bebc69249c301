"""Envy on the table of vacancies, against brute force. Each rule of the table, made unsound, fails that."""

import inspect
import runpy
from collections import Counter
from dataclasses import replace
from functools import cache
from itertools import product
from random import Random

import clingo
import pytest
from support import ROOT, count_of, exists, family, question

import hdgmodel
from hdgmodel.errors import WrongAnswer
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.exact.search import backend as search
from hdgmodel.solvers.exact.search import driver
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.shapes import listing, own_color, rules, sizing, vacancies
from hdgmodel.solvers.support import Task

ENVY = "envy-free"
BOUNDS = [{"max_size": 3}, {"min_size": 2, "max_size": 3}, {"max_size": 4, "max_nontrivial": 1}, {"max_coalitions": 3}]


@pytest.fixture(scope="module", autouse=True)
def _kernel():
    driver.SEARCH.require()


@cache
def counted_games():
    """Returns games under each kind of bound and of moves, with their numbers of envy-free partitions."""
    found = []
    for seed, (bounds, moves) in enumerate(list(product(BOUNDS, ["any", "permissible", "feasible"])) * 3):
        name, colors = Random(seed).choice([("peaked", 2), ("peaked", 3), ("uniform", 2), ("uniform", 3)])
        game = family(name, 6, seed, colors=colors).with_bounds(**bounds)
        stability = f"{ENVY}/{moves}"
        found.append((game, stability, count_of("brute-force", game, stability)))
    return found


def miscounted():
    """Yields the games on which the search is wrong. The checker raises an error at an envious outcome."""
    for game, stability, count in counted_games():
        try:
            is_right = count_of("search", game, stability) == count
        except WrongAnswer:
            is_right = False
        if not is_right:
            yield game


@pytest.mark.parametrize("most_numbered", [0, vacancies.MOST_NUMBERED_VECTORS])
def test_the_search_counts_as_brute_force_does(monkeypatch, most_numbered):
    monkeypatch.setattr(vacancies, "MOST_NUMBERED_VECTORS", most_numbered)
    assert {bool(count) for _, _, count in counted_games()} == {False, True}
    assert any(own_color.suits_grid(game) for game, _, _ in counted_games())
    assert list(miscounted()) == []


UNSOUND = [
    # Somebody may leave to be alone, or is held in a coalition of the least size.
    (rules, "job.envy or not MoveRules", "not MoveRules"),
    (rules, " and not job.envy", ""),
    # The offer is that of one more head, of the last color's place only, or of the worst place.
    (vacancies, "replace(table, join=join)", "table"),
    (vacancies, "np.minimum(join[rows[places]], filled[vacancies[places]])", "filled[vacancies[places]]"),
    (vacancies, "keys * extent + heads", "keys + heads"),
]


@pytest.mark.parametrize(("module", "sound", "unsound"), UNSOUND)
def test_an_unsound_rule_miscounts(monkeypatch, module, sound, unsound):
    source = inspect.getsource(module)
    assert source.count(sound) == 1
    edited = dict(vars(module))
    exec(source.replace(sound, unsound), edited)
    for user, name in product((listing, own_color), ("drop_forbidden_exits", "drop_unwanted_seats", "with_vacancies")):
        if name in edited and hasattr(user, name):
            monkeypatch.setattr(user, name, edited[name])
    assert next(miscounted(), None)


def longing_for_a_mix():
    """Returns a game in which the red agents would rather be with a blue one, and pairs are the only coalitions."""
    agents = [
        {"color": "red", "count": 2, "preference": {"ranking": [{"red": 1, "blue": 1}]}},
        {"color": "blue", "count": 2, "preference": {"ranking": [{"blue": 1}]}},
        {"color": "green", "count": 2, "preference": {"ranking": [{"green": 1}]}},
    ]
    return hdgmodel.Game.from_dict({"agents": agents}).with_bounds(min_size=2, max_size=2)


@pytest.mark.parametrize("solver", ["search", "cpsat-shape", "sat-shape", "asp-shape"])
@pytest.mark.parametrize("from_lists", [False, True])
def test_a_shape_that_a_constraint_drops_is_still_envied(monkeypatch, solver, from_lists):
    game = longing_for_a_mix().with_constraints("every(heads(red) != 1 and heads(blue) != 1)")
    assert sizing.uses_lists(Job(question(game, ENVY)))
    monkeypatch.setattr(listing, "uses_lists", lambda job: from_lists)
    assert exists("brute-force", game, "none")
    assert not exists(solver, game, ENVY)


@pytest.mark.parametrize("solver", ["search", "cpsat-shape", "sat-shape", "asp-shape"])
def test_an_excused_class_may_be_envious(solver):
    game = longing_for_a_mix()
    assert not exists(solver, game, ENVY)
    assert exists(solver, game, ENVY, excused=frozenset({0}))


def test_the_search_does_not_answer_for_nash_stability_while_it_compiles(monkeypatch):
    monkeypatch.setattr(search, "_uses_kernel", lambda game: True)
    monkeypatch.setattr(driver.SEARCH, "load", lambda *_: False)
    monkeypatch.setattr(driver.SEARCH, "load_or_start", lambda *_: False)
    job = Job(question(longing_for_a_mix(), ENVY))
    assert search._verdict_while_compiling(replace(job, question=question(job.game, "nash"))) is not None
    assert search._verdict_while_compiling(job) is None


def test_one_coalition_needs_no_table(monkeypatch):
    monkeypatch.setattr(search, "cases_of", None)
    assert exists("search", family("peaked", 600, colors=3), ENVY)


@pytest.mark.parametrize("bounds", [{"max_size": 5}, {"max_nontrivial": 0}, {"min_size": 7}])
def test_a_bound_can_rule_out_one_coalition(bounds):
    assert not sizing.is_solved_by_one_coalition(question(family("peaked", 6).with_bounds(**bounds), ENVY))


def test_a_constraint_can_rule_out_one_coalition():
    game = family("peaked", 6).with_constraints("coalitions() == 2")
    assert exists("search", game, ENVY) == exists("brute-force", game, ENVY)


def test_no_solver_certifies_envy():
    asked = question(longing_for_a_mix(), ENVY)
    assert not any(solver.can(Task.CERTIFY, asked) for solver in SOLVERS.values())


def test_an_exported_program_has_an_answer_exactly_if_there_is_an_outcome():
    answers = set()
    for seed, bounds in product(range(1, 4), BOUNDS):
        game = family("peaked", 6, seed).with_bounds(**bounds)
        control = clingo.Control(["--warn=none"])
        control.add(SOLVERS["asp-shape"].backend.export(Job(question(game, ENVY))))
        control.ground()
        answer = control.solve().satisfiable
        assert answer == exists("brute-force", game, ENVY)
        answers.add(answer)
    assert answers == {True, False}


def test_random_and_planted_games():
    compare = runpy.run_path(str(ROOT / "experiments/probing.py"))["compare"]
    totals = Counter()
    for seed in range(1, 25):
        compare("small", seed, ENVY, totals)
    assert not totals["disagreements"]
    assert all(totals[kind] for kind in ("stable", "none", "planted", "split", "counts", "fewest deviators"))
