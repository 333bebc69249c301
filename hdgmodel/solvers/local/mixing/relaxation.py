"""A lower bound on the total cost, and good sizes: the optimum if each trait could be dealt out by itself.

This is step 1 of docs/methods/mixing.md. The traits share only the number of coalitions of each size. Given that, the
heads of a value in the coalitions of one size are best spread evenly, and all values of a trait can be spread evenly at
once. So for one trait the bound is the optimum.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from hdgmodel.lowering import Lowered
from hdgmodel.machine.cp_sat import new_solver
from hdgmodel.model.sizes import fitting_sizes, largest_size

from .problem import Mix

MOST_SIZE_VALUE_PAIRS: Annotated[int, Lowered(0)] = 3000  # Alike values count once.


class Relaxed(NamedTuple):
    bound: int  # times the scale of the mix
    sizes: dict[int, int]  # the number of coalitions of each size


def _alike_values(mix: Mix) -> Counter[tuple[int, int, int]]:
    """How many values have each trait, share and number of agents. Such values are dealt out together."""
    totals = np.bincount(mix.values.ravel(), minlength=len(mix.shares))
    return Counter(zip(mix.trait_of, mix.shares.tolist(), totals.tolist()))


class _DealingModel:
    def __init__(self, mix: Mix, sizes: range) -> None:
        self.mix = mix
        self.model = cp_model.CpModel()
        self.copies = {size: self.model.new_int_var(0, mix.game.size // size, "") for size in sizes}
        self.costs: list[Any] = []
        self.keep_bounds()
        self.deal_values()
        self.model.minimize(sum(self.costs))

    def keep_bounds(self) -> None:
        game = self.mix.game
        self.model.add(sum(size * copies for size, copies in self.copies.items()) == game.size)
        self.model.add(sum(self.copies.values()) <= game.limits.max_coalitions)
        self.model.add(sum(copies for size, copies in self.copies.items() if size > 1) <= game.limits.max_nontrivial)

    def require_tables(self, required: Mapping[tuple[int, int], int]) -> None:
        """Sets coalitions aside for each range of sizes. No coalition serves two ranges."""
        serving = defaultdict(list)
        for (fewest, most), tables in required.items():
            counts = {size: self.model.new_int_var(0, tables, "") for size in self.copies if fewest <= size <= most}
            self.model.add(sum(counts.values()) == tables)
            for size, count in counts.items():
                serving[size].append(count)
        for size, parts in serving.items():
            self.model.add(sum(parts) <= self.copies[size])

    def heads_in(self, size: int, share: int, values: int) -> Any:
        """Returns the heads that `values` alike values have in all coalitions of one size, and adds their cost."""
        scale = self.mix.scale
        cells = values * self.copies[size]  # pairs of a value and a coalition

        # Each cell has its fair heads, rounded down or up. Beyond that, heads may be over or under.
        fair, remainder = divmod(size * share, scale)
        rounded_up, over, under = (self.model.new_int_var(0, self.mix.game.size, "") for _ in range(3))
        self.model.add(rounded_up <= cells)
        self.model.add(under <= fair * cells)

        # Rounding costs a part of a head, and any further head costs a whole one.
        cost_of_rounding = remainder * (cells - rounded_up) + (scale - remainder) * rounded_up
        self.costs.append(cost_of_rounding + scale * (over + under))
        return fair * cells + rounded_up + over - under

    def deal_values(self) -> None:
        """Requires that all heads of each value get a seat, and that each trait fills all seats."""
        seated = defaultdict(list)
        for (trait, share, total), values in _alike_values(self.mix).items():
            heads = {size: self.heads_in(size, share, values) for size in self.copies}
            self.model.add(sum(heads.values()) == values * total)
            for size, count in heads.items():
                seated[trait, size].append(count)
        for (_, size), counts in seated.items():
            self.model.add(sum(counts) == size * self.copies[size])


def relax(mix: Mix, seconds: float, required: Mapping[tuple[int, int], int] = {}) -> Relaxed:
    """Needs a game whose bounds can be met. If the time is short or the sizes are many, the lower bound is weaker.

    `required` says how many different coalitions must have a size in each range.
    """
    game = mix.game
    fewest_coalitions = fitting_sizes(game)
    assert fewest_coalitions
    sizes = range(game.limits.min_size, largest_size(game) + 1)
    if game.size in sizes and sum(required.values()) < 2:
        sizes = range(game.size, game.size + 1)  # By the triangle inequality, merging coalitions never costs more.
    if len(sizes) * len(_alike_values(mix)) > MOST_SIZE_VALUE_PAIRS:
        return Relaxed(0, fewest_coalitions)

    program = _DealingModel(mix, sizes)
    program.require_tables(required)
    solver = new_solver()
    solver.parameters.max_time_in_seconds = max(0.01, seconds)
    if solver.solve(program.model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Relaxed(0, fewest_coalitions)
    chosen = {size: solver.value(copies) for size, copies in program.copies.items()}
    return Relaxed(max(0, int(solver.best_objective_bound)), chosen)
