"""The search once more, in numpy, with only the rules that a certificate has. docs/certificates.md states them."""

from collections.abc import Callable, Generator
from typing import Any

import numpy as np

from hdgmodel.errors import NotApplicable
from hdgmodel.model.question import Question

from .node import Node, Reason
from .reasons import Reasoner
from .table import Table, regimes_of

DEEPEST = 2000


class Walk:
    """Searches depth first, and hands each step of its reasoning to `note`, which may end the search by raising."""

    def __init__(self, table: Table, note: Callable[[list[Any]], None]) -> None:
        self.table, self.note, self.reasoner = table, note, Reasoner(table)

    def _close(self, reason: Reason) -> None:
        levels = sorted(set(reason.weights.tolist()) - {0})
        groups = [[level, np.flatnonzero(reason.weights == level).tolist()] for level in levels]
        self.note([*(["divide", reason.modulus] if reason.modulus else ["close"]), *groups])

    def _expand(self, node: Node) -> Generator[Node, None, Node | None]:
        """Notes a node's own steps, and pauses wherever the steps of a child belong. Returns a node that is filled."""
        while True:
            if reason := self.reasoner.shortage(node):
                self._close(reason)
                return None
            if node.is_complete:
                break
            before = 2 * len(node.candidates) + 1
            while 0 < 10 * len(node.candidates) < 9 * before:
                before = len(node.candidates)
                node.prune()
                self.note(["prune"])
            rows, reason = self.reasoner.branches(node)
            for row in rows.tolist():
                self.note(["take", self.table.heads[row].tolist(), np.flatnonzero(self.table.closed[row]).tolist()])
                yield node.take(row)
            if reason:
                self._close(reason)
                return None
        if (unguarded := node.unguarded()) is None:
            return node
        self.note(["veto", *unguarded])
        yield from node.with_each_vetoer(*unguarded)
        return None

    def first_leaf(self, question: Question, budget: int) -> Node | None:
        """Finds a node whose coalitions seat everyone with at most so many deviators. None if that is refuted."""
        for regime in regimes_of(question):
            stack = [self._expand(Node(self.table, regime, budget))]
            while stack:
                if len(stack) > DEEPEST:
                    raise NotApplicable(f"the refutation would list more than {DEEPEST:,} coalitions one by one")
                try:
                    stack.append(self._expand(next(stack[-1])))
                except StopIteration as ended:
                    leaf: Node | None = ended.value
                    if leaf is not None:
                        return leaf
                    stack.pop()
        return None
