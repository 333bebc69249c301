"""Every solver against the stored games, whose answers come from an independent enumeration."""

import pytest
from support import BY_PAIRS, CASES, count_of, dealt, exists, fewest_deviators, solvers_that

import hdgmodel
from hdgmodel import Game, NotApplicable
from hdgmodel.errors import GaveUp
from hdgmodel.runtime.registry import SOLVERS

QUESTIONS = [(c["name"], Game.from_dict(c["game"]), s, c[s]) for c in CASES for s in ("nash", "individual")]
SPECIALISTS = {"sweep": 10, "own-dp": 240, "two-color": 90, "minority": 180}


def taking_rankings(task):
    """The sweep takes only the few stored games with ideal shares. Beyond verdicts, it has tests of its own."""
    left_out = BY_PAIRS if task == "solve" else (*BY_PAIRS, "sweep")
    return [name for name in solvers_that(task) if name not in left_out]


def questions_for(solver, task):
    """Brute force and the specialists get all questions. The other solvers share them."""
    if solver in ("brute-force", *SPECIALISTS):
        return QUESTIONS
    sharing = [name for name in taking_rankings(task) if name not in ("brute-force", *SPECIALISTS)]
    return dealt(QUESTIONS, solver, sharing, lambda name, item: True, one_in=2)


@pytest.mark.sampled
@pytest.mark.parametrize("solver", taking_rankings("solve"))
def test_verdicts(solver):
    answered, questions = 0, questions_for(solver, "solve")
    for name, game, stability, expected in questions:
        if stability in SOLVERS[solver].stabilities:
            try:
                assert exists(solver, game, stability) == (expected["count"] > 0), (name, stability)
                answered += 1
            except NotApplicable:
                assert solver in SPECIALISTS
    assert answered >= SPECIALISTS.get(solver, len(questions))


@pytest.mark.sampled
@pytest.mark.parametrize("solver", taking_rankings("count"))
def test_counts(solver):
    for name, game, stability, expected in questions_for(solver, "count"):
        assert count_of(solver, game, stability) == expected["count"], (name, stability)


@pytest.mark.sampled
@pytest.mark.parametrize("solver", taking_rankings("optimize"))
def test_fewest_deviators(solver):
    for name, game, stability, expected in questions_for(solver, "optimize"):
        if "fewest_deviators" in expected:
            assert fewest_deviators(solver, game, stability) == expected["fewest_deviators"], (name, stability)


@pytest.mark.sampled
@pytest.mark.parametrize("solver", ["auto", "cpsat", "sat", "asp"])
def test_choosers_answer_through_a_solver_that_they_name(solver):
    for name, game, stability, expected in [q for q in QUESTIONS if q[1].size >= 8][::15]:
        result = hdgmodel.solve(game, stability, solver)
        assert result.status == ("stable" if expected["count"] else "none"), (name, stability)
        assert not SOLVERS[result.solver].chooses and result.why
        assert solver == "auto" or result.solver.startswith(solver)
        assert hdgmodel.count(game, stability, solver).count == expected["count"]
        if "fewest_deviators" in expected:
            assert hdgmodel.optimize(game, stability=stability, solver=solver).value == expected["fewest_deviators"]


def test_dynamics_finds_most_stable_outcomes_and_never_says_none():
    found = 0
    for _, game, stability, expected in QUESTIONS[::7]:
        try:
            assert exists("dynamics", game, stability) and expected["count"]
            found += 1
        except GaveUp:
            pass
    assert found > 0.95 * sum(expected["count"] > 0 for *_, expected in QUESTIONS[::7])


def test_own_color_games_are_recognized():
    for case in CASES:
        if case.get("own_color"):
            assert hdgmodel.analyze(Game.from_dict(case["game"]))["own_color"] is True, case["name"]
