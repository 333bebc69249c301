"""The stack stores differences between branches, and loses nothing by that."""

import random

import numpy as np
import pytest
from support import family, question

from hdgmodel.verifier.branch import Branch
from hdgmodel.verifier.kinds import cases_of, list_kinds
from hdgmodel.verifier.stack import Stack


@pytest.mark.parametrize("seed", range(1, 4))
def test_the_stack_gives_back_the_branches_that_a_list_would(seed):
    asked = question(family("uniform", 7, seed).with_bounds(max_coalitions=4, max_nontrivial=2), "individual/feasible")
    kinds, cases, chance = list_kinds(asked), cases_of(asked), random.Random(seed)
    stack, listed = Stack(kinds, cases, 1), [Branch.root(kinds, case, 1) for case in reversed(cases)]
    steps = pins = 0
    while listed:
        assert len(stack) == len(listed)
        branch, steps = listed.pop(), steps + 1
        for field in ("case", "spare", "chosen", "pinned"):
            assert getattr(stack.top, field) == getattr(branch, field)
        assert stack.top.candidates.tolist() == branch.candidates.tolist()
        vetoes, pins = np.argwhere(kinds.closed[branch.rows]).tolist(), pins + len(branch.pinned)
        moves = [branch.without_and_with(*chance.choice(list(kinds.row_of))), [branch.pruned()]]
        moves += [list(branch.by_vetoer(*chance.choice(vetoes)))] if vetoes else []
        closes = steps > 150 or (len(listed) > 6 and chance.random() < 0.5)
        children = [] if closes else chance.choice(moves)
        stack.replace_top(children)
        listed += children
    assert stack.top is None and not stack and pins
