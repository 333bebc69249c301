"""What an answer rests on. Two answers confirm each other only if they rest on nothing in common."""

from hdgmodel.model.concepts import INDIVIDUAL, NASH, Block, Envy
from hdgmodel.model.question import Question
from hdgmodel.runtime.findings import Findings
from hdgmodel.runtime.registry import BUILT_IN

SHAPE_ENCODINGS = frozenset(name for name in BUILT_IN if name.endswith("-shape"))

# No solver's name can hold a space, so neither of these is taken for one.
PROBING_ALONE = "probing alone"
AFTER_PROBING = " after probing"


def can_be_probed(solver: str, question: Question) -> bool:
    has_rules = question.asks_for(Block, Envy) or NASH in question.concepts or INDIVIDUAL in question.concepts
    return solver in SHAPE_ENCODINGS and has_rules and not question.counts_deviators


def grounds_of(findings: Findings, probing: bool) -> frozenset[str]:
    """The solvers behind an answer. A probed encoding is not the unprobed one, and all encodings share probing."""
    grounds = set()
    for solver in findings.contributors:
        is_probed = probing and can_be_probed(solver, findings.question)
        grounds.add(solver + AFTER_PROBING if is_probed else solver)
        report = findings.probed.get(solver)
        if probing and report and report.shapes_after == 0:
            grounds.add(PROBING_ALONE)
    return frozenset(grounds)


def solvers_among(grounds: frozenset[str]) -> set[str]:
    return {ground.removesuffix(AFTER_PROBING) for ground in grounds - {PROBING_ALONE}}
