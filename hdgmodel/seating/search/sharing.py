"""Shares out tables of given sizes among sections."""

from collections import defaultdict
from collections.abc import Sequence

from ortools.sat.python import cp_model

from hdgmodel.errors import GaveUp
from hdgmodel.machine.cp_sat import new_solver

SECONDS = 1

Need = tuple[int, int, list[int]]
"""A section's people, its fewest tables, and the numbers of the tables that it is pinned to."""


def share_tables(sizes: Sequence[int], needs: list[Need]) -> list[list[int]] | None:
    """Returns the numbers of each section's tables, with seats in proportion to people, or None if needs go unmet."""
    pinned = {number for _, _, numbers in needs for number in numbers}
    free = defaultdict(list)
    for number, size in enumerate(sizes, 1):
        if number not in pinned:
            free[size].append(number)

    # Tables of one size without a pin are alike, so the model only counts how many each section takes.
    model = cp_model.CpModel()
    everyone = sum(heads for heads, _, _ in needs)
    taken = [{size: model.new_int_var(0, len(numbers), "") for size, numbers in free.items()} for _ in needs]
    for size, numbers in free.items():
        model.add(sum(counts[size] for counts in taken) == len(numbers))

    # Unfairness is the most seats that a section has above its proportional share.
    unfairness = model.new_int_var(0, sum(sizes), "")
    for counts, (heads, required, numbers) in zip(taken, needs):
        seats = sum(size * count for size, count in counts.items()) + sum(sizes[number - 1] for number in numbers)
        tables = sum(counts.values()) + len(numbers)
        for condition in (seats >= heads, tables >= required, tables <= heads):
            model.add(condition)
        model.add(seats - sum(sizes) * heads // everyone <= unfairness)
    model.minimize(unfairness)
    solver = new_solver()
    solver.parameters.max_time_in_seconds = SECONDS
    status = solver.solve(model)
    if status == cp_model.INFEASIBLE:
        return None
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        raise GaveUp("no way was found to share out the tables among the sections")

    # Hand out the free tables of each size in the order of their numbers.
    shares = []
    for counts, (_, _, numbers) in zip(taken, needs):
        share = list(numbers)
        for size, count in counts.items():
            share += [free[size].pop(0) for _ in range(solver.value(count))]
        shares.append(sorted(share))
    return shares
