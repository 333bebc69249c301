"""Branches for large classes. A third copy of a kind brings no new offer, so no branch should ask for one.

Instead some candidates are called *endless*, and weights are sought under which no number of their copies helps to
seat everyone. One of the other candidates is then needed, and once those have been taken, the weights close the branch.
Brackets give the shapes of arrays. `willing` [candidates, classes] marks who would be content in each candidate.
"""

from fractions import Fraction
from math import lcm
from typing import Any

import numpy as np

from hdgmodel.errors import NotApplicable
from hdgmodel.solvers.shared.arrays import Array
from hdgmodel.solvers.shared.glop import new_program

from .node import Node, Reason
from .remainders import remainder_branches

MOST_LISTED_COALITIONS = 200
"""If the unseated agents need more coalitions than this, they are not listed one by one."""
LARGEST_WEIGHT = 2**30
DENOMINATORS = (12, 1000, 10**6)
"""A proposed weight is rounded to the nearest fraction within each of these denominators."""


def _heaviest(node: Node, rows: Array | list[int], content: Array, weights: Array) -> Array:
    """[rows] An upper bound on the load: every seat counts as the heaviest content class of its color."""
    loads = np.zeros(len(rows), np.int64)
    for color, heads in enumerate(node.table.heads[rows].T):
        of_color = node.color == color
        own_weights = weights[of_color]
        content_weights = np.where(content[:, of_color], own_weights, own_weights.min())
        loads += heads * content_weights.max(axis=1)
    return loads


def _proposed_weights(node: Node, endless: Array, content: Array) -> list[float]:
    """Solves a linear program for the weights of a `close` against the endless rows. Empty if that fails."""
    program = new_program()
    heads = node.table.heads
    weights = [program.NumVar(-1, 1, "") for _ in node.agents]

    def load_of(row: int, members: Array) -> Any:
        terms = []
        for color in np.flatnonzero(heads[row]).tolist():
            # A seat weighs at least as much as each class that could fill it.
            seat = program.NumVar(-1, 1, "")
            fillers = np.flatnonzero(members & (node.color == color))
            for index in fillers.tolist():
                program.Add(seat >= weights[index])
            terms.append(int(heads[row, color]) * seat)
        return program.Sum(terms)

    # The first condition of `close`: no load above 0.
    for row, members in zip(endless.tolist(), content):
        program.Add(load_of(row, members) <= 0)

    # The second, by as wide a margin as possible: the agents outweigh the chosen coalitions.
    chosen_loads = [load_of(row, members) for row, members in zip(node.chosen, node.content)]
    class_weights = [agents * weight for agents, weight in zip(node.agents.tolist(), weights)]
    program.Maximize(program.Sum(class_weights) - program.Sum(chosen_loads))

    if program.Solve() != program.OPTIMAL:
        return []
    return [weight.solution_value() for weight in weights]


def _needed_under(node: Node, willing: Array, weights: Array) -> Array | None:
    """Marks the candidates with a load above 0, if these weights close the branch once those are gone."""
    chosen_loads = _heaviest(node, node.chosen, node.content, weights)
    spread = 1  # Also that of a color whose weights are all 0.
    for color in range(len(node.left)):
        levels = [0, *weights[node.color == color]]
        spread = max(spread, int(np.ptp(levels)))

    # These sums are in Python's integers, since they may pass 64 bits.
    weight_of_all = sum(weight * agents for weight, agents in zip(weights.tolist(), node.agents.tolist()))
    most_held = sum(chosen_loads.tolist()) + node.budget * spread
    if weight_of_all <= most_held:
        return None
    return _heaviest(node, node.candidates, willing, weights) > 0


def _whole_weights(node: Node, willing: Array, is_endless: Array) -> list[Array]:
    """Floating point only proposes weights. What they prove is worked out in whole numbers."""
    proposed = _proposed_weights(node, node.candidates[is_endless], willing[is_endless])
    if not proposed:
        return []
    roundings = []
    for denominator in DENOMINATORS:
        fractions = [Fraction(weight).limit_denominator(denominator) for weight in proposed]
        scale = lcm(*(fraction.denominator for fraction in fractions))
        if scale < LARGEST_WEIGHT:
            whole = [int(fraction * scale) for fraction in fractions]
            roundings.append(np.array(whole))
    return roundings


def crowded_branches(node: Node, willing: Array) -> tuple[Array, Reason] | None:
    """The fewest kinds that some weights call for, without a third copy. None to go on coalition by coalition."""
    rows = node.candidates
    table = node.table

    # [candidates] Three choices of the endless kinds. The more there are, the fewer are left to branch on.
    is_any = np.ones(len(rows), bool)
    is_third = np.array([node.chosen.count(row) >= 2 for row in rows.tolist()])
    in_twins = willing & (table.stay[rows] <= node.join[rows])  # Two copies hear each other's offer.
    fills_two = in_twins @ node.agents_by_color >= 2 * table.heads[rows]
    can_repeat = is_third | fills_two.all(axis=1)

    options = []
    for is_endless in (is_any, can_repeat, is_third):
        # Try a `close`. In the last round, try each class by itself as well.
        proposals = _whole_weights(node, willing, is_endless)
        if is_endless is is_third:
            proposals += list(np.eye(len(node.agents), dtype=np.int64))
        for weights in proposals:
            needed = _needed_under(node, willing, weights)
            if needed is not None and not (needed & is_third).any():
                options.append((rows[needed], Reason(weights)))

        # Try a `divide`, which allows no deviators.
        if not node.budget:
            by_remainder = remainder_branches(node, willing, is_endless)
            if by_remainder:
                options.append(by_remainder)

        if any(not len(branches) for branches, _ in options):
            break  # Nothing beats closing the node at once.

    if options:
        return min(options, key=lambda option: len(option[0]))
    if node.left.sum() > MOST_LISTED_COALITIONS * node.sizes.max():
        raise NotApplicable(
            "no rule of a certificate refutes these large classes without listing their coalitions one by one"
        )
    return None
