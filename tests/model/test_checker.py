import pytest
from support import EXAMPLES, named

import hdgmodel

EXAMPLE = hdgmodel.load(EXAMPLES / "example-1.yaml")


def test_the_papers_example():
    split = [["a", "c", "d"], ["b"]]
    assert hdgmodel.check(EXAMPLE, [["b", "c", "d"], ["a"]]).status == "stable"
    assert hdgmodel.check(EXAMPLE, split, "individual").status == "stable"
    result = hdgmodel.check(EXAMPLE, split).to_dict()
    assert (result["status"], result["deviators"]) == ("unstable", 1)
    text = "b (red) would leave coalition 2 (all red) for coalition 1, making it 1/2 red, 1/2 blue"
    assert result["deviations"] == [{"agent": "b", "count": 1, "from": 1, "to": 0, "text": text}]


def test_another_copy_is_a_target_and_a_billion_agents_stay_compact():
    document = named("a-copy-is-a-target").to_dict()
    document["agents"] = [agent | {"count": 5 * 10**8} for agent in document["agents"]]
    result = hdgmodel.check(hdgmodel.Game.from_dict(document), [{"members": {"r": 1, "b": 1}, "copies": 5 * 10**8}])
    assert result.deviators == 5 * 10**8
    assert "another copy of coalition 1" in result.deviations[0]["text"]


@pytest.mark.parametrize(
    ("outcome", "bounds", "problem"),
    [
        ([["a", "b", "c"]], {}, "'d' has 0 seats, not 1"),
        ([["a", "b", "c", "d", "d"]], {}, "'d' has 2 seats, not 1"),
        ([["a", "b", "c", "dd"]], {}, "unknown agent 'dd'; did you mean 'd'?"),
        ([["a", "b", "c", "d"], []], {}, "coalition 2 has size 0; min_size is 1"),
        ([["a", "b", "c", "d"]], {"max_size": 3}, "coalition 1 has size 4; max_size is 3"),
        ([["a", "b"], ["c", "d"]], {"max_coalitions": 1}, "there are 2 coalitions; max_coalitions is 1"),
        ([["a", "b"], ["c", "d"]], {"max_nontrivial": 1}, "2 coalitions have two or more; max_nontrivial is 1"),
    ],
)
def test_invalid_outcomes(outcome, bounds, problem):
    result = hdgmodel.check(EXAMPLE.with_bounds(**bounds), outcome)
    assert (result.status, result.problems[0]) == ("invalid", problem)


@pytest.mark.parametrize(
    ("outcome", "message"),
    [
        (["a", "b"], r"coalitions\[0\]: expected a list"),
        ([{"members": {"a": -1}}], r"coalitions\[0\].members.a: expected a whole number"),
        ([{"members": {"a": 1}, "copies": 0}], r"coalitions\[0\].copies"),
        ({"format": "hdg-result/1", "status": "none"}, "no coalitions to check"),
        ({"format": "hdg-result/9"}, "'hdg-result/9' is not supported"),
    ],
)
def test_malformed_outcomes(outcome, message):
    with pytest.raises(hdgmodel.InputError, match=message):
        hdgmodel.check(EXAMPLE, outcome)


def test_a_result_its_document_and_its_coalitions_can_all_be_checked():
    result = hdgmodel.solve(EXAMPLE)
    assert {hdgmodel.check(EXAMPLE, form).status for form in (result, result.to_dict(), result.coalitions)} == {
        "stable"
    }
