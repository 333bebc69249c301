"""Probing for the cores, on agents who are alone in their color: the first phase of Irving's algorithm.

If a's best seat is strictly the pair with b, then b sits at least as well as in that pair. Otherwise both gain by it.
The phase reads each list only as far as it must, so the rows that it rules out are never listed.
"""

from collections import deque
from itertools import islice
from time import monotonic

from hdgmodel.model.concepts import Block
from hdgmodel.model.sizes import largest_size
from hdgmodel.solvers.events import Probed
from hdgmodel.solvers.job import Job

from .opinions import Opinions, Shape, size_of
from .rows import Row, list_rows
from .sizing import count_shapes


class _Proposals:
    """Lowers `opinions.worst` for the agents who get a proposal.

    Attributes:
        agent_of: For each color that has a single agent, the class of that agent.
        unread: For each such class, the wishes that it has not yet looked at, best first.
        best: The wishes that it has looked at, and that were still possible then.
    """

    def __init__(self, opinions: Opinions) -> None:
        self.opinions = opinions
        self.sizes = range(opinions.game.limits.min_size, largest_size(opinions.game) + 1)
        lone_colors = [color for color, total in enumerate(opinions.totals) if total == 1]
        self.agent_of = {color: opinions.classes_of[color][0] for color in lone_colors}
        self.unread = {index: opinions.best_first(index) for index in self.agent_of.values()}
        self.best: dict[int, list[tuple[Shape, int]]] = {index: [] for index in self.unread}

    def _lone_members(self, shape: Shape) -> list[int]:
        return [self.agent_of[color] for color, _ in shape if color in self.agent_of]

    def _is_possible(self, wish: tuple[Shape, int]) -> bool:
        """Tells whether the shape has an allowed size, and no member who is known to sit better."""
        shape, _ = wish
        opinions = self.opinions
        members = self._lone_members(shape)
        return size_of(shape) in self.sizes and all(opinions.rank(m, shape) <= opinions.worst[m] for m in members)

    def _strictly_best(self, index: int) -> Shape | None:
        """Returns the agent's best possible shape, unless there is none or another ties with it."""
        best = list(filter(self._is_possible, self.best[index]))
        best += islice(filter(self._is_possible, self.unread[index]), 2 - len(best))
        self.best[index] = best
        ranks = [rank for _, rank in best]
        is_tied = len(ranks) == 2 and ranks[0] == ranks[1]
        return None if is_tied or not best else best[0][0]

    def run(self) -> None:
        opinions = self.opinions
        proposers = deque(self.best)
        watchers: dict[int, set[int]] = {index: set() for index in self.best}  # whose best wishes need this agent
        while proposers:
            proposer = proposers.popleft()
            pair = self._strictly_best(proposer)
            for shape, _ in self.best[proposer]:
                for member in self._lone_members(shape):
                    watchers[member].add(proposer)
            if pair is None or size_of(pair) != 2 or len(self._lone_members(pair)) != 2:
                continue

            # The partner gives up its worse seats, and whoever has counted on one of them looks again.
            (partner,) = set(self._lone_members(pair)) - {proposer}
            if (rank := opinions.rank(partner, pair)) < opinions.worst[partner]:
                opinions.worst[partner] = rank
                proposers.extend(sorted(watchers[partner]))
                watchers[partner].clear()


def probed_rows(job: Job, opinions: Opinions) -> list[Row]:
    """Returns the sparse rows, less some that no outcome in a core has, and reports on that."""
    has_a_core = job.question.asks_for(Block)
    if not (job.probing and has_a_core and not job.excused and 1 in opinions.totals):
        rows = list_rows(opinions)
        job.send(Probed.in_one_case(len(rows), len(rows), probing_seconds=0))
        return rows

    began = monotonic()
    _Proposals(opinions).run()
    seconds = monotonic() - began
    rows = list_rows(opinions)
    job.send(Probed.in_one_case(count_shapes(job), len(rows), seconds))
    return rows
