"""Writes down the steps of the search in numpy, as a certificate."""

import json
from typing import Any

from hdgmodel.errors import NotApplicable
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.solvers.job import Job

from .table import table_of
from .walk import Walk

FORMAT = "hdg-certificate/1"
MOST_BYTES = 250 * 2**20


class _Writer:
    def __init__(self, job: Job) -> None:
        self.job = job
        self.lines: list[str] = []
        self.written = 0

    def write(self, step: list[Any]) -> None:
        self.lines.append(json.dumps(step, separators=(",", ":")))
        self.written += len(self.lines[-1]) + 1
        if self.written > MOST_BYTES:
            raise NotApplicable(f"the certificate would be larger than {MOST_BYTES // 2**20} MB")
        if len(self.lines) % 512 == 0:
            self.job.progress(f"{len(self.lines):,} steps of the certificate")


def certificate_for(job: Job, deviators: int) -> str | None:
    """The proof that no partition within the bounds has fewer deviators than `deviators`. None if one has."""
    question = job.question
    header = {
        "format": FORMAT,
        "stability": question.stability,
        "moves": question.moves.value,
        "bounds": job.game.bounds.to_dict(),
        "deviators": deviators,
    }
    lines = [json.dumps(header)]

    # If no partition meets the bounds, the header alone is the proof.
    if fitting_sizes(job.game):
        table = table_of(job)
        writer = _Writer(job)
        job.built(shapes=len(table.heads))
        leaf = Walk(table, writer.write).first_leaf(question, budget=deviators - 1)
        if leaf is not None:
            return None
        lines += writer.lines
    return "\n".join(lines) + "\n"
