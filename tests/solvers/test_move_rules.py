"""The rules that solvers ask allow the very moves that the definitions do."""

from itertools import permutations, product

import pytest
from support import family, partitions

from hdgmodel.model.moves import MOVES
from hdgmodel.model.question import Question
from hdgmodel.solvers.shared.move_rules import MoveRules

AGENTS = 6
SIZES = {tuple(sorted(map(len, partition))) for partition in partitions(list(range(AGENTS)))}


def numbers(sizes):
    return sum(size > 0 for size in sizes), sum(size > 1 for size in sizes)


@pytest.mark.parametrize("moves", MOVES)
def test_each_move_from_each_partition_within_each_set_of_bounds(moves):
    game = family("peaked", AGENTS)
    for least, most, coalitions, nontrivial in product((1, 2, 3), (3, 4, 6), (2, 3, 6), (0, 1, 2, 3)):
        bounded = game.with_bounds(min_size=least, max_size=most, max_coalitions=coalitions, max_nontrivial=nontrivial)
        rules = MoveRules.of(Question.of(bounded, "nash", moves))

        def fits(sizes, least=least, most=most, bounds=(coalitions, nontrivial)):
            has_room = all(number <= bound for number, bound in zip(numbers(sizes), bounds))
            return has_room and all(least <= size <= most for size in sizes if size)

        for before in filter(fits, SIZES):
            for source, target in permutations(range(len(before) + 1), 2):
                if source == len(before):
                    continue
                after = [*before, 0]
                after[source] -= 1
                after[target] += 1
                expected = {"any": True, "permissible": least <= after[target] <= most, "feasible": fits(after)}
                has_room = numbers(after)[0] <= rules.most_coalitions and numbers(after)[1] <= rules.most_nontrivial
                allowed = rules.may_form(after[target]) and rules.may_leave(before[source]) and has_room
                assert allowed == expected[moves], (bounded.bounds, before, after)
