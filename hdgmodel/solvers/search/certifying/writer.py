"""The search once more, in numpy, with only the rules that a certificate has. docs/certificates.md states them."""

import json
from collections.abc import Iterator
from typing import Any

import numpy as np

from hdgmodel.errors import NotApplicable
from hdgmodel.model.sizes import fitting_sizes

from ...job import Job
from .node import Node, Reason
from .reasons import Reasoner
from .table import Table, regimes_of, table_of

FORMAT = "hdg-certificate/1"
MOST_BYTES = 250 * 2**20
DEEPEST = 2000


class _Outcome(Exception):
    """A node has a partition with so few deviators."""


class _Writer:
    def __init__(self, job: Job, table: Table) -> None:
        self.job, self.table, self.reasoner = job, table, Reasoner(table)
        self.lines: list[str] = []
        self.written = 0

    def write(self, *step: Any) -> None:
        self.lines.append(json.dumps(step, separators=(",", ":")))
        self.written += len(self.lines[-1]) + 1
        if self.written > MOST_BYTES:
            raise NotApplicable(f"the certificate would be larger than {MOST_BYTES // 2**20} MB")
        if len(self.lines) % 512 == 0:
            self.job.progress(f"{len(self.lines):,} steps of the certificate")

    def close(self, reason: Reason) -> None:
        levels = sorted(set(reason.weights.tolist()) - {0})
        groups = [[level, np.flatnonzero(reason.weights == level).tolist()] for level in levels]
        self.write(*(["divide", reason.modulus] if reason.modulus else ["close"]), *groups)

    def expand(self, node: Node) -> Iterator[Node]:
        """Writes a node's own steps, and pauses wherever the steps of a child belong."""
        while True:
            if reason := self.reasoner.shortage(node):
                return self.close(reason)
            if node.is_complete:
                break
            before = 2 * len(node.candidates) + 1
            while 0 < 10 * len(node.candidates) < 9 * before:
                before = len(node.candidates)
                node.prune()
                self.write("prune")
            rows, reason = self.reasoner.branches(node)
            for row in rows.tolist():
                self.write("take", self.table.heads[row].tolist(), np.flatnonzero(self.table.closed[row]).tolist())
                yield node.take(row)
            if reason:
                return self.close(reason)
        if (unguarded := node.unguarded()) is None:
            raise _Outcome
        self.write("veto", *unguarded)
        yield from node.with_each_vetoer(*unguarded)

    def refute(self, root: Node) -> None:
        stack = [self.expand(root)]
        while stack:
            if len(stack) > DEEPEST:
                raise NotApplicable(f"the refutation would list more than {DEEPEST:,} coalitions one by one")
            if (child := next(stack[-1], None)) is None:
                stack.pop()
            else:
                stack.append(self.expand(child))


def certificate_for(job: Job, deviators: int) -> str | None:
    """The proof that every partition within the bounds has at least so many deviators; None if one has fewer."""
    question = job.question
    header = {"format": FORMAT, "stability": question.stability, "moves": question.moves.value}
    lines = [json.dumps(header | {"bounds": job.game.bounds.to_dict(), "deviators": deviators})]
    if fitting_sizes(job.game):
        writer = _Writer(job, table_of(job))
        job.built(shapes=len(writer.table.heads))
        try:
            for regime in regimes_of(question):
                writer.refute(Node(writer.table, regime, deviators - 1))
        except _Outcome:
            return None
        lines += writer.lines
    return "\n".join(lines) + "\n"
