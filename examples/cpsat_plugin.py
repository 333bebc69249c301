"""A CP-SAT encoding as a plug-in: hdgmodel crosscheck --plugin examples/cpsat_plugin.py"""

from itertools import product

from ortools.sat.python import cp_model

import hdgmodel


def encode(game, stability):
    table, limits, model = hdgmodel.table(game), game.limits, cp_model.CpModel()
    names, classes = zip(*[(name, g) for g, group in enumerate(table.classes) for name in group.names])
    color = [table.colors.index(table.classes[g].color) for g in classes]
    rank = {tuple(heads): table.ranks[classes, k].tolist() for k, heads in enumerate(table.shapes.tolist())}
    shapes = [(0,) * len(table.colors), *(heads for heads in rank if limits.min_size <= sum(heads) <= limits.max_size)]
    agents = places = range(game.size)
    sits = {(a, p): model.new_bool_var("") for a in agents for p in places}
    has = {(p, heads): model.new_bool_var("") for p in places for heads in shapes}
    own = [model.new_int_var(0, len(rank), "") for a in agents]  # the rank of each agent's own coalition

    for a in agents:  # Each agent sits at one place. That of a coalition has the number of its first member.
        model.add_exactly_one(sits[a, p] for p in places)
        for p in places:
            model.add(sits[a, p] <= (sits[p, p] if p <= a else 0))
        if a > 0 and classes[a - 1] == classes[a]:  # Equal agents sit in order.
            model.add(sum(p * (sits[a, p] - sits[a - 1, p]) for p in places) >= 0)
    for p in places:  # Each place has one shape, which may be empty.
        model.add_exactly_one(has[p, heads] for heads in shapes)
        for c in range(len(table.colors)):
            model.add(sum(sits[a, p] for a in agents if color[a] == c) == sum(h[c] * has[p, h] for h in shapes))
    model.add(sum(sits[p, p] for p in places) <= limits.max_coalitions)
    model.add(sum(has[p, heads] for p, heads in has if sum(heads) > 1) <= limits.max_nontrivial)

    for (p, heads), a in product(has, agents):  # Nobody gains by joining another place, unless a member vetoes it.
        if heads[color[a]]:
            model.add(own[a] == rank[heads][a]).only_enforce_if(has[p, heads], sits[a, p])
        if joined := rank.get(tuple(n + (c == color[a]) for c, n in enumerate(heads))):
            losers = [b for b in agents if stability == "individual" and any(heads) and joined[b] > rank[heads][b]]
            model.add(own[a] <= joined[a]).only_enforce_if(has[p, heads], *(~sits[b, p] for b in [a, *losers]))
    return model, [[(names[a], sits[a, p]) for a in agents] for p in places]


def outcomes(game, stability, find_all=True):
    model, places = encode(game, stability)
    found = []

    class Collector(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            coalitions = ([name for name, sits in place if self.value(sits)] for place in places)
            found.append([members for members in coalitions if members])

    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.enumerate_all_solutions = find_all
    is_finished = solver.solve(model, Collector()) in (cp_model.OPTIMAL, cp_model.INFEASIBLE)
    return found if is_finished else [*found, None]  # None says that there may be more.


def solve(game, stability):
    """assigns agents to places, with CP-SAT"""
    return next(iter(outcomes(game, stability, find_all=False)), hdgmodel.NO_OUTCOME)


hdgmodel.register_solver("my-cpsat", solve, stabilities=["nash", "individual"], enumerate=outcomes)
