"""Drops the rows of a case that none of its stable outcomes can use.

docs/methods/probing.md numbers and proves the rules.
"""

from dataclasses import replace
from itertools import permutations
from typing import Annotated

import numpy as np

from hdgmodel.lowering import Lowered
from hdgmodel.machine.allowance import checkpoint
from hdgmodel.solvers.shared.arrays import Array

from . import partners
from .cases import ProbingCase, promised_ranks
from .table import ShapeTable

MOST_SHAPES: Annotated[int, Lowered(0)] = 8000
"""Each pair of rows takes a byte."""
MOST_COMPARISONS = 4 * 10**9
"""A round compares ranks for each class in each pair of rows."""
MOST_COLORS_FOR_PARTNERS = 3
LEAST_PROGRESS: Annotated[float, Lowered(1)] = 0.1
"""Another round follows if this share of the pairs of rows has gone in the last."""
HOSTS_ON_TRIAL: Annotated[int, Lowered(2)] = 50


class _Round:
    """Holds a table by color, class and row. Colors with fewer classes are filled up with classes of no agents."""

    def __init__(self, table: ShapeTable) -> None:
        self.never = table.never
        self.stay = _by_color(table, table.stay.T, table.never)
        self.join = _by_color(table, table.join.T, table.never)

        # No count exceeds a color's agents, and narrow numbers are added several times as fast.
        narrow = np.min_scalar_type(max(table.game.heads.values()))
        self.agents = _by_color(table, table.agents.astype(narrow), 0)  # [colors, classes]
        self.totals = self.agents.sum(axis=1, dtype=narrow)  # [colors]
        self.heads = np.ascontiguousarray(table.heads.T, narrow)  # [colors, rows]

        colors = len(self.totals)
        has_partners = colors <= MOST_COLORS_FOR_PARTNERS and table.game.size <= partners.MOST_AGENTS
        pairs = permutations(range(colors), 2) if has_partners else ()
        self.partners = [partners.Partners(self.heads, self.agents, *pair) for pair in pairs]

    def neighbors(self, host: int, rows: Array) -> Array | None:
        """Returns those of the rows that can stand beside one copy of the host, or None if it cannot stand at all."""
        host_heads = self.heads[:, host]
        host_stay = self.stay[:, :, host]
        accepted = np.minimum(self.join[:, :, host], self.never - 1)  # No outsider sits worse than the host's offer.
        at_home = self.agents * (host_stay < self.never)  # [colors, classes] The agents who may sit in the host.

        # Rule 1: the game has the agents for both coalitions.
        agents_left = self.totals - host_heads
        rows = rows[(self.heads.take(rows, axis=1) <= agents_left[:, None]).all(axis=0)]

        # Rule 2: enough agents would stay in a neighbor despite the host's offer, and the other way round.
        content = self.stay.take(rows, axis=2) <= accepted[:, :, None]
        rows = rows[(_count(content, self.agents) >= self.heads.take(rows, axis=1)).all(axis=0)]
        resists = self.join.take(rows, axis=2) >= host_stay[:, :, None]
        rows = rows[(_count(resists, at_home) >= host_heads[:, None]).all(axis=0)]

        while True:
            stay = self.stay.take(rows, axis=2)
            content = stay <= accepted[:, :, None]

            # Rule 3: whoever would stay in no neighbor has to sit in the host.
            best_elsewhere = stay.min(axis=2, initial=self.never)
            is_confined = best_elsewhere > accepted
            confined = self.agents * is_confined
            confined_heads = confined.sum(axis=1, dtype=confined.dtype)
            if (confined > at_home).any() or (confined_heads > host_heads).any():
                return None

            # Rule 4: whoever has no seat as good as a neighbor's offer has to sit in that neighbor.
            best_seat = np.where(is_confined, host_stay, np.minimum(best_elsewhere, host_stay))
            lured = self.join.take(rows, axis=2) < best_seat[:, :, None]
            holds_the_lured = (_count(lured, self.agents) <= self.heads.take(rows, axis=1)).all(axis=0)
            is_kept = holds_the_lured & ~(lured > content).any(axis=(0, 1))
            if is_kept.all():
                break
            rows = rows[is_kept]

        # Rule 5: there are partners for all who sit outside the host.
        free_seats = host_heads - confined_heads
        if any(pair.are_too_few(rows, content, host_heads, free_seats) for pair in self.partners):
            return None
        return rows


def _by_color(table: ShapeTable, by_class: Array, padding: int) -> Array:
    """Splits the first axis of an array into the colors, and the classes of each."""
    classes_of_color = np.bincount(table.color)
    shape = (len(classes_of_color), classes_of_color.max(), *by_class.shape[1:])
    padded = np.full(shape, padding, by_class.dtype)
    for color, classes in enumerate(classes_of_color.tolist()):
        padded[color, :classes] = by_class[table.color == color]
    return padded


def _count(marks: Array, agents: Array) -> Array:
    """Returns the marked agents by color and row."""
    return np.asarray(np.einsum("cgk,cg->ck", marks.view(np.uint8), agents))


def _probe_each_host(case: ProbingCase, table: ShapeTable) -> ProbingCase:
    """Takes each row as the host once. Large ones come first: they are the cheapest, and most often go."""
    ranks = _Round(table)
    fits = np.ones((len(case), len(case)), bool) if case.fits is None else case.fits.copy()
    is_alive = np.ones(len(case), bool)
    hosts = np.argsort(-table.sizes, kind="stable")
    for done, host in enumerate(hosts.tolist()):
        checkpoint()
        # Where even the largest hosts exclude next to nothing, a first round is not worth finishing.
        if case.fits is None and done == HOSTS_ON_TRIAL and fits[hosts[:done]].mean() > 1 - LEAST_PROGRESS:
            break
        neighbors = ranks.neighbors(host, np.flatnonzero(fits[host]))
        fits[host] = False
        if neighbors is None:
            is_alive[host] = False
        else:
            fits[host, neighbors] = True
        fits[:, host] = fits[host]

    # A row that does not fit beside itself has one copy at most.
    most = np.where(fits.diagonal(), case.most, 1)
    return replace(case, most=most, fits=fits).keeping(is_alive)


def with_requirements(case: ProbingCase, whole: ShapeTable) -> ProbingCase:
    """Rule 6: draws the conclusions from the sets of rows of which one must be used."""
    if not len(case):
        return case
    promised = promised_ranks(case.part_of(whole))
    worst = case.worst
    is_kept = np.ones(len(case), bool)
    for is_required in case.required:
        worst = np.minimum(worst, promised[is_required].max(axis=0))
        if case.fits is not None:
            is_kept &= is_required | case.fits[is_required].any(axis=0)

    # With fewer seats, some rows can be filled less often, or not at all.
    return replace(case, worst=worst).keeping(is_kept).with_fillable_rows(whole)


def _is_affordable(case: ProbingCase, whole: ShapeTable) -> bool:
    classes_of_color = np.bincount(whole.color)
    padded_classes = len(classes_of_color) * int(classes_of_color.max())
    return len(case) <= MOST_SHAPES and len(case) ** 2 * padded_classes <= MOST_COMPARISONS


def probe(case: ProbingCase, whole: ShapeTable) -> ProbingCase:
    """Returns a case with the same stable outcomes and fewer rows. If no row is left, there is no such outcome.

    Every offer of the table must stand whenever its row is used.
    """
    while len(case) and _is_affordable(case, whole):
        pairs_before = len(case) ** 2 if case.fits is None else np.count_nonzero(case.fits)
        case = _probe_each_host(case, case.part_of(whole))
        case = with_requirements(case, whole)
        assert case.fits is not None
        if np.count_nonzero(case.fits) >= (1 - LEAST_PROGRESS) * pairs_before:
            break
    return case
