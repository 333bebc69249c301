"""Finds envy and swaps in a game given by values, without holding each agent against each other.

Two agents are *linked* if one values the other. Those are tried pair by pair. The other members of a coalition all
have the same place to offer, so the first who agrees stands for them.
"""

from collections.abc import Iterable, Iterator
from copy import copy
from itertools import chain, filterfalse, islice, tee

from ..deviation import Actions, Envying, Seat, Swapping
from ..preference import Cost
from .arrangement import Arrangement
from .sums import Sums


class _Trades:
    """Looks for the best place that an agent can get. `both_gain` is None for envy, where nobody has to agree.

    Attributes:
        drawn_to: `drawn_to[target][position]` lists the agents at the position who value someone at the target, and
            would take a place there of one whom they do not value. Those who are restless are left out.
        restless: `restless[position]` lists the agents there who might take a place where they value nobody.
    """

    def __init__(self, arrangement: Arrangement, both_gain: bool | None) -> None:
        self.sums = sums = Sums(arrangement)
        self.both_gain = both_gain
        self.agent_of = {color: agent for agent, color in enumerate(sums.colors)}
        self.drawn_to: list[dict[int, list[int]]] = [{} for _ in sums.sizes]
        self.restless: dict[int, list[int]] = {}
        for position, members in enumerate(sums.members):
            for agent in sorted(members):
                if self._is_enough(sums.gain_among_strangers(agent)):
                    self.restless.setdefault(position, []).append(agent)
                    continue
                for target, total in sums.of_others[agent].items():
                    if self._is_enough(sums.gain(agent, total, sums.sizes[target])):
                        self.drawn_to[target].setdefault(position, []).append(agent)

    def _is_enough(self, gain: Cost) -> bool:
        """Tells whether a partner agrees for this gain."""
        return self.both_gain is None or (gain > 0 if self.both_gain else gain >= 0)

    def _place_of(self, other: int, agent: int) -> tuple[Cost, int]:
        """Returns what the company of the other is worth to the agent, and the size of their coalition."""
        sums = self.sums
        there = sums.home[other]
        lost = sums.utilities[agent].weights.get(sums.colors[other], 0)
        return sums.of_others[agent].get(there, 0) - lost, sums.sizes[there]

    def gain(self, agent: int, other: int) -> Cost:
        """Returns a number that is positive if the agent gains in the other's place, and 0 for a tie."""
        return self.sums.gain(agent, *self._place_of(other, agent))

    def agrees(self, partner: int, agent: int) -> bool:
        """Tells whether the partner would take the agent's place."""
        return self.both_gain is None or self._is_enough(self.gain(partner, agent))

    def willing(self, home: int, position: int) -> Iterator[int]:
        """Yields the agents at the position who would take a place at `home` of one whom they do not value."""
        sums = self.sums
        yield from self.drawn_to[home].get(position, ())
        for other in self.restless.get(position, ()):
            if self._is_enough(sums.gain(other, sums.of_others[other].get(home, 0), sums.sizes[home])):
                yield other

    def linked_to(self, agent: int) -> set[int]:
        sums = self.sums
        valued = {self.agent_of[color] for color, _ in sums.utilities[agent].terms if color in self.agent_of}
        return valued.union(fan for fans in sums.fans[sums.colors[agent]].values() for fan, _ in fans)

    def best_of(self, agent: int, partners: Iterable[int]) -> int | None:
        """Returns the partner with the best place, if that is better than the agent's own."""

        def best_first(other: int) -> tuple[Cost, int, int]:
            return self.sums.rank(agent, *self._place_of(other, agent)), self.sums.home[other], other

        return min((other for other in partners if self.gain(agent, other) > 0), key=best_first, default=None)


class _Partners:
    """Finds partners for the members of one coalition. Whoever turns down its places is asked only once."""

    def __init__(self, trades: _Trades, home: int) -> None:
        self.trades = trades
        self.home = home
        self._willing: dict[int, Iterator[int]] = {}
        others = (position for position in chain(trades.drawn_to[home], trades.restless) if position != home)
        (self._with_willing,) = tee((at for at in others if next(trades.willing(home, at), None) is not None), 1)

    def willing(self, position: int) -> Iterator[int]:
        # A copy of a `tee` starts anew, and shares all that any other copy has found.
        if position not in self._willing:
            (self._willing[position],) = tee(self.trades.willing(self.home, position), 1)
        return copy(self._willing[position])

    def candidates(self, agent: int) -> Iterator[int]:
        """Yields agents who agree to trade, and among whom is the best to trade with."""
        trades = self.trades
        sums = trades.sums
        worth = sums.of_others[agent]
        linked = trades.linked_to(agent)
        yield from (other for other in linked if sums.home[other] != self.home and trades.agrees(other, agent))

        def first_to_agree(position: int) -> Iterator[int]:
            return islice(filterfalse(linked.__contains__, self.willing(position)), 1)

        for position, total in worth.items():
            if position != self.home and sums.gain(agent, total, sums.sizes[position]) > 0:
                yield from first_to_agree(position)

        # Where the agent values nobody, all places are alike, unless it shares its own worth with the members.
        if sums.gain_among_strangers(agent) > 0:
            strange = filterfalse(worth.__contains__, copy(self._with_willing))
            minds_the_size = sums.is_mean[agent] and sums.own[agent]
            yield from islice(chain.from_iterable(map(first_to_agree, strange)), None if minds_the_size else 1)


def find_valued_trades(arrangement: Arrangement, both_gain: bool | None) -> Actions:
    """Finds the best swap of each agent who gains by one. If `both_gain` is None, it finds envy."""
    trades = _Trades(arrangement, both_gain)
    found = Actions()
    for position, members in enumerate(arrangement.members):
        partners = _Partners(trades, position)
        for agent in members:
            partner = trades.best_of(agent, partners.candidates(agent))
            if partner is not None:
                seat = Seat(trades.sums.home[partner], partner)
                action = Envying(seat) if both_gain is None else Swapping(seat, trades.gain(partner, agent) > 0)
                found.by_seat[Seat(position, agent)] = action
    return found
