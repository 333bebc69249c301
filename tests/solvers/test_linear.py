"""A comparison of sums means in each engine what it means in Python."""

from itertools import product

import pytest
from ortools.sat.python import cp_model
from pysat.solvers import Solver

from hdgmodel.solvers.encodings.builder import FALSE, TRUE
from hdgmodel.solvers.encodings.cpsat.builder import CpSatBuilder
from hdgmodel.solvers.encodings.linear import Sum, total
from hdgmodel.solvers.encodings.sat.builder import CnfBuilder

ENGINES = [CnfBuilder, CpSatBuilder]
VALUES = list(product(range(3), repeat=3))
COUNTS = [
    lambda a, b, c: a + b == 2 * c,
    lambda a, b, c: a + 2 * b <= c,
    lambda a, b, c: a + b + c == 4,
    lambda a, b, c: a + b + c <= 2,
    lambda a, b, c: a + b >= 3,
    lambda a, b, c: a + 1 == b + c,
    lambda a, b, c: a < b,
]
WEIGHTED = [
    lambda a, b, c: 3 * a - 2 * b == 2,
    lambda a, b, c: 700 * a - 900 * (b - 1) < 1101 * c,
    lambda a, b, c: a - b - c + 1 >= 0,
]


def is_possible(builder, literals):
    if isinstance(builder, CnfBuilder):
        with Solver(bootstrap_with=builder.clauses) as solver:
            return solver.solve(literals)
    model = builder.model.clone()
    for literal in literals:
        variable = model.get_bool_var_from_proto_index(abs(literal) - 1)
        model.add(variable == int(literal > 0))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    return solver.solve(model) == cp_model.OPTIMAL


def allowed(engine, add):
    """The values of three numbers that are left after `add(builder, a, b, c)`."""
    builder = engine()
    numbers = [builder.number(2) for _ in range(3)]
    add(builder, *map(Sum.of, numbers))
    fixings = {values: list(map(builder.equals, numbers, values)) for values in VALUES}
    return [values for values, literals in fixings.items() if is_possible(builder, literals)]


@pytest.mark.parametrize("engine", ENGINES)
@pytest.mark.parametrize("rule", COUNTS + WEIGHTED)
def test_a_comparison_allows_exactly_the_values_that_meet_it(engine, rule):
    meeting = [values for values in VALUES if rule(*values)]
    others = [values for values in VALUES if not rule(*values)]
    if rule in COUNTS:
        assert allowed(engine, lambda builder, *sums: builder.require(rule(*sums))) == meeting
    assert allowed(engine, lambda builder, *sums: builder.require_weighted(rule(*sums))) == meeting
    assert allowed(engine, lambda builder, *sums: builder.forbid(builder.holds(rule(*sums)))) == others


@pytest.mark.parametrize("engine", ENGINES)
def test_a_range_is_required_only_where_its_conditions_hold(engine):
    def add(builder, a, b, c):
        builder.require_weighted(total([2 * a, -1 * b]).between(1, 2), only_if=[TRUE, builder.holds(c >= 1)])
        builder.require_weighted(a < 0, only_if=[FALSE])
        builder.implies([builder.holds(c == 0)], builder.holds(a == 2), FALSE)

    assert allowed(engine, add) == [(a, b, c) for a, b, c in VALUES if (1 <= 2 * a - b <= 2 if c else a == 2)]


def test_a_chain_of_comparisons_is_refused_since_python_would_drop_half_of_it():
    with pytest.raises(TypeError, match="no truth value"):
        assert 1 <= Sum.of(2) <= 3
