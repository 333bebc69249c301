"""Indexes an outcome of a game given by values, in time and memory that grow with the values that are not 0."""

from collections import Counter
from functools import cached_property
from typing import cast

from ..palette import OWN
from ..preference import Cost, Utility
from ..votes import Votes
from .arrangement import Arrangement

Fans = list[tuple[int, Cost]]  # Agents to whom some other agent is worth something, each with that value.


class Sums:
    """Holds what each coalition is worth to each agent. An agent is known by the index of its class.

    It reads the utilities themselves, and not the rows that solvers are given.

    Attributes:
        home: `home[agent]` is the position of its coalition.
        sizes: `sizes[position]` is the size of that coalition.
        own: `own[agent]` is what the agent is worth to itself.
        of_others: `of_others[agent][position]` is what the other agents there are worth to it together. A coalition
            in which it values nobody is left out.
    """

    def __init__(self, arrangement: Arrangement) -> None:
        classes = arrangement.game.classes
        self.members = arrangement.members
        self.colors = [group.color for group in classes]
        self.utilities = cast("list[Utility]", [group.preference for group in classes])
        self.is_mean = [utility.measure == "share" for utility in self.utilities]
        self.home = [arrangement.positions_of[agent][0] for agent in range(len(classes))]
        self.sizes = [len(members) for members in self.members]
        self._votes_on_a_stranger: dict[tuple[int, int], Counter[int]] = {}

        self.own: list[Cost] = []
        self.of_others: list[dict[int, Cost]] = []
        position_of = dict(zip(self.colors, self.home))
        for own_color, utility in zip(self.colors, self.utilities):
            own: Cost = 0
            sums: dict[int, Cost] = {}
            for color, value in utility.terms:
                position = position_of.get(color)
                if position is not None and color != own_color:
                    sums[position] = sums.get(position, 0) + value
                elif color == own_color or (color == OWN and utility.measure == "share"):
                    own += value
            self.own.append(own)
            self.of_others.append(sums)

    def rank(self, agent: int, of_others: Cost, size: int) -> Cost:
        """Returns the agent's rank of a coalition of this size, in which the others are worth this much."""
        return self.utilities[agent].rank_of(self.own[agent] + of_others, size)

    def gain(self, agent: int, of_others: Cost, size: int) -> Cost:
        """Returns a number that is positive if the agent prefers such a coalition to its own, and 0 for a tie."""
        home = self.home[agent]
        at_home = self.of_others[agent].get(home, 0)
        if not self.is_mean[agent]:
            return of_others - at_home
        own = self.own[agent]
        return (own + of_others) * self.sizes[home] - (own + at_home) * size

    def gain_among_strangers(self, agent: int) -> Cost:
        """Returns what `gain` is at best where the agent values nobody. Its own worth counts most alone, or least."""
        return self.gain(agent, 0, 1 if self.own[agent] >= 0 else len(self.home))

    def is_content(self, agent: int) -> bool:
        """Tells whether the agent would neither join another coalition nor be alone. False proves nothing."""
        sums = self.of_others[agent]
        home = self.home[agent]
        if not self.is_mean[agent]:
            return sums.get(home, 0) >= max([0, *sums.values()])
        gains = (self.gain(agent, total, self.sizes[there] + 1) for there, total in sums.items() if there != home)
        return max([self.gain_among_strangers(agent), *gains]) <= 0

    @cached_property
    def fans(self) -> dict[str, dict[int, Fans]]:
        """Maps each agent's color to the other agents who value it, by the positions of their coalitions."""
        fans: dict[str, dict[int, Fans]] = {color: {} for color in self.colors}
        for agent, utility in enumerate(self.utilities):
            for color, value in utility.terms:
                if color in fans and color != self.colors[agent]:
                    fans[color].setdefault(self.home[agent], []).append((agent, value))
        return fans

    def _vote(self, member: int, value: Cost, step: int) -> int:
        """Returns 1, 0 or -1 for how the member takes it if an agent of this value comes (step 1) or goes (-1)."""
        home = self.home[member]
        gain = self.gain(member, self.of_others[member].get(home, 0) + step * value, self.sizes[home] + step)
        return (gain > 0) - (gain < 0)

    def votes(self, position: int, mover: int | None) -> Votes:
        """Returns how a coalition takes it if the mover joins it, or leaves it if it is a member.

        The mover None is a newcomer whom nobody there values.
        """
        step = -1 if mover is not None and self.home[mover] == position else 1
        if (position, step) not in self._votes_on_a_stranger:
            cast_votes = (self._vote(member, 0, step) for member in self.members[position])
            self._votes_on_a_stranger[position, step] = Counter(cast_votes)
        on_a_stranger = self._votes_on_a_stranger[position, step]

        # Only the mover's fans vote otherwise than on a stranger, and the mover has no vote.
        tally = {vote: on_a_stranger[vote] for vote in (1, 0, -1)}
        if mover is not None:
            for fan, value in self.fans[self.colors[mover]].get(position, ()):
                tally[self._vote(fan, 0, step)] -= 1
                tally[self._vote(fan, value, step)] += 1
            if step < 0:
                tally[self._vote(mover, 0, step)] -= 1
        return Votes(sum(tally.values()), tally[1], tally[-1])
