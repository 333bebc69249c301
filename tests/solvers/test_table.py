"""The table of an own-color game is the same from the grid as from all head counts."""

import random
import tracemalloc
from itertools import product

import numpy as np
import pytest
from support import family

from hdgmodel.errors import NotApplicable
from hdgmodel.model.concepts import INDIVIDUAL, NASH
from hdgmodel.model.condition import ALONE, And, Comparison, Not, Or
from hdgmodel.model.game import Bounds, Entry, Game
from hdgmodel.model.moves import Moves
from hdgmodel.model.objectives import DEVIATORS
from hdgmodel.model.oracle import Oracle
from hdgmodel.model.palette import OWN, share_of
from hdgmodel.model.preference import ClosestOwnShare, ClosestTo, Ranking
from hdgmodel.model.question import Question
from hdgmodel.solvers.exact.search.cases import cases_of
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.shapes import listing, own_color
from hdgmodel.solvers.shared.shapes.listing import list_shapes
from hdgmodel.solvers.shared.shapes.own_color import OwnColorGrid, suits_grid

BOUNDS = [{}, {"max_size": 3}, {"min_size": 2}, {"min_size": 2, "max_size": 4}, {"max_coalitions": 3}]
BOUNDS += [{"max_nontrivial": 1}, {"max_size": 1}, {"min_size": 5, "max_size": 5}]


def own_color_preference(rng, color):
    def share():
        size = rng.randint(1, 6)
        return share_of(rng.randint(1, size), size)

    def test():
        count, size = share()
        return Comparison("share", ((rng.choice([OWN, color]), size),), rng.choice(["<", ">=", "==", "!="]), count)

    conditions = [test(), Not(test()), And((test(), test())), Or((test(), ALONE))]
    return rng.choice(
        [
            ClosestOwnShare(share()),
            ClosestOwnShare(share()),
            ClosestTo(((color, 1),)),
            Ranking({}, rng.choice([OWN, color]), {share(): tier for tier in range(6)}, (), rng.randint(0, 6)),
            Ranking({((color, 1),): 2}, None, {}, tuple(enumerate(rng.sample(conditions, 3))), 3),
            Ranking({}, OWN, {share(): 0}, ((1, test()),), 40_000),
        ]
    )


def own_color_game(seed):
    rng = random.Random(seed)
    colors = tuple("dbeac"[: rng.randint(3, 5)])
    owners = [*colors, *rng.choices(colors, k=3)]
    rng.shuffle(owners)
    entries = (
        Entry(f"e{i}", color, own_color_preference(rng, color), rng.randint(1, 2)) for i, color in enumerate(owners)
    )
    return Game(colors, tuple(entries), bounds=Bounds(**BOUNDS[seed % len(BOUNDS)]))


def assert_same(table, expected):
    for name in ("heads", "stay", "join", "alone", "most", "closed"):
        np.testing.assert_array_equal(getattr(table, name), getattr(expected, name), name, strict=True)
    for color, total in enumerate(table.game.heads.values()):
        rows = np.flatnonzero(table.heads[:, color] < total)
        np.testing.assert_array_equal(table.objectors(rows, color), expected.objectors(rows, color))


def tables_of(job):
    return [list_shapes(job), list_shapes(job, any_seat=True), *(case.table for case in cases_of(job))]


@pytest.mark.sampled
@pytest.mark.parametrize("seed", range(len(BOUNDS)))
def test_the_grid_gives_the_table_of_all_head_counts(monkeypatch, seed):
    game = own_color_game(seed)
    assert suits_grid(game)
    monkeypatch.setattr(own_color, "CELLS_PER_BLOCK", 500)
    monkeypatch.setattr(listing, "uses_lists", lambda job: False)
    purposes = [(None, ()), (None, (0, 2)), (DEVIATORS, ())]
    for concept, moves, (objective, excused) in product((NASH, INDIVIDUAL), Moves, purposes):
        job = Job(Question(game, (concept,), moves, objective), excused=frozenset(excused))
        with monkeypatch.context() as patch:
            patch.setattr(listing, "suits_grid", lambda game: False)
            expected = tables_of(job)
        for table, other in zip(tables_of(job), expected, strict=True):
            assert_same(table, other)
        assert OwnColorGrid(job).count_shapes() == len(expected[0])


@pytest.mark.parametrize(
    "preference",
    [
        ClosestTo((("a", 1), ("b", 1))),
        ClosestTo((("b", 1),)),
        Ranking({(("a", 1), ("b", 1)): 0}, None, {}, (), 1),
        Ranking({}, "b", {(1, 2): 0}, (), 1),
        Ranking({}, None, {}, ((0, Not(Comparison("has", (("c", 1),), ">=", 1))),), 1),
        Oracle.from_key(lambda shares: 0),
    ],
)
def test_one_agent_who_sees_other_colors_rules_out_the_grid(preference):
    entries = [Entry(color, color, ClosestOwnShare((1, 2)), 2) for color in "abc"]
    assert not suits_grid(Game(tuple("abc"), (*entries, Entry("x", "a", preference, 1))))


@pytest.mark.parametrize(("name", "size", "colors"), [("peaked", 48, 6), ("peaked", 90, 3), ("ideals", 40, 4)])
def test_the_memory_asked_for_covers_the_memory_used(monkeypatch, name, size, colors):
    job, asked = Job(Question(family(name, size, colors=colors))), []
    for module in (listing, own_color):
        monkeypatch.setattr(module, "require_memory", lambda needed, *_: asked.append(needed))
    tracemalloc.start()
    try:
        list_shapes(job)
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert peak <= max(asked) <= 4 * peak


def test_too_many_shapes_are_refused_before_they_are_listed():
    with pytest.raises(NotApplicable, match="the table of shapes would need"):
        list_shapes(Job(Question(family("peaked", 200, colors=20))))
