"""What explanations, certificates and proofs say about games with constraints."""

import pytest
from support import EXAMPLES, named

import hdgmodel

GAME = named("example-1")
CHASE = hdgmodel.load(EXAMPLES / "chase.yaml")


@pytest.mark.parametrize("solver", ["auto", "sat", "search"])
def test_explain_gives_a_minimal_set_of_constraints(solver):
    constraints = ["coalitions() <= 4", "together(a, b)", "every(size <= 4)", "together(b, c)", "apart(a, c)"]
    result = hdgmodel.explain(GAME.with_constraints(*constraints), "individual", solver)
    assert (result.status, result.minimal) == ("constraints", True)
    assert hdgmodel.solve(GAME.with_constraints(*result.constraints), "individual").status == "none"
    for spared in result.constraints:
        others = [constraint for constraint in result.constraints if constraint != spared]
        assert hdgmodel.solve(GAME.with_constraints(*others), "individual").status == "stable"


def test_explain_tells_impossible_constraints_from_unstable_ones():
    assert "no partition meets this one" in hdgmodel.explain(GAME.with_constraints("coalitions() > 4")).text
    assert "no outcome that is Nash stable meets" in hdgmodel.explain(GAME.with_constraints("coalitions() > 3")).text


def test_explain_does_not_blame_constraints_for_a_game_without_stable_outcomes():
    result = hdgmodel.explain(CHASE.with_constraints("coalitions() == 1"))
    assert (result.status, result.constraints, result.agents) == ("none", [], hdgmodel.explain(CHASE).agents)
    assert "even without the constraints" in result.text


def test_a_certificate_is_written_only_for_what_holds_without_the_constraints(tmp_path):
    path, game = tmp_path / "none.jsonl", GAME.with_constraints("coalitions() == 4")
    for result in (hdgmodel.solve(game, certificate=path), hdgmodel.optimize(game, certificate=path)):
        assert not result.certificate["written"] and "rests on the constraints" in result.certificate["reason"]
    assert not path.exists()
    chase = CHASE.with_constraints("together(loner, follower)")
    assert hdgmodel.solve(chase, certificate=path).certificate["written"]
    assert [hdgmodel.verify(game, path).status for game in (chase, CHASE)] == ["verified", "verified"]


def test_a_proof_covers_the_constraints(tmp_path):
    result = hdgmodel.solve(GAME.with_constraints("coalitions() == 4"), proof=tmp_path)
    assert result.proof["verified"] and "coalitions() == 4" in (tmp_path / "formula.cnf").read_text()
