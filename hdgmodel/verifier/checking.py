"""The verifier of certificates: the one part that a certified "none" has to trust, beside the model.

It takes ranks from the preferences themselves, and nothing from the solvers. docs/methods/certificate-rules.md
proves each rule.
"""

from collections.abc import Iterable

from hdgmodel.model.question import Question
from hdgmodel.model.sizes import fitting_sizes

from .kinds import cases_of, list_kinds, require_concept
from .stack import MOST_OPEN_BRANCHES, TOO_MANY_OPEN, Stack
from .steps import Close, Divide, Prune, Rejected, Step, Take, Veto

NONE_OPEN = "no branch is open any more"


def check_outline(question: Question, steps: Iterable[tuple[int, Step]]) -> None:
    """Reads every step, and raises `Rejected` if counting the branches is enough for that. It needs no table.

    This only saves work: `check_steps` rejects the same files.
    """
    fault = None
    # A veto leaves one branch or more, so from the first veto on this is a lower bound.
    branches, is_exact = len(cases_of(question)) if fitting_sizes(question.game) else 0, True
    for line, step in steps:
        if fault:
            continue  # A damaged line further down is reported first.
        if is_exact and not branches:
            fault = f"line {line}: {NONE_OPEN}"
        elif isinstance(step, Take):
            branches += 1
            if branches > MOST_OPEN_BRANCHES:
                fault = f"line {line}: {TOO_MANY_OPEN}"
        elif isinstance(step, Veto):
            is_exact = False
        elif not isinstance(step, Prune):
            branches -= 1
    if fitting_sizes(question.game):
        require_concept(question)
    if fault:
        raise Rejected(fault)
    if branches > 0:
        raise _unfinished(f"{'' if is_exact else 'at least '}{branches:,}")


def _unfinished(branches: str) -> Rejected:
    return Rejected(f"the file ends while {branches} of its branches are still open")


def check_steps(question: Question, deviators: int, steps: Iterable[tuple[int, Step]]) -> None:
    """Raises `Rejected` unless the steps prove that no partition within the bounds has fewer than `deviators`.

    Each step comes with its line in the file.
    """
    # Every partition with fewer deviators belongs to one of the open branches.
    branches = Stack(list_kinds(question), cases_of(question), deviators - 1) if fitting_sizes(question.game) else None
    for line, step in steps:
        try:
            if branches is None or (branch := branches.top) is None:
                raise Rejected(NONE_OPEN)
            match step:
                case Take():
                    branches.replace_top(branch.without_and_with(step.heads, step.closed))
                case Prune():
                    branches.replace_top([branch.pruned()])
                case Veto():
                    branches.replace_top(branch.by_vetoer(step.coalition, step.color))
                case Close():
                    branch.refute_by_weight(step.weights)
                    branches.replace_top([])
                case Divide():
                    branch.refute_by_remainder(step.modulus, step.weights)
                    branches.replace_top([])
        except Rejected as fault:
            raise Rejected(f"line {line}: {fault}") from None
    if branches:
        raise _unfinished(f"{len(branches):,}")
