"""The cross-check draws constraints and objectives, and catches and shrinks faults in them."""

import json
import shlex
from dataclasses import replace
from random import Random

import pytest
from support import EXAMPLES, add_solver, question, run_here

import hdgmodel
from hdgmodel.formats.games.game_reader import read_game_quietly
from hdgmodel.formats.language.expression_parser import ExpressionReader
from hdgmodel.harness.crosscheck import campaign
from hdgmodel.harness.crosscheck.cases import Case
from hdgmodel.harness.crosscheck.comparison import Comparison, Fault, Witness, compare
from hdgmodel.harness.crosscheck.disguise import disguised
from hdgmodel.harness.crosscheck.drawing import drawn
from hdgmodel.harness.crosscheck.implications import broken_implication
from hdgmodel.harness.crosscheck.rewriting import simpler, written
from hdgmodel.harness.crosscheck.shrinking import shrink
from hdgmodel.harness.crosscheck.trials import Answer, Ending, Setup
from hdgmodel.harness.families.catalog import generate_document
from hdgmodel.model.evaluation import Evaluation
from hdgmodel.model.game import Game
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.encodings.assign import formulation
from hdgmodel.solvers.protocol import Backend
from hdgmodel.solvers.support import Task

BRUTE_FORCE = SOLVERS["brute-force"].backend


def summary_of(cli, *words):
    status, output, _ = cli("crosscheck", *words, "--jobs", 1, "--json")
    return status, json.loads(output)


def indifferent(*names):
    agents = [{"name": name, "color": "red", "preference": "any"} for name in names]
    document = {"format": "hdg/1", "colors": ["red"], "preferences": {"any": {"ranking": []}}, "agents": agents}
    return Game.from_dict(document)


def drawn_case(seed):
    game = read_game_quietly(generate_document("mixed", 6, seed))
    return drawn(Case(game), question(game, "individual"), Random(seed), 60)


@pytest.fixture(scope="module")
def cases():
    return [drawn_case(seed) for seed in range(40)]


@pytest.fixture
def caught(cli, monkeypatch):
    """Returns the first fault among drawn cases and its shrunk game, once its command has shown it again."""
    monkeypatch.setattr(campaign, "MOST_DISAGREEMENTS", 1)

    def catch(solver, task):
        words = "--constraints", "--games", 300, "--stability", "individual", "--solver", solver, "--task", task
        status, summary = summary_of(cli, *words)
        assert status == 1
        (fault,) = summary["disagreements"]
        status, again = summary_of(cli, *shlex.split(fault["rerun"])[2:], "--task", task)
        assert (status, again["disagreements"][0]["text"]) == (1, fault["text"])
        return fault, hdgmodel.load(fault["file"])

    return catch


def test_the_solvers_agree_with_the_reference(cli):
    words = "--constraints", "--stability", "all", "--moves", "all", "--objective", "all", "--sample", 1
    status, summary = summary_of(cli, *words, "--games", 8, "--solver", "brute-force,sat-shape,asp-shape")
    assert (status, summary["confirmed"], summary["runs"]["reference"]) == (0, 8, {"agreed": 8 * 4})


def test_draws_are_seeded_and_use_the_whole_language(cases):
    assert drawn_case(3) == cases[3]
    texts = " ".join(text for game, goals in cases for text in (*game.constraints, *goals[0]))
    words = "together( apart( sits( every( coalitions() cost( total_cost worst_cost share( has( heads( size"
    assert [
        word for word in (*words.split(), " or ", "not ", "-2/3", "minimize", "maximize") if word not in texts
    ] == []


def test_draws_often_cut_some_outcomes_and_name_agents_with_equals(cases):
    def count(game):
        return len(run_here("brute-force", "enumerate", game, "individual").unread)

    games = [case.game for case in cases]
    assert sum(0 < count(game) < count(game.unconstrained().singling_out(game.named_agents)) for game in games) >= 10
    assert sum(len(game.classes) > len(game.unconstrained().classes) for game in games) >= 10


def test_a_written_tree_keeps_its_value(cases):
    for game, goals in cases:
        free = game.unconstrained()
        for text in (*game.constraints, goals[0][1]):
            again = ExpressionReader(game).read(written(text.tree))
            for checked in run_here("brute-force", "enumerate", free, "none").unread:
                evaluation = Evaluation(game, checked.outcome)
                assert evaluation.value(again.tree) == evaluation.value(text.tree), text
        for part in simpler(game.constraints[0].tree):
            game.with_constraints(written(part))


def test_a_disguise_renames_inside_constraints():
    game = indifferent("red", "b c", "d").with_constraints('apart(red, "b c") or sits(d, heads(red) > 2)')
    assert disguised(game).constraints == ('apart("red/1", "b c/1") or sits("d/1", heads(c000001) > 2)',)


def test_agents_who_are_not_singled_out_are_caught(caught, monkeypatch):
    monkeypatch.setattr(Game, "named_agents", property(lambda game: game._singled_out))
    fault, game = caught("brute-force", "enumerate")
    assert "reference" in fault["text"] and game.size <= 3 and len(game.constraints) == 1


def test_an_ignored_constraint_is_caught(caught):
    class Deaf(Backend):
        def solve(self, job):
            heard = replace(job.game, constraints=job.game.constraints[:1]).singling_out(job.game.named_agents)
            return BRUTE_FORCE.solve(replace(job, question=replace(job.question, game=heard)))

    add_solver("deaf", Deaf())
    fault, game = caught("deaf", "solve")
    assert "is broken" in fault["text"] and game.size <= 2 and len(game.constraints) == 2


def test_only_the_reference_sees_outcomes_that_every_solver_drops(caught):
    class Strict(Backend):
        def enumerate_outcomes(self, job):
            def found(seating):
                if not job.game.constraints or len(seating) == 1:
                    job.found(seating)

            BRUTE_FORCE.enumerate_outcomes(replace(job, found=found))

    add_solver("strict", Strict())
    fault, game = caught("strict", "enumerate")
    assert "reference says" in fault["text"] and fault["solvers"] == ["strict"] and "minimize" not in fault
    assert game.size <= 3 and len(game.constraints) == 1 and game.constraints[0].count("(") <= 1


def test_inexact_charges_are_caught(caught, monkeypatch):
    charges = formulation._charges
    monkeypatch.setattr(formulation, "_charges", lambda views, is_exact: charges(views, False))
    fault, game = caught("sat-assign", "optimize")
    (text,) = (*game.constraints, *fault.get("minimize", ()), *fault.get("maximize", ()))
    assert "cost" in text and len(text) < 30 and game.size <= 3


def test_a_wrong_maximum_is_shown_with_its_sign():
    class Hasty(Backend):
        def optimize(self, job):
            job.lower_bound(job.found(((((0, 3),), 1),)))

    add_solver("hasty", Hasty())
    case = Case(indifferent("a", "b", "c")).with_goals([("maximize", "coalitions()")])
    fault = compare(question(case.game), Setup.of(["hasty"], ["optimize"], objectives=[]).for_case(case)).fault
    assert fault.text == (
        "hasty says that the largest value of coalitions() is 1, "
        "but reference says that the largest value of coalitions() is 3"
    )


@pytest.mark.parametrize(
    ("nash", "words"), [(1, None), (3, "has 3 as the largest value of total_cost where one has 2")]
)
def test_a_stronger_concept_has_no_larger_maximum(nash, words):
    case, answered = Case(indifferent("a")).with_goals([("maximize", "total_cost")]), []
    topic = Task.OPTIMIZE, *case.objectives()
    for stability, value in (("individual", 2), ("nash", nash)):
        witness = Witness("one", Answer(Ending.ANSWERED, has_outcome=True, optimum=-value))
        answered.append((question(case.game, stability), Comparison([], True, None, set(), {topic: witness})))
    broken = broken_implication(answered)
    assert words in broken[1].text if words else broken is None


def test_shrinking_simplifies_expressions_and_drops_named_agents():
    game = indifferent(*"abcde").with_constraints("every(size < 4)", "sits(e, size > 1) or not apart(b, c, d)")
    case = Case(game).with_goals([("maximize", "3 * cost(a) - coalitions(size > 1) / 2 + 7")])
    fault = Fault(Task.OPTIMIZE, (), "")

    def fault_in(case):
        has_apart = any("apart" in text and len(text.agents) > 1 for text in case.game.constraints)
        return fault if has_apart and any("cost" in text for _, text in case.goals) else None

    small, _ = shrink(case, fault, fault_in)
    first, second = sorted(small.game.class_of)
    assert small.game.constraints in ((f"apart({first}, {second})",), (f"apart({second}, {first})",))
    assert small.goals[0][1] in (f"cost({first})", f"cost({second})")


def test_expressions_come_from_flags_and_get_no_certificate(cli):
    words = EXAMPLES / "chase.yaml", "--stability", "nash", "--solver", "brute-force,search,sat-shape"
    assert set(summary_of(cli, *words)[1]["runs"]) & {"verifier", "reference"} == {"verifier"}
    goals = "--minimize", "coalitions()", "--maximize", "coalitions()"
    status, summary = summary_of(cli, *words, "--require", "coalitions() > 1", *goals)
    assert (status, summary["runs"]["reference"], "verifier" in summary["runs"]) == (0, {"agreed": 4}, False)
    status, _, error = cli("crosscheck", *words, "--require", "cost(nobody) == 0")
    assert status == 2 and "chase.yaml" in error and "nobody" in error
