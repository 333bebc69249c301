"""Narrowing the palettes of a blocking coalition by the agents' ideals loses none that blocks."""

from math import inf
from random import Random

import pytest
from support import family, question

from hdgmodel.model.checker import judge
from hdgmodel.model.definitions import blocking, candidates
from hdgmodel.model.outcome import outcome_of
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.solvers.dynamics.partition import Partition


def outcomes(stability):
    random = Random(1)
    for seed in range(1, 25):
        for game in (family("peaked", 12, seed), family("ideals", 9, seed), family("mixed", 8, seed)):
            coalitions = random.randint(1, game.size // 2)
            if fitting_sizes(game):
                yield (
                    question(game, stability),
                    outcome_of(game, Partition.at_random(game, random, coalitions).snapshot()()),
                )


def blocking_palettes(monkeypatch, stability, few_palettes):
    """Returns the judgement of each outcome, and all shapes that were found to block."""
    filled = []

    class Spy(blocking._Judge):
        def willing(self, heads):
            willing = super().willing(heads)
            if willing and any(willing.values()):
                filled.append(heads)
            return willing

    with monkeypatch.context() as patch:
        patch.setattr(blocking, "_Judge", Spy)
        patch.setattr(blocking, "FEW_PALETTES", few_palettes)
        return [judge(asked, outcome) for asked, outcome in outcomes(stability)], filled


@pytest.mark.parametrize("stability", ["core", "strict-core"])
def test_narrowing_changes_no_verdict(monkeypatch, stability):
    assert blocking_palettes(monkeypatch, stability, 0) == blocking_palettes(monkeypatch, stability, inf)


def test_narrowing_too_far_would_be_noticed(monkeypatch):
    own_shares = candidates._own_shares
    monkeypatch.setattr(candidates, "_own_shares", lambda *seat: own_shares(*seat[:2], seat[2] * 9 / 10))
    assert blocking_palettes(monkeypatch, "core", 0) != blocking_palettes(monkeypatch, "core", inf)
