"""A concept of one agent is a condition on a move. The checker and brute force take every one."""

from itertools import product
from random import Random

import pytest
from definitions import agents_of, deviators, keeps_bounds
from support import (
    MOVE_CASES,
    count_of,
    dealt,
    examples,
    family,
    fewest_deviators,
    named,
    partitions,
    random_condition,
    random_move,
)

import hdgmodel
from hdgmodel import Game, InputError, NotApplicable
from hdgmodel.model.concepts import concepts_named
from hdgmodel.model.votes import NOBODY, Conditions, Votes

VOTES = [Votes(members, gain, lose) for members, gain, lose in product(range(4), repeat=3) if gain + lose <= members]


def condition_of(text):
    return concepts_named(f"move({text})")[0].condition


def test_the_normal_form_keeps_the_meaning():
    for seed in range(examples(400)):
        random = Random(seed)
        text = random_condition(random)
        condition = condition_of(text)
        code = compile(text, "condition", "eval")
        for joined, left in [(random.choice(VOTES), random.choice(VOTES)) for _ in range(30)]:
            names = dict(zip(("joined", "joined_gain", "joined_lose", "left", "left_gain", "left_lose"), joined + left))
            assert condition.holds(joined, left) == eval(code, names), text
            assert condition.holds(NOBODY, left) or not condition.always_allows_being_alone, text


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("joined >= 0", "nash"),
        ("1 == 1", "nash"),
        ("joined_lose == 0", "individual"),
        ("not joined_lose > 0", "individual"),
        ("joined_lose < 1/2", "individual"),
        ("0 >= 3 * left_lose", "contractual-nash"),
        ("left_lose == 0 and joined_lose ≤ 0", "contractual-individual"),
        ("joined_lose + left_lose == 0", "contractual-individual"),
        ("joined_lose < joined_gain + 1", "majority-in"),
        ("left_gain - left_lose >= joined_lose - joined_gain", "joint-majority"),
        ("joined_lose  <= 1", "move(joined_lose <= 1)"),
        ("joined_gain > joined_lose", "move(joined_gain > joined_lose)"),
    ],
)
def test_a_condition_that_has_a_name_is_that_concept(text, name):
    assert [concept.name for concept in concepts_named(f"move({text})")] == [name]


@pytest.mark.parametrize(
    ("text", "kind", "allows_being_alone"),
    [
        ("joined_gain >= 50% * joined", Conditions.ONE_SIDED, True),
        ("joined >= 1", Conditions.ONE_SIDED, False),
        ("not (joined_lose > 1 or left_lose > 1)", Conditions.ONE_SIDED, False),
        ("joined == 0 or left_lose == 0", Conditions.ANY, True),
        ("joined < 0", Conditions.ONE_SIDED, False),
    ],
)
def test_what_solvers_need_to_know(text, kind, allows_being_alone):
    assert (condition_of(text).kind, condition_of(text).always_allows_being_alone) == (kind, allows_being_alone)


def test_a_solver_knows_its_concepts_by_their_conditions():
    game = named("example-1")
    assert hdgmodel.solve(game, "move(joined_lose < 1)", "type-dp").stability == "individual"
    for solver in ("type-dp", "search", "sweep"):
        with pytest.raises(NotApplicable, match=r"does not handle move\(joined_lose <= 1\) stability"):
            hdgmodel.solve(game, "move(joined_lose <= 1)", solver)


@pytest.mark.parametrize(
    ("stability", "cause"),
    [
        ("move(joined_gains >= 1)", "character 1 .*did you mean 'joined_gain'"),
        ("move(joined)", "expected a comparison"),
        ("move()", "expected a number or one of joined"),
        ("move(joined = 1)", "write == to compare"),
        ("move(joined * left > 1)", "not linear"),
        ("move(size > 1)", "unknown word 'size'"),
        ("move(joined > 1, left > 1)", "has no commas"),
        ("joined_lose == 0", r"written as in move\("),
        ("move(" + "(" * 12 + "left > 1" + ") == 1" * 12 + ")", "nested 8 deep"),
    ],
)
def test_a_wrong_condition_names_its_cause(stability, cause):
    with pytest.raises(InputError, match=cause):
        hdgmodel.solve(named("example-1"), stability)


def test_the_checker_and_brute_force_follow_the_definition():
    for seed in range(examples(120)):
        random = Random(seed)
        game = family("mixed", 5, seed)
        concept, moves = random_move(random), random.choice(["any", "permissible", "feasible"])
        numbers = []
        for partition in partitions(agents_of(game)):
            if keeps_bounds(game, partition):
                numbers.append(len(deviators(game, partition, f"{concept}/{moves}")))
                names = [[entry.name for entry in coalition] for coalition in partition]
                assert hdgmodel.check(game, names, concept, moves=moves).deviators == numbers[-1], (seed, names)
        assert count_of("brute-force", game, f"{concept}/{moves}") == numbers.count(0), seed


def test_stored_answers_by_brute_force():
    stored = [(case["game"], *answer) for case in MOVE_CASES for answer in case["answers"].items()]
    for document, stability, (count, fewest) in dealt(stored, "brute-force", ["brute-force"], lambda *_: True, 20):
        game = Game.from_dict(document)
        assert (count_of("brute-force", game, stability), fewest_deviators("brute-force", game, stability)) == (
            count,
            fewest,
        )


def test_a_deviation_gives_the_votes():
    def agent(name, color, ideal):
        return {"name": name, "color": color, "preference": {"closest_to": {"own": ideal}}}

    game = Game.from_dict({"agents": [agent("a", "red", "1/2"), agent("b", "red", "1"), agent("c", "blue", "1/3")]})
    (deviation,) = hdgmodel.check(
        game, [["a", "b"], ["c"]], "move(joined == 2 and joined_gain >= joined_lose)"
    ).deviations
    assert deviation["text"].endswith("; there, 1 would gain and 1 would lose")
