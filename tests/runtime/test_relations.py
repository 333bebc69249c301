"""Each row of the table of relations is a claim that brute force can refute. `auto` draws only what follows."""

from dataclasses import replace
from functools import cache
from itertools import count
from random import Random

import pytest
from support import CONCEPT_CASES, ROOT, add_solver, exists, family, question, stored_cases

import hdgmodel
from hdgmodel.errors import GaveUp
from hdgmodel.model.concepts import CONCEPTS, NASH
from hdgmodel.model.game import Bounds
from hdgmodel.model.moves import Moves
from hdgmodel.model.question import Question
from hdgmodel.runtime import relations
from hdgmodel.runtime.answers import Inferred
from hdgmodel.runtime.calls import Call
from hdgmodel.runtime.inference import infer
from hdgmodel.runtime.plans import plan_for
from hdgmodel.runtime.race import Plan, Race, Step
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.runtime.relations import RELATIONS, related_questions
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import Decider
from hdgmodel.solvers.support import Task


@cache
def questions():
    """The stored games of up to five agents, each under drawn concepts and every kind of moves."""
    cases = CONCEPT_CASES + stored_cases("constraints.jsonl")[:40]
    games = [game for game in (hdgmodel.Game.from_dict(case["game"]) for case in cases) if game.size <= 5]
    random = Random(0)
    found = []
    for game in [*games, *(replace(game, bounds=Bounds()) for game in games[::3])]:
        if not game.constraints and random.random() < 0.3:
            game = game.with_constraints(random.choice(["coalitions() >= 2", "coalitions() <= 2"]))
        if not game.bounds.to_dict() and random.random() < 0.5:
            game = game.with_bounds(**{random.choice(["max_coalitions", "max_nontrivial"]): random.randint(1, 3)})
        stability = ",".join(random.sample(sorted(CONCEPTS), random.choice([1, 1, 2])))
        found += [Question.of(game, name, moves.value) for moves in Moves for name in (stability, "nash")]
    return found


def outcomes(asked):
    return {checked.seating for checked in Call(Job(asked), "brute-force").findings_here(Task.ENUMERATE).unread}


def counterexamples(widen, most=None):
    pairs = [(asked, wider) for asked in questions() for wider in widen(asked)]
    assert len(pairs) >= 20
    return (
        asked for asked, wider in pairs[:: len(pairs) // most + 1 if most else 1] if outcomes(asked) - outcomes(wider)
    )


@pytest.mark.sampled
@pytest.mark.parametrize("relation", RELATIONS, ids=lambda relation: relation.change)
def test_a_wider_question_keeps_every_outcome(relation):
    assert list(counterexamples(relation.widen, most=250)) == []


FALSE_ROWS = {
    "numbers under feasible moves": relations._without_bounds(("max_coalitions", "max_nontrivial"), Moves.FEASIBLE),
    "sizes under permissible moves": relations._without_bounds(("min_size", "max_size"), Moves.PERMISSIBLE),
    "more moves under bounds": lambda asked: [replace(asked, moves=Moves.ANY)],
    "a stronger concept": lambda asked: [replace(asked, concepts=(NASH,))] * (NASH not in asked.concepts),
}


@pytest.mark.parametrize("widen", FALSE_ROWS.values(), ids=FALSE_ROWS)
def test_a_false_row_is_refuted(widen):
    assert next(counterexamples(widen), None)


def test_the_manual_shows_every_relation():
    rows = "\n".join(f"| {relation.change} | {relation.reason} |" for relation in RELATIONS)
    assert rows in (ROOT / "docs/methods/auto.md").read_text(), f"docs/methods/auto.md should have:\n{rows}"


def test_a_related_game_keeps_the_classes():
    game = family("few", 12).with_constraints("together(red0, blue0)").with_bounds(max_size=5)
    assert all(related.question.game.classes == game.classes for related in related_questions(question(game)))


@cache
def peaked(is_stable):
    return next(game for game in (family("peaked", 24, seed) for seed in count()) if exists("sweep", game) == is_stable)


def inferred(task, asked):
    """The answers that the sweep's plain Nash question gives for another one."""
    related = next(
        r for r in related_questions(asked) if r.question.concepts == (NASH,) and not r.question.game.constraints
    )
    events = []
    infer(SOLVERS["sweep"], task, Job(asked), related, events.append)
    return [event.answer for event in events if isinstance(event, Inferred)]


@pytest.mark.parametrize(("constraint", "answers"), [("coalitions() >= 1", 1), ("coalitions() >= 24", 0)])
def test_an_outcome_counts_only_if_the_checker_takes_it(constraint, answers):
    asked = question(peaked(True).with_constraints(constraint))
    assert len(inferred(Task.SOLVE, asked)) == answers


@pytest.mark.parametrize("task", [Task.COUNT, Task.ENUMERATE])
def test_an_outcome_says_nothing_about_all_outcomes(task):
    assert inferred(task, question(peaked(True))) == []


@pytest.fixture
def only_the_sweep_answers():
    def give_up(job):
        raise GaveUp("it is too slow")

    class Slow(Decider):
        enumerate_outcomes = optimize = lambda self, job: give_up(job)

    for name, solver in list(SOLVERS.items()):
        if not solver.chooses and name != "sweep":
            add_solver(name, Slow(give_up), like=name)


def test_a_none_settles_each_task_and_says_why(only_the_sweep_answers):
    game = peaked(False).with_constraints("together(red0, blue0)")
    solved = hdgmodel.solve(game, "nash,swap", moves="feasible")
    assert (solved.status, solved.solver) == ("none", "sweep")
    assert solved.why.startswith("sweep proved that no outcome is Nash stable")
    assert "each of its concepts" in solved.why and "all kinds of moves" in solved.why

    counted = hdgmodel.count(game, "nash,swap")
    assert (counted.status, counted.count, counted.up_to_symmetry) == ("complete", 0, 0)
    listed = hdgmodel.enumerate_outcomes(game, "nash,swap")
    assert (list(listed), listed.status, listed.solver) == ([], "complete", "sweep")
    assert hdgmodel.optimize(game, "total-cost", stability="nash,swap").status == "none"
    fewest = hdgmodel.optimize(game, stability="nash,swap")
    assert (fewest.status, fewest.bound) == ("unknown", 1)
    assert hdgmodel.explain(peaked(False), "nash,swap").status == "none"


def test_a_stable_wider_question_leaves_the_real_one_open(only_the_sweep_answers):
    result = hdgmodel.count(peaked(True), "nash,swap")
    assert result.status == "unknown"
    assert "sweep" not in result.reason


def test_a_bound_of_one_makes_one_deviator_optimal():
    asked = question(peaked(False), task="optimize")
    plan = Plan([[Step("dynamics")], [Step("sweep", related=next(related_questions(asked)))]])
    race = Race(plan, Task.OPTIMIZE, Job(asked), float("inf"), None)
    assert race.finish().best.value == 1
    assert race.findings.inference.endswith("so every partition has a deviator")


@pytest.mark.parametrize(
    ("game", "stability", "task", "related"),
    [
        (family("peaked", 400), "nash,swap", Task.SOLVE, "sweep"),
        (family("peaked", 400, max_coalitions=10), "nash/permissible", Task.COUNT, "sweep"),
        (family("peaked", 400, max_coalitions=10), "nash/feasible", Task.SOLVE, ""),
        (family("peaked", 400, max_size=10), "nash/permissible", Task.SOLVE, ""),
        (family("uniform", 60), "nash,core", Task.SOLVE, "search"),
        (family("uniform", 60), "nash", Task.COUNT, ""),
        (family("ideals", 120), "strict-core", Task.COUNT, "cpsat-shape"),
        (family("ideals", 120).with_constraints("coalitions() >= 2"), "core", Task.SOLVE, "dynamics"),
        (family("ideals", 120).with_constraints("every(size > 1)"), "core", Task.SOLVE, ""),
        (family("peaked", 12), "nash,swap", Task.SOLVE, ""),
    ],
)
def test_only_a_clearly_faster_solver_gets_a_related_question(game, stability, task, related):
    job = Job(question(game, stability), workers=2)
    *others, last = plan_for(SOLVERS["auto"], task, job).lanes
    assert " ".join(step.solver for step in last if step.related) == related
    assert not any(step.related for lane in others for step in lane)
    assert not any(step.related for lane in plan_for(SOLVERS["cpsat"], task, job).lanes for step in lane)
