"""No rule of the verifier loses a real partition, and this test would notice if one did."""

import random
import sys
from collections import Counter
from functools import cache
from itertools import product
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

import pytest
from support import family, partitions, question

from hdgmodel import Coalition
from hdgmodel.model.checker import find_deviations, find_problems
from hdgmodel.model.objectives import count_deviators
from hdgmodel.model.outcome import members_of
from hdgmodel.verifier import branch as rules
from hdgmodel.verifier.kinds import cases_of, list_kinds
from hdgmodel.verifier.steps import Rejected

ASKED = [f"{stability}/{moves}" for moves in ("any", "permissible", "feasible") for stability in ("nash", "individual")]
FAULTS = {
    "deviators_weigh_nothing": (" + spare * spread", ""),
    "every_pin_is_charged": ("spare -= not in_chosen[position, index]", "spare -= 1"),
    "deviators_cast_no_veto": ("if not self.spare and kinds.objects.size", "if kinds.objects.size"),
    "remainders_ignore_deviators": ("if self.spare or (members", "if (members"),
    "remainders_ignore_who_sits": (" or (members & (weights != heaviest[:, None])).any()", ""),
}


class Lost(AssertionError):
    """A rule has removed a partition that its branch holds."""


class Seated(NamedTuple):
    heads: tuple
    vetoers: dict
    """For each color that is turned away, the classes of the members who object."""

    @property
    def kind(self):
        return self.heads, tuple(self.vetoers)


def seated(asked, coalition):
    """The vetoes come from the preferences, not from the verifier's table."""
    game, members = asked.game, members_of(asked.game, coalition)
    heads, vetoers = dict(game.heads_of(members.items())), {}
    has_room = asked.moves.value == "any" or coalition.size < game.limits.max_size
    for number, color in enumerate(game.heads):
        if asked.stability == "individual" and has_room and heads.get(color, 0) < game.heads[color]:
            after = heads | {color: heads.get(color, 0) + 1}
            for index in members:
                group = game.classes[index]
                if group.preference.rank(heads, group.color) < group.preference.rank(after, group.color):
                    vetoers.setdefault(number, []).append(index)
    return Seated(tuple(heads.get(color, 0) for color in game.heads), vetoers)


def case_of(asked, outcome):
    nontrivial = sum(coalition.size > 1 for coalition in outcome)
    (case,) = (
        case
        for case in cases_of(asked)
        if case.coalitions[0] <= len(outcome) <= case.coalitions[1]
        and case.nontrivial[0] <= nontrivial <= case.nontrivial[1]
    )
    return case


@cache
def real_partitions():
    """Every partition of some small games, with the table, its case and its own number of deviators."""
    found = []
    for seed in range(1, 85):
        game = family("mixed", 5, seed) if seed % 7 < 4 else family("uniform", 4, seed)
        asked = question(game, ASKED[seed % len(ASKED)])
        names = [entry.name for entry in game.entries for _ in range(entry.agents)]
        distinct = sorted({tuple(sorted(tuple(sorted(part)) for part in parts)) for parts in partitions(names)})
        outcomes = [tuple(Coalition(Counter(part)) for part in parts) for parts in distinct]
        outcomes = [outcome for outcome in outcomes if not find_problems(game, outcome)]
        kinds = list_kinds(asked) if outcomes else None
        for outcome in outcomes:
            coalitions = [seated(asked, coalition) for coalition in outcome]
            found.append((kinds, case_of(asked, outcome), count_deviators(find_deviations(asked, outcome)), coalitions))
    return found


def require_open(branch, chance):
    """A branch with few spare deviators is the nearest to being closed, so it gets more tries."""
    classes = range(len(branch.kinds.game.classes))
    for _ in range(1 if branch.spare > 1 else 4):
        levels = chance.choice([(0, 1), (0, -1), (-1, 1), (-3, -1, 0, 1, 2, 5)])
        weights, modulus = {index: chance.choice(levels) for index in classes}, chance.choice((2, 3, 5))
        for rule, arguments in ((branch.refute_by_weight, ()), (branch.refute_by_remainder, (modulus,))):
            try:
                rule(*arguments, weights)
            except Rejected:
                continue
            raise Lost(f"{rule.__name__} {arguments} {weights} closes {branch.chosen}")


def pruned(branch, coming):
    branch = branch.pruned()
    if not {branch.kinds.row_of[coalition.kind] for coalition in coming} <= set(branch.candidates.tolist()):
        raise Lost(f"prune drops one of {coming}")
    return branch


def walk_down(branch, coalitions, chance):
    """Takes the steps of a forger who knows the partition, and tries to be rid of it after each."""
    coming = chance.sample(coalitions, len(coalitions))
    bars_the_others = chance.random() < 0.6
    while True:
        if bars_the_others:
            for kind in sorted(branch.kinds.row_of.keys() - {coalition.kind for coalition in coming}):
                if branch.kinds.row_of[kind] in branch.candidates:
                    branch, _ = branch.without_and_with(*kind)
        branch = pruned(branch, coming)
        require_open(branch, chance)
        if not coming:
            return
        coalition, position = coming.pop(), len(branch.chosen)
        _, branch = branch.without_and_with(*coalition.kind)
        for color, vetoers in coalition.vetoers.items():
            pins = branch.pinned | {(position, chance.choice(vetoers))}
            branch = next((child for child in branch.by_vetoer(position, color) if child.pinned == pins), None)
            if branch is None:
                raise Lost(f"veto has no branch for {pins}")


def walk_to_every_partition(module):
    chance = random.Random(1)
    for kinds, case, deviators, coalitions in real_partitions():
        walk_down(module.Branch.root(kinds, case, deviators), coalitions, chance)


def test_no_rule_loses_a_real_partition():
    seen = {(min(spare, 1), any(c.vetoers for c in coalitions)) for _, _, spare, coalitions in real_partitions()}
    assert seen == set(product((0, 1), (False, True)))
    walk_to_every_partition(rules)


@pytest.mark.parametrize("name", FAULTS)
def test_a_seeded_fault_loses_a_partition(monkeypatch, name):
    right, wrong = FAULTS[name]
    source = Path(rules.__file__).read_text()
    assert source.count(right) == 1
    faulty = ModuleType(f"{rules.__package__}.{name}")
    faulty.__package__ = rules.__package__
    monkeypatch.setitem(sys.modules, faulty.__name__, faulty)
    exec(source.replace(right, wrong), vars(faulty))
    with pytest.raises(Lost):
        walk_to_every_partition(faulty)
