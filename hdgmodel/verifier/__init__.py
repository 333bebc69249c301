"""The verifier of certificates: the one part that a certified "none" has to trust, beside the model.

It takes ranks from the preferences themselves, and nothing from the solvers. docs/certificates.md proves each rule.
"""

from collections.abc import Iterable

from hdgmodel.model.question import Question
from hdgmodel.model.sizes import fitting_sizes

from .branch import Branch
from .kinds import cases_of, list_kinds
from .steps import Close, Divide, Prune, Rejected, Step, Take, Veto

MOST_OPEN_BRANCHES = 5000


def check_steps(question: Question, deviators: int, steps: Iterable[tuple[int, Step]]) -> None:
    """Raises `Rejected` unless the steps prove that every partition within the bounds has at least so many deviators.

    Each step comes with its line in the file.
    """
    # Every partition with fewer deviators belongs to one of the open branches.
    branches: list[Branch] = []
    if fitting_sizes(question.game):
        kinds = list_kinds(question)
        branches = [Branch.root(kinds, case, deviators - 1) for case in reversed(cases_of(question))]
    for line, step in steps:
        try:
            if not branches:
                raise Rejected("no branch is open any more")
            branch = branches.pop()
            match step:
                case Take():
                    branches += branch.without_and_with(step.heads, step.closed)
                case Prune():
                    branches.append(branch.pruned())
                case Veto():
                    branches += reversed(branch.by_vetoer(step.coalition, step.color))
                case Close():
                    branch.refute_by_weight(step.weights)
                case Divide():
                    branch.refute_by_remainder(step.modulus, step.weights)
            if len(branches) > MOST_OPEN_BRANCHES:
                raise Rejected(f"more than {MOST_OPEN_BRANCHES:,} branches are open")
        except Rejected as fault:
            raise Rejected(f"line {line}: {fault}") from None
    if branches:
        raise Rejected(f"the file ends while {len(branches):,} of its branches are still open")
