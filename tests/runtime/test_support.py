"""A solver answers only what it has declared, and the public interface says what it takes."""

import inspect
from dataclasses import astuple, replace
from functools import partial

import pytest
from definitions import deviators
from support import BY_PAIRS, add_solver, count_of, named, partitions

import hdgmodel
from hdgmodel import NotApplicable
from hdgmodel.model.checker import DEFINITIONS
from hdgmodel.model.concepts import CONCEPTS, NONE, Concept, needs_more_than_vetoes
from hdgmodel.model.deviation import Actions
from hdgmodel.model.features import Feature
from hdgmodel.model.objectives import DEVIATORS, OBJECTIVES
from hdgmodel.model.preference import Ranking
from hdgmodel.model.question import Question
from hdgmodel.runtime.performing import perform
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers import support
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.support import Support, Task

GAME = named("example-1")
CALLS = [hdgmodel.solve, hdgmodel.count, hdgmodel.optimize, hdgmodel.explain, hdgmodel.enumerate_outcomes]


class Unknown(Concept):
    pass


@pytest.fixture
def dummy(monkeypatch):
    monkeypatch.setitem(CONCEPTS, "dummy", Unknown("dummy", "of a family that only the checker knows"))
    monkeypatch.setitem(DEFINITIONS, Unknown, lambda *_: Actions())
    return CONCEPTS["dummy"]


@pytest.mark.parametrize("solver", [*SOLVERS, "users"])
def test_every_solver_refuses_a_concept_that_it_has_not_declared(dummy, solver, tmp_path):
    hdgmodel.register_solver("users", lambda game, stability: hdgmodel.NO_OUTCOME)
    for call in CALLS:
        with pytest.raises(NotApplicable, match=f"^{solver} (cannot|does not handle dummy)"):
            call(GAME, stability="dummy", solver=solver)
    with pytest.raises(NotApplicable):
        hdgmodel.export(GAME, tmp_path / "model", solver, "dummy")
    # Nor can a plan hand it the question.
    with pytest.raises(NotApplicable, match="does not handle dummy stability; no solver does"):
        perform(SOLVERS[solver], SOLVERS[solver].tasks[0], Job(Question(GAME, (dummy,))), print)


@pytest.mark.parametrize(
    "like", [concept for concept in CONCEPTS.values() if concept is not NONE], ids=lambda concept: concept.name
)
def test_a_new_concept_of_a_family_needs_no_code(monkeypatch, like):
    """Solvers have fast paths for named concepts. A copy under another name takes the general ones."""
    monkeypatch.setitem(CONCEPTS, "twin", twin := replace(like, name="twin"))
    takers = [name for name, solver in SOLVERS.items() if solver.supports[0].takes(like)]
    takers = [name for name in takers if SOLVERS[name].supports[0].combines and Task.COUNT in SOLVERS[name].tasks]
    game = hdgmodel.Game.from_values([[0, 2, -1, 1], [1, 0, 1, -2], [2, -1, 0, 0], [-1, 1, 3, 0]], max_size=3)
    expected = count_of("brute-force", game, like.name)
    assert {"brute-force", "sat-shape"} <= set(takers)
    assert needs_more_than_vetoes(like) or {"cpsat-pairs", "asp-shape"} <= set(takers)
    for name in takers:
        (declared,) = SOLVERS[name].supports
        SOLVERS[name] = replace(SOLVERS[name], supports=(replace(declared, concepts=(twin,)),))
        if not SOLVERS[name].chooses:
            assert count_of(name, game, "twin") == expected, name


@pytest.mark.parametrize("solver", [name for name in SOLVERS if name.endswith(("-shape", "-assign", "-pairs"))])
@pytest.mark.parametrize("beside", ["none", "nash"])
def test_an_encoding_that_declares_a_concept_without_an_encoder_gives_no_answer(monkeypatch, solver, beside):
    monkeypatch.setitem(CONCEPTS, "dummy", dummy := Concept("dummy", "of no known family"))
    (declared,) = SOLVERS[solver].supports
    SOLVERS[solver] = replace(SOLVERS[solver], supports=(replace(declared, concepts=(*declared.concepts, dummy)),))
    question = Question.of(hdgmodel.Game.from_values([[0, 1], [-1, 0]]), f"dummy,{beside}")
    for task in (Task.SOLVE, Task.COUNT, Task.EXPORT):
        with pytest.raises(hdgmodel.InternalError, match="no encoder for dummy"):
            perform(SOLVERS[solver], task, Job(question), print)


def test_a_solver_that_declares_the_concept_answers_and_is_recommended(dummy):
    class Apart:
        def preload(self, job):
            pass

        def solve(self, job):
            return SOLVERS["brute-force"].backend.solve(Job(Question(job.game)))

    add_solver("willing", Apart(), supports=(Support((Task.SOLVE,), (dummy,)),))
    assert hdgmodel.solve(GAME, "dummy", "willing").status == "stable"
    with pytest.raises(NotApplicable, match=r"these can: willing$"):
        hdgmodel.solve(GAME, "dummy", "sat")


@pytest.mark.parametrize("solver", SOLVERS)
def test_every_solver_refuses_an_objective_that_it_has_not_declared(monkeypatch, solver):
    monkeypatch.setitem(OBJECTIVES, "dummy", replace(DEVIATORS, name="dummy"))
    with pytest.raises(NotApplicable, match=r"cannot optimize|does not handle the objective dummy"):
        hdgmodel.optimize(GAME, "dummy", solver=solver)


class Inverted(Ranking):
    """A kind of preference that no solver has heard of. Read as a plain ranking, it would give wrong answers."""

    least_cost = None

    def rank(self, heads, color):
        return -super().rank(heads, color)


def with_a_dummy_preference(monkeypatch):
    entries = (entry._replace(preference=Inverted(*astuple(entry.preference))) for entry in GAME.entries)
    return replace(GAME, entries=tuple(entries)), "preferences of the kind Inverted"


def with_a_dummy_feature(monkeypatch):
    monkeypatch.setattr(support, "FEATURES", [*support.FEATURES, Feature("dummies", lambda game: True)])
    return hdgmodel.generate("peaked", 4), "dummies"


@pytest.mark.parametrize("solver", [*SOLVERS, "users"])
@pytest.mark.parametrize("with_a_dummy", [with_a_dummy_preference, with_a_dummy_feature])
def test_every_solver_refuses_a_game_that_it_has_not_declared(monkeypatch, with_a_dummy, solver, tmp_path):
    hdgmodel.register_solver("users", lambda game, stability: hdgmodel.NO_OUTCOME)
    game, words = with_a_dummy(monkeypatch)
    if solver in BY_PAIRS and with_a_dummy is with_a_dummy_feature:
        game = hdgmodel.Game.from_values([[0, 1], [1, 0]])
    stability, tasks = SOLVERS[solver].stabilities[0], SOLVERS[solver].tasks
    with pytest.raises(NotApplicable, match=f"^{solver} does not handle {words}; no solver does"):
        perform(SOLVERS[solver], tasks[0], Job(Question.of(game, stability)), print)
    for call in [*CALLS, partial(hdgmodel.export, path=tmp_path / "model")]:
        with pytest.raises(NotApplicable, match=f"^{solver} (cannot|does not handle)"):
            call(game, stability=stability, solver=solver)


def test_a_new_kind_of_preference_is_checked_by_asking_it_and_is_not_saved_as_an_old_one(monkeypatch):
    game, _ = with_a_dummy_preference(monkeypatch)
    for partition in partitions(list(game.entries)):
        outcome = [[entry.name for entry in coalition] for coalition in partition]
        assert hdgmodel.check(game, outcome, "core").deviators == len(deviators(game, partition, "core"))
    assert hdgmodel.analyze(game)["agents"] == 4
    with pytest.raises(NotApplicable, match="no hdg/1 form"):
        game.to_dict()


@pytest.mark.parametrize("name", [name for name in hdgmodel.__all__ if inspect.isfunction(getattr(hdgmodel, name))])
def test_public_functions_name_and_describe_their_parameters(name):
    function = getattr(hdgmodel, name)
    for parameter in inspect.signature(function).parameters.values():
        assert parameter.kind is not parameter.VAR_KEYWORD or name == "generate"  # A registered family has its own.
        assert parameter.name in function.__doc__.partition("Args:")[2]


def test_all_errors_have_one_base(tmp_path):
    for error in (hdgmodel.InputError, hdgmodel.NotApplicable, hdgmodel.InternalError):
        assert issubclass(error, hdgmodel.HdgError)
    with pytest.raises(hdgmodel.HdgError) as raised:
        hdgmodel.export(GAME, tmp_path / "model", "sat", time_limit=0)
    assert isinstance(raised.value, TimeoutError)


def test_every_key_of_a_result_is_an_attribute():
    game = GAME.with_bounds(max_size=2)
    results = [call(game) for call in CALLS[:-1]] + [hdgmodel.check(game, [["a", "b"], ["c", "d"]])]
    assert [key for result in results for key in result.to_dict() if not hasattr(result, key)] == []


def test_generate_names_a_wrong_argument():
    with pytest.raises(hdgmodel.InputError, match="size: expected a whole number"):
        hdgmodel.generate("peaked", 2.5)
    with pytest.raises(hdgmodel.InputError, match="unknown parameter 'types'"):
        hdgmodel.generate("peaked", 4, types=2)
