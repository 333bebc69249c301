"""The facts about a question from which solvers estimate their work. None of them needs anything to be built."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Annotated, Any, TypeVar

from hdgmodel.lowering import Lowered
from hdgmodel.machine.memory import memory_budget
from hdgmodel.model.concepts import NASH, NONE, Block
from hdgmodel.model.moves import Moves
from hdgmodel.model.preference import ClosestOnTraits, ClosestOwnShare, ClosestTo
from hdgmodel.model.values import is_given_by_values, values_of

from ..job import Job
from ..support import Task
from .brevity import is_brief
from .shapes import sizing

FEW_COLORS: Annotated[int, Lowered(1)] = 8
"""With more, a game's shapes are too many unless its agents list them."""
CELLS_PER_SECOND = 10**7
"""The dense table is built at about this rate."""
MOST_SMALL_AGENTS: Annotated[int, Lowered(0)] = 32
MOST_SMALL_CELLS = 20_000
Fact = TypeVar("Fact")


def _has_unreturned_liking(job: Job) -> bool:
    worth = [row.worth for row in values_of(job.game)]
    return any(value > 0 > worth[b].get(a, 0) for a, row in enumerate(worth) for b, value in row.items())


@dataclass
class Profile:
    """A job and its task. Each fact is worked out when a solver first asks for it."""

    job: Job
    task: Task
    known: dict[tuple[object, ...], Any] = field(default_factory=dict)
    """Facts that are slow to find. Related questions share them, since their games have the same classes."""

    def __post_init__(self) -> None:
        self.game = self.job.game
        self.question = self.job.question
        self.agents = self.game.size
        self.colors = len(self.game.heads)

    @property
    def decides(self) -> bool:
        """Whether any one stable outcome answers the task."""
        return self.task in (Task.SOLVE, Task.EXPLAIN)

    @property
    def lists_all(self) -> bool:
        return self.task in (Task.COUNT, Task.ENUMERATE)

    @property
    def needs_stability(self) -> bool:
        return self.question.concepts != (NONE,)

    @cached_property
    def is_small(self) -> bool:
        """Whether the agents are few, their preferences are brief and none of them is the user's own code."""
        if self.agents > MOST_SMALL_AGENTS or not is_brief(self.question):
            return False
        # To check a core, every class may have to look at every palette.
        return not self.question.asks_for(Block) or self.is_given_by_values or self.has_small_table

    @property
    def has_small_table(self) -> bool:
        """Whether it is built in a moment, even if preferences are asked about one shape at a time."""
        return self.shapes_with_blockers * len(self.game.classes) <= MOST_SMALL_CELLS

    @cached_property
    def memory_budget(self) -> int:
        return memory_budget()

    def _shared(self, fact: Callable[[Job], Fact], *depends_on: object) -> Fact:
        key = (fact, *depends_on)
        if key not in self.known:
            self.known[key] = fact(self.job)
        answer: Fact = self.known[key]
        return answer

    def _about_the_table(self, fact: Callable[[Job], Fact]) -> Fact:
        return self._shared(fact, *sizing.outline_of_table(self.job))

    @cached_property
    def shapes(self) -> int:
        return self._about_the_table(sizing.count_shapes)

    @cached_property
    def shapes_with_blockers(self) -> int:
        """The shapes that an encoding lists. For the cores, they include those that only block."""
        if self.question.asks_for(Block) and not self.uses_lists:
            return sizing.count_vectors(self.game, sizing.largest_judged(self.question))
        return self.shapes

    @property
    def shapes_text(self) -> str:
        return f"at most {self.shapes:,} shapes" if self.shapes < sizing.COUNTLESS else "too many shapes to list"

    @property
    def cells(self) -> int:
        """A cell is a class in a shape."""
        return self.shapes * len(self.game.classes)

    @cached_property
    def has_dense_table(self) -> bool:
        return self._about_the_table(sizing.suits_dense_table)

    @cached_property
    def uses_lists(self) -> bool:
        return self._about_the_table(sizing.uses_lists)

    @property
    def has_few_colors(self) -> bool:
        return self.colors <= FEW_COLORS

    @property
    def is_classical(self) -> bool:
        """Whether there are many colors, and short lists of the coalitions that agents accept."""
        return not self.has_few_colors and self.uses_lists

    @property
    def is_crowd(self) -> bool:
        """Whether large classes sit in small coalitions, so that copies of a shape should be counted."""
        return sizing.is_crowd(self.game)

    @property
    def is_peaked(self) -> bool:
        return self.game.preference_kinds == {ClosestOwnShare}

    @property
    def is_on_a_line(self) -> bool:
        """Whether Nash stability is asked of two colors with ideal shares, so that coalitions line up by share."""
        has_ideals = self.game.preference_kinds <= {ClosestOwnShare, ClosestTo}
        return has_ideals and self.colors <= 2 and self.question.concepts == (NASH,)

    @property
    def is_swept(self) -> bool:
        """Whether the sweep along that line can list the stable outcomes."""
        return self.is_on_a_line and self.question.moves is Moves.ANY and not self.is_crowd

    @cached_property
    def is_given_by_values(self) -> bool:
        return is_given_by_values(self.game)

    @property
    def has_unreturned_liking(self) -> bool:
        """Whether, in a game given by values, some agent likes one who dislikes it."""
        return self._shared(_has_unreturned_liking)

    @cached_property
    def wants_one_mix(self) -> bool:
        """Whether all agents have one preference, and that is an ideal mix."""
        preferences = {group.preference for group in self.game.classes}
        return len(preferences) == 1 and self.game.preference_kinds <= {ClosestTo, ClosestOnTraits}
