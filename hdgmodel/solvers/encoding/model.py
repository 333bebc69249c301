"""What an engine does with a model of either formulation."""

from collections.abc import Callable
from typing import Protocol

from hdgmodel.errors import NotApplicable
from hdgmodel.model.outcome import Seating

from ..protocol import Refutation
from .builder import Charge
from .goals import Goal


class Model(Protocol):
    largest_sum: int | None = None
    """That a goal may reach without overflow. None if the engine has no limit."""

    def visit(self, receive: Callable[[Seating], bool]) -> None:
        """Hands over solutions for as long as `receive` asks for more, or until there is provably no other."""

    def charges(self) -> list[Charge]:
        """Adds what it takes to tell the agents' costs. It is called once, before `aim`."""

    def aim(self, goal: Goal) -> None:
        """Sets what `minimize` makes least. Without this, it is the number of deviators."""

    def minimize(
        self, receive: Callable[[Seating], None], raise_bound: Callable[[int], None], to_beat: int | None
    ) -> int | None:
        """Hands over solutions and lower bounds. Returns the least value, or None if none is below `to_beat`.

        The last solution that it hands over has the least value.
        """

    def text(self, comments: list[str]) -> str: ...

    def prove(self, comments: list[str]) -> Refutation | None:
        """Only an engine that logs its reasoning has this."""
        raise NotApplicable("this engine writes no proofs; sat does")
