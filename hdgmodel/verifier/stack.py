"""The open branches, in memory that does not grow with their number times the size of the table."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from .branch import Branch
from .kinds import MOST_CELLS, Array, Case, Kinds
from .steps import Rejected

MOST_OPEN_BRANCHES = 5000
TOO_MANY_OPEN = f"more than {MOST_OPEN_BRANCHES:,} branches are open"


class _Difference(NamedTuple):
    """What turns a waiting branch into the one below it."""

    case: Case
    chosen: int
    """The length of its chosen kinds. A branch only adds to the chosen kinds of those below it."""
    candidates: Array
    """The rows that are candidates in just one of the two branches."""
    pinned: frozenset[tuple[int, int]]
    """The pins that just one of the two branches has."""


class Stack:
    """Only the two highest branches are held whole. A dropped candidate never comes back, so differences are small."""

    def __init__(self, kinds: Kinds, cases: list[Case], spare: int) -> None:
        self._kinds, self._spare = kinds, spare
        self._most_chosen = MOST_CELLS // len(kinds.game.classes)
        self._differences: list[_Difference] = []
        # The highest branch that waits, or a stand-in at the bottom.
        self._case = cases[0]
        self._chosen: tuple[int, ...] = ()
        self._is_candidate = np.zeros(len(kinds.heads), bool)
        self._pinned: frozenset[tuple[int, int]] = frozenset()
        self.top: Branch | None = None
        self.replace_top(Branch.root(kinds, case, spare) for case in reversed(cases))

    def __len__(self) -> int:
        return len(self._differences) + (self.top is not None)

    def replace_top(self, branches: Iterable[Branch]) -> None:
        """Puts these branches in the place of the top one. The last of them comes on top."""
        top = None
        for branch in branches:
            if top is not None:
                self._push(top)
            top = branch
        if top is not None and len(top.chosen) > self._most_chosen:
            raise Rejected(f"more than {self._most_chosen:,} coalitions are chosen, the most for so many classes")
        self.top = self._pop() if top is None and self._differences else top

    def _push(self, branch: Branch) -> None:
        if len(self._differences) + 2 > MOST_OPEN_BRANCHES:
            raise Rejected(TOO_MANY_OPEN)
        is_candidate = np.zeros(len(self._is_candidate), bool)
        is_candidate[branch.candidates] = True
        (flipped,) = (is_candidate ^ self._is_candidate).nonzero()
        self._differences.append(_Difference(self._case, len(self._chosen), flipped, branch.pinned ^ self._pinned))
        self._case, self._chosen, self._pinned = branch.case, branch.chosen, branch.pinned
        self._is_candidate = is_candidate

    def _pop(self) -> Branch:
        (candidates,) = self._is_candidate.nonzero()
        branch = Branch(self._kinds, self._case, self._spare, self._chosen, candidates, self._pinned)
        below = self._differences.pop()
        self._case, self._chosen, self._pinned = below.case, self._chosen[: below.chosen], self._pinned ^ below.pinned
        self._is_candidate[below.candidates] ^= True
        return branch
