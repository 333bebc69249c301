"""The rules of docs/methods/certificate-rules.md with loops and Python's own integers, to hold the verifier against.

Nothing here comes from the verifier, so what is worked out once stays right when a mutant takes its place.
"""

from functools import cache
from itertools import combinations, product
from math import inf
from random import Random
from typing import NamedTuple

from support import question

from hdgmodel import Game
from hdgmodel.model.sizes import fitting_sizes

ASKED = [f"{stability}/{moves}" for moves in ("any", "permissible", "feasible") for stability in ("nash", "individual")]
BOUNDS = [
    {},
    {"min_size": 2},
    {"max_size": 2},
    {"max_coalitions": 2},
    {"max_nontrivial": 1},
    {"max_nontrivial": 0},
    {"min_size": 2, "max_size": 3},
    {"max_coalitions": 3, "max_nontrivial": 1},
    {"max_coalitions": 3, "max_size": 3},
    {"max_nontrivial": 2, "max_size": 3},
    {"min_size": 3, "max_coalitions": 2},
]
SHARES = ["1", "1/2", "1/3", "2/3", "1/4", "3/4", "2/5", "3/5"]
# A smaller rank is better.
CANNOT_LEAVE, NO_OFFER, CANNOT_SIT = -inf, 10**9, inf


def random_game(chance, counts, bounds):
    """There is an entry for each of the counts."""
    colors = chance.choice(["r", "rb", "rb", "rb", "rbg"])
    agents = []
    for number, count in enumerate(counts):
        ranking = {"by": "own", "ranking": chance.sample(SHARES, 6)}
        preference = chance.choice([ranking, ranking, {"closest_to": {"own": chance.choice(SHARES)}}])
        color = colors[number % len(colors)]
        agents.append({"name": f"a{number}", "color": color, "preference": preference, "count": count})
    return Game.from_dict({"agents": agents, "bounds": bounds})


def questions(seed, counts, bounds=BOUNDS):
    """Each bound with each concept and kind of moves. The sizes of the classes are one of the `counts`."""
    chance = Random(seed)
    every = [question(random_game(chance, chance.choice(counts), bound), asked) for bound in bounds for asked in ASKED]
    return [asked for asked in every if fitting_sizes(asked.game)]


class Kind(NamedTuple):
    heads: tuple
    closed: tuple
    stay: tuple
    """By class."""
    offer: tuple
    """By class."""
    vetoers: tuple
    """For each color in `closed`, the classes that may sit here and object to it."""

    @property
    def name(self):
        return self.heads, self.closed


class Table:
    def __init__(self, asked):
        self.asked = asked
        self.game = asked.game
        self.totals = list(self.game.heads.values())
        self.colors = range(len(self.totals))
        self.classes = range(len(self.game.classes))
        self.color_of = self.game.class_colors
        self.agents = [group.agents for group in self.game.classes]
        self.rank = cache(self._rank)
        nobody = (0,) * len(self.totals)
        self.alone = [self.rank(index, self.joined(nobody, self.color_of[index])) for index in self.classes]
        limits = self.game.limits
        largest = limits.max_size if limits.max_nontrivial else 1
        shapes = product(*(range(min(total, largest) + 1) for total in self.totals))
        self.kinds = [
            kind for heads in shapes if limits.min_size <= sum(heads) <= largest for kind in self._kinds_of(heads)
        ]

    def _rank(self, index, heads):
        group = self.game.classes[index]
        return group.preference.rank({color: n for color, n in zip(self.game.heads, heads) if n}, group.color)

    def joined(self, heads, color):
        return tuple(count + (other == color) for other, count in enumerate(heads))

    def count(self, classes, color):
        return sum(self.agents[index] for index in classes if self.color_of[index] == color)

    def _kinds_of(self, heads):
        limits, moves = self.game.limits, self.asked.moves.value
        has_room = moves == "any" or sum(heads) < limits.max_size
        may_join = [color for color in self.colors if has_room and heads[color] < self.totals[color]]
        present = [index for index in self.classes if heads[self.color_of[index]]]
        objectors = {
            color: {i for i in present if self.rank(i, heads) < self.rank(i, self.joined(heads, color))}
            for color in may_join
            if self.asked.stability == "individual"
        }
        is_locked = moves == "feasible" and sum(heads) == limits.min_size > 1
        for closed in (subset for size in range(len(objectors) + 1) for subset in combinations(objectors, size)):
            members = set(present).difference(*(objectors[color] for color in objectors if color not in closed))
            vetoers = tuple(tuple(sorted(objectors[color] & members)) for color in closed)
            if not all(vetoers) or any(self.count(members, color) < heads[color] for color in self.colors):
                continue
            stay = [CANNOT_SIT] * len(self.classes)
            offer = [NO_OFFER] * len(self.classes)
            for index, color in enumerate(self.color_of):
                if index in members:
                    stay[index] = CANNOT_LEAVE if is_locked else self.rank(index, heads)
                if color in may_join and color not in closed:
                    offer[index] = self.rank(index, self.joined(heads, color))
            yield Kind(heads, closed, tuple(stay), tuple(offer), vetoers)

    def cases(self):
        """Each is a range of coalitions, a range of nontrivial ones, and the two rules on moves that follow."""
        limits, size, moves = self.game.limits, self.game.size, self.asked.moves.value
        coalitions = [((0, limits.max_coalitions), moves == "any" or limits.min_size == 1)]
        nontrivial = [((0, limits.max_nontrivial), False)]
        if moves == "feasible" and limits.min_size == 1:
            if (most := limits.max_coalitions) < size:
                coalitions = [((0, most - 1), True), ((most, most), False)]
            if (most := limits.max_nontrivial) < size // 2:
                nontrivial = [((0, most - 1), False), ((most, most), True)]
        return [(first, second, alone, pairs) for first, alone in coalitions for second, pairs in nontrivial]


class PlainBranch(NamedTuple):
    table: Table
    case: tuple
    spare: int
    chosen: tuple
    candidates: tuple
    pinned: frozenset = frozenset()

    def offer(self, kind, index, own_size=None):
        only_pairs_join_the_lone = self.case[3]
        if only_pairs_join_the_lone and sum(kind.heads) == 1 and own_size != 2:
            return NO_OFFER
        return kind.offer[index]

    def best_offer(self, index, position=None):
        """What an agent hears in the chosen coalition at this position, or else in a further one."""
        own_size = None if position is None else sum(self.chosen[position].heads)
        offers = [self.offer(kind, index, own_size) for other, kind in enumerate(self.chosen) if other != position]
        may_be_alone = self.case[2]
        return min([self.table.alone[index] if may_be_alone else NO_OFFER, *offers])

    def contentment(self):
        """The classes that are content in each chosen coalition, and in each candidate."""
        classes = self.table.classes
        best = [self.best_offer(index) for index in classes]
        in_chosen = [
            {index for index in classes if kind.stay[index] <= self.best_offer(index, position)}
            for position, kind in enumerate(self.chosen)
        ]
        return in_chosen, [{i for i in classes if kind.stay[i] <= best[i]} for kind in self.candidates]

    def fits(self, kind):
        table, limits = self.table, self.table.game.limits
        shapes = [other.heads for other in (*self.chosen, kind)]
        left = table.game.size - sum(map(sum, shapes))
        nontrivial = sum(sum(heads) > 1 for heads in shapes)
        (fewest, most), (fewest_nontrivial, most_nontrivial) = self.case[:2]
        return (
            all(sum(heads[color] for heads in shapes) <= table.totals[color] for color in table.colors)
            and left <= (most - len(shapes)) * limits.max_size
            and left >= (fewest - len(shapes)) * limits.min_size
            and nontrivial <= most_nontrivial
            and left >= (fewest_nontrivial - nontrivial) * 2
        )

    def empty_seats(self, kind, content, in_chosen, color):
        table = self.table
        empty = max(0, kind.heads[color] - table.count(content, color))
        for other in set(self.chosen):
            staying = [i for i in in_chosen[self.chosen.index(other)] if other.stay[i] <= self.offer(kind, i)]
            empty += max(0, self.chosen.count(other) * other.heads[color] - table.count(staying, color))
        return empty

    def deviators_with(self):
        """For each candidate that passes the first tests of prune, the deviators that its coming would cause."""
        table = self.table
        in_chosen, in_candidates = self.contentment()
        passed = []
        for kind, content in zip(self.candidates, in_candidates):
            empty = [self.empty_seats(kind, content, in_chosen, color) for color in table.colors]
            has_vetoers = self.spare or all(content.intersection(vetoers) for vetoers in kind.vetoers)
            if self.fits(kind) and has_vetoers and sum(empty) <= self.spare:
                passed.append((kind, content, empty))
        seats = [*zip(self.chosen, in_chosen), *((kind, content) for kind, content, _ in passed)]
        best_seat = [
            min((kind.stay[index] for kind, content in seats if index in content), default=CANNOT_SIT)
            for index in table.classes
        ]
        deviators = {}
        for kind, content, empty in passed:
            lured = {index for index in table.classes if self.offer(kind, index) < best_seat[index]}
            deviators[kind] = sum(
                max(empty[color], table.count(lured - content, color), table.count(lured, color) - kind.heads[color])
                for color in table.colors
            )
        return deviators

    def pruned(self):
        kept = [kind for kind, deviators in self.deviators_with().items() if deviators <= self.spare]
        return self._replace(candidates=tuple(kept))

    def without_and_with(self, kind):
        others = tuple(other for other in self.candidates if other != kind)
        return self._replace(candidates=others), self._replace(chosen=(*self.chosen, kind))

    def by_vetoer(self, position, color):
        kind = self.chosen[position]
        vetoers = kind.vetoers[kind.closed.index(color)]
        return [self._replace(pinned=self.pinned | {(position, index)}) for index in vetoers]

    def is_closed_by_weight(self, weights):
        table = self.table
        in_chosen, in_candidates = self.contentment()
        agents = list(table.agents)
        seats = [list(kind.heads) for kind in self.chosen]
        spare = self.spare
        for position, index in self.pinned:
            agents[index] -= 1
            seats[position][table.color_of[index]] -= 1
            spare -= index not in in_chosen[position]
        if min([spare, *agents, *map(min, seats)]) < 0:
            return True
        if not self.candidates and sum(map(sum, seats)) != sum(agents):
            return True
        levels = [{0, *(weights[i] for i in table.classes if table.color_of[i] == color)} for color in table.colors]
        levels = [{0, -1} if of_color == {0} else of_color for of_color in levels]
        spread = max(max(of_color) - min(of_color) for of_color in levels)

        def load(heads, content):
            free, weight = list(heads), 0
            for index in sorted(content, key=weights.__getitem__, reverse=True):
                seated = min(free[table.color_of[index]], agents[index])
                free[table.color_of[index]] -= seated
                weight += seated * weights[index]
            return weight + sum(free[color] * min(levels[color]) for color in table.colors)

        if any(load(kind.heads, content) > 0 for kind, content in zip(self.candidates, in_candidates)):
            return False
        total = sum(weight * count for weight, count in zip(weights, agents))
        return total > sum(map(load, seats, in_chosen)) + spare * spread

    def is_closed_by_remainder(self, modulus, weights):
        table = self.table
        in_chosen, in_candidates = self.contentment()
        held = []
        for kind, content in zip(self.chosen + self.candidates, in_chosen + in_candidates):
            by_color = [{weights[i] % modulus for i in content if table.color_of[i] == c} for c in table.colors]
            if any(len(remainders) > 1 for remainders in by_color):
                return False
            held.append(sum(count * sum(remainders) for count, remainders in zip(kind.heads, by_color)))
        left = sum(weight * count for weight, count in zip(weights, table.agents)) - sum(held[: len(self.chosen)])
        are_multiples = all(weight % modulus == 0 for weight in held[len(self.chosen) :])
        return not self.spare and are_multiples and left % modulus != 0


def roots(table, spare):
    return [PlainBranch(table, case, spare, (), tuple(table.kinds)) for case in table.cases()]
