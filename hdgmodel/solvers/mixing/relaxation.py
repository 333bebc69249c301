"""A lower bound on the total cost, and good sizes: the optimum if each trait could be dealt out by itself.

The traits share only the number of coalitions of each size. Given that, the heads of a value in the coalitions of one
size are best spread evenly, and all values of a trait can be so at once. So for one trait the bound is the optimum.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from ortools.sat.python import cp_model

from hdgmodel.machine.cp_sat import new_solver
from hdgmodel.model.sizes import fitting_sizes, largest_size

from .problem import Mix

MOST_CELLS = 3000


class Relaxed(NamedTuple):
    bound: int
    """Times the scale of the mix."""
    sizes: dict[int, int]
    """The number of coalitions of each size."""


def _alike_values(mix: Mix) -> Counter[tuple[int, int, int]]:
    """How many values have each trait, share and number of agents. Such values are dealt out together."""
    totals = np.bincount(mix.values.ravel(), minlength=len(mix.shares))
    return Counter(zip(mix.trait_of, mix.shares.tolist(), totals.tolist()))


class _Program:
    def __init__(self, mix: Mix, sizes: range) -> None:
        self.mix, self.model = mix, cp_model.CpModel()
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
        serving = defaultdict(list)
        for (fewest, most), tables in required.items():
            counts = {size: self.model.new_int_var(0, tables, "") for size in self.copies if fewest <= size <= most}
            self.model.add(sum(counts.values()) == tables)
            for size, count in counts.items():
                serving[size].append(count)
        for size, parts in serving.items():
            self.model.add(sum(parts) <= self.copies[size])

    def heads_in(self, size: int, share: int, values: int) -> Any:
        """Of so many values with this share. Each has its fair heads in each coalition, rounded down or up.

        Any further head, more or less, costs a whole one.
        """
        model, cells, scale, agents = self.model, values * self.copies[size], self.mix.scale, self.mix.game.size
        fair, remainder = divmod(size * share, scale)
        rounded_up, over, under = (model.new_int_var(0, agents, "") for _ in range(3))
        model.add(rounded_up <= cells)
        model.add(under <= fair * cells)
        self.costs.append(remainder * (cells - rounded_up) + (scale - remainder) * rounded_up + scale * (over + under))
        return fair * cells + rounded_up + over - under

    def deal_values(self) -> None:
        seated = defaultdict(list)
        for (trait, share, total), values in _alike_values(self.mix).items():
            heads = {size: self.heads_in(size, share, values) for size in self.copies}
            self.model.add(sum(heads.values()) == values * total)
            for size, count in heads.items():
                seated[trait, size].append(count)
        for (_, size), counts in seated.items():
            self.model.add(sum(counts) == size * self.copies[size])


def relax(mix: Mix, seconds: float, required: Mapping[tuple[int, int], int] = {}) -> Relaxed:
    """The bounds of the game can be met. If the time is short or the sizes are many, the bound is weaker.

    `required` says how many different coalitions must have a size in each range.
    """
    game = mix.game
    fewest_coalitions = fitting_sizes(game)
    assert fewest_coalitions
    sizes = range(game.limits.min_size, largest_size(game) + 1)
    if game.size in sizes and sum(required.values()) < 2:
        sizes = range(game.size, game.size + 1)  # By the triangle inequality, merging coalitions never costs more.
    if len(sizes) * len(_alike_values(mix)) > MOST_CELLS:
        return Relaxed(0, fewest_coalitions)
    program, solver = _Program(mix, sizes), new_solver()
    program.require_tables(required)
    solver.parameters.max_time_in_seconds = max(0.01, seconds)
    if solver.solve(program.model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Relaxed(0, fewest_coalitions)
    chosen = {size: solver.value(copies) for size, copies in program.copies.items()}
    return Relaxed(max(0, int(solver.best_objective_bound)), chosen)
