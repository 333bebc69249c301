"""Two colors, one with q agents: guess the at most q coalitions that hold them; a flow places the agents.

The rest of the majority sit in coalitions of their own color. Their sizes matter only as targets for the minority,
so a coin-change table finds sizes that tempt none of them and keep the bounds.

The result is Boehmer and Elkind's; the method is our own.
"""

from collections import Counter, deque
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.outcome import Seating, deal, seating_of
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import NO_OUTCOME, Decider, Verdict

from .asking import Asker, Vector, vectors_within
from .depth_first import walk
from .flow import fill_seats

UNREACHABLE = 10**18


class _Group(NamedTuple):
    heads: Vector
    members: dict[int, int]  # its agents of the minority, by class
    content: frozenset[int]  # the classes of the majority that would stay in it


class _Node(NamedTuple):
    groups: tuple[_Group, ...]
    rare_left: Vector  # the minority without a seat, by class
    common_left: int  # the majority outside the groups


class _Search:
    def __init__(self, job: Job) -> None:
        self.job = job
        self.asker = Asker(job.game)
        asker = self.asker
        self.common = max(range(len(asker.totals)), key=asker.totals.__getitem__)
        self.common_classes = asker.classes_of[self.common]
        self.rare_classes = [index for index, color in enumerate(asker.color) if color != self.common]
        self.no_worse = lru_cache(2**18)(self._no_worse)
        self.fewest_coins = lru_cache(256)(self._fewest_coins)
        job.built(minority=sum(asker.agents[index] for index in self.rare_classes))

    def heads(self, rare: int, common: int) -> Vector:
        return tuple(common if color == self.common else rare for color in range(len(self.asker.totals)))

    def _no_worse(self, here: Vector, target: Vector | None) -> frozenset[int]:
        """The classes of the majority that would not leave `here` for the target, or to be alone."""
        asker = self.asker
        return frozenset(
            index
            for index in self.common_classes
            if asker.rank(index, here) <= (asker.alone[index] if target is None else asker.offer(index, target))
        )

    def willing(self, classes: frozenset[int]) -> int:
        return sum(self.asker.agents[index] for index in classes)

    def lures_rare(self, target: Vector, group: _Group) -> bool:
        return any(self.asker.offer(index, target) < self.asker.rank(index, group.heads) for index in group.members)

    def with_group(self, node: _Node, members: dict[int, int], heads: Vector) -> tuple[_Group, ...] | None:
        """The groups with one more, or None if one of the minority would move or a group could not be filled."""
        asker = self.asker
        if any(asker.alone[index] < asker.rank(index, heads) for index in members):
            return None
        new = _Group(heads, members, self.no_worse(heads, None) if heads[self.common] else frozenset())
        groups = []
        for other in node.groups:
            if self.lures_rare(heads, other) or self.lures_rare(other.heads, new):
                return None
            content = other.content & self.no_worse(other.heads, heads) if other.content else other.content
            new = new._replace(content=new.content & self.no_worse(heads, other.heads) if new.content else new.content)
            groups.append(other._replace(content=content))
        groups.append(new)
        are_fillable = all(self.willing(group.content) >= group.heads[self.common] for group in groups)
        return tuple(groups) if are_fillable else None

    def children(self, node: _Node) -> Iterator[_Node]:
        """The first agent of the minority without a seat leads the next coalition."""
        min_size, max_size, max_coalitions, max_nontrivial = self.job.game.limits
        if not any(node.rare_left) or len(node.groups) == max_coalitions:
            return
        if sum(sum(group.heads) > 1 for group in node.groups) == max_nontrivial:
            max_size = min(1, max_size)
        leader = next(position for position, count in enumerate(node.rare_left) if count)
        caps = [count - (position == leader) for position, count in enumerate(node.rare_left)]
        for others in vectors_within(caps, 0, max_size - 1):
            counts = [count + (position == leader) for position, count in enumerate(others)]
            members = {index: count for index, count in zip(self.rare_classes, counts) if count}
            rare = sum(counts)
            rare_left = tuple(a - b for a, b in zip(node.rare_left, counts))
            for common in range(max(0, min_size - rare), min(node.common_left, max_size - rare) + 1):
                heads = self.heads(rare, common)
                # Groups with the same minority come in falling order, so that none is guessed twice.
                if node.groups and node.groups[-1].members == members and heads > node.groups[-1].heads:
                    continue
                if groups := self.with_group(node, members, heads):
                    yield _Node(groups, rare_left, node.common_left - common)

    def _fewest_coins(self, coins: tuple[int, ...], total: int) -> list[tuple[int, int]]:
        """For each amount: the fewest coins that make it, and the last of them."""
        table = [(0, 0)]
        for amount in range(1, total + 1):
            options = ((table[amount - coin][0] + 1, coin) for coin in coins if coin <= amount)
            table.append(min(options, default=(UNREACHABLE, 0)))
        return table

    def one_color_sizes(self, node: _Node) -> list[int] | None:
        """Sizes for the rest of the majority that keep the bounds and tempt none of the minority, if there are any."""
        min_size, max_size, max_coalitions, max_nontrivial = self.job.game.limits
        rest = node.common_left
        slots = max_coalitions - len(node.groups)
        large_slots = max_nontrivial - sum(sum(group.heads) > 1 for group in node.groups)
        harmless = [
            size
            for size in range(min_size, min(max_size, rest) + 1)
            if not any(self.lures_rare(self.heads(0, size), group) for group in node.groups)
        ]
        table = self.fewest_coins(tuple(size for size in harmless if size > 1), rest)
        for lone in range(rest + 1 if 1 in harmless else 1):
            if table[rest - lone][0] <= min(large_slots, slots - lone):
                sizes = [1] * lone
                amount = rest - lone
                while amount:
                    sizes.append(table[amount][1])
                    amount -= sizes[-1]
                return sizes
        return None

    def complete(self, node: _Node) -> Seating | None:
        """Seats the majority, once the minority has its groups."""
        # The classes that would stay in a coalition of their own color.
        asker = self.asker
        apart = frozenset(self.common_classes if node.common_left else ())
        for group in node.groups:
            apart &= self.no_worse(self.heads(0, 1), group.heads)
        contents = [*(group.content for group in node.groups), apart]
        if self.willing(apart) < node.common_left or len(frozenset().union(*contents)) < len(self.common_classes):
            return None

        # The flow treats all coalitions of one color as a single last group, which is cut into sizes afterwards.
        seats = [*(group.heads[self.common] for group in node.groups), node.common_left]
        filled = fill_seats(asker.agents, seats, ((i, at) for at, classes in enumerate(contents) for i in classes))
        if filled is None:
            return None
        sizes = self.one_color_sizes(node)
        if sizes is None:
            return None
        supply: Any = {0: deque(filled[-1].items())}
        coalitions: list[Any] = [(group.members | placed, 1) for group, placed in zip(node.groups, filled)]
        for size, copies in Counter(sizes).items():
            coalitions += deal({0: size}, copies, supply)
        return seating_of(coalitions)


def solve(job: Job) -> Verdict:
    require_memory(200 * job.game.size, "the coin-change table")
    search = _Search(job)
    root = _Node((), tuple(search.asker.agents[i] for i in search.rare_classes), search.asker.totals[search.common])
    for guesses, node in enumerate(walk(root, search.children)):
        if not any(node.rare_left):
            seating = search.complete(node)
            if seating:
                return seating
        if guesses % 2048 == 0:
            job.progress(f"{guesses:,} guesses")
    return NO_OUTCOME


BACKEND = Decider(solve)
