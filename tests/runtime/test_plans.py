"""Which plan `auto` gives to which question."""

from dataclasses import replace
from math import inf
from time import monotonic, sleep

import pytest
from support import add_solver, family

import hdgmodel
from hdgmodel.errors import GaveUp
from hdgmodel.model.concepts import CONCEPTS, Concept
from hdgmodel.model.evaluation import objective_of
from hdgmodel.model.objectives import OBJECTIVES
from hdgmodel.model.question import Question
from hdgmodel.runtime.plans import plan_for
from hdgmodel.runtime.race import Plan, Race, Step
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.description import Estimate, Fit
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import Decider
from hdgmodel.solvers.support import Task

CHOICES = [
    ("peaked 6", "nash", "solve", "brute-force"),
    ("peaked 100", "individual", "solve", "two-color"),
    ("peaked 20 min_size=7 max_size=9", "nash", "count", "brute-force"),
    ("roommates 20", "core", "solve", "sat-shape | dynamics"),
    ("cover 10", "core", "solve", "cpsat-shape | dynamics"),
    ("peaked 12", "swap", "solve", "dynamics | cpsat-shape"),
    ("ideals 120 max_size=8", "strict-core", "solve", "dynamics asp-shape sat-shape dynamics | cpsat-shape"),
    ("ideals 120 max_size=8", "core", "solve", "dynamics | cpsat-shape"),
    ("ideals 600 max_size=8", "envy-free", "solve", "dynamics search dynamics | cpsat-shape"),
    ("peaked 600", "envy-free", "solve", "search"),
    ("peaked 100 colors=12 max_size=20", "envy-free", "solve", "dynamics | cpsat-assign"),
    ("peaked 40", "envy-free", "count", "search | sat-shape"),
    ("peaked 100 colors=12", "nash", "solve", "cpsat-assign | dynamics sat-assign"),
    ("crowd 1000000", "nash", "solve", "search | cpsat-shape"),
    ("cover 10", "nash", "solve", "cpsat-shape | dynamics search"),
    ("additive 28", "nash", "solve", "search | dynamics cpsat-pairs"),
    ("fractional 28", "nash", "count", "search | cpsat-pairs"),
    ("additive 65", "nash", "solve", "cpsat-pairs | dynamics"),
    ("peaked 500", "nash", "solve", "sweep | dynamics search"),
    ("uniform 40", "nash", "solve", "search | sat-shape dynamics cpsat-shape"),
    ("peaked 60 colors=4", "nash", "solve", "search | dynamics"),
    ("peaked 400", "nash", "count", "sweep | search"),
    ("uniform 40", "nash", "count", "search | sat-shape"),
    ("uniform 100", "nash", "count", "search"),
    ("crowd 1000000", "nash", "count", "cpsat-shape | search"),
    ("peaked 200", "nash", "deviators", "dynamics | sweep search"),
    ("peaked 400", "nash", "deviators", "dynamics | sweep"),
    ("uniform 28", "nash", "deviators", "search | dynamics sat-shape"),
    ("crowd 1000000", "nash", "deviators", "search cpsat-shape"),
    ("peaked 100", "core", "deviators", "dynamics | cpsat-shape"),
    ("peaked 20", "core", "deviators", "dynamics cpsat-shape | cpsat-shape sat-shape"),
    ("peaked 40", "nash", "total-cost", "sweep | cpsat-shape"),
    ("ideals 20", "nash", "total-cost", "search cpsat-shape | pricing dynamics"),
    ("peaked 40", "strict-core", "worst-cost", "cpsat-shape | pricing dynamics"),
    ("peaked 40", "core", "worst-cost", "cpsat-shape | pricing dynamics"),
    ("traits 24", "none", "total-cost", "mixing | cpsat-assign"),
    ("additive 130", "none", "total-cost", "dynamics"),
    ("additive 64", "none", "total-cost", "cpsat-pairs | dynamics"),
    ("traits 300", "none", "total-cost", "mixing"),
    ("peaked 40", "none", "total-cost", "pricing | dynamics"),
]


@pytest.mark.parametrize(("game", "stability", "task", "lanes"), CHOICES)
def test_choices(game, stability, task, lanes, no_opening):
    assert lanes_of(plan_of(game, stability, task)) == lanes


OPENINGS = [
    # The last two are the first lane in a process's first call, and in its later calls.
    ("uniform 24", "nash", "solve", "sat-shape search", "search"),
    ("ideals 24", "nash", "solve", "dynamics sat-shape search", "search"),
    ("peaked 24", "nash", "solve", "sweep", "sweep"),
    ("ideals 24", "individual", "solve", "dynamics search", "search"),
    ("peaked 8", "strict-core", "solve", "sat-shape dynamics", "sat-shape dynamics"),
    ("peaked 20", "swap", "solve", "dynamics", "dynamics"),
    ("additive 28", "nash", "solve", "search", "search"),
    ("uniform 8", "nash", "count", "sat-shape", "search brute-force"),
]


@pytest.mark.parametrize(("game", "stability", "task", "at_first", "later"), OPENINGS)
def test_only_a_first_call_shuns_slow_imports(game, stability, task, at_first, later, monkeypatch):
    for name, solver in SOLVERS.items():
        monkeypatch.setitem(SOLVERS, name, replace(solver, library=solver.library and "not imported"))
    for is_first_call, expected in ((True, at_first), (False, later)):
        lane = lanes_of(plan_of(game, stability, task, is_first_call)).split(" | ")[0]
        assert lane.split()[: len(expected.split())] == expected.split()


@pytest.mark.parametrize("game", ["peaked 300 colors=3", "ideals 100 colors=5", "uniform 100", "crowd 1000"])
@pytest.mark.parametrize("stability", ["nash", "individual", "core", "envy-free"])
def test_no_head_start_leaves_a_core_idle(game, stability):
    assert plan_of(game, stability, "solve").head_start <= 0.25


def plan_of(game, stability, task, is_first_call=False):
    name, size, *settings = game.split()
    parameters = {key: int(value) for key, value in (setting.split("=") for setting in settings)}
    question = Question.of(family(name, int(size), **parameters), stability, objective=OBJECTIVES.get(task))
    deadline = 1e18 if game == "traits 300" else float("inf")
    task = Task.OPTIMIZE if task in OBJECTIVES else Task(task)
    return plan_for(SOLVERS["auto"], task, Job(question, workers=2, deadline=deadline), is_first_call)


def lanes_of(plan, every_step=False):
    """By default a lane ends with its first step that has no limit, since the others run only if that fails."""
    lanes = []
    for lane in plan.lanes:
        unlimited = [at for at, step in enumerate(lane) if step.seconds == inf and not step.related and not every_step]
        lanes.append(" ".join(step.solver for step in lane[: min(unlimited, default=len(lane)) + 1]))
    return " | ".join(lanes)


@pytest.mark.parametrize(
    ("stability", "lanes"),
    [
        ("nash", "sweep | cpsat-shape"),
        ("individual", "two-color search | cpsat-shape"),
        ("core", "cpsat-shape | sat-shape"),
    ],
)
def test_choices_for_an_expression(stability, lanes):
    game = family("peaked", 40)
    (expression,) = game.with_constraints("coalitions() <= 5").constraints
    question = Question.of(game, stability, objective=objective_of(expression, -1))
    assert lanes_of(plan_for(SOLVERS["auto"], Task.OPTIMIZE, Job(question, workers=2))) == lanes


@pytest.mark.parametrize(
    ("constraint", "lanes"),
    [
        ("together(red0, blue0)", "search | dynamics cpsat-shape"),
        ("coalitions() <= 9", "search | cpsat-shape | dynamics"),
    ],
)
def test_choices_under_constraints(constraint, lanes):
    question = Question.of(family("uniform", 40).with_constraints(constraint), "nash")
    assert lanes_of(plan_for(SOLVERS["auto"], Task.SOLVE, Job(question, workers=2))) == lanes


def test_a_large_game_that_splits_well_goes_to_an_encoding_under_constraints():
    question = Question.of(
        family("peaked", 200, min_size=2).with_constraints("together(red0, blue0)"), "nash", "permissible"
    )
    plan = plan_for(SOLVERS["auto"], Task.SOLVE, Job(question, workers=2))
    assert lanes_of(plan) == "cpsat-shape | dynamics search | search"


def test_local_search_gets_longer_under_constraints_but_leaves_half_of_a_time_limit():
    def seconds(game, **options):
        lanes = plan_for(SOLVERS["auto"], Task.SOLVE, Job(Question.of(game, "nash"), **options)).lanes
        return next(step.seconds for step in lanes[1] if step.solver == "dynamics")

    free = family("ideals", 600, min_size=4, max_size=8)
    game = free.with_constraints("every(size < 8)")
    assert seconds(free) < seconds(game, deadline=monotonic() + 20) <= 10 < seconds(game)


def test_local_search_leads_under_many_rules_although_the_agents_are_a_crowd():
    agents = [
        {"name": f"a{number}", "color": "rb"[number % 2], "preference": {"closest_to": {"own": "1/2"}}}
        for number in range(3000)
    ]
    game = hdgmodel.Game.from_dict({"agents": agents, "bounds": {"max_size": 4}})
    game = game.with_constraints(*(f"apart(a{number}, a{number + 7})" for number in range(100)))
    plan = plan_for(SOLVERS["auto"], Task.SOLVE, Job(Question.of(game, "nash", "feasible")))
    assert plan.lanes[0][0].solver == "dynamics"


@pytest.mark.parametrize(("returned", "leader"), [(1, "dynamics"), (-1, "cpsat-pairs")])
def test_local_search_leads_in_a_network_whose_likings_are_returned(returned, leader):
    ring = {agent: {(agent + 1) % 100: 1, (agent - 1) % 100: returned} for agent in range(100)}
    plan = plan_for(SOLVERS["auto"], Task.SOLVE, Job(Question.of(hdgmodel.Game.from_values(ring), "nash")))
    assert plan.lanes[0][0].solver == leader


def test_local_search_does_not_make_way_early_for_a_prover_that_needs_hours():
    helper, rival, *_ = plan_of("peaked 200 colors=5", "nash", "solve").lanes[1]
    assert (helper.solver, rival.solver) == ("dynamics", "sat-assign")
    assert helper.seconds > 60


def test_no_solver_is_planned_for_what_it_has_said_it_refuses():
    question = Question.of(family("additive", 28), "none", objective=OBJECTIVES["total-cost"])
    assert "pricing" not in lanes_of(plan_for(SOLVERS["auto"], Task.OPTIMIZE, Job(question)), every_step=True)
    with pytest.raises(hdgmodel.NotApplicable, match="pricing does not apply: it takes no key functions and no util"):
        hdgmodel.optimize(question.game, "total-cost", "none", "pricing")


def test_the_plan_the_reason_and_the_advice_follow_from_a_description():
    add_solver("quick", SOLVERS["brute-force"].backend, estimate=lambda profile: Estimate(Fit.CERTAIN, 0, "it says so"))
    game = family("peaked", 8, colors=3)
    result = hdgmodel.solve(game)
    assert (result.solver, result.why) == ("quick", "it says so")
    with pytest.raises(hdgmodel.NotApplicable, match="; try quick or"):
        hdgmodel.solve(game, solver="minority")


def test_waiting_for_the_compiler_does_not_use_up_the_first_lanes_patience(monkeypatch):
    def compile_slowly(job):
        with job.compiling("a kernel", True):
            sleep(1.5)
        return hdgmodel.NO_OUTCOME

    monkeypatch.setattr("hdgmodel.runtime.race.LONGEST_OPENING", 0)
    add_solver("cold", Decider(compile_slowly))
    race = Race(Plan([[Step("cold", 1)]]), Task.SOLVE, Job(Question(family("peaked", 4))), inf, None)
    assert race.finish().is_none


def test_a_solver_runs_once_without_a_limit_although_two_lanes_name_it():
    def give_up(job):
        raise GaveUp("it is too slow")

    add_solver("weak", Decider(give_up))
    race = Race(Plan([[Step("weak")], [Step("weak")]]), Task.SOLVE, Job(Question(family("peaked", 4))), inf, None)
    with pytest.raises(GaveUp):
        race.finish()
    assert len(race._endings) == 1


@pytest.mark.parametrize("call", [hdgmodel.solve, hdgmodel.count, hdgmodel.optimize])
def test_a_plan_without_solvers_is_a_refusal(monkeypatch, call):
    monkeypatch.setitem(CONCEPTS, "dummy", dummy := Concept("dummy", "of no family"))
    (support,) = SOLVERS["auto"].supports
    SOLVERS["auto"] = replace(SOLVERS["auto"], supports=(replace(support, concepts=(dummy,)),))
    for size in (6, 20):
        with pytest.raises(hdgmodel.NotApplicable, match="auto has no solver for this question"):
            call(family("peaked", size), stability="dummy")


@pytest.mark.parametrize(
    ("name", "parameters", "formulation"),
    [
        ("peaked", {"colors": 3, "max_nontrivial": 2}, "assign"),
        ("peaked", {"colors": 3, "max_coalitions": 2}, "assign"),
        ("peaked", {"colors": 3, "max_nontrivial": 2, "max_size": 20}, "shape"),
        ("peaked", {"colors": 3}, "shape"),
        ("peaked", {"max_nontrivial": 2}, "shape"),
        ("own-color", {"max_nontrivial": 2}, "shape"),
    ],
)
def test_an_engine_heeds_the_bounds_on_coalitions(name, parameters, formulation):
    job = Job(Question(family(name, 60, **parameters)))
    for engine in ("cpsat", "sat"):
        assert lanes_of(plan_for(SOLVERS[engine], Task.SOLVE, job)) == f"{engine}-{formulation}"


@pytest.mark.parametrize(
    ("solver", "game"),
    [
        ("few-coalitions", family("uniform", 20, max_coalitions=4, max_size=6)),
        ("few-nontrivial", family("ideals", 30, max_nontrivial=3, max_size=5)),
        ("size-ilp", family("crowd", 10**6, max_size=4)),
        ("type-dp", family("single-peaked", 40, types=2)),
        ("coalition-flow", family("ideals", 60, max_nontrivial=1)),
        ("own-dp", family("own-color", 60, colors=10, max_nontrivial=2)),
        ("minority", family("peaked", 100, minority=5)),
    ],
)
def test_an_algorithm_of_the_paper_leads_where_it_wins(solver, game, no_opening):
    assert plan_for(SOLVERS["auto"], Task.SOLVE, Job(Question(game))).lanes[0][0].solver == solver
