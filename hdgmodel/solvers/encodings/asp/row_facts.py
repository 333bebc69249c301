"""Writes as facts how the classes rank the sparse rows and the shapes near them. The programs draw the conclusions."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from hdgmodel.model.concepts import Move, Swap
from hdgmodel.model.sizes import largest_size
from hdgmodel.model.votes import Side, Tally
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.shapes.opinions import Shape, changed, opinions_of
from hdgmodel.solvers.shared.shapes.proposals import probed_rows
from hdgmodel.solvers.shared.shapes.rows import Row

from .grounding import GroundSize


class _Ranked(NamedTuple):
    """Holds a fact `name(class, *about, rank)`. Its class is given by the list in which it is kept."""

    name: str
    about: tuple[int, ...]
    rank: int


class RowFacts:
    """Collects the facts about ranks for the shape programs, and refuses a ground program that would not fit.

    Each `add_` method writes the facts that one shared program lists at its top; `lines` then gives them all.
    A *pool* is a group of copies of one shape whose seats are counted together.

    Args:
        job: The question, with the settings of the run.
        pools_copies: Whether all copies of a shape form one pool. If not, each possible copy is a pool.

    Attributes:
        rows: The shapes. The facts name a shape by its position here.
        pools: `pools[position]` is the number of pools of that row.
        stays: `stays[index][position]` is the rank of that row for class `index`, if the class may sit there.
        seats: `seats[index]` is the number of seat atoms of that class, over all pools.
        worst: `worst[index]` is the worst rank at which that class may sit.
        ranked: `ranked[index]` holds the facts with a rank of that class, not yet renumbered.
        unranked: The facts without a rank, as finished text.
    """

    def __init__(self, job: Job, pools_copies: bool) -> None:
        self.job = job
        self.game = job.game
        self.opinions = opinions_of(job)
        self.rows = probed_rows(job, self.opinions)
        self.size = GroundSize()
        self.pools = [1 if pools_copies else row.most for row in self.rows]
        self.classes = range(len(self.game.classes))
        self.stays: list[dict[int, int]] = [{} for _ in self.classes]
        self.seats = [0 for _ in self.classes]
        for position, (row, pools) in enumerate(zip(self.rows, self.pools)):
            for index, rank in row.stay.items():
                self.stays[index][position] = rank
                self.seats[index] += self.seats_in(row, index, pools)
            if pools > 1:
                self.size.add_order_of_pools(
                    len(row.stay) * sum(self.seats_in(row, index, pools) for index in row.stay)
                )
        self.size.add_seats(sum(self.seats), sum(row.size * row.most for row in self.rows))
        self.worst = [max(stays.values(), default=0) for stays in self.stays]
        self.unranked: list[str] = []
        self.ranked = [[_Ranked("horizon", (), worst)] for worst in self.worst]
        for index, stays in enumerate(self.stays):
            self.ranked[index] += [_Ranked("stay", (position,), rank) for position, rank in stays.items()]

    def seats_in(self, row: Row, index: int, pools: int) -> int:
        """Returns the number of seat atoms of a class in all pools of a row."""
        heads = dict(row.heads)[self.game.class_colors[index]]
        return min(heads * row.most, self.game.classes[index].agents * pools)

    def _pools_of(self, index: int) -> int:
        """Returns the number of pools in which a class may sit."""
        return sum(self.pools[position] for position in self.stays[index])

    def add_joins(self) -> None:
        """Adds `alone` for each class, and `join` for each row that it would rather join than keep its worst seat."""
        position_of = {row.heads: position for position, row in enumerate(self.rows)}
        concepts = sum(isinstance(concept, Move) for concept in self.job.question.concepts)
        for index, color in enumerate(self.game.class_colors):
            self.ranked[index].append(_Ranked("alone", (), self.opinions.alone(index)))
            offers = 0
            for shape, rank in self.opinions.wishes(index, self.worst[index], largest_size(self.game) + 1):
                position = position_of.get(changed(shape, color, -1))
                if position is not None:
                    self.ranked[index].append(_Ranked("join", (position,), rank))
                    offers += self.pools[position]
            self.size.add_offers(concepts * (offers + self._pools_of(index)))

    def _add_votes(self, side: Side, changes: Iterable[tuple[int, int]], gains: str, loses: str) -> None:
        """Adds a fact for each class that would gain or lose if an agent came to its row or left it.

        Args:
            side: Whether the row is joined or left.
            changes: Pairs of a row's position and the color of that agent.
            gains: The name of the facts for those who gain. They are left out if no condition reads them.
            loses: The same for those who lose.
        """
        moves = [concept for concept in self.job.question.concepts if isinstance(concept, Move)]
        read = {tally for move in moves for tally in move.condition.tallies}
        reads_gains = Tally(side, "gain") in read
        reads_losses = Tally(side, "lose") in read
        rules = 0
        for position, color in changes:
            row = self.rows[position]
            after = changed(row.heads, color, +1 if side == "joined" else -1)
            colors_after = dict(after)
            for index, rank in row.stay.items():
                if self.game.class_colors[index] not in colors_after:
                    continue
                rank_after = self.opinions.rank(index, after)
                if (reads_gains and rank_after < rank) or (reads_losses and rank_after > rank):
                    name = gains if rank_after < rank else loses
                    self.unranked.append(f"{name}({index},{position},{color}).")
                    rules += 1 + self.pools[position]
        self.size.add(rules)

    def add_votes_on_joining(self) -> None:
        """Adds `welcomes` and `loses` for how members take a newcomer. It covers only the joins of `add_joins`."""
        wanted = {
            (position, color)
            for color, facts in zip(self.game.class_colors, self.ranked)
            for fact in facts
            if fact.name == "join"
            for position in fact.about
        }
        self._add_votes("joined", sorted(wanted), gains="welcomes", loses="loses")

    def _places(self) -> Iterator[tuple[int, int]]:
        """Yields the position of each row with each of its colors."""
        return ((position, color) for position, row in enumerate(self.rows) for color, _ in row.heads)

    def add_votes_on_leaving(self) -> None:
        """Adds `spares` and `misses` for who would gain and lose if an agent of some color left their row."""
        self._add_votes("left", self._places(), gains="spares", loses="misses")

    def _ranks_of_vacancies(self, index: int, vacancies: Iterable[Shape]) -> Iterator[tuple[Shape, int]]:
        """Yields the vacancies (shapes less one agent) that a class might take, each with its rank once filled.

        They come from the class's wishes, and may belong to no row, unless the partner of a swap need not gain.
        """
        color = self.game.class_colors[index]
        worst = self.worst[index]
        concepts = self.job.question.concepts
        if all(concept.both_gain for concept in concepts if isinstance(concept, Swap)):
            for shape, rank in self.opinions.wishes(index, worst, largest_size(self.game)):
                yield changed(shape, color, -1), rank
            return
        # A partner may be indifferent, even between shapes that it does not list.
        for vacancy in vacancies:
            shape = changed(vacancy, color, +1)
            if self.opinions.exists(shape) and self.opinions.rank(index, shape) <= worst:
                yield vacancy, self.opinions.rank(index, shape)

    def add_replacements(self) -> None:
        """Adds `replace`: how each class ranks a row with itself in the place of an agent of some color."""
        places = defaultdict(list)
        for position, color in self._places():
            places[changed(self.rows[position].heads, color, -1)].append((position, color))
        for index in self.classes:
            offers = 0
            for vacancy, rank in self._ranks_of_vacancies(index, places):
                for position, color in places.get(vacancy, ()):
                    self.ranked[index].append(_Ranked("replace", (position, color), rank))
                    offers += self.pools[position]
            self.size.add_offers(offers)

    def reserve_swaps(self) -> None:
        """Counts the rules that pair each replacement with each seat. Call `add_replacements` first."""
        for index, facts in enumerate(self.ranked):
            replacements = sum(fact.name == "replace" for fact in facts)
            within_a_shape = sum(self.pools[row] ** 2 * len(self.rows[row].heads) for row in self.stays[index])
            self.size.add(replacements * self._pools_of(index) + within_a_shape)

    def add_blocks(self) -> None:
        """Adds `needs` for each new coalition by which someone could gain, and `wish` for all who could take part."""
        blocks: dict[Shape, None] = {}
        most_needed = [0] * len(self.game.heads)
        for index in self.classes:
            wishes = self.opinions.blocking_wishes(index, self.worst[index])
            new = [shape for shape, _ in wishes if shape not in blocks]
            self.size.add(sum(self._rules_of_block(shape) for shape in new))
            blocks.update(dict.fromkeys(new))
        for number, shape in enumerate(blocks):
            for color, count in shape:
                most_needed[color] = max(most_needed[color], count)
                self.unranked.append(f"needs({number},{color},{count}).")
                for index in self.opinions.classes_of[color]:
                    rank = self.opinions.rank(index, shape)
                    if rank <= self.worst[index]:
                        self.ranked[index].append(_Ranked("wish", (number,), rank))
        for index, color in enumerate(self.game.class_colors):
            counted = min(self.game.classes[index].agents, most_needed[color])
            levels = len(set(self.stays[index].values()))
            self.size.add(counted * (self.seats[index] + len(self.ranked[index]) + levels * counted))

    def _rules_of_block(self, shape: Shape) -> int:
        """Estimates the ground rules for one blocking coalition."""
        return sum(2 + 3 * len(self.opinions.classes_of[color]) for color, _ in shape)

    def lines(self) -> Iterator[str]:
        """Yields all facts as text.

        Each class's ranks are renumbered without gaps, so that they fit 32 bits and a rule can step to the next.
        """
        for index, facts in enumerate(self.ranked):
            level_of = {rank: level for level, rank in enumerate(sorted({fact.rank for fact in facts}))}
            for name, about, rank in facts:
                yield f"{name}({','.join(map(str, (index, *about, level_of[rank])))})."
        yield from self.unranked
