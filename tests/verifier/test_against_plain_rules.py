"""The verifier's table and each of its rules give just what the plain rules give: no more, and no less."""

from functools import cache
from random import Random
from types import SimpleNamespace

import numpy as np
import plain_rules as plain
import pytest
from support import question, with_oracles

from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.verifier.branch import Branch
from hdgmodel.verifier.kinds import CANNOT_LEAVE, CANNOT_SIT, NO_OFFER, Case, Kinds, _split, cases_of, list_kinds
from hdgmodel.verifier.steps import Rejected

SMALL = [(1, 1, 1, 1), (2, 1, 1, 1), (1, 2, 2, 1), (3, 2, 2), (1, 1, 1, 1, 1, 1), (2, 3, 1, 2)]
# These lie just past what 16, 32 and 64 bits hold, as whole numbers, as floats, or times a weight.
LARGE = [
    (2**11 + 1, 2**12 + 3, 1),
    (2**24 + 1, 2, 1),
    (2**24 + 3, 2**25 + 1),
    (3 * 2**32, 2**33 + 1, 1),
    (10**14 + 1,) * 3,
]
SMALL_COALITIONS = [{"max_size": 2}, {"max_size": 3, "min_size": 2}, {"max_size": 3, "max_nontrivial": 2}]
LEVELS = [(0, 1), (0, -1), (-1, 1), (-1, 0, 1), (-3, -2, -1, 0, 1, 2)]
EXTREME = (-(2**31), -(2**30), -1, 0, 1, 2**30, 2**31 - 1)
SIZES = pytest.mark.parametrize("size", ["small", "large"])


@cache
def tables(size):
    asked = plain.questions(1, SMALL) if size == "small" else plain.questions(2, LARGE, SMALL_COALITIONS)
    return [plain.Table(one) for one in asked]


def random_branch(table, chance):
    """Mostly it is on the way to a partition, where the rules are tight. Now and then it takes what does not fit."""
    branch = chance.choice(plain.roots(table, chance.choice((0, 0, 0, 1, 1, 2, 3))))
    for _ in range(chance.randrange(5)):
        fitting = [kind for kind in branch.pruned().candidates or table.kinds if branch.fits(kind)]
        if chance.random() < 0.1:
            fitting = table.kinds
        if fitting:
            _, branch = branch.without_and_with(chance.choice(fitting))
    for position, kind in enumerate(branch.chosen):
        for color in kind.closed:
            if chance.random() < 0.6:
                branch = chance.choice(branch.by_vetoer(position, color))
    kept = min(len(table.kinds), chance.choice((0, 1, 2, 3, 5, 99)))
    return branch._replace(candidates=tuple(chance.sample(table.kinds, kept)))


@cache
def branches(size):
    chance = Random(3)
    return [(table, [random_branch(table, chance) for _ in range(12)]) for table in tables(size)]


def as_branch(kinds, branch):
    chosen = tuple(kinds.row_of[kind.name] for kind in branch.chosen)
    candidates = np.array([kinds.row_of[kind.name] for kind in branch.candidates], int)
    return Branch(kinds, Case(*branch.case), branch.spare, chosen, candidates, branch.pinned)


def contents(branch):
    return branch.case, branch.spare, branch.chosen, branch.candidates.tolist(), branch.pinned


def closes(rule, *arguments):
    try:
        rule(*arguments)
    except Rejected:
        return False
    return True


def places(ranks):
    place_of = {rank: place for place, rank in enumerate(sorted(set(ranks)))}
    return [place_of[rank] for rank in ranks]


@cache
def orders(table):
    """For each class, the order of all its ranks, among the three that lie outside the real ones."""
    outside = [plain.CANNOT_LEAVE, plain.NO_OFFER, plain.CANNOT_SIT]
    return [
        places([*outside, table.alone[i], *(k.stay[i] for k in table.kinds), *(k.offer[i] for k in table.kinds)])
        for i in table.classes
    ]


def require_same_table(asked, table):
    kinds = list_kinds(asked)
    assert sorted(kinds.row_of) == sorted(kind.name for kind in table.kinds)
    assert len(kinds.heads) == len(table.kinds)
    rows = [kinds.row_of[kind.name] for kind in table.kinds]
    for index, order in enumerate(orders(table)):
        ranks = [int(kinds.alone[index]), *kinds.stay[rows, index].tolist(), *kinds.offer[rows, index].tolist()]
        assert places([CANNOT_LEAVE, NO_OFFER, CANNOT_SIT, *ranks]) == order


@SIZES
def test_the_table(size):
    for table in tables(size):
        require_same_table(table.asked, table)


@pytest.mark.parametrize("as_comparison", [False, True])
def test_the_table_of_preferences_that_are_functions(as_comparison):
    for table in tables("small")[:2]:
        hidden = with_oracles(table.game, as_comparison)
        require_same_table(question(hidden, table.asked.stability), table)


@cache
def long_tables():
    """Their head counts, ranks and rows do not fit in a byte."""
    game = plain.random_game(Random(5), (260, 2), {"max_size": 261})
    return [plain.Table(question(game, stability)) for stability in ("nash", "individual")]


def test_the_table_of_large_coalitions():
    for table in long_tables():
        require_same_table(table.asked, table)


def test_the_table_makes_no_offer_to_a_color_of_a_high_number_that_is_turned_away():
    """One kind stands for the whole table. Its only member, of color 0, objects to the other class, of color 299."""
    heads, agents, objects = np.zeros((1, 300), int), np.zeros((2, 300)), np.zeros((1, 300, 2), bool)
    heads[0, 0] = agents[0, 0] = agents[1, 299] = objects[0, 299, 0] = 1
    game, closed = SimpleNamespace(class_colors=(0, 299)), np.zeros((1, 300), bool)
    stay, offer = np.array([[0, CANNOT_SIT]]), np.array([[NO_OFFER, 0]])
    split = _split(Kinds(game, heads, closed, stay, offer, objects, np.zeros(2), agents, {}), 299)
    assert split.offer.tolist() == [[NO_OFFER, NO_OFFER]]


def test_a_branch_keeps_rows_that_need_more_than_16_bits():
    kinds = list_kinds(tables("small")[0].asked)
    kinds = kinds._replace(heads=np.ones((70_000, 1), int), row_of={((1,), ()): 69_999})
    without, with_it = Branch.root(kinds, Case((0, 1), (0, 1), True, False), 0).without_and_with((1,), ())
    assert np.array_equal(without.candidates, np.arange(69_999))
    assert with_it.rows.tolist() == [69_999]


@cache
def tables_for_cases():
    chance = Random(4)
    bounds = [{"max_coalitions": most, "max_nontrivial": pairs} for most in range(1, 8) for pairs in range(4)]
    games = [plain.random_game(chance, (size,), bound) for bound in bounds for size in (1, 3, 4, 5, 6, 7)]
    return [plain.Table(question(game, "nash/feasible")) for game in games]


def test_the_cases():
    for table in tables("small") + tables("large") + tables_for_cases():
        assert cases_of(table.asked) == table.cases()


def test_root_take_and_veto():
    for table, some in branches("small")[1::2]:
        kinds = list_kinds(table.asked)
        case = Case(*table.cases()[0])
        assert contents(Branch.root(kinds, case, 2)) == (case, 2, (), list(range(len(table.kinds))), frozenset())
        for expected, kind in zip(some[:4], table.kinds[::-1]):
            branch = as_branch(kinds, expected)
            children = [contents(as_branch(kinds, child)) for child in expected.without_and_with(kind)]
            assert list(map(contents, branch.without_and_with(*kind.name))) == children
            for position in range(len(expected.chosen) + 2):
                for color in range(len(table.colors) + 1):
                    if position < len(expected.chosen) and color in expected.chosen[position].closed:
                        children = [contents(as_branch(kinds, child)) for child in expected.by_vetoer(position, color)]
                        assert list(map(contents, branch.by_vetoer(position, color))) == children[::-1]
                    else:
                        assert not closes(branch.by_vetoer, position, color)


def with_what_is_kept(tried):
    return [(branch, [kind.name for kind in branch.pruned().candidates]) for branch in tried]


@cache
def prunings(size):
    """Each branch also comes with just enough spare deviators for some candidate, and with one too few."""
    chance = Random(5)
    found = []
    for table, some in branches(size):
        tried = [branch._replace(candidates=tuple(table.kinds)) for branch in some[:5]]
        for branch in some:
            needed = [count for count in branch._replace(spare=10**15).deviators_with().values() if count]
            spare = chance.choice(needed or [0])
            tried += [branch._replace(spare=spare), branch._replace(spare=spare - 1)] if spare else [branch]
        found.append((table, with_what_is_kept(tried)))
    return found


def require_same_prunings(found):
    for table, tried in found:
        kinds = list_kinds(table.asked)
        for branch, kept in tried:
            assert as_branch(kinds, branch).pruned().candidates.tolist() == [kinds.row_of[name] for name in kept]


@SIZES
def test_prune(size):
    require_same_prunings(prunings(size))


@cache
def prunings_by_bounds():
    """So many deviators are spare that only the bounds on the numbers of coalitions drop a candidate."""
    found = []
    for table in tables_for_cases():
        if table.game.size == 7 and fitting_sizes(table.game):
            tried = plain.roots(table, 99)
            tried += [root._replace(chosen=(table.kinds[0],) * 2) for root in tried]
            found.append((table, with_what_is_kept(tried)))
    return found


def test_prune_by_bounds():
    require_same_prunings(prunings_by_bounds())


def some_of_each_verdict(trials):
    """The last entry of a trial says whether it closes the branch. Most do not, and would tell little."""
    return [trial for trial in trials if trial[-1]][:2] + [trial for trial in trials if not trial[-1]][:1]


def by_class(weights):
    return {index: weight for index, weight in enumerate(weights) if weight}


@cache
def weighings(size):
    """Weights that close a branch come with the fewest spare deviators for which they no longer do."""
    chance = Random(6)
    found = []
    for table, some in branches(size):
        tried = []
        for branch in some:
            levels = [*LEVELS, EXTREME, EXTREME]
            weights = [chance.choices(chance.choice(levels), k=len(table.classes)) for _ in range(4)]
            trials = some_of_each_verdict([(branch, one, branch.is_closed_by_weight(one)) for one in weights])
            tried += trials
            _, one, is_closed = trials[0]
            if is_closed and not branch._replace(spare=9).is_closed_by_weight(one):
                spare = next(n for n in range(10) if not branch._replace(spare=n).is_closed_by_weight(one))
                tried += [(branch._replace(spare=spare - 1), one, True), (branch._replace(spare=spare), one, False)]
        found.append((table, tried))
    return found


@SIZES
def test_close(size):
    assert {is_closed for _, tried in weighings(size) for *_, is_closed in tried} == {False, True}
    for table, tried in weighings(size):
        kinds = list_kinds(table.asked)
        for branch, weights, is_closed in tried:
            assert closes(as_branch(kinds, branch).refute_by_weight, by_class(weights)) == is_closed


def test_the_loads_of_many_large_coalitions_add_up_past_64_bits():
    """The table is cut down to one kind of 2^21 agents, since the whole would take too long to build."""
    size, copies = 2**21, 4096
    kinds = list_kinds(question(plain.random_game(Random(1), (size * copies,), {"max_size": 1})))
    kinds = kinds._replace(heads=kinds.heads * size)
    everyone_seated = Branch(kinds, Case((0, copies), (0, copies), True, False), 0, (0,) * copies, np.arange(0))
    for weight in EXTREME:
        assert not closes(everyone_seated.refute_by_weight, {0: weight})
        assert not closes(everyone_seated.refute_by_remainder, 2**31 - 1, {0: weight})


@cache
def divisions(size):
    chance = Random(7)
    found = []
    for table, some in branches(size):
        tried = []
        for branch in some[:7]:
            trials = []
            for modulus in (2, 3, 5, 2**31 - 2, 2**31 - 1):
                # Weights by color never depend on who fills a coalition, so they get to the last test.
                levels = (-1, 0, 1, 2, 3, modulus // 2, modulus // 3, -(2**31))
                of_color = chance.choices(levels, k=len(table.colors))
                weights = [of_color[c] if chance.random() < 0.85 else chance.choice(levels) for c in table.color_of]
                trials.append((branch, modulus, weights, branch.is_closed_by_remainder(modulus, weights)))
            tried += some_of_each_verdict(chance.sample(trials, len(trials)))
        found.append((table, tried))
    return found


@SIZES
def test_divide(size):
    assert {is_closed for _, tried in divisions(size) for *_, is_closed in tried} == {False, True}
    for table, tried in divisions(size):
        kinds = list_kinds(table.asked)
        for branch, modulus, weights, is_closed in tried:
            assert closes(as_branch(kinds, branch).refute_by_remainder, modulus, by_class(weights)) == is_closed
