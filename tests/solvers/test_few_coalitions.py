"""Both parts of Lemma 1: `few-coalitions` and `few-nontrivial`."""

from functools import cache
from random import Random

import pytest
from support import exists, family, with_oracles

from hdgmodel import Game
from hdgmodel.solvers.paper import member_guess, member_table
from hdgmodel.solvers.paper.member_guess import Guess

BOTH = ["few-coalitions", "few-nontrivial"]

# The later games lose all their stable outcomes to a rule or a branch that is slightly too strict.
SEEDS = [*range(45), 115, 174, 290, 303, 1540]


@cache
def small_question(seed):
    """A game, a concept, and the answer of brute force."""
    random = Random(seed)
    name = random.choice(["uniform", "peaked", "own-color", "single-peaked", "dichotomous", "ideals"])
    types = {} if name in ("uniform", "peaked", "ideals") else {"types": random.randint(1, 2)}
    game = family(name, random.randint(6, 8), seed, colors=random.randint(2, 3), **types).with_bounds(
        min_size=random.choice([None, None, None, 2]),
        max_size=random.randint(2, 4),
        max_coalitions=random.choice([None, None, 2, 3, 4]),
        max_nontrivial=random.choice([None, 1, 2]),
    )
    stability = random.choice(["nash", "individual"])
    return game, stability, exists("brute-force", game, stability)


def wrong_answers(solver, seeds):
    questions = {seed: small_question(seed) for seed in seeds}
    return [seed for seed, (game, concept, answer) in questions.items() if exists(solver, game, concept) != answer]


@pytest.mark.parametrize("solver", BOTH)
@pytest.mark.parametrize("most_cells", [member_table.MOST_CELLS, 0], ids=["table", "asking"])
def test_agreement_with_brute_force(solver, most_cells, monkeypatch):
    monkeypatch.setattr(member_table, "MOST_CELLS", most_cells)
    assert not wrong_answers(solver, SEEDS)


def test_counting_only_some_sets_changes_no_answer(monkeypatch):
    monkeypatch.setattr(member_guess, "MOST_PLACES_FOR_ALL_SETS", 0)
    monkeypatch.setattr(member_guess, "MOST_SETS_OF_CLASSES", 1)
    assert not wrong_answers("few-nontrivial", SEEDS)


@pytest.mark.slow
@pytest.mark.parametrize("solver", BOTH)
def test_agreement_on_many_games(solver):
    assert not wrong_answers(solver, range(400))


def test_oracles_that_only_compare():
    for game, stability, expected in map(small_question, range(5, 8)):
        assert exists("few-nontrivial", with_oracles(game, as_comparison=True), stability) == expected


@pytest.mark.parametrize("count", [10**6, 5 * 10**14])
@pytest.mark.parametrize("stability", ["nash", "individual"])
def test_huge_counts(count, stability):
    """Reds want to be with blues. A lone blue wants no company, and can say so only under individual stability."""
    agents = [
        {"color": "red", "count": count, "preference": {"closest_to": {"own": "1/2"}}},
        {"color": "blue", "count": count, "preference": {"closest_to": {"own": "1"}}},
    ]
    game = Game.from_dict({"agents": agents, "bounds": {"max_size": 3, "max_nontrivial": 2}})
    assert exists("few-nontrivial", game, stability) == (stability == "individual")


@pytest.mark.parametrize(
    ("solver", "name", "size", "parameters"),
    [
        ("few-coalitions", "planted", 30, {"max_coalitions": 6, "max_size": 6}),
        ("few-coalitions", "peaked", 24, {"max_coalitions": 5, "max_size": 6}),
        ("few-nontrivial", "peaked", 120, {"max_nontrivial": 3, "max_size": 5}),
        ("few-nontrivial", "own-color", 30, {"colors": 10, "max_nontrivial": 2, "max_size": 4}),
    ],
)
def test_few_guesses_are_needed(solver, name, size, parameters, monkeypatch):
    guesses = []
    narrow = Guess.narrow
    monkeypatch.setattr(Guess, "narrow", lambda guess: guesses.append(1) or narrow(guess))
    assert exists(solver, family(name, size, **parameters)) == (name == "planted")
    assert 0 < len(guesses) < 200


def test_a_game_too_large_for_a_table_is_still_answered():
    agents = [{"color": f"c{n}", "count": 2, "preference": {"closest_to": {"own": "1/20"}}} for n in range(20)]
    game = Game.from_dict({"agents": agents})
    assert not member_table.is_worth_a_table(game)
    assert exists("few-coalitions", game)
