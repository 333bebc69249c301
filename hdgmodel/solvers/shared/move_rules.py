"""What the bounds allow a deviation to do, under each kind of moves. Solvers ask this, and name no kind of moves.

The checker, brute force, the finder and the verifier state it for themselves, so that they can catch a fault here.
"""

from typing import NamedTuple

from hdgmodel.model.game import Bounds
from hdgmodel.model.moves import Moves
from hdgmodel.model.question import Question


class MoveRules(NamedTuple):
    """Each number is trivial where the kind of moves ignores the bound behind it."""

    agents: int
    least_size: int
    most_size: int
    """A coalition that is joined or formed then has a size from `least_size` to `most_size`."""
    least_left: int
    """Those who are left behind by a move, if any, are at least this many."""
    most_coalitions: int
    most_nontrivial: int
    """After a move there are at most this many coalitions, and this many of two or more."""

    @classmethod
    def of(cls, question: Question) -> "MoveRules":
        game = question.game
        unbounded = Bounds().limits_for(game.size)
        for_target = unbounded if question.moves is Moves.ANY else game.limits
        for_source = game.limits if question.moves is Moves.FEASIBLE else unbounded

        # Only a move to or from being alone can raise a number of coalitions, and a min_size above 1 rules out both.
        for_numbers = for_source if for_source.min_size == 1 else unbounded
        return cls(
            agents=game.size,
            least_size=for_target.min_size,
            most_size=for_target.max_size,
            least_left=for_source.min_size,
            most_coalitions=for_numbers.max_coalitions,
            most_nontrivial=for_numbers.max_nontrivial,
        )

    def may_form(self, size: int) -> bool:
        """Tells whether a deviation may lead to a coalition of this size. Size 1 is leaving to be alone."""
        return self.least_size <= size <= self.most_size

    def may_leave(self, size: int) -> bool:
        """Tells whether an agent may move out of a coalition of this size."""
        return not 0 < size - 1 < self.least_left

    @property
    def minds_coalitions(self) -> bool:
        """Tells whether the number of coalitions can keep an agent from leaving to be alone."""
        return self.most_coalitions < self.agents

    @property
    def minds_nontrivial(self) -> bool:
        """Tells whether the number of coalitions of two or more can keep an agent from joining one who is alone."""
        return self.most_nontrivial < self.agents // 2

    @property
    def minds_numbers(self) -> bool:
        """Tells whether a move depends on other coalitions than the two that it changes."""
        return self.minds_coalitions or self.minds_nontrivial

    @property
    def may_always_be_alone(self) -> bool:
        """Tells whether no bound ever keeps an agent from leaving to be alone."""
        return self.may_form(1) and not self.minds_coalitions
