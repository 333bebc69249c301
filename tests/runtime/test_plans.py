"""Which plan `auto` gives to which question, and that the manual shows the rules as they are."""

from dataclasses import replace
from time import monotonic

import pytest
from support import ROOT, family

import hdgmodel
from hdgmodel.model.concepts import CONCEPTS, NASH
from hdgmodel.model.evaluation import objective_of
from hdgmodel.model.objectives import OBJECTIVES
from hdgmodel.model.question import Question
from hdgmodel.runtime import rules
from hdgmodel.runtime.plans import plan_for
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.support import Task

TABLES = {
    "any task": rules.FOR_EVERY_TASK,
    "solve, explain": rules.TO_SOLVE,
    "count, enumerate": rules.TO_COUNT,
    "fewest deviators": rules.FOR_FEWEST_DEVIATORS,
    "least cost": rules.FOR_LEAST_COST,
    "an expression": rules.FOR_AN_EXPRESSION,
}
CHOICES = [
    ("peaked 6", "nash", "solve", "brute-force"),
    ("peaked 100", "individual", "solve", "two-color"),
    ("peaked 20 min_size=7 max_size=9", "nash", "count", "brute-force"),
    ("roommates 20", "core", "solve", "sat-shape | dynamics"),
    ("cover 10", "core", "solve", "cpsat-shape | dynamics"),
    ("peaked 12", "swap", "solve", "dynamics | cpsat-shape cpsat-assign brute-force"),
    ("ideals 120 max_size=8", "strict-core", "solve", "dynamics asp-shape sat-shape dynamics | cpsat-shape"),
    ("ideals 120 max_size=8", "core", "solve", "dynamics | cpsat-shape"),
    ("ideals 600 max_size=8", "envy-free", "solve", "dynamics search dynamics | cpsat-shape cpsat-assign"),
    ("peaked 600", "envy-free", "solve", "search"),
    ("peaked 100 colors=12 max_size=20", "envy-free", "solve", "dynamics | cpsat-assign cpsat-shape"),
    ("peaked 40", "envy-free", "count", "search | sat-shape cpsat-shape sat-assign cpsat-assign | search"),
    ("peaked 100 colors=12", "nash", "solve", "cpsat-assign | dynamics sat-assign dynamics"),
    ("crowd 1000000", "nash", "solve", "cpsat-shape size-ilp dynamics | search"),
    ("cover 10", "nash", "solve", "cpsat-shape size-ilp dynamics | search"),
    ("additive 28", "nash", "solve", "search | cpsat-pairs cpsat-shape cpsat-assign | dynamics"),
    ("fractional 28", "nash", "count", "search | cpsat-pairs cpsat-shape cpsat-assign"),
    ("additive 65", "nash", "solve", "cpsat-pairs cpsat-shape cpsat-assign | dynamics"),
    ("peaked 500", "nash", "solve", "sweep type-dp dynamics | dynamics search"),
    ("uniform 40", "nash", "solve", "search dynamics | dynamics cpsat-shape"),
    ("peaked 60 colors=4", "nash", "solve", "search dynamics | dynamics"),
    ("peaked 400", "nash", "count", "sweep | search sat-shape cpsat-shape sat-assign cpsat-assign"),
    ("uniform 40", "nash", "count", "search | sat-shape cpsat-shape sat-assign cpsat-assign"),
    ("uniform 100", "nash", "count", "search sat-shape cpsat-shape sat-assign cpsat-assign"),
    ("crowd 1000000", "nash", "count", "cpsat-shape cpsat-assign"),
    ("peaked 200", "nash", "deviators", "dynamics | search | sweep"),
    ("peaked 400", "nash", "deviators", "dynamics | sweep"),
    ("uniform 28", "nash", "deviators", "search cpsat-shape | dynamics sat-shape"),
    ("crowd 1000000", "nash", "deviators", "dynamics | cpsat-shape cpsat-shape"),
    ("peaked 100", "core", "deviators", "dynamics cpsat-shape | cpsat-shape"),
    ("peaked 20", "core", "deviators", "dynamics sat-shape dynamics | cpsat-shape dynamics cpsat-shape"),
    ("peaked 40", "nash", "total-cost", "sweep | cpsat-shape cpsat-assign"),
    ("ideals 20", "nash", "total-cost", "search cpsat-shape cpsat-assign | pricing dynamics"),
    ("peaked 40", "strict-core", "worst-cost", "cpsat-shape | pricing dynamics"),
    ("peaked 40", "core", "worst-cost", "cpsat-shape | pricing dynamics"),
    ("traits 24", "none", "total-cost", "mixing dynamics | cpsat-assign cpsat-shape"),
    ("additive 130", "none", "total-cost", "dynamics cpsat-pairs cpsat-shape cpsat-assign"),
    ("additive 64", "none", "total-cost", "cpsat-pairs cpsat-shape cpsat-assign | pricing dynamics"),
    ("traits 300", "none", "total-cost", "mixing dynamics"),
    ("peaked 40", "none", "total-cost", "pricing cpsat-shape cpsat-assign | dynamics"),
]


@pytest.mark.parametrize(("game", "stability", "task", "lanes"), CHOICES)
def test_choices(game, stability, task, lanes):
    name, size, *settings = game.split()
    parameters = {key: int(value) for key, value in (setting.split("=") for setting in settings)}
    question = Question.of(family(name, int(size), **parameters), stability, objective=OBJECTIVES.get(task))
    deadline = 1e18 if game == "traits 300" else float("inf")
    task = Task.OPTIMIZE if task in OBJECTIVES else Task(task)
    plan = plan_for(SOLVERS["auto"], task, Job(question, workers=2, deadline=deadline))
    assert lanes_of(plan) == lanes


def lanes_of(plan):
    return " | ".join(" ".join(step.solver for step in lane) for lane in plan.lanes)


@pytest.mark.parametrize(
    ("stability", "lanes"),
    [
        ("nash", "sweep | cpsat-shape cpsat-assign"),
        ("individual", "search | cpsat-shape cpsat-assign"),
        ("core", "cpsat-shape | cpsat-shape sat-shape"),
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
        ("together(red0, blue0)", "search dynamics | dynamics cpsat-shape | dynamics"),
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
    assert lanes_of(plan) == "cpsat-shape dynamics | search | dynamics"


def test_local_search_gets_longer_under_constraints_but_leaves_half_of_a_time_limit():
    def seconds(game, **options):
        return plan_for(SOLVERS["auto"], Task.SOLVE, Job(Question.of(game, "nash"), **options)).lanes[1][0].seconds

    free = family("ideals", 120, min_size=4, max_size=8)
    game = free.with_constraints("every(size < 8)")
    assert seconds(free) < seconds(game, deadline=monotonic() + 20) <= 10 < seconds(game)


def rows_of_the_manual():
    always = rules.Run._field_defaults["when"]
    for task, table in TABLES.items():
        for rule in table:
            lanes = [
                ", ".join(run.solver if run.when is always else f"({run.solver})" for run in lane)
                for lane in rule.lanes
            ]
            yield f"| {task if rule is table[0] else ''} | {rule.game} | {' ‖ '.join(lanes)} |"


def test_the_manual_shows_every_rule_in_order():
    rows = "\n".join(rows_of_the_manual())
    assert f"| --- |\n{rows}\n\n" in (ROOT / "docs/methods/auto.md").read_text(), (
        f"docs/methods/auto.md should have:\n{rows}"
    )


@pytest.mark.parametrize("call", [hdgmodel.solve, hdgmodel.count, hdgmodel.optimize])
def test_a_plan_without_solvers_is_a_refusal(monkeypatch, call):
    monkeypatch.setitem(CONCEPTS, "dummy", dummy := replace(NASH, name="dummy"))
    (support,) = SOLVERS["auto"].supports
    SOLVERS["auto"] = replace(SOLVERS["auto"], supports=(replace(support, concepts=(dummy,)),))
    for size in (6, 20):
        with pytest.raises(hdgmodel.NotApplicable, match="auto has no solver for this question"):
            call(family("peaked", size), stability="dummy")
