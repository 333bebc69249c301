"""Branches for large classes. A third copy of a shape brings no new offer, so no branch should ask for one."""

from fractions import Fraction
from math import lcm
from typing import Any

import numpy as np
from ortools.linear_solver import pywraplp

from hdgmodel.errors import NotApplicable

from ...shapes.ranks import Array
from .node import Node, Reason
from .remainders import remainder_branches

FEW_LEFT = 200
"""So many coalitions can still be listed one by one."""
LARGEST_WEIGHT = 2**30
DENOMINATORS = (12, 1000, 10**6)


def _heaviest(node: Node, rows: Array | list[int], content: Array, weights: Array) -> Array:
    """An upper bound on the weight of a coalition of each row."""
    total = np.zeros(len(rows), np.int64)
    for color, heads in enumerate(node.table.heads[rows].T):
        own = weights[node.color == color]
        total += heads * np.where(content[:, node.color == color], own, own.min()).max(axis=1)
    return total


def _proposed_weights(node: Node, endless: Array, content: Array) -> list[float]:
    """Those under which no endless row weighs anything, and the agents outweigh the chosen coalitions by the most."""
    program, heads = pywraplp.Solver.CreateSolver("GLOP"), node.table.heads
    weights = [program.NumVar(-1, 1, "") for _ in node.agents]

    def weight_of(row: int, members: Array) -> Any:
        parts = []
        for color in np.flatnonzero(heads[row]).tolist():
            seat = program.NumVar(-1, 1, "")
            for index in np.flatnonzero(members & (node.color == color)).tolist():
                program.Add(seat >= weights[index])
            parts.append(int(heads[row, color]) * seat)
        return program.Sum(parts)

    for row, members in zip(endless.tolist(), content):
        program.Add(weight_of(row, members) <= 0)
    held = program.Sum([weight_of(row, members) for row, members in zip(node.chosen, node.content)])
    program.Maximize(program.Sum([agents * weight for agents, weight in zip(node.agents.tolist(), weights)]) - held)
    return [weight.solution_value() for weight in weights] if program.Solve() == program.OPTIMAL else []


def _branches_under(node: Node, willing: Array, weights: Array) -> Array | None:
    """Marks the candidates of which one is needed, if these weights show that."""
    held = sum(_heaviest(node, node.chosen, node.content, weights).tolist())
    spread = max(int(np.ptp([0, *weights[node.color == color]])) or 1 for color in range(len(node.left)))
    total = sum(weight * agents for weight, agents in zip(weights.tolist(), node.agents.tolist()))
    return _heaviest(node, node.candidates, willing, weights) > 0 if total > held + node.budget * spread else None


def _whole_weights(node: Node, willing: Array, is_endless: Array) -> list[Array]:
    """Floating point only proposes weights. What they prove is worked out in whole numbers."""
    proposed, found = _proposed_weights(node, node.candidates[is_endless], willing[is_endless]), []
    for denominator in DENOMINATORS if proposed else ():
        fractions = [Fraction(weight).limit_denominator(denominator) for weight in proposed]
        if (scale := lcm(*(fraction.denominator for fraction in fractions))) < LARGEST_WEIGHT:
            found.append(np.array([int(fraction * scale) for fraction in fractions]))
    return found


def crowded_branches(node: Node, willing: Array) -> tuple[Array, Reason] | None:
    """The fewest shapes that some weights call for, without a third copy. None to go on coalition by coalition."""
    rows, table = node.candidates, node.table
    is_third = np.array([node.chosen.count(row) >= 2 for row in rows.tolist()])
    in_twins = willing & (table.stay[rows] <= node.join[rows])
    can_repeat = is_third | (in_twins @ node.by_color >= 2 * table.heads[rows]).all(axis=1)
    options = []
    for is_endless in (np.ones(len(rows), bool), can_repeat, is_third):
        tried = _whole_weights(node, willing, is_endless)
        if is_endless is is_third:
            tried += list(np.eye(len(node.agents), dtype=np.int64))
        for weights in tried:
            needed = _branches_under(node, willing, weights)
            if needed is not None and not (needed & is_third).any():
                options.append((rows[needed], Reason(weights)))
        if not node.budget and (by_remainder := remainder_branches(node, willing, is_endless)):
            options.append(by_remainder)
        if any(not len(branches) for branches, _ in options):
            break
    if options:
        return min(options, key=lambda option: len(option[0]))
    if node.left.sum() > FEW_LEFT * node.sizes.max():
        raise NotApplicable(
            "no rule of a certificate refutes these large classes without listing their coalitions one by one"
        )
    return None
