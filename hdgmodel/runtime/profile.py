"""What `auto` and the advice look at in a question, and the numbers at which their choices change."""

from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import combinations
from typing import Annotated

from hdgmodel.lowering import Lowered
from hdgmodel.model.concepts import CORES, NASH
from hdgmodel.model.preference import ClosestOwnShare
from hdgmodel.model.values import is_given_by_values, values_of
from hdgmodel.solvers.exact.sweep.line import obstacle
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.shapes.sizing import (
    COUNTLESS,
    MOST_AGENTS_BY_CLASSES,
    count_shapes,
    count_vectors,
    is_crowd,
    largest_judged,
    suits_dense_table,
    suits_narrowing,
    uses_lists,
)

from .registry import SOLVERS
from .support import Task

TINY_GAME: Annotated[int, Lowered(0)] = 7
"""Listing its 877 partitions takes less time than importing an engine."""
SMALL_GAME: Annotated[int, Lowered(0)] = 14
"""Brute force, with its pruning, still ends within minutes."""
AGENTS_WITHOUT_RELATED: Annotated[int, Lowered(0)] = 20
"""Up to here, no solver is so much faster than another that a related question is worth a process."""
SMALL_FOR_MAXSAT: Annotated[int, Lowered(0)] = 30
"""Above this, MaxSAT no longer proves the fewest deviators before the search does."""
AGENTS_FOR_PROOFS: Annotated[int, Lowered(0)] = 100
"""Above this the search rarely proves the fewest deviators, so local search gets the cores."""
AGENTS_FOR_BOUNDS: Annotated[int, Lowered(0)] = 250
"""Above this, with ideal shares, the search does not even prove that there is a deviator. The sweep does."""
AGENTS_IN_UNARY: Annotated[int, Lowered(0)] = 400
"""PySAT and clingo count agents in unary, in a size that grows with the square."""
AGENTS_PER_SECOND = 8
"""Under constraints, local search gets one second for each 8 agents before an encoding takes its place."""
FEW_COLORS: Annotated[int, Lowered(1)] = 8
"""With more, a game's shapes are too many unless its agents list them."""
SHAPES_THAT_ALWAYS_SUIT: Annotated[int, Lowered(0)] = 5000
SHAPES_PER_PAIR_OF_AGENTS: Annotated[int, Lowered(0)] = 20
"""The assignment formulation grows with the pairs of agents. Below either limit, the shape formulation is smaller."""
SHAPES_FOR_A_RIVAL: Annotated[int, Lowered(0)] = 4000
"""With more, CP-SAT hardly ever beats the search, and only takes a core from it."""
SHAPES_BESIDE_PAIRS: Annotated[int, Lowered(0)] = 70_000
"""Up to this number of shapes, the shape formulation races the one by pairs, whose bounds on costs are weaker."""
AGENTS_FOR_WELFARE_BY_PAIRS = 120
"""The formulation by pairs grows with the triples of agents. With more, it takes gigabytes or many seconds to build."""
SIZE_FOR_SHAPES = 3
"""In coalitions this small, shapes are better than pairs for the cores and the costs."""
CELLS_FOR_OPTIMUM: Annotated[int, Lowered(0)] = 10**5
"""A cell is a class in a shape. With more, an encoding is too slow to count or to optimize."""
CELLS_FOR_ENCODING: Annotated[int, Lowered(0)] = 10**6
"""With more, building an encoding alone takes tens of seconds."""
CELLS_PER_SECOND = 10**7
"""The table of shapes is built at about this rate."""
LISTED_SHAPES_PER_SECOND = 10**5
"""An encoding reads short lists at about this rate."""
CELLS_FOR_SEARCH: Annotated[int, Lowered(0)] = 4 * 10**8
"""The search's tables then take some gigabytes."""
CELLS_FOR_PEAKED_SEARCH: Annotated[int, Lowered(0)] = 2 * 10**9
"""With ideal own shares, only the shapes that can be filled get listed, and those are a small part of all."""


class Speed(IntEnum):
    """The kinds of exact solver, the fastest first. Each reaches games several times as large as the next."""

    SWEEP = 0
    DENSE_TABLE = 1
    OTHER = 2


@dataclass
class Profile:
    """A question's features. Each is worked out when a rule first asks for it."""

    job: Job
    task: Task

    def __post_init__(self) -> None:
        self.game = self.job.game
        self.question = self.job.question
        self.agents = self.game.size
        self.colors = len(self.game.heads)

    def can(self, solver: str) -> bool:
        """Whether the solver has declared this task for this question."""
        return SOLVERS[solver].can(self.task, self.question)

    @cached_property
    def shapes(self) -> int:
        return count_shapes(self.job)

    @property
    def has_a_core(self) -> bool:
        return any(concept in CORES for concept in self.question.concepts)

    @cached_property
    def shapes_with_blockers(self) -> int:
        """The shapes that an encoding lists. For the cores, they include those that only block."""
        lists_palettes = self.has_a_core and not uses_lists(self.job)
        return count_vectors(self.game, largest_judged(self.question)) if lists_palettes else self.shapes

    @property
    def shapes_text(self) -> str:
        return f"at most {self.shapes:,} shapes" if self.shapes < COUNTLESS else "too many shapes to list"

    @property
    def cells(self) -> int:
        return self.shapes * len(self.game.classes)

    @property
    def suits_shapes(self) -> bool:
        """Whether the shape formulation is likely the better of the two."""
        return self.shapes <= max(SHAPES_THAT_ALWAYS_SUIT, SHAPES_PER_PAIR_OF_AGENTS * self.agents**2)

    @cached_property
    def is_classical(self) -> bool:
        """Whether there are many colors, and short lists of the coalitions that agents accept."""
        return self.colors > FEW_COLORS and uses_lists(self.job)

    @property
    def is_peaked(self) -> bool:
        return self.game.preference_kinds == {ClosestOwnShare}

    @property
    def splits_into_cases(self) -> bool:
        """Whether probing and cases leave the engine little to do."""
        return self.is_peaked and self.colors == 2 and self.question.concepts == (NASH,)

    @property
    def suits_search(self) -> bool:
        """Whether the search's table is small enough."""
        if self.is_peaked and self.colors <= FEW_COLORS and self.question.objective is None:
            return self.cells <= CELLS_FOR_PEAKED_SEARCH
        return self.cells <= CELLS_FOR_SEARCH and (self.suits_shapes or self.colors <= FEW_COLORS)

    @property
    def has_compiled_search(self) -> bool:
        """Whether the search that looks at single agents takes this task, and suits the game."""
        is_suited = self.suits_search and not self.is_classical and not is_crowd(self.game)
        return is_suited and self.agents > MOST_AGENTS_BY_CLASSES and self.can("search")

    @cached_property
    def suits_sweep(self) -> bool:
        return self.can("sweep") and not obstacle(self.game) and not is_crowd(self.game)

    @cached_property
    def speed(self) -> Speed:
        """The fastest kind of solver that would prove, in this task, that no outcome is stable."""
        if self.suits_sweep:
            return Speed.SWEEP

        # For envy and the strict core, the encodings need their columns, which only serve to find one outcome.
        finds_one = self.task not in (Task.COUNT, Task.ENUMERATE) and not self.question.counts_deviators
        if self.job.envy or suits_narrowing(self.job):
            return Speed.DENSE_TABLE if finds_one else Speed.OTHER
        if not suits_dense_table(self.job):
            return Speed.OTHER
        has_fast_solver = self.has_compiled_search or is_crowd(self.game)
        return Speed.DENSE_TABLE if has_fast_solver else Speed.OTHER

    @cached_property
    def is_given_by_values(self) -> bool:
        return is_given_by_values(self.game)

    @property
    def shapes_rival_pairs(self) -> bool:
        """Whether a game that is given by values has so few shapes that listing them may pay."""
        return self.shapes_with_blockers <= SHAPES_BESIDE_PAIRS

    @cached_property
    def has_unreturned_liking(self) -> bool:
        """Whether, by values, some agent likes one who dislikes it. Without that, local search mostly ends at once."""
        worth = [row.worth for row in values_of(self.game)]
        return any(worth[a][b] * worth[b][a] < 0 for a, b in combinations(range(self.agents), 2))

    def formulations(self, engine: str) -> list[str]:
        """The engine's encodings that take the question, the better one for the game first."""
        order = ["shape", "assign"] if self.suits_shapes else ["assign", "shape"]
        if self.is_given_by_values and self.task is Task.EXPORT and engine != "cpsat":
            order.append("pairs")  # Users' clauses and rules read the other two, so those stay while they can be built.
        elif self.is_given_by_values:
            is_small = self.game.limits.max_size <= SIZE_FOR_SHAPES and self.shapes_rival_pairs
            prefers_shapes = is_small and (self.has_a_core or self.question.reads_costs)
            order = ["shape", "pairs", "assign"] if prefers_shapes else ["pairs", "shape", "assign"]
        return [f"{engine}-{name}" for name in order if self.can(f"{engine}-{name}")]
