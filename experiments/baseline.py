"""The fixed baseline: the agent-to-slot CP-SAT model that one would write first. Do not tune it."""

from itertools import product
from math import prod
from typing import Any

from ortools.sat.python import cp_model

import hdgmodel

MOST_SHAPES = 200_000


def rank_table(game: hdgmodel.Game, entry: Any, joining: bool) -> list[int]:
    """The agent's rank for each vector of head counts, or for that vector after it has joined."""
    ranks = []
    for counts in product(*(range(total + 1) for total in game.heads.values())):
        heads = {color: count for color, count in zip(game.heads, counts) if count}
        heads[entry.color] = heads.get(entry.color, 0) + joining
        ranks.append(entry.preference.rank(heads, entry.color) if heads[entry.color] else None)
    return ranks


def baseline(game: hdgmodel.Game, stability: str) -> Any:
    """plain agent-to-slot CP-SAT model"""
    if prod(total + 1 for total in game.heads.values()) * game.size > 100 * MOST_SHAPES:
        raise hdgmodel.NotApplicable("its tables would be too large")
    agents = [entry for entry in game.entries for _ in range(entry.agents)]
    slots = range(min(game.size, game.bounds.max_coalitions or game.size))
    model = cp_model.CpModel()
    sits = [[model.new_bool_var("") for _ in slots] for _ in agents]
    for number, row in enumerate(sits):
        model.add_exactly_one(row)
        model.add(sum(row[number + 1 :]) == 0)
    place_value, shapes = {}, 1
    for color, total in reversed(game.heads.items()):
        place_value[color], shapes = shapes, shapes * (total + 1)
    shape = [model.new_int_var(0, shapes - 1, "") for _ in slots]
    is_large = [model.new_bool_var("") for _ in slots]
    for slot in slots:
        model.add(shape[slot] == sum(place_value[agent.color] * row[slot] for agent, row in zip(agents, sits)))
        sizes = cp_model.Domain.from_intervals([[0, 0], [game.bounds.min_size or 1, game.bounds.max_size or game.size]])
        model.add_linear_expression_in_domain(sum(row[slot] for row in sits), sizes)
        model.add(sum(row[slot] for row in sits) <= 1).only_enforce_if(~is_large[slot])
    if game.bounds.max_nontrivial is not None:
        model.add(sum(is_large) <= game.bounds.max_nontrivial)
    for agent, row in zip(agents, sits):
        staying, joining = rank_table(game, agent, False), rank_table(game, agent, True)
        level = {rank: n for n, rank in enumerate(sorted({*staying, *joining} - {None}))} | {None: 0}
        has = model.new_int_var(0, level[joining[0]], "")
        for slot in slots:
            stay, join = model.new_int_var(0, len(level), ""), model.new_int_var(0, len(level), "")
            model.add_element(shape[slot], [level[rank] for rank in staying], stay)
            model.add_element(shape[slot], [level[rank] for rank in joining], join)
            model.add(has == stay).only_enforce_if(row[slot])
            model.add(has <= join).only_enforce_if(~row[slot])
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 2
    status = solver.solve(model)
    if status != cp_model.OPTIMAL:
        return hdgmodel.NO_OUTCOME if status == cp_model.INFEASIBLE else None
    coalitions = [[agent.name for agent, row in zip(agents, sits) if solver.value(row[slot])] for slot in slots]
    return [coalition for coalition in coalitions if coalition]


hdgmodel.register_solver("baseline", baseline, stabilities=("nash",))
