"""The search once more, in numpy, with only the rules that a certificate has.

docs/methods/certificate-rules.md states them.
"""

from collections.abc import Callable, Generator
from typing import Any

import numpy as np

from hdgmodel.errors import NotApplicable
from hdgmodel.model.question import Question

from .node import Node, Reason
from .reasons import Reasoner
from .table import KindTable, cases_of

DEEPEST = 2000


class Walk:
    """Searches depth first, and hands each step of its reasoning to `note`, which may end the search by raising."""

    def __init__(self, table: KindTable, note: Callable[[list[Any]], None]) -> None:
        self.table = table
        self.note = note
        self.reasoner = Reasoner(table)

    def _close(self, reason: Reason) -> None:
        """Notes a `close` or a `divide`, with the classes grouped by their weight."""
        step: list[Any] = ["divide", reason.modulus] if reason.modulus else ["close"]
        levels = set(reason.weights.tolist()) - {0}
        for level in sorted(levels):
            classes = np.flatnonzero(reason.weights == level)
            step.append([level, classes.tolist()])
        self.note(step)

    def _prune(self, node: Node) -> None:
        """Prunes again for as long as that drops over a tenth of the candidates."""
        while len(node.candidates):
            before = len(node.candidates)
            node.prune()
            self.note(["prune"])
            if 10 * len(node.candidates) >= 9 * before:
                break

    def _expand(self, node: Node) -> Generator[Node, None, Node | None]:
        """Notes a node's own steps, and pauses wherever the steps of a child belong. Returns a node that is filled."""
        while True:
            if reason := self.reasoner.shortage(node):
                self._close(reason)
                return None
            if node.is_complete:
                break

            self._prune(node)
            rows, reason = self.reasoner.branches(node)
            for row in rows.tolist():
                heads = self.table.heads[row]
                turned_away = np.flatnonzero(self.table.closed[row])
                self.note(["take", heads.tolist(), turned_away.tolist()])
                yield node.take(row)
            if reason:
                self._close(reason)
                return None

        # Everyone has a seat. It remains to say who casts each veto.
        missing_veto = node.missing_veto()
        if missing_veto is None:
            return node
        self.note(["veto", *missing_veto])
        yield from node.with_each_vetoer(*missing_veto)
        return None

    def first_leaf(self, question: Question, budget: int) -> Node | None:
        """Finds a node whose coalitions seat everyone with at most `budget` deviators. None if that is refuted."""
        for case in cases_of(question):
            # A stack of paused nodes stands in for recursion, which Python would not let go this deep.
            root = Node(self.table, case, budget)
            stack = [self._expand(root)]
            while stack:
                if len(stack) > DEEPEST:
                    raise NotApplicable(f"the refutation would list more than {DEEPEST:,} coalitions one by one")
                try:
                    child = next(stack[-1])
                    stack.append(self._expand(child))
                except StopIteration as ended:
                    leaf: Node | None = ended.value
                    if leaf is not None:
                        return leaf
                    stack.pop()
        return None
