"""Only the event that says "none" can make a question end in "none"."""

import pytest

import hdgmodel
from hdgmodel.errors import InternalError
from hdgmodel.model.question import Question
from hdgmodel.runtime.answers import Finished, NoneStable
from hdgmodel.runtime.findings import Findings
from hdgmodel.solvers.support import Task


def findings_for(task):
    return Findings(Task(task), Question(hdgmodel.generate("peaked", 4)))


@pytest.mark.parametrize("task", ["solve", "explain", "optimize"])
def test_finishing_is_no_verdict(task):
    findings = findings_for(task)
    with pytest.raises(InternalError, match="without a verdict"):
        findings.absorb("solver", Finished(None))
    assert not findings.is_settled

    findings.absorb("solver", NoneStable())
    assert findings.is_settled and findings.is_none


@pytest.mark.parametrize("task", ["enumerate", "prove", "certify"])
def test_finishing_without_a_product_is_not_none(task):
    findings = findings_for(task)
    findings.absorb("solver", Finished(None))
    assert findings.is_settled and not findings.is_none
