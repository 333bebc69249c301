"""The arcs of Theorem 13: the ways to spread one color over the guessed coalitions in which none of it deviates.

Arrays of seats and heads go by group and then by guess or spread. Group 0 is the lone agents, the rest are coalitions.
A guess that is shorter than others has coalitions of size 0. Joining one of those is being alone, so they do no harm.
"""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from hdgmodel.machine.memory import require_memory
from hdgmodel.model.game import Game
from hdgmodel.model.points import Array

from .depth_first import walk
from .flow import fill_seats
from .own_ranks import ALONE, PAIRED, OwnRanks

CELLS_AT_ONCE = 2**19
FEWEST_TO_SIFT = 256  # Fewer begun spreads are quicker to finish than to test.
MOST_GROUPS_FOR_HALL = 7  # Past this, a flow is quicker than trying all sets of groups.


class Spreads(NamedTuple):
    guess: Array  # [spread], never falling
    heads: Array  # [group, spread]: the color's agents

    def only(self, kept: Array) -> "Spreads":
        return Spreads(self.guess[kept], self.heads[:, kept])


def spreads_between(
    low: Array, high: Array, total: int, is_twin: Array, at_once: int, sift: Callable[[Spreads], Spreads]
) -> Iterator[Spreads]:
    """Yields, in pieces, all ways to split the total with each group's heads from `low` to `high`.

    A group that `is_twin` gets no more heads than the one before it. `sift` may drop spreads that are only begun.
    """
    at_once = min(at_once, 2**62 // (total + 1))  # The choices after one piece are counted in 64 bits.
    low_after = low.sum(axis=0) - low.cumsum(axis=0)
    high_after = high.sum(axis=0) - high.cumsum(axis=0)

    def with_next_group(begun: Spreads) -> Iterator[Spreads]:
        group = len(begun.heads)
        if group == len(low):
            return
        # A test needs a coalition, and is not worth it before the last group, which has no choice.
        is_worth_sifting = 1 < group < len(low) - 1 and len(begun.guess) >= FEWEST_TO_SIFT
        guess, heads = sift(begun) if is_worth_sifting else begun
        if not len(guess):
            return
        left = total - heads.sum(axis=0)
        least = np.maximum(low[group][guess], left - high_after[group][guess])
        most = np.minimum(high[group][guess], left - low_after[group][guess])
        if is_twin[group].any():
            most = np.where(is_twin[group][guess], np.minimum(most, heads[-1]), most)

        # Number the choices of all begun spreads in one run, and cut that into pieces.
        ends = np.maximum(most - least + 1, 0).cumsum()
        for start in range(0, ends[-1], at_once):
            choice = np.arange(start, min(start + at_once, ends[-1]))
            parent = ends.searchsorted(choice, side="right")
            chosen = (most + 1 - ends)[parent] + choice
            yield Spreads(guess[parent], np.concatenate([heads.take(parent, axis=1), chosen[None]]))

    nothing = Spreads(np.arange(low.shape[1]), low[:0])
    return (spreads for spreads in walk(nothing, with_next_group) if len(spreads.heads) == len(low))


class ColorStep:
    """One step of the dynamic program, which seats all agents of a color."""

    def __init__(self, game: Game, color: str, classes: list[int]) -> None:
        self.classes = classes
        self.total = game.heads[color]
        self.ranks = OwnRanks(game, color, classes)
        # No sum of these is more than the total, and narrow numbers add up faster.
        self.agents = np.array([game.classes[index].agents for index in classes], np.min_scalar_type(self.total))

    def _agents_in(self, chosen: Array) -> Array:
        """Counts the agents of the classes that are chosen along the last axis."""
        counts: Array = np.einsum("...c,c->...", chosen.view(np.uint8), self.agents)
        return counts.astype(np.int64)

    def _networks(self, seats: Array, spreads: Spreads) -> tuple[Spreads, Array]:
        """Returns spreads with their networks, which tell by group, spread and class whether the class may sit there.

        It may wherever its rank is no worse than every offer from elsewhere. A spread is left out if too few agents
        may sit in one of its groups, or in all together. It may be only begun, since more coalitions only add offers.
        """
        seats = seats[: len(spreads.heads)].take(spreads.guess, axis=1)
        table, staying, joining = self.ranks.look_up(seats[1:], spreads.heads[1:])

        # Who is alone: an agent of another color is, unless this color takes all the lone seats.
        may_join_lone = spreads.heads[0] < seats[0]
        floors = np.stack([table[ALONE], np.minimum(table[ALONE], table[PAIRED])])
        floor = floors.take(may_join_lone, axis=0)
        offers = table.take(joining, axis=0)
        best = np.minimum(floor, offers.min(axis=0))
        may_be_alone = table[ALONE] <= best
        kept = np.flatnonzero(self._agents_in(may_be_alone) >= spreads.heads[0])

        # An agent's own coalition is no offer, so it has to beat those before it and those after it.
        offers = offers.take(kept, axis=1)
        stays = table.take(staying[:, kept], axis=0)
        allowed = np.ones((len(seats), *stays.shape[1:]), bool)
        allowed[0] = may_be_alone.take(kept, axis=0)
        for order in (range(len(offers)), reversed(range(len(offers)))):
            limit = floor.take(kept, axis=0)
            for coalition in order:
                allowed[1 + coalition] &= stays[coalition] <= limit
                np.minimum(limit, offers[coalition], out=limit)
        spreads = spreads.only(kept)

        has_enough = (self._agents_in(allowed) >= spreads.heads).all(axis=0)
        is_used = spreads.heads[:, :, None] > 0
        has_a_seat = np.logical_or.reduce(allowed & is_used)
        has_enough &= self._agents_in(has_a_seat) >= spreads.heads.sum(axis=0)
        return spreads.only(has_enough), allowed[:, has_enough]

    def _flow(self, heads: Array, allowed: Array) -> list[dict[int, int]] | None:
        groups, classes = np.nonzero(allowed)
        return fill_seats(self.agents.tolist(), heads.tolist(), zip(classes.tolist(), groups.tolist()))

    def _with_flow(self, spreads: Spreads, allowed: Array) -> Spreads:
        """Keeps the spreads whose seats a flow can fill. By Hall's theorem, every set of groups needs enough agents."""
        if not len(spreads.guess):
            return spreads
        if len(allowed) > MOST_GROUPS_FOR_HALL:
            flows = map(self._flow, spreads.heads.T, allowed.swapaxes(0, 1))
            return spreads.only(np.array([flow is not None for flow in flows]))

        # Each group doubles the sets.
        willing = np.zeros_like(allowed[:1])
        needed = np.zeros_like(spreads.heads[:1])
        for may_sit, heads in zip(allowed, spreads.heads):
            willing = np.concatenate([willing, willing | may_sit])
            needed = np.concatenate([needed, needed + heads])
        return spreads.only(np.logical_and.reduce(self._agents_in(willing) >= needed))

    def arcs(self, seats: Array, low: Array, high: Array, is_twin: Array, stored: int) -> Spreads:
        """Returns the arcs of all guesses, within the limits of `spreads_between`. Other arcs take `stored` bytes."""
        at_once = max(1, CELLS_AT_ONCE // (len(seats) * (len(self.classes) + 8)))
        found = [Spreads(np.zeros(0, np.int64), seats[:, :0])]
        for spreads in spreads_between(
            low, high, self.total, is_twin, at_once, lambda begun: self._networks(seats, begun)[0]
        ):
            found.append(self._with_flow(*self._networks(seats, spreads)))
            if len(found[-1].guess):
                stored += found[-1].heads.nbytes
                require_memory(4 * stored, "the table of arcs", "set max_nontrivial")
        guesses, heads = zip(*found)
        return Spreads(np.concatenate(guesses), np.concatenate(heads, axis=1))

    def members(self, seats: Array, heads: Array) -> list[dict[int, int]]:
        """Runs the flow of one arc of one guess. Returns each group's agents by class."""
        _, allowed = self._networks(seats[:, None], Spreads(np.zeros(1, np.int64), heads[:, None]))
        groups = self._flow(heads, allowed[:, 0])
        assert groups is not None
        return [{self.classes[position]: count for position, count in group.items()} for group in groups]
