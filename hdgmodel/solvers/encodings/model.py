"""Defines what an engine must be able to do with a model of any formulation."""

from collections.abc import Callable
from typing import Any, Protocol

from hdgmodel.errors import NotApplicable
from hdgmodel.model.expression import Expression
from hdgmodel.model.outcome import Seating
from hdgmodel.solvers.protocol import Refutation

from .builder import Charge
from .goals import Goal


class Model(Protocol):
    """A model is one job, encoded in one engine and ready to be solved or written out.

    Attributes:
        largest_sum: The largest value that a goal may reach without overflow, or None if the engine has no limit.
    """

    largest_sum: int | None = None

    def visit(self, receive: Callable[[Seating], bool]) -> None:
        """Hands over solutions for as long as `receive` asks for more, or until there is provably no other.

        Args:
            receive: Gets each solution, and returns whether it wants another.
        """

    def charges(self) -> list[Charge]:
        """Adds what it takes to tell the agents' costs. It is called once, before `aim`.

        Returns:
            The charges, in the order in which a goal lists their weights or levels.
        """

    def aim(self, goal: Goal) -> None:
        """Sets what `minimize` makes least. Without this call, that is the number of deviators.

        Args:
            goal: A weight or a level for each charge. A stage with a carry builds on the goal that was set before it.
        """

    def minimize(
        self, receive: Callable[[Seating], None], raise_bound: Callable[[int], None], to_beat: int | None
    ) -> int | None:
        """Makes the goal least, and reports solutions and lower bounds on the way.

        Args:
            receive: Gets solutions. The last one that it gets has the least value.
            raise_bound: Gets lower bounds on the value.
            to_beat: If not None, only values below this one are sought.

        Returns:
            The least value, or None if there is no solution, or none below `to_beat`.
        """

    def text(self, comments: list[str]) -> str:
        """Returns the model in the engine's file format, with each of `comments` as a comment line."""
        ...

    def term(self, name: str, expression: Expression) -> Any:
        """Adds one of the question's terms to the model, and returns what stands for it in the engine's language."""

    def native(self, comments: list[str]) -> Any:
        """Returns the model as the engine's users know it. It is theirs to change."""

    def read(self, solution: Any) -> Seating:
        """Returns the unchecked seating in one of the engine's own solutions.

        Raises:
            InputError: It is plainly no solution of this model. Numbers that make no sense may raise other errors.
        """

    def prove(self, comments: list[str]) -> Refutation | None:
        """Proves that the model has no solution.

        Args:
            comments: Lines for the head of the formula, as in `text`.

        Returns:
            The formula with its proof, or None if there is a solution.

        Raises:
            NotApplicable: The engine does not log its reasoning.
        """
        raise NotApplicable("this engine writes no proofs; sat does")
