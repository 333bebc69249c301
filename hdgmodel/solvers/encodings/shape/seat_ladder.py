"""The seat ladder: running literals over a class's seats, worst first, by which offers forbid all worse seats."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Mapping

from ..builder import FALSE, Literal
from .offer_ladders import Offer
from .seats import Seats


class SeatLadder:
    """Says how badly the agents of one class sit, among those who are free to leave.

    Each rung is defined in both directions. So once all good seats are gone, a rung turns true, and unit propagation
    drops every row whose offer would tempt the class.

    Attributes:
        taken: By position, the literal that says that such an agent sits there.
        ranks: The ranks of those positions, in rising order. A *level* is a place in this list.
        one: By level, whether such an agent sits at this level or a worse one. Past the last level, it is `FALSE`.
        two: The same for such agents in two different positions.
    """

    def __init__(self, model: Seats, index: int, is_free: Mapping[int, Literal] | None = None) -> None:
        """`is_free` says for each position whether the class may leave it. By default, it may leave all."""
        self.model = model
        self.index = index
        builder = model.builder
        self.taken = {position: model.seated(position, index) for position in model.seats_of[index]}
        if is_free is not None:
            self.taken = {key: builder.all_of((seated, is_free[key])) for key, seated in self.taken.items()}

        by_rank = defaultdict(list)
        for position, literal in self.taken.items():
            by_rank[model.stay[position][index]].append(literal)
        self.ranks = sorted(by_rank)

        # Build the rungs from the worst level up.
        is_one_agent = model.game.classes[index].agents == 1
        self.one = [FALSE]
        self.two = [FALSE]
        for rank in reversed(self.ranks):
            one = self.one[-1]
            two = self.two[-1]
            if is_one_agent:
                for seat in by_rank[rank]:
                    builder.forbid(seat, one)
                one = builder.any_of([one, *by_rank[rank]])
            else:
                for seat in by_rank[rank]:
                    two = builder.whenever([(two,), (one, seat)])
                    one = builder.any_of((one, seat))
            self.one.append(one)
            self.two.append(two)
        self.one.reverse()
        self.two.reverse()

        # The class sits somewhere. Propagation along the rungs starts from this.
        if is_free is None:
            builder.clause(self.one[0])

    def forbid(self, offers: Iterable[Offer]) -> None:
        """Requires that no free agent of the class sits worse than an offer of another coalition."""
        model = self.model
        forbid = model.builder.forbid
        for rank, position, is_open in offers:
            level = bisect_right(self.ranks, rank)
            sits_worse = self.one[level]
            used = model.used(position)
            own_rank = model.stay[position].get(self.index, rank)
            if own_rank <= rank:
                forbid(is_open, used, sits_worse)
                continue

            # The row tempts its own members. They stay in its only copy, and nobody else sits worse than the offer.
            forbid(is_open, used, sits_worse, -self.taken[position])
            forbid(is_open, model.used(position, 2), sits_worse)
            forbid(is_open, used, self.two[level])

            # That implies the next clause, which lets propagation see at once that all still worse seats are gone.
            forbid(is_open, used, self.one[bisect_right(self.ranks, own_rank)])
