"""A term of an open model equals its expression, and no outcome that a user can ask for through it has been cut."""

from random import Random

import clingo
import pytest
from definitions import agents_of, deviators, keeps_bounds
from ortools.sat.python import cp_model
from pysat.solvers import Solver
from support import ENCODINGS, family, named, partitions, stored_cases

import hdgmodel
from hdgmodel import Game, InputError, NotApplicable, evaluate
from hdgmodel.runtime.registry import SOLVERS

HALF = {"closest_to": {"own": "1/2"}}
EQUALS = Game.from_dict(
    {
        "agents": [{"name": n, "color": c, "preference": HALF} for n, c in zip("acedbf", "rrrbbb")],
        "bounds": {"max_size": 4},
    }
)
STORED = [case for case in stored_cases("constraints.jsonl") if 4 <= Game.from_dict(case["game"]).size <= 6]


def solution_with(encoded, wanted):
    """What the engine finds once each named term is forced to a value, in the way that its users would."""
    terms = [(encoded.terms[name], value) for name, value in wanted.items()]
    if encoded.solver.startswith("cpsat"):
        model, solver = encoded.model.clone(), cp_model.CpSolver()
        for term, value in terms:
            model.add(term == int(value))
        solver.parameters.num_workers = 1
        return solver if solver.solve(model) == cp_model.OPTIMAL else None
    if encoded.solver.startswith("sat"):
        forced = []
        for term, value in terms:
            ladder = term if isinstance(term, list) else [term]
            forced += [literal if value > step else -literal for step, literal in enumerate(ladder)]
            forced += [-1] if value > len(ladder) else []
        with Solver(bootstrap_with=encoded.model) as solver:
            return solver.get_model() if solver.solve(forced) else None
    rules = [
        f":- {'not ' * value}{term}." if isinstance(value, bool) else f":- not {term.replace(',V)', f',{value})')}."
        for term, value in terms
    ]
    control = clingo.Control()
    control.add(encoded.model + "\n".join(rules))
    control.ground()
    with control.solve(yield_=True) as answers:
        return next((answer.symbols(atoms=len(wanted) > 1, shown=True) for answer in answers), None)


def stable_partitions(game, stability):
    stable = (p for p in partitions(agents_of(game)) if keeps_bounds(game, p) and not deviators(game, p, stability))
    return [[[entry.name for entry in coalition] for coalition in partition] for partition in stable]


def assert_exact(game, solver, stability, terms, choices):
    concept, _, moves = stability.partition("/")
    encoded = hdgmodel.encode(game, solver, concept, moves=moves or "any", terms=terms)
    values = [
        {name: evaluate(game, p, text) for name, text in terms.items()} for p in stable_partitions(game, stability)
    ]
    for wanted in choices:
        solution = solution_with(encoded, wanted)
        assert (solution is not None) == any(wanted.items() <= of_one.items() for of_one in values), (terms, wanted)
        if solution is not None:
            result = encoded.decode(solution)
            assert {name: evaluate(game, result, terms[name]) for name in wanted} == wanted


@pytest.mark.sampled
@pytest.mark.parametrize("solver", ENCODINGS)
@pytest.mark.parametrize("stability", ["nash", "individual/permissible", "none"])
def test_terms_about_equal_agents_lose_no_outcome(solver, stability):
    terms = {"ab": "together(a, b)", "cd": "together(c, d)", "groups": "coalitions()", "rest": "7 - coalitions(has(r))"}
    choices = [{"ab": x, "cd": y} for x in (True, False) for y in (True, False)]
    choices += [{"groups": n, "ab": True} for n in range(7)] + [{"rest": n} for n in range(3, 8)]
    assert_exact(EQUALS, solver, stability, terms, choices)


@pytest.mark.sampled
@pytest.mark.parametrize("solver", ENCODINGS)
def test_stored_constraints_as_terms_forced_true_and_false(solver):
    random = Random(solver)
    for case in random.sample(STORED, 10):
        terms = {f"t{n}": text for n, text in enumerate(case["game"]["constraints"])}
        taken = [asked for asked in case["answers"] if asked.partition("/")[0] in SOLVERS[solver].stabilities]
        game = Game.from_dict(case["game"] | {"constraints": []})
        assert_exact(game, solver, random.choice(taken), terms, [{n: x} for n in terms for x in (True, False)])


@pytest.mark.parametrize("solver", ["cpsat", "sat", "asp"])
def test_whole_costs_constants_and_awkward_names(solver):
    terms = {'Total "%* cost': "total_cost", "not": "1 < 2", "one": "1", "worst": "worst_cost + cost(c)"}
    choices = [{'Total "%* cost': n} for n in range(11)] + [{"worst": n} for n in range(7)]
    assert_exact(named("example-1"), solver, "individual", terms, [*choices, {"not": True, "one": 1}, {"not": False}])


def test_what_cannot_be_stated_is_refused_with_the_reason():
    with pytest.raises(InputError, match=r"the term 'c': its value may be a fraction.*multiply it by"):
        hdgmodel.encode(EQUALS, "cpsat", "none", terms={"c": "cost(a)"})
    with pytest.raises(InputError, match=r"the term 'x': character 13 .*unknown agent"):
        hdgmodel.encode(EQUALS, "sat", terms={"x": "together(a, z)"})
    with pytest.raises(NotApplicable, match="the term 'big': it may take over"):
        hdgmodel.encode(EQUALS, "sat", terms={"big": "1000000 * coalitions()"})
    with pytest.raises(NotApplicable, match="lazy refinement"):
        hdgmodel.encode(family("ideals", 150), "cpsat-assign")
    with pytest.raises(NotApplicable, match="search cannot export"):
        hdgmodel.encode(EQUALS, "search")


def test_decode_refuses_what_is_no_solution():
    cpsat, sat, asp = (
        hdgmodel.encode(EQUALS, name, terms={"x": "coalitions() > 6"}) for name in ("cpsat", "sat", "asp")
    )
    solver = cp_model.CpSolver()
    with pytest.raises(InputError, match="not solved anything"):
        cpsat.decode(solver)
    cpsat.model.add_bool_or([cpsat.terms["x"]])
    solver.solve(cpsat.model)
    other = hdgmodel.encode(EQUALS, "asp", "none", terms={"x": "coalitions() == 6"})
    for encoded, solution, message in (
        (cpsat, solver, "INFEASIBLE"),
        (cpsat, [1], "expected the CpSolver"),
        (sat, None, "no model unless"),
        (sat, list(range(1, sat.model.nv + 1)), "leaves clause"),
        (asp, ["copy(0,1,1)"], "expected the symbols"),
        (asp, solution_with(other, {"x": True}), "unstable outcome|no solution of|every agent"),
    ):
        with pytest.raises(InputError, match=message):
            encoded.decode(solution)
