"""The shape formulation of CP-SAT and PySAT takes every condition on a move."""

from random import Random

import pytest
from solving_outside import solver_output
from support import (
    MOVE_CASES,
    count_of,
    dealt,
    examples,
    exists,
    family,
    fewest_deviators,
    least_cost,
    random_move,
    seatings,
)

import hdgmodel
from hdgmodel import Game, NotApplicable
from hdgmodel.tasks.model_files import decode_files

SHAPES = ["cpsat-shape", "sat-shape"]
NAMES = ["majority-in", "majority-out", "separate-majorities", "joint-majority"]
BOUNDS = {"min_size": (1, 3), "max_size": (2, 4), "max_coalitions": (2, 4), "max_nontrivial": (1, 2)}


def random_question(seed):
    """A small game, with a condition that is sometimes combined with another concept, and a kind of moves."""
    random = Random(seed)
    if seed % 3:
        game = family("mixed", random.randint(5, 6), seed)
    else:  # Large classes, so that shapes have several copies, and a leaver has equals.
        colors = ["red", "red", "blue", "blue"][random.randint(0, 1) : random.randint(3, 4)]
        agents = [
            {"color": color, "count": 7 // len(colors) + (place == 0), "preference": {"closest_to": {"own": ideal}}}
            for place, (color, ideal) in enumerate(zip(colors, random.sample(["0", "1/3", "1/2", "2/3", "1"], 4)))
        ]
        game = Game.from_dict({"agents": agents})
    if random.random() < 0.5:
        bound = random.choice(list(BOUNDS))
        game = game.with_bounds(**{bound: random.randint(*BOUNDS[bound])})
    if random.random() < 0.2:
        game = game.with_constraints(random.choice(["coalitions() >= 2", "every(size != 2)"]))
    concepts = [random.choice(NAMES) if random.random() < 0.25 else random_move(random)]
    if random.random() < 0.25:
        concepts.append(random.choice(["core", "swap", "envy-free", "individual", random_move(random)]))
    return game, f"{','.join(concepts)}/{random.choice(['any', 'permissible', 'feasible'])}"


@pytest.mark.parametrize("solver", SHAPES)
def test_outcomes_and_fewest_deviators_are_those_of_brute_force(solver):
    for seed in range(SHAPES.index(solver), examples(160), 2):
        game, stability = random_question(seed)
        stable = seatings("brute-force", game, stability)
        assert seatings(solver, game, stability) == stable, (seed, stability)
        assert exists(solver, game, stability) == bool(stable), (seed, stability)
        assert fewest_deviators(solver, game, stability) == fewest_deviators("brute-force", game, stability), seed


@pytest.mark.parametrize(
    "condition", ["left_lose == 0", "left_lose <= 1", "left_gain >= 1", "left_gain + left_lose == 3"]
)
def test_the_equals_of_a_leaver_vote_but_the_leaver_does_not(condition):
    """Everyone would rather be alone, so the votes of those left behind decide every coalition."""
    shares = ["1/2", "1/3", "2/3", "1/4", "3/4", "2/5", "3/5", "4/5"]
    games = [[("red", 4), ("blue", 3)], [("red", 2), ("red", 2), ("blue", 3)], [("red", 3), ("red", 2), ("blue", 2)]]
    for seed in range(examples(12)):
        random = Random(seed)
        agents = []
        for color, count in games[seed % 3]:
            ranking = ["alone", *random.sample(shares, len(shares))]
            agents.append({"color": color, "count": count, "preference": {"by": "own", "ranking": ranking}})
        question = Game.from_dict({"agents": agents}), f"move({condition})"
        assert seatings(SHAPES[seed % 2], *question) == seatings("brute-force", *question), seed


@pytest.mark.parametrize("solver", SHAPES)
def test_least_costs_with_named_agents_are_those_of_brute_force(solver):
    for seed in range(examples(12)):
        random = Random(seed)
        game = family("peaked", 6, seed)
        first, second = (entry.name for entry in game.entries[:2])
        game = game.with_constraints(f"{random.choice(['together', 'apart'])}({first}, {second})")
        question = game, random_move(random), random.choice(["total-cost", "worst-cost"])
        assert least_cost(solver, *question) == least_cost("brute-force", *question), seed


@pytest.mark.parametrize("solver", [*SHAPES, "auto"])
def test_stored_answers(solver):
    stored = [(case["game"], *answer) for case in MOVE_CASES for answer in case["answers"].items()]
    for document, stability, (count, fewest) in dealt(stored, solver, [*SHAPES, "auto"], lambda *_: True, 20):
        game = Game.from_dict(document)
        concept, moves = stability.rsplit("/", 1)
        if solver == "auto":
            assert hdgmodel.solve(game, concept, moves=moves).status == ("stable" if count else "none"), stability
        else:
            assert (count_of(solver, game, stability), fewest_deviators(solver, game, stability)) == (count, fewest)


@pytest.mark.parametrize("solver", SHAPES)
def test_a_seat_worse_than_being_alone_is_kept_if_nobody_may_leave_for_that(solver):
    loner = {"count": 2, "preference": {"ranking": ["alone"]}}
    game = Game.from_dict({"agents": [{"color": "red", **loner}, {"color": "blue", **loner}]})
    game = game.with_constraints("coalitions() == 1")
    assert count_of(solver, game, "move(joined >= 1)") == 1
    assert count_of(solver, game, "majority-in") == 0


def test_an_exported_formula_decodes_to_a_stable_outcome(tmp_path):
    for seed in range(examples(24)):
        game, stability = random_question(seed)
        concept, moves = stability.rsplit("/", 1)
        if exists("brute-force", game, stability):
            hdgmodel.export(game, path := tmp_path / f"{seed}.cnf", "sat", concept, moves=moves)
            (answer := tmp_path / f"{seed}.txt").write_text(solver_output(path))
            assert decode_files(game, path, answer).status == "stable", seed


@pytest.mark.parametrize("engine", ["cpsat", "sat"])
def test_an_engine_takes_shapes_for_a_condition_or_refuses(engine):
    assert hdgmodel.solve(family("additive", 5), "joint-majority", engine).solver == f"{engine}-shape"
    with pytest.raises(NotApplicable, match="set max_size"):
        hdgmodel.solve(family("peaked", 120, colors=12), "majority-in", engine)
