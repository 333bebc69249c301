"""The seat ladder and the columns admit exactly the stable outcomes. Each clause, made wrong, fails that."""

import inspect
from functools import cache
from random import Random

import pytest
from support import count_of, family, least_cost, question, run_here

from hdgmodel.errors import WrongAnswer
from hdgmodel.formats.language.expression_parser import ExpressionReader
from hdgmodel.model.evaluation import objective_of
from hdgmodel.runtime.calls import Call
from hdgmodel.solvers.encodings.asp import model as asp_model
from hdgmodel.solvers.encodings.shape import departures, formulation, seat_ladder
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.shapes import columns
from hdgmodel.solvers.shared.shapes.listing import list_shapes
from hdgmodel.solvers.shared.shapes.rows import rows_of_table
from hdgmodel.solvers.support import Task


@cache
def counted_games():
    """Games with classes of one agent and of several, each with its number of stable partitions."""
    found = []
    for seed in range(90):
        random = Random(seed)
        name, parameters = random.choice(
            [("uniform", {}), ("peaked", {}), ("single-peaked", {"colors": 2, "types": 2})]
        )
        game = family(name, random.randint(5, 7), seed, **parameters)
        found.append((game, count_of("brute-force", game)))
    return found


def is_wrong(solver, game, partitions):
    """Counting has no columns, and solving has."""
    try:
        is_none = run_here(solver, "solve", game, probing=False).is_none
        return is_none != (partitions == 0) or count_of(solver, game, probing=False) != partitions
    except WrongAnswer:
        return True


@pytest.mark.sampled
@pytest.mark.parametrize("solver", ["cpsat-shape", "sat-shape", "asp-shape"])
def test_verdicts_and_counts_are_those_of_brute_force(solver):
    assert 10 < sum(partitions == 0 for _, partitions in counted_games()) < 60
    assert not any(is_wrong(solver, game, partitions) for game, partitions in counted_games())


@pytest.mark.parametrize(
    ("sound", "unsound"),
    [
        ("level = bisect_right(self.ranks, rank)", "level = bisect_right(self.ranks, rank - 1)"),
        ("sits_worse, -self.taken[position])", "sits_worse)"),
        ("forbid(is_open, model.used(position, 2), sits_worse)", "pass"),
        ("forbid(is_open, used, self.two[level])", "pass"),
        ("bisect_right(self.ranks, own_rank)", "bisect_right(self.ranks, own_rank - 1)"),
        ("agents == 1", "agents >= 1"),
    ],
)
def test_a_wrong_clause_of_the_ladder_is_noticed(monkeypatch, sound, unsound):
    source = inspect.getsource(seat_ladder)
    assert source.count(sound) == 1
    edited = dict(vars(seat_ladder))
    exec(source.replace(sound, unsound), edited)
    monkeypatch.setattr(departures, "SeatLadder", edited["SeatLadder"])
    assert any(is_wrong("sat-shape", game, partitions) for game, partitions in counted_games())


@pytest.mark.parametrize(
    ("sound", "unsound"),
    [
        (", not free(T,G,K,P,S) : stay(G,K,S), R < S.", "."),
        ("R < S, copy(K,P,2).", "R < S, copy(K,P,9)."),
        ("two_down_to(T,G,R+1), stay", "two_down_to(T,G,R+99), stay"),
        ("sits_down_to(T,G,S+1)", "sits_down_to(T,G,S)"),
        (":- class(G,_,1), free", ":- class(G,_,_), free"),
    ],
)
def test_a_wrong_rule_of_the_ladder_is_noticed(monkeypatch, sound, unsound):
    text_of = asp_model.program_text
    assert text_of(["shape/ladder.lp"]).count(sound) == 1
    monkeypatch.setattr(asp_model, "program_text", lambda files: text_of(files).replace(sound, unsound))
    assert any(is_wrong("asp-shape", game, partitions) for game, partitions in counted_games())


def test_the_multiples_of_a_palette_share_a_column():
    game = family("peaked", 8)
    table = list_shapes(Job(question(game)))
    rows, pooled = columns.pool_in_columns(game, rows_of_table(table), columns.tempted_members(table))
    heads = [[rows[position].heads for position in column.positions] for column in pooled]
    assert [((0, 1),), ((0, 2),), ((0, 3),), ((0, 4),)] in heads


def test_a_column_needs_the_seats_of_those_whom_their_own_row_tempts(monkeypatch):
    monkeypatch.setattr(formulation, "tempted_members", lambda table: [set()] * len(table))
    assert any(is_wrong("sat-shape", game, partitions) for game, partitions in counted_games())


@pytest.mark.parametrize("solver", ["cpsat-shape", "sat-shape", "asp-shape"])
def test_objectives_see_through_columns(solver):
    def best(name, game, sign):
        asked = question(game).with_objective(objective_of(ExpressionReader(game).read("coalitions()"), sign))
        return Call(Job(asked, probing=False), name).findings_here(Task.OPTIMIZE).best.value

    for game in [game for game, partitions in counted_games() if partitions > 1][:8]:
        assert best(solver, game, 1) == best("brute-force", game, 1)
        assert best(solver, game, -1) == best("brute-force", game, -1)
        for stability in ("nash", "nash/feasible"):
            bounded = game.with_bounds(min_size=2)
            cheapest = least_cost("brute-force", bounded, stability, "total-cost")
            assert least_cost(solver, bounded, stability, "total-cost", probing=False) == cheapest
