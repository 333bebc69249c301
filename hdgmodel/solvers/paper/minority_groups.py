"""The first step of `minority`: guess the head counts of the *groups*, the coalitions that hold the minority.

A *shape* is the head counts of one group. Each node of the search has a *pool* of the shapes that a further group
may still have. It judges them all at once, and hands the survivors down. The rules are numbered as in the manual.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.game import Game
from hdgmodel.model.points import Array
from hdgmodel.model.rank_table import never, rank_table

RARE, COMMON = 0, 1  # the positions of the two colors in all head counts here
BYTES_PER_CELL = 32


class Sides:
    """The classes of a game, split into the minority and the majority."""

    def __init__(self, game: Game) -> None:
        self.game = game
        self.colors = sorted(game.heads, key=game.heads.__getitem__)  # The majority is last, and may be all.
        self.is_common = np.array([group.color == self.colors[-1] for group in game.classes])
        self.classes = [np.flatnonzero(~self.is_common), np.flatnonzero(self.is_common)]
        self.agents = [group.agents for group in game.classes]

        # A set of classes, times this matrix, gives its head counts.
        self.weights = np.column_stack([~self.is_common, self.is_common]) * np.array(self.agents)[:, None]
        self.totals = self.weights.sum(axis=0)

    def ranks(self, side: int, points: Array) -> Array:
        """The ranks of one side, by point and class."""
        classes = [self.game.classes[index] for index in self.classes[side]]
        if not classes:
            return np.zeros((len(points), 0), np.int16)
        return rank_table(self.game, points[:, -len(self.colors) :], self.colors, classes)


class Shapes:
    """The shapes with up to `most_common` of the majority, and what each class thinks of them.

    Attributes:
        heads: By shape, the head counts.
        home: By shape and class, the rank as a member. It is `never` if the shape lacks the class's color.
        offer: By shape and class, the rank after joining.
        alone: By class, the rank of being alone.
        offer_of_rest: By size and class of the minority, the rank after joining that many of the majority.
    """

    def __init__(self, sides: Sides, most_common: int) -> None:
        min_size, max_size, _, _ = sides.game.limits
        rare_total, common_total = sides.totals.tolist()
        most_rare = min(rare_total, max_size)
        largest_rest = min(common_total, max_size) if rare_total else 0
        height = min(most_rare + 1, rare_total) + 1
        width = min(most_common + 1, common_total) + 1
        cells = height * width * (len(sides.agents) + 4) + largest_rest * (len(sides.classes[RARE]) + 4)
        require_memory(BYTES_PER_CELL * cells, "the table of ranks")

        # Ask about a grid of head counts, with a stand-in for the empty corner.
        grid = np.indices((height, width)).reshape(2, -1).T
        grid[0, COMMON] = 1
        with_rest = np.column_stack([np.ones(largest_rest + 1, int), np.arange(largest_rest + 1)])
        rare_ranks = sides.ranks(RARE, np.vstack([grid, with_rest]))
        common_ranks = sides.ranks(COMMON, grid)
        table = np.empty((len(grid), len(sides.agents)), np.result_type(rare_ranks, common_ranks))
        table[:, sides.classes[RARE]] = rare_ranks[: len(grid)]
        table[:, sides.classes[COMMON]] = common_ranks
        table = table.reshape(height, width, -1)
        self.offer_of_rest = rare_ranks[len(grid) :]

        sizes = grid.sum(axis=1)
        is_in_range = (grid[:, RARE] > 0) & (grid[:, COMMON] <= most_common)
        self.heads = grid[is_in_range & (min_size <= sizes) & (sizes <= max_size)]
        rare, common = self.heads.T
        self.never = never(table)
        self.home = table[rare, common]
        self.home[np.ix_(common == 0, sides.is_common)] = self.never

        # Nobody is left to join a group that has all of a color, so any rank will do there.
        one_more_rare = table[(rare + 1).clip(max=height - 1), common]
        one_more_common = table[rare, (common + 1).clip(max=width - 1)]
        self.offer = np.where(sides.is_common, one_more_common, one_more_rare)
        self.alone = np.where(sides.is_common, table[0, 1], table[min(1, rare_total), 0])


class Guess(NamedTuple):
    """Some groups. A class is *content* in a place if neither another of them nor being alone tempts it away."""

    copies: dict[int, int]  # the number of groups, by shape
    content: dict[int, Array]  # by shape, which classes are content there
    content_apart: Array  # which classes are content in the rest: the coalitions of the majority alone
    best_offer: Array  # by class, the best rank among being alone and joining a group
    left: Array  # the head counts outside the groups
    slots: int  # how many more coalitions the bounds allow
    large_slots: int  # how many of those may have two agents or more
    pool: Array


class Guesser:
    def __init__(self, sides: Sides, shapes: Shapes) -> None:
        self.sides = sides
        self.shapes = shapes

    def root(self) -> Guess:
        sides = self.sides
        _, _, slots, large_slots = sides.game.limits
        pool = np.arange(len(self.shapes.heads))
        return Guess({}, {}, sides.is_common, self.shapes.alone, sides.totals, slots, large_slots, pool)

    def children(self, guess: Guess) -> Iterator[Guess]:
        """Adds one group in each way. A shape that has had its turn leaves the pool, so no guess comes twice."""
        if not guess.left[RARE]:
            return
        pool = self.survivors(guess)
        for shape in self.next_shapes(guess, pool).tolist():
            yield self.with_group(guess, shape, pool)
            pool = pool[pool != shape]

    def with_group(self, guess: Guess, shape: int, pool: Array) -> Guess:
        shapes = self.shapes
        offer = shapes.offer[shape]
        content = {other: classes & (shapes.home[other] <= offer) for other, classes in guess.content.items()}
        content[shape] = shapes.home[shape] <= guess.best_offer
        return Guess(
            copies=guess.copies | {shape: guess.copies.get(shape, 0) + 1},
            content=content,
            content_apart=guess.content_apart & (shapes.alone <= offer),
            best_offer=np.minimum(guess.best_offer, offer),
            left=guess.left - shapes.heads[shape],
            slots=guess.slots - 1,
            large_slots=guess.large_slots - int(shapes.heads[shape].sum() > 1),
            pool=pool,
        )

    def survivors(self, guess: Guess) -> Array:
        """The shapes of the pool that no rule excludes."""
        pool = guess.pool
        for rule in (self.keeps_bounds, self.can_be_filled, self.leaves_a_place, self.spares_groups, self.has_room):
            if len(pool):
                pool = pool[rule(guess, pool)]
        return pool

    def would_stay(self, guess: Guess, pool: Array) -> Array:
        """By shape and class, whether the class would be content in a new group of the shape."""
        return self.shapes.home[pool] <= guess.best_offer

    def best_place(self, guess: Guess) -> Array:
        """By class, the best rank among the groups and the rest, where it is content. Without any, it is `never`."""
        shapes = self.shapes
        best = np.where(guess.content_apart, shapes.alone, shapes.never)
        for shape, classes in guess.content.items():
            np.minimum(best, shapes.home[shape], out=best, where=classes)
        return best

    def keeps_bounds(self, guess: Guess, pool: Array) -> Array:
        """Rule 1: the agents for the new group exist, and those left over fit into the coalitions left over."""
        heads = self.shapes.heads[pool]
        sizes = heads.sum(axis=1)
        slots = guess.slots - 1
        large_slots = np.minimum(slots, guess.large_slots - (sizes > 1))
        seats = slots + large_slots * (self.sides.game.limits.max_size - 1)
        return np.asarray((heads <= guess.left).all(axis=1) & (large_slots >= 0) & (guess.left.sum() - sizes <= seats))

    def can_be_filled(self, guess: Guess, pool: Array) -> Array:
        """Rule 2: enough agents of each color are content in the new group."""
        return self.are_enough(self.would_stay(guess, pool), self.shapes.heads[pool])

    def spares_groups(self, guess: Guess, pool: Array) -> Array:
        """Rule 3: beside the new group, enough agents stay content in each earlier one, and in all together."""
        shapes = self.shapes
        offers = shapes.offer[pool]
        anywhere = self.would_stay(guess, pool)
        is_spared = np.ones(len(pool), bool)
        for shape, classes in guess.content.items():
            staying = classes & (shapes.home[shape] <= offers)
            is_spared &= self.are_enough(staying, guess.copies[shape] * shapes.heads[shape])
            anywhere |= staying
        return is_spared & self.are_enough(anywhere, self.sides.totals - guess.left + shapes.heads[pool])

    def leaves_a_place(self, guess: Guess, pool: Array) -> Array:
        """Rule 4: a class that cannot sit in the new group can hope for a place as good as joining it."""
        shapes = self.shapes
        stays = self.would_stay(guess, pool)
        best_new = shapes.home[pool].min(axis=0, where=stays, initial=shapes.never)
        hope = np.minimum(self.best_place(guess), best_new)
        return np.asarray((stays | (hope <= shapes.offer[pool])).all(axis=1))

    def has_room(self, guess: Guess, pool: Array) -> Array:
        """Rule 5: those whom the new group leaves without a place fit into it and the groups after it."""
        shapes = self.shapes
        heads = shapes.heads[pool]
        rare, common = heads.T
        later = guess.left - heads

        # No later group has more of the majority for each of the minority than the best shape of the pool.
        most_for_each = (-(-common // rare)).max()
        later[:, COMMON] = np.minimum(later[:, COMMON], later[:, RARE] * most_for_each)

        homeless = shapes.offer[pool] < self.best_place(guess)
        shut_out = homeless & ~self.would_stay(guess, pool)
        weights = self.sides.weights
        return np.asarray(((homeless @ weights <= heads + later) & (shut_out @ weights <= later)).all(axis=1))

    def are_enough(self, classes: Array, heads: Array) -> Array:
        """For each set of classes, whether it has these head counts or more."""
        return np.asarray((classes @ self.sides.weights >= heads).all(axis=1))

    def needy_classes(self, guess: Guess) -> Array:
        """Which classes have more agents than there are seats in the places where they are content."""
        seats = np.outer(guess.content_apart, guess.left)
        for shape, classes in guess.content.items():
            seats += np.outer(classes, guess.copies[shape] * self.shapes.heads[shape])
        return np.asarray((seats < self.sides.weights).any(axis=1))

    def next_shapes(self, guess: Guess, pool: Array) -> Array:
        """Rule 6: a needy class gets a new group. Take the one with the fewest shapes, and large groups first."""
        if len(pool) > 1:
            options = self.would_stay(guess, pool)[:, self.needy_classes(guess)]
            if options.size:
                pool = pool[options[:, options.sum(axis=0).argmin()]]
        return pool[np.argsort(-self.shapes.heads[pool, RARE], kind="stable")]
