"""clingo takes every condition on a move that is a conjunction of parts about one side each."""

from random import Random

import clingo
import pytest
from solving_outside import solver_output
from support import (
    MOVE_CASES,
    count_of,
    dealt,
    examples,
    family,
    fewest_deviators,
    least_cost,
    named,
    random_move,
    seatings,
)

import hdgmodel
from hdgmodel import Game, NotApplicable
from hdgmodel.model.concepts import concepts_named
from hdgmodel.model.votes import Conditions
from hdgmodel.solvers.encodings.asp import model
from hdgmodel.tasks.model_files import decode_files

BESIDES = ["individual", "contractual-nash", "majority-in", "majority-out", "core", "swap", "envy-free"]


def random_question(seed):
    random = Random(seed)
    game = family("mixed", random.choice([4, 5, 6]), seed)
    concepts = [random_move(random, mixes=False)]
    if seed % 3 == 0:
        concepts.append(random.choice([random_move(random, mixes=False), random.choice(BESIDES)]))
    return game, f"{','.join(concepts)}/{random.choice(['any', 'permissible', 'feasible'])}"


def compare_outcomes(game, stability):
    assert seatings("asp-shape", game, stability) == seatings("brute-force", game, stability), stability


def test_random_conditions_agree_with_brute_force():
    for seed in range(examples(120)):
        game, stability = random_question(seed)
        compare_outcomes(game, stability)
        if seed % 2:
            assert fewest_deviators("asp-shape", game, stability) == fewest_deviators("brute-force", game, stability)
        elif seed % 4:
            by_clingo = least_cost("asp-shape", game, stability, "total-cost")
            assert by_clingo == least_cost("brute-force", game, stability, "total-cost")


def is_one_sided(stability):
    return concepts_named(stability.split("/")[0])[0].condition.kind <= Conditions.ONE_SIDED


def test_stored_answers():
    stored = [(case["game"], *answer) for case in MOVE_CASES for answer in case["answers"].items()]
    stored = [item for item in stored if is_one_sided(item[1])]
    for document, stability, expected in dealt(stored, "asp-shape", ["asp-shape"], lambda *_: True, 30):
        game = Game.from_dict(document)
        assert [count_of("asp-shape", game, stability), fewest_deviators("asp-shape", game, stability)] == expected


@pytest.mark.parametrize(
    "condition",
    [
        "4294967297 * joined_gain >= 4294967296 * joined_lose + 1",
        "left_gain >= 0.333333333333 * left",
        "4294967296 * left_lose <= left_gain + 4294967296",
        "joined_gain + 4294967296 >= joined_lose",
        "joined_gain >= joined_lose + 4294967296",
    ],
)
def test_large_numbers_do_not_wrap_around(condition):
    for seed in range(3):
        compare_outcomes(family("mixed", 5, seed), f"move({condition})")


def test_what_clingo_cannot_state_is_refused():
    game = named("example-1")
    heavy = "move(4294967297 * (joined_lose > 1) + joined_lose >= 2)"
    with pytest.raises(NotApplicable, match="32 bits"):
        count_of("asp-shape", game, heavy)
    for solver, stability in [("asp-shape", "joint-majority"), ("asp-assign", "majority-in")]:
        with pytest.raises(NotApplicable, match=f"does not handle {stability}"):
            hdgmodel.solve(game, stability, solver)


def test_the_engine_exports_a_condition_and_its_answer_comes_back(tmp_path):
    game = named("example-1")
    stability = "move(joined_gain ≥ 50%*joined and left_lose <= left_gain)"
    assert hdgmodel.solve(game, stability, "asp").status == "stable"
    hdgmodel.export(game, path := tmp_path / "model.lp", "asp", stability)
    (answer := tmp_path / "answer.txt").write_text(solver_output(path))
    assert decode_files(game, path, answer).status == "stable"


def test_nested_tests_survive_the_preprocessing_of_plain_clingo(tmp_path):
    """With tests that are derived from each other, clingo 5.8.3 calls this program unsatisfiable."""
    game = Game.from_dict(family("fractional", 6, 1220).to_dict() | {"constraints": ["every(size != 3)"]})
    joining = "(joined_lose + 2 * joined_gain == 1) + (2 * joined_lose == joined) != 1 or joined_gain == 1"
    stability = f"move(({joining}) and (left_lose >= left - 2 or (left >= 3 * left_lose and left_lose == 0)))"
    hdgmodel.export(game, path := tmp_path / "model.lp", "asp-shape", stability, moves="feasible")
    control = clingo.Control(["--models=0"])
    control.load(str(path))
    control.ground()
    with control.solve(yield_=True) as answers:
        assert sum(1 for _ in answers) == count_of("brute-force", game, f"{stability}/feasible") == 2
    compare_outcomes(game, f"{stability}/feasible")


@pytest.mark.parametrize(
    ("sound", "unsound", "stability"),
    [
        ("-W,mover : weight(T,Own,W);", "", "majority-out"),
        (":- welcomes(G,K,C).", ":- welcomes(G,K,C), #false.", "majority-in"),
        (":- needs_company(X),", ":- #false, needs_company(X),", "move(joined >= 1)"),
        ("passes(Q,P,U)", "#true", "move(joined_lose == 1)"),
    ],
)
def test_an_unsound_rule_is_noticed(monkeypatch, sound, unsound, stability):
    text_of = model.program_text
    monkeypatch.setattr(model, "program_text", lambda files: text_of(files).replace(sound, unsound))
    with pytest.raises((AssertionError, hdgmodel.errors.WrongAnswer)):
        for seed in range(40):
            compare_outcomes(family("mixed", 5, seed), stability)
