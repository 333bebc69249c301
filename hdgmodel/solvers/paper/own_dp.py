"""Theorem 13: in an own-color game, guess the sizes of the coalitions of two or more, and fill them color by color."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import product
from typing import Any

from hdgmodel.errors import NotApplicable
from hdgmodel.machine.memory import require_memory
from hdgmodel.model.outcome import Seating, seating_of
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import NO_OUTCOME, Decider, Verdict

from .asking import Asker, Vector, vectors_within
from .depth_first import walk
from .flow import fill_seats
from .own_color import own_color_obstacle

# A guess of who is alone is a color, if only agents of that color are, or else one of these.
NOBODY = -1
SEVERAL = -2

Arc = tuple[Vector, list[dict[int, int]]]
"""One color's heads in each coalition, and its agents by class in each coalition and then alone."""


class _RecordSearch:
    """A record says how many seats are still free in each coalition. Each color leads from one record to the next."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self.asker = Asker(job.game)
        self.rank = lru_cache(2**20)(self._rank)
        self.arcs = lru_cache(4 * len(self.asker.totals))(self._arcs)
        job.built(colors=len(self.asker.totals))

    def _rank(self, index: int, own: int, size: int) -> Any:
        """Asks about some coalition of these agents with this own share; any will do."""
        color = self.asker.color[index]
        vector = []
        missing = size - own
        for other, total in enumerate(self.asker.totals):
            vector.append(own if other == color else min(missing, total))
            missing -= 0 if other == color else vector[-1]
        # Where the other colors are too few, the guess fails later whatever the answer is.
        return self.asker.rank(index, tuple(vector))

    def sizes(self) -> Iterator[Vector]:
        """All falling lists of sizes for the coalitions of two or more that keep the bounds."""
        agents = self.job.game.size
        min_size, max_size, max_coalitions, max_nontrivial = self.job.game.limits

        def longer(sizes: Vector) -> Iterator[Vector]:
            if len(sizes) < max_nontrivial:
                largest = min(sizes[-1] if sizes else max_size, agents - sum(sizes))
                yield from ((*sizes, size) for size in range(largest, max(2, min_size) - 1, -1))

        no_sizes: Vector = ()
        for sizes in walk(no_sizes, longer):
            lone = agents - sum(sizes)
            if len(sizes) + lone <= max_coalitions and (not lone or min_size == 1 <= max_size):
                yield sizes

    def _arcs(self, sizes: Vector, color: int, may_join_lone: bool) -> list[Arc]:
        """The ways to spread one color over the coalitions, the rest alone, in which none of its agents deviates.

        `may_join_lone` says that an agent of another color is alone, so that joining it is an offer too.
        """
        asker = self.asker
        classes = self.asker.classes_of[color]
        total = self.asker.totals[color]
        agents = [asker.agents[index] for index in classes]
        arcs = []
        for counts in vectors_within(sizes, max(0, total - (self.job.game.size - sum(sizes))), total):
            seats = [*counts, total - sum(counts)]
            allowed = []
            for position, index in enumerate(classes):
                # A class may sit wherever its rank is no worse than every offer from elsewhere.
                floor = min(asker.alone[index], self.rank(index, 1, 2)) if may_join_lone else asker.alone[index]
                offers = [self.rank(index, n + 1, size + 1) if n < total else floor for n, size in zip(counts, sizes)]
                stays = [
                    *(self.rank(index, n, size) if n else None for n, size in zip(counts, sizes)),
                    asker.alone[index],
                ]
                valid = [
                    (position, at)
                    for at, stay in enumerate(stays)
                    if seats[at] and stay <= min([floor, *offers[:at], *offers[at + 1 :]])
                ]
                if not valid:
                    break
                allowed += valid
            else:
                if filled := fill_seats(agents, seats, allowed):
                    arcs.append((counts, [{classes[position]: n for position, n in group.items()} for group in filled]))
        return arcs

    def fill(self, sizes: Vector, lone: int) -> Seating | None:
        """Looks for a path from the empty record to the full one. A guess of several colors is safe for fewer."""
        # Each layer has the records after one more color, each with the record and the arc that led to it.
        layers: list[dict[Vector, tuple[Vector, Arc] | None]] = [{sizes: None}]
        for color, total in enumerate(self.asker.totals):
            arcs = self.arcs(sizes, color, lone not in (NOBODY, color))
            if lone not in (SEVERAL, color):
                arcs = [arc for arc in arcs if sum(arc[0]) == total]
            layers.append({})
            for room, arc in product(layers[-2], arcs):
                rest = tuple(a - b for a, b in zip(room, arc[0]))
                if min(rest, default=0) >= 0:
                    layers[-1].setdefault(rest, (room, arc))
            if not layers[-1]:
                return None
            require_memory(300 * sum(map(len, layers)), "the table of records", "set max_nontrivial")
        room = (0,) * len(sizes)
        if room not in layers[-1]:
            return None

        # Follow the path back, and collect the members.
        large: list[dict[int, int]] = [{} for _ in sizes]
        alone = []
        for layer in reversed(layers):
            if step := layer[room]:
                room, (_, groups) = step
                for members, group in zip(large, groups):
                    members |= group
                alone += [({index: 1}, count) for index, count in groups[-1].items()]
        return seating_of([*((members, 1) for members in large), *alone])


def solve(job: Job) -> Verdict:
    if obstacle := own_color_obstacle(job.game):
        raise NotApplicable(f"it needs an own-color game, and {obstacle[1]}")
    depth = job.game.limits.max_nontrivial
    require_memory(4 * depth * depth, "the branching", "set max_nontrivial")
    search = _RecordSearch(job)
    for guesses, sizes in enumerate(search.sizes()):
        lone_agents = job.game.size - sum(sizes)
        single_colors = [color for color, total in enumerate(search.asker.totals) if total >= lone_agents]
        several = [SEVERAL] if len(search.asker.totals) > 1 and lone_agents > 1 else []
        for lone in [*several, *single_colors] if lone_agents else [NOBODY]:
            if seating := search.fill(sizes, lone):
                return seating
        if guesses % 64 == 0:
            job.progress(f"{guesses:,} guesses of sizes")
    return NO_OUTCOME


BACKEND = Decider(solve)
