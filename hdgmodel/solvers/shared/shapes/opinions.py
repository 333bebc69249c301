"""Whole-number ranks of single shapes, for the formulations that look at one shape at a time.

They come from a table of all head counts, or straight from the agents' lists, which keeps classical games sparse.
"""

from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from math import gcd
from operator import itemgetter

import numpy as np

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.game import Game
from hdgmodel.model.palette import Palette
from hdgmodel.model.preference import Ranking
from hdgmodel.model.rank_table import all_vectors, rank_table
from hdgmodel.model.sizes import largest_size
from hdgmodel.solvers.job import Job

from .sizing import (
    REMEDY,
    blocking_sizes,
    count_vectors,
    first_unlisted_tier,
    largest_judged,
    listed_palettes,
    may_dissolve,
    needs_every_seat,
    uses_lists,
)

NO_LIMIT = 2**31 - 1
"""It is at least as bad as every rank."""

Shape = tuple[tuple[int, int], ...]
"""Pairs of a color's position and its heads, sorted, without the colors that are absent."""


def shape_of(heads: Iterable[int]) -> Shape:
    """Returns the shape that has these heads of each color."""
    return tuple((color, count) for color, count in enumerate(heads) if count)


def size_of(shape: Shape) -> int:
    return sum(count for _, count in shape)


def changed(shape: Shape, color: int, change: int) -> Shape:
    heads = dict(shape)
    heads[color] = heads.get(color, 0) + change
    return tuple(sorted(part for part in heads.items() if part[1]))


def _times(shape: Shape, times: int) -> Shape:
    return shape if times == 1 else tuple((color, count * times) for color, count in shape)


def _lowest_terms(shape: Shape) -> Shape:
    divisor = gcd(*(count for _, count in shape))
    return shape if divisor == 1 else tuple((color, count // divisor) for color, count in shape)


def shapes_up_to(totals: list[int], size: int, first_color: int = 0) -> Iterator[Shape]:
    for color in range(first_color, len(totals) if size else 0):
        for count in range(1, min(size, totals[color]) + 1):
            yield ((color, count),)
            yield from (((color, count), *rest) for rest in shapes_up_to(totals, size - count, color + 1))


class Opinions(ABC):
    """A smaller rank is better. Ranks worse than every seat that a class may take need not be told apart."""

    def __init__(self, job: Job) -> None:
        self.game = job.game
        self.question = job.question
        self.every_seat = needs_every_seat(job)
        self.totals = list(job.game.heads.values())
        self.classes_of: list[list[int]] = [[] for _ in self.totals]
        for index, color in enumerate(job.game.class_colors):
            self.classes_of[color].append(index)

    @abstractmethod
    def rank(self, index: int, shape: Shape) -> int:
        """The shape holds the class's color, and the game has the agents for it."""

    @abstractmethod
    def palettes_within(self, index: int, worst: int) -> Iterable[tuple[Shape, int]]:
        """The palettes with the class's color that it ranks at `worst` or better, in lowest terms, with their ranks."""

    def shared_within(self, index: int, worst: int) -> Iterable[tuple[Shape, int]]:
        """As `palettes_within`, but it may leave out palettes that some member likes less than any seat of its own."""
        return self.palettes_within(index, worst)

    def alone(self, index: int) -> int:
        return self.rank(index, ((self.game.class_colors[index], 1),))

    @cached_property
    def worst(self) -> list[int]:
        """For each class, the worst rank at which it may sit. Probing may lower it before the seats are listed."""
        return [NO_LIMIT if self.every_seat else self.alone(index) for index in range(len(self.game.classes))]

    def best_first(self, index: int) -> Iterator[tuple[Shape, int]]:
        """Yields what `shared_within` would, down to the last rank that is told apart."""
        return iter(sorted(self.shared_within(index, NO_LIMIT), key=itemgetter(1)))

    def _seats_in(self, shape: Shape) -> dict[int, int]:
        ranks = ((index, self.rank(index, shape)) for color, _ in shape for index in self.classes_of[color])
        return {index: rank for index, rank in ranks if rank <= self.worst[index]}

    def exists(self, shape: Shape) -> bool:
        return all(count <= self.totals[color] for color, count in shape)

    def _most_times(self, palette: Shape, size: int) -> int:
        return min(size // size_of(palette), *(self.totals[color] // count for color, count in palette))

    def wishes(self, index: int, to_beat: int, size: int) -> Iterator[tuple[Shape, int]]:
        """The shapes of at most this size that the class ranks better than `to_beat`, with their ranks."""
        return self._multiples(self.palettes_within(index, to_beat - 1), size)

    def _multiples(self, palettes: Iterable[tuple[Shape, int]], size: int) -> Iterator[tuple[Shape, int]]:
        for palette, rank in palettes:
            for times in range(1, self._most_times(palette, size) + 1):
                yield _times(palette, times), rank

    def blocking_wishes(self, index: int, to_beat: int) -> Iterator[tuple[Shape, int]]:
        """As `wishes`, for a coalition that forms anew: each palette at the smallest size that the moves allow."""
        fewest, most = blocking_sizes(self.question)
        for palette, rank in self.shared_within(index, to_beat - 1):
            times = -(-fewest // size_of(palette))
            if times <= self._most_times(palette, most):
                yield _times(palette, times), rank

    def seats(self) -> dict[Shape, dict[int, int]]:
        """The shapes up to the largest size, with the rank of each class that may sit there."""
        size = largest_size(self.game)
        if self.every_seat:
            classes_per_shape = len(self.game.classes) * min(size, len(self.totals)) // len(self.totals)
            require_memory(
                count_vectors(self.game, size) * (500 + 80 * classes_per_shape), "the list of shapes", REMEDY
            )
            return {shape: self._seats_in(shape) for shape in shapes_up_to(self.totals, size)}
        seats: defaultdict[Shape, dict[int, int]] = defaultdict(dict)
        for index in range(len(self.game.classes)):
            for shape, rank in self._multiples(self.shared_within(index, self.worst[index]), size):
                seats[shape][index] = rank
        return seats


class _TabledOpinions(Opinions):
    def __init__(self, job: Job) -> None:
        super().__init__(job)
        game = job.game
        size = largest_judged(job.question)
        require_memory(count_vectors(game, size) * (100 * len(game.classes) + 400), "the table of ranks", REMEDY)
        points = all_vectors(game, size)[1:]
        self.points = points[np.gcd.reduce(points, axis=1) == 1]
        self.palettes = list(map(shape_of, self.points.tolist()))
        self.position = {palette: position for position, palette in enumerate(self.palettes)}
        self.ranks = rank_table(game, self.points).T
        self.position_of = cache(lambda shape: self.position[_lowest_terms(shape)])

    def rank(self, index: int, shape: Shape) -> int:
        return int(self.ranks[index, self.position_of(shape)])

    def palettes_within(self, index: int, worst: int) -> Iterable[tuple[Shape, int]]:
        has_color = self.points[:, self.game.class_colors[index]] > 0
        positions = np.flatnonzero(has_color & (self.ranks[index] <= worst))
        return zip(map(self.palettes.__getitem__, positions.tolist()), self.ranks[index, positions].tolist())


class _ListedOpinions(Opinions):
    def __init__(self, job: Job) -> None:
        super().__init__(job)
        self._shape_of = cache(self._new_shape)
        self._palette_of = cache(self._new_palette)
        self._by_color = cache(_palettes_by_color)
        self.lists: list[dict[Palette, int]] = []  # A palette becomes a shape only when it is needed.
        self.unlisted: list[int] = []
        colors = [group.color for group in job.game.classes]
        self._lone_agents = {color: index for index, color in enumerate(colors) if job.game.heads[color] == 1}
        self._holders = Counter(group.preference for group in job.game.classes)
        for group in job.game.classes:
            assert isinstance(group.preference, Ranking)
            self._add_list(job.game, group.preference, group.color)

    def seats(self) -> dict[Shape, dict[int, int]]:
        size = largest_size(self.game)
        classes = range(len(self.game.classes))
        palettes = {palette for index in classes for palette, _ in self.shared_within(index, self.worst[index])}
        require_memory(
            1000 * sum(self._most_times(palette, size) for palette in palettes), "the list of shapes", REMEDY
        )
        if not may_dissolve(self.question):
            return super().seats()
        shapes: list[Shape] = [((color, 1),) for color in range(len(self.totals))]
        shapes += [shape for index in classes for shape, _ in self.wishes(index, self.alone(index), size)]
        # Whoever does not list such a shape may still have to sit in it, for the good of the others.
        return {shape: self._seats_in(shape) for shape in shapes}

    def _new_shape(self, palette: Palette) -> Shape | None:
        order = self.game.color_order
        if not all(count <= self.game.heads.get(name, 0) for name, count in palette):
            return None
        return tuple(sorted((order[name], count) for name, count in palette))

    def _new_palette(self, shape: Shape) -> Palette:
        names = self.game.present_colors
        return tuple(sorted((names[color], count) for color, count in _lowest_terms(shape)))

    def _as_shapes(self, wishes: Iterable[tuple[Palette, int]]) -> Iterator[tuple[Shape, int]]:
        """Leaves out the palettes for which the game lacks the agents."""
        return ((shape, rank) for palette, rank in wishes if (shape := self._shape_of(palette)))

    def _add_list(self, game: Game, ranking: Ranking, color: str) -> None:
        unlisted = first_unlisted_tier(ranking, color, self.every_seat)
        if self._holders[ranking] > 1:
            ranks = dict(self._by_color(ranking).get(color, ()))
        else:
            # Most palettes have one head of the color, and that is quicker to see.
            listed = ranking.palettes.items()
            ranks = {palette: rank for palette, rank in listed if (color, 1) in palette or color in dict(palette)}
        # Only these can match more than one item of the ranking.
        overlapping = [((color, 1),), *(listed_palettes(game, ranking, color, unlisted) or ())]
        ranks |= {palette: ranking.rank(dict(palette), color) for palette in overlapping if color in dict(palette)}
        if max(ranks.values()) >= unlisted:
            ranks = {palette: rank for palette, rank in ranks.items() if rank < unlisted}
        self.lists.append(ranks)
        self.unlisted.append(unlisted)

    def rank(self, index: int, shape: Shape) -> int:
        return self.lists[index].get(self._palette_of(shape), self.unlisted[index])

    def palettes_within(self, index: int, worst: int) -> Iterable[tuple[Shape, int]]:
        return self._as_shapes([wish for wish in self.lists[index].items() if wish[1] <= worst])

    def _is_shared(self, palette: Palette) -> bool:
        """Tells whether each member who is alone in its color may sit at its rank of the palette."""
        for name, _ in palette:
            index = self._lone_agents.get(name)
            if index is not None and self.lists[index].get(palette, self.unlisted[index]) > self.worst[index]:
                return False
        return True

    def shared_within(self, index: int, worst: int) -> Iterable[tuple[Shape, int]]:
        wishes = [wish for wish in self.lists[index].items() if wish[1] <= worst]
        return self._as_shapes(wish for wish in wishes if self._is_shared(wish[0]))

    def best_first(self, index: int) -> Iterator[tuple[Shape, int]]:
        ranks = self.lists[index]
        shared = filter(self._is_shared, sorted(ranks, key=ranks.__getitem__))
        return self._as_shapes((palette, ranks[palette]) for palette in shared)


def _palettes_by_color(ranking: Ranking) -> dict[str, list[tuple[Palette, int]]]:
    by_color = defaultdict(list)
    for item in ranking.palettes.items():
        for color, _ in item[0]:
            by_color[color].append(item)
    return by_color


def opinions_of(job: Job) -> Opinions:
    return _ListedOpinions(job) if uses_lists(job) else _TabledOpinions(job)
