"""Theorem 5 and Corollary 6: guess the head counts of the coalitions of two or more; a flow places the agents.

A class is *valid* in a coalition if it likes it no less than being alone and than joining any other that is open to it.
Each further coalition only takes valid classes away, so a guess that fails at a node fails everywhere below it.
"""

from collections.abc import Iterator
from itertools import combinations, islice
from typing import NamedTuple

import numpy as np

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.outcome import Seating
from hdgmodel.model.points import Array
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import NO_OUTCOME, Decider, Verdict

from .coalition_guesses import Guesses, growing_tables
from .coalition_seats import Coalition, seat_agents
from .depth_first import walk

CELLS_AT_ONCE = 2**19
GUESSES_IN_A_SAMPLE = 1000


class _Node(NamedTuple):
    chosen: tuple[Coalition, ...]
    seats: Array  # [coalition, color]
    held: Array  # [coalition, class]: the rank of a member, or `never` where the class is not valid
    best_offer: Array  # [class]: the best of being alone and of joining a chosen coalition
    left: Array  # [color]: the agents outside the coalitions of two or more
    rows: Array  # the guesses that may still follow, the largest first


def _subsets(items: list[int]) -> Iterator[tuple[int, ...]]:
    for size in range(len(items), -1, -1):
        yield from combinations(items, size)


class _Search:
    def __init__(self, job: Job, table: Guesses) -> None:
        self.table = table
        self.individual = job.individual
        self.limits = job.game.limits
        self.may_be_alone = self.limits.min_size == 1 <= self.limits.max_size
        # By color and class: whether a lone agent of the class turns the color away.
        self.lone_objects = np.zeros((len(table.totals), len(table.color)), bool)
        if self.individual:
            for row in range(table.first_lone, len(table.heads)):
                self.lone_objects |= table.objects(row)

    def root(self) -> _Node:
        table = self.table
        rows = np.arange(table.first_lone, dtype=np.int32)
        return _Node((), table.heads[:0], table.stay[:0], table.alone, table.totals, rows)

    def lone_room(self, nontrivial: int) -> int:
        """How many agents may be alone beside this many coalitions of two or more."""
        return self.limits.max_coalitions - nontrivial if self.may_be_alone else 0

    def content(self, best_offer: Array) -> Array:
        """Marks the classes that could stay alone."""
        marked: Array = (best_offer == self.table.alone) & self.may_be_alone
        return marked

    def homeless(self, node: _Node) -> Array:
        """Lists the classes that only a coalition still to come can seat."""
        table = self.table
        has_place = (node.held < table.never).any(axis=0) | self.content(node.best_offer) & (node.left > 0)[table.color]
        return np.flatnonzero(~has_place)

    def lone_offers(self, best_offer: Array, lone: Array) -> Array:
        """Gives by row and class the best sure offer of lone agents, who number at least `lone[row, color]`."""
        table = self.table
        # Lone agents keep a color out only if all of them object to it.
        objectors = table.count(self.content(best_offer)[:, None] & self.lone_objects)  # [row, guest color, host color]
        is_open = objectors < lone[:, None]
        offers = table.offer[table.first_lone :]  # [host color, class]
        best: Array = np.where(is_open.transpose(0, 2, 1)[:, :, table.color], offers, table.alone).min(axis=1)
        return best

    # Step 1: guess the head counts of the next coalition.

    def children(self, node: _Node) -> Iterator[_Node]:
        table = self.table
        slots = self.limits.max_nontrivial - len(node.chosen)
        if not slots or not len(node.rows):
            return

        # The coalitions to come must seat all who cannot be alone, for lack of room or of content agents.
        restless = np.maximum(node.left - table.count(self.content(node.best_offer)), 0)
        to_seat = max(int(restless.sum()), int(node.left.sum()) - self.lone_room(self.limits.max_nontrivial))
        homeless = self.homeless(node)
        rows = self.possible_rows(node, slots, to_seat, homeless)

        # One of them holds at least its share of those, and one seats each homeless class. Take the shortest list.
        is_next = table.sizes[rows] >= -(-to_seat // slots)
        if len(homeless) and len(rows) > 1:
            houses = table.stay[rows][:, homeless] <= node.best_offer[homeless]
            is_next = min(is_next, houses[:, houses.sum(axis=0).argmin()], key=np.count_nonzero)

        # A guess may be repeated below itself, but not below a later one. So each multiset is guessed once.
        is_untried = np.ones(len(rows), bool)
        for at in np.flatnonzero(is_next):
            row = int(rows[at])
            rest = node._replace(left=node.left - table.heads[row], rows=rows[is_untried] if slots > 1 else rows[:0])
            yield from self.with_coalition(rest, row, table.heads[row])
            is_untried[at] = False

    def possible_rows(self, node: _Node, slots: int, to_seat: int, homeless: Array) -> Array:
        """Keeps the guesses that could be among the coalitions still to come. The cheap tests come first."""
        table, rows = self.table, node.rows
        largest = int(table.sizes[rows[0]])
        rows = rows[table.sizes[rows] >= to_seat - (slots - 1) * largest]
        if slots == 1:  # The last coalition seats every homeless class. A few of them rule out most guesses.
            for column in homeless[:: len(homeless) // 8 + 1]:
                rows = rows[table.stay[rows, column] <= node.best_offer[column]]
        rows = rows[(table.heads[rows] <= node.left).all(axis=1)]
        is_paired = slots == 2 and not self.lone_room(self.limits.max_nontrivial)
        if is_paired:
            rows = self.paired(node, rows)
        if not len(rows):
            return rows

        step = CELLS_AT_ONCE // (len(table.color) * (len(node.chosen) + len(node.left))) + 1
        rows = np.concatenate([self.fillable(node, rows[at : at + step], slots) for at in range(0, len(rows), step)])
        return self.paired(node, rows) if is_paired else rows

    def paired(self, node: _Node, rows: Array) -> Array:
        """With room for just two more coalitions, what one leaves is a possible guess too, or at most one agent."""
        table = self.table
        # Equal head counts have equal codes, also after an overflow. Others that share a code only keep a guess.
        weights = np.cumprod(2 * table.totals + 1)
        codes = table.heads[rows] @ weights
        has_partner = np.isin(node.left @ weights - codes, codes)
        kept: Array = rows[has_partner | (node.left.sum() - table.sizes[rows] <= 1)]
        return kept

    def fillable(self, node: _Node, rows: Array, slots: int) -> Array:
        """Keeps the guesses after which enough agents are valid for the seats, judging all of them at once."""
        table = self.table
        valid = table.stay[rows] <= node.best_offer  # [row, class]
        is_filled = (table.count(valid) >= table.heads[rows]).all(axis=1)
        rows, valid = rows[is_filled], valid[is_filled]
        if not len(rows):
            return rows

        # The earlier coalitions lose the classes that the new one tempts. At best it blocks all that a member could.
        offers = table.offer[rows]
        if self.individual:
            is_blockable = np.asarray((table.objects(rows) & valid[:, None]).any(axis=2))
            offers = np.where(is_blockable[:, table.color], table.alone, offers)
        staying = node.held <= offers[:, None]  # [row, coalition, class]
        is_filled = (table.count(staying) >= node.seats).all(axis=(1, 2))
        rows, valid, offers, staying = rows[is_filled], valid[is_filled], offers[is_filled], staying[is_filled]

        # Those for whom the later coalitions have no room are alone, and make offers too.
        left = node.left - table.heads[rows]
        lone = left - (slots - 1) * table.sizes[node.rows[0]]
        best_offer = np.minimum(node.best_offer, offers)
        if (lone > 0).any():
            offers = self.lone_offers(best_offer, lone)
            valid &= table.stay[rows] <= offers
            staying &= node.held <= offers[:, None]
            best_offer = np.minimum(best_offer, offers)
        content = self.content(best_offer)
        is_filled = (table.count(content) >= lone).all(axis=1)

        # The coalitions must also be filled together. After the last one, everyone else is alone.
        housed = valid | staying.any(axis=1)
        is_filled &= (table.count(housed) >= table.totals - left).all(axis=1)
        if slots == 1:
            is_filled &= (housed | content).all(axis=1)
        kept: Array = rows[is_filled]
        return kept

    # Step 2: for individual stability, guess the colors that it blocks.

    def closings(self, row: int, valid: Array) -> Iterator[tuple[int, ...]]:
        """Only colors that want to join matter. One is surely blocked if too few valid agents would let it in."""
        table = self.table
        objects = table.objects(row)
        matters = (table.count(table.offer[row] < table.alone) > 0) & (objects & valid).any(axis=1)
        is_sure = (table.count(valid & ~objects) < table.heads[row]).any(axis=1)
        sure = np.flatnonzero(matters & is_sure).tolist()
        for others in _subsets(np.flatnonzero(matters & ~is_sure).tolist()):
            yield (*sure, *others)

    def with_coalition(self, node: _Node, row: int, seats: Array) -> Iterator[_Node]:
        """Adds a coalition with each choice of closed colors that leaves enough valid agents for every coalition."""
        table = self.table
        willing = table.stay[row] <= node.best_offer
        all_seats = np.concatenate([node.seats, seats[None]])
        for closed in self.closings(row, willing) if self.individual else [()]:
            valid, offers = willing, table.offer[row]
            if closed:
                is_closed = np.zeros(len(seats), bool)
                is_closed[list(closed)] = True
                offers = np.where(is_closed[table.color], table.alone, offers)
                if row >= table.first_lone:  # Each lone agent must block for itself.
                    valid = willing & table.objects(row)[is_closed].all(axis=0)

            earlier = np.where(node.held <= offers, node.held, table.never)
            held = np.concatenate([earlier, np.where(valid, table.stay[row], table.never)[None]])
            if (table.count(held < table.never) >= all_seats).all():
                chosen = (*node.chosen, Coalition(row, closed))
                yield _Node(chosen, all_seats, held, np.minimum(node.best_offer, offers), node.left, node.rows)

    # Step 3: leave the rest alone, and run the flow.

    def completion(self, node: _Node) -> Seating | None:
        """The lone agents of a color act as one coalition, since they never tempt each other."""
        table = self.table
        if node.left.sum() > self.lone_room(len(node.chosen)) or len(self.homeless(node)):
            return None
        lone_colors = np.flatnonzero(node.left).tolist()

        def add_lone(partial: _Node) -> Iterator[_Node]:
            done = len(partial.chosen) - len(node.chosen)
            if done < len(lone_colors) and not len(self.homeless(partial)):
                row = table.first_lone + lone_colors[done]
                yield from self.with_coalition(partial, row, table.heads[row] * node.left)

        for whole in walk(node, add_lone):
            valid = whole.held < table.never
            is_ready = len(whole.chosen) == len(node.chosen) + len(lone_colors) and valid.any(axis=0).all()
            if is_ready and (seating := seat_agents(table, whole.chosen, valid, node.left)):
                return seating
        return None


def solve(job: Job) -> Verdict:
    game = job.game
    depth = game.limits.max_nontrivial
    require_memory(depth**2 * (4 + len(game.classes) + 4 * len(game.heads)), "the branching", "set max_nontrivial")
    job.built(classes=len(game.classes))
    for table, is_sample in growing_tables(game):
        search = _Search(job, table)
        most = GUESSES_IN_A_SAMPLE + depth if is_sample else None
        for guesses, node in enumerate(islice(walk(search.root(), search.children), most)):
            if seating := search.completion(node):
                return seating
            if guesses % 2048 == 0:
                job.progress(f"{guesses:,} guesses")
    return NO_OUTCOME


BACKEND = Decider(solve)
