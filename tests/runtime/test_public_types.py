"""What the manual promises of the values that a program gets."""

import pytest
from solving_outside import answer_set
from support import EXAMPLES

import hdgmodel

SOLVING_OPTIONS = {"seed": 1, "workers": 1, "sat_solver": "glucose4", "progress": len}
EXAMPLE = hdgmodel.load(EXAMPLES / "example-1.yaml")


@pytest.mark.parametrize("call", ["solve", "count", "optimize", "explain", "enumerate_outcomes"])
def test_results_hold_plain_text(call):
    result = getattr(hdgmodel, call)(EXAMPLE, stability="individual", solver="sat", **SOLVING_OPTIONS)
    if call == "enumerate_outcomes":
        assert [coalition.size * coalition.copies for coalition in next(result)]
        result.close()
    else:
        assert (type(result.stability), result.stability) == (str, "individual")
    assert type(result.status) is str


def test_a_registered_solver_is_given_plain_text():
    def echo(game, stability):
        raise hdgmodel.NotApplicable(f"{type(game).__name__} {type(stability).__name__} {stability}")

    hdgmodel.register_solver("echo", echo)
    with pytest.raises(hdgmodel.NotApplicable, match="Game str individual"):
        hdgmodel.solve(EXAMPLE, "individual", "echo")


def test_errors_keep_their_standard_bases():
    assert issubclass(hdgmodel.InputError, ValueError) and issubclass(hdgmodel.InternalError, RuntimeError)


@pytest.mark.parametrize(
    ("solver", "rule"),
    [
        ("asp-shape", "my(H) :- class(G,C,2), color(C,2), seat(K,P,G,2), copy(K,P,1), shape(K,3,1), heads(K,C,H)."),
        ("asp-assign", "my(H) :- class(G,C,2), color(C,2), agent(A,G), sits(A,S), size(S,3), heads(S,C,H), lone(_)."),
    ],
)
def test_promised_predicates_keep_their_meaning(solver, rule):
    """In the stable outcome of Example 1, the two blue agents are one class, and sit in a coalition of three."""
    answer = answer_set(hdgmodel.encode(EXAMPLE, solver).model + rule, atoms=True)
    assert [str(atom) for atom in answer if atom.name == "my"] == ["my(2)"]
