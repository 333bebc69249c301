"""Theorem 5 and Corollary 6: guess the head counts of the coalitions of two or more; a flow places the agents."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations, product
from typing import Any, NamedTuple

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.outcome import Seating, seating_of
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import NO_OUTCOME, Decider, Verdict

from .asking import Asker, Vector, vectors_within
from .depth_first import walk
from .flow import fill_seats


class _Guessed(NamedTuple):
    heads: Vector
    closed: frozenset[int]  # the colors that some member is guessed to block


class _Node(NamedTuple):
    chosen: tuple[_Guessed, ...]
    valid: tuple[frozenset[int], ...]
    """For each chosen coalition, the classes that prefer it to being alone and to joining any other."""
    best_offer: tuple[Any, ...]  # by class
    left: Vector  # the agents of each color outside the coalitions of two or more


def _subsets(items: list[int]) -> Iterator[frozenset[int]]:
    for size in range(len(items), -1, -1):
        yield from map(frozenset, combinations(items, size))


class _Search:
    def __init__(self, job: Job) -> None:
        self.job = job
        self.asker = Asker(job.game)
        self.classes = range(len(job.game.classes))
        self.colors = range(len(job.game.heads))
        depth = job.game.limits.max_nontrivial
        require_memory(8 * depth * (depth + 9 * len(self.classes)), "the branching", "set max_nontrivial")
        cached = lru_cache(max(64, 2**22 // len(self.classes)))
        self.stays = cached(self._stays)
        self.offers = cached(self._offers)
        self.colors_to_guess = cached(self._colors_to_guess)
        job.built(classes=len(self.classes))

    def _stays(self, heads: Vector) -> dict[int, Any]:
        """The rank of these head counts, for each class that likes them no less than being alone."""
        asker = self.asker
        ranks = ((index, asker.rank(index, heads)) for index in self.classes if heads[asker.color[index]])
        return {index: rank for index, rank in ranks if rank <= asker.alone[index]}

    def _offers(self, guess: _Guessed) -> tuple[Any, ...]:
        """By class: the rank of joining, or of being alone if that is better or joining is not possible."""
        asker = self.asker
        return tuple(
            alone
            if color in guess.closed or guess.heads[color] == asker.totals[color]
            else min(alone, asker.offer(index, guess.heads))
            for index, (color, alone) in enumerate(zip(asker.color, asker.alone))
        )

    def blockable(self, heads: Vector) -> list[int]:
        """The colors that want to join and that a possible member would turn away."""
        if not self.job.individual:
            return []
        asker = self.asker
        offers = self.offers(_Guessed(heads, frozenset()))
        wanting = sorted({asker.color[index] for index in self.classes if offers[index] < asker.alone[index]})
        return [color for color in wanting if any(asker.objects(index, heads, color) for index in self.stays(heads))]

    def _colors_to_guess(self, heads: Vector) -> list[int] | None:
        """The blockable colors, or None if too few agents would stay in such a coalition."""
        return self.blockable(heads) if self.is_fillable(heads, self.stays(heads)) else None

    def is_fillable(self, heads: Vector, valid: Any) -> bool:
        willing = [0] * len(heads)
        for index in valid:
            willing[self.asker.color[index]] += self.asker.agents[index]
        return all(have >= need for have, need in zip(willing, heads))

    def with_coalition(self, node: _Node, guess: _Guessed, left: Vector) -> _Node | None:
        """Adds a coalition, or returns None if it or an earlier one could then not be filled."""
        mine = frozenset(index for index, rank in self.stays(guess.heads).items() if rank <= node.best_offer[index])
        if not self.is_fillable(guess.heads, mine):
            return None

        # The earlier coalitions lose the classes that the new one tempts.
        offers = self.offers(guess)
        valid = []
        for other, classes in zip(node.chosen, node.valid):
            stays = self.stays(other.heads)
            valid.append(frozenset(index for index in classes if stays[index] <= offers[index]))
            if not self.is_fillable(other.heads, valid[-1]):
                return None
        best_offer = tuple(map(min, node.best_offer, offers))
        return _Node((*node.chosen, guess), (*valid, mine), best_offer, left)

    def children(self, node: _Node) -> Iterator[_Node]:
        """Coalitions come in falling order of size and head counts, so each multiset is guessed once."""
        min_size, max_size, max_coalitions, max_nontrivial = self.job.game.limits
        slots = max_nontrivial - len(node.chosen)
        if not slots:
            return

        # This coalition is the largest still to come, so it holds at least its share of those who cannot be alone.
        lone_room = max_coalitions - max_nontrivial if min_size == 1 else 0
        share = -((lone_room - sum(node.left)) // slots)  # rounded up
        least = max(2, min_size, share)
        previous = node.chosen[-1].heads if node.chosen else None
        for heads in vectors_within(node.left, least, sum(previous) if previous else max_size):
            if previous and (sum(heads), heads) > (sum(previous), previous):
                continue
            blockable = self.colors_to_guess(heads)
            if blockable is None:
                continue
            left = tuple(a - b for a, b in zip(node.left, heads))
            for closed in _subsets(blockable):
                if child := self.with_coalition(node, _Guessed(heads, closed), left):
                    yield child

    def completions(self, node: _Node) -> Iterator[Seating]:
        """Leaves the rest alone. The lone agents of a color act as one coalition, since they never tempt each other."""
        limits = self.job.game.limits
        may_be_alone = limits.min_size == 1 <= limits.max_size
        if any(node.left) and not (may_be_alone and len(node.chosen) + sum(node.left) <= limits.max_coalitions):
            return
        lone_colors = [color for color in self.colors if node.left[color]]

        # A class that is valid in no coalition must be able and content to stay alone.
        housed = frozenset().union(*node.valid)
        if any(
            index not in housed and (not node.left[color] or node.best_offer[index] < self.asker.alone[index])
            for index, color in enumerate(self.asker.color)
        ):
            return

        def add_lone(partial: _Node) -> Iterator[_Node]:
            done = len(partial.chosen) - len(node.chosen)
            if done < len(lone_colors):
                color = lone_colors[done]
                heads = self.asker.unit(color)
                for closed in _subsets(self.blockable(heads)):
                    if child := self.with_coalition(partial, _Guessed(heads, closed), node.left):
                        # A blocked pair needs every lone agent of the color to object.
                        valid = (i for i in child.valid[-1] if all(self.asker.objects(i, heads, c) for c in closed))
                        objectors = frozenset(valid)
                        if sum(self.asker.agents[index] for index in objectors) >= node.left[color]:
                            yield child._replace(valid=(*child.valid[:-1], objectors))

        for whole in walk(node, add_lone):
            if len(whole.chosen) == len(node.chosen) + len(lone_colors):
                seating = self.place(whole, len(node.chosen))
                if seating:
                    yield seating

    def place(self, node: _Node, large: int) -> Seating | None:
        """Runs the flow, and guesses a blocking agent wherever its answer leaves a closed color unblocked."""
        asker = self.asker
        # A group is the seats of one color in one coalition. The coalitions from `large` on stand for lone agents.
        groups = [(at, color) for at, guess in enumerate(node.chosen) for color in self.colors if guess.heads[color]]
        allowed = [(i, g) for g, (at, color) in enumerate(groups) for i in node.valid[at] if asker.color[i] == color]

        def attempt(blockers: tuple[tuple[int, int], ...]) -> Seating | None:
            # Seat the guessed blockers first. Each is a coalition and a class.
            agents = list(asker.agents)
            seats = [node.chosen[at].heads[color] if at < large else node.left[color] for at, color in groups]
            members: list[dict[int, int]] = [{} for _ in node.chosen]
            for at, index in blockers:
                agents[index] -= 1
                seats[groups.index((at, asker.color[index]))] -= 1
                members[at][index] = 1
            if min(*agents, *seats) < 0:
                return None

            # The flow seats everyone else.
            filled = fill_seats(agents, seats, allowed)
            if filled is None:
                return None
            for (at, _), placed in zip(groups, filled):
                members[at] |= {index: members[at].get(index, 0) + count for index, count in placed.items()}

            # Where no member blocks a closed color, try each class that would.
            for at, color in product(range(large), self.colors):
                heads, closed = node.chosen[at]
                if color in closed and not any(asker.objects(index, heads, color) for index in members[at]):
                    objectors = (index for index in node.valid[at] if asker.objects(index, heads, color))
                    return next(filter(None, (attempt((*blockers, (at, index))) for index in objectors)), None)
            lone = [({index: 1}, count) for placed in members[large:] for index, count in placed.items()]
            return seating_of([*((placed, 1) for placed in members[:large]), *lone])

        return attempt(())


def solve(job: Job) -> Verdict:
    search = _Search(job)
    root = _Node(chosen=(), valid=(), best_offer=tuple(search.asker.alone), left=search.asker.totals)
    for guesses, node in enumerate(walk(root, search.children)):
        for seating in search.completions(node):
            return seating
        if guesses % 2048 == 0:
            job.progress(f"{guesses:,} guesses")
    return NO_OUTCOME


BACKEND = Decider(solve)
