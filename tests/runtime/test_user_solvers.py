"""Python plug-ins: the table that they get, the concepts that they name, and their enumerations."""

import json
import runpy
import time
from itertools import product
from pathlib import Path

import pytest
from support import CASES, EXAMPLES, IS_THOROUGH, count_of, exists, partitions, seatings

import hdgmodel
from hdgmodel import NO_OUTCOME, Game, InputError, InternalError, NotApplicable
from hdgmodel.harness.crosscheck.trials import Setup

EXAMPLE = hdgmodel.load(EXAMPLES / "example-1.yaml")
STABLE = [["b", "c", "d"], ["a"]]


def sampled_cases(quickly, thoroughly):
    cases = [case for case in CASES if Game.from_dict(case["game"]).size <= 7]
    return cases[:: len(cases) // (thoroughly if IS_THOROUGH else quickly)]


def by_definition(game, stability):
    names = [name for group in hdgmodel.table(game).classes for name in group.names]
    return (groups for groups in partitions(names) if hdgmodel.check(game, groups, stability).status == "stable")


def register(listing, **options):
    hdgmodel.register_solver("mine", lambda game, stability: None, enumerate=listing, **options)


def test_the_table_has_every_shape_and_the_order_of_every_preference():
    signed = Game.from_values([[0, 2, -3], [-1, 0, 4], [1, 1, 0]], max_size=1)
    for game in [signed, *(Game.from_dict(case["game"]) for case in sampled_cases(25, 100))]:
        table = hdgmodel.table(game)
        vectors = product(*(range(game.heads[color] + 1) for color in table.colors))
        assert table.shapes.tolist() == [list(row) for row in vectors if 0 < sum(row) <= game.limits.max_size + 1]
        names = [name for group in table.classes for name in group.names]
        assert sorted(names) == sorted(entry.name for entry in game.entries for _ in range(entry.agents))

        shapes = [{color: n for color, n in zip(table.colors, row) if n} for row in table.shapes.tolist()]
        for group, ranks in zip(table.classes, table.ranks.tolist(), strict=True):
            preference = game.classes[game.class_of[group.names[0]]].preference
            asked = [preference.rank(heads, group.color) if group.color in heads else None for heads in shapes]
            order = sorted(set(asked) - {None})
            assert ranks == [-1 if rank is None else order.index(rank) for rank in asked]


@pytest.mark.parametrize(
    ("colors", "count", "words"), [(40, 1, "max_size"), (2, 5000, "max_size"), (1, 10**9, "names")]
)
def test_too_large_a_table_is_refused(colors, count, words):
    agents = [{"color": f"c{n}", "count": count, "preference": len} for n in range(colors)]
    with pytest.raises(NotApplicable, match=f"too large.*{words}"):
        hdgmodel.table(Game.from_dict({"agents": agents}))


@pytest.mark.parametrize(
    ("asked", "answer"),
    [
        ("individual", "given move(joined_lose <= 0)"),
        ("move(joined_lose <= joined_gain)", "given majority-in"),
        ("move(2 <= left)", "given move(left >= 2)"),
        ("swap,core", "given core, swap"),
        *((asked, "does not handle") for asked in ["nash", "move(left >= 1)", "core", "individual,majority-in"]),
        ("core,swap,individual", "does not handle"),
    ],
)
def test_a_plugin_is_asked_only_what_it_named_and_in_its_own_words(asked, answer):
    def echo(game, stability):
        raise NotApplicable(f"given {stability}")

    named = ["move(joined_lose <= 0)", "majority-in", "move(left >= 2)", "core, swap"]
    hdgmodel.register_solver("mine", echo, stabilities=named, enumerate=echo)
    for call in (exists, count_of):
        with pytest.raises(NotApplicable) as refusal:
            call("mine", EXAMPLE, asked)
        assert answer in str(refusal.value)
    assert hdgmodel.list_solvers()[-1]["stabilities"] == ["individual", "majority-in", "move(left >= 2)", "core,swap"]


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"stabilities": "nash"}, "a list"),
        ({"stabilities": ["nahs"]}, "did you mean"),
        ({"enumerate": True}, "function"),
    ],
)
def test_a_wrong_registration_is_refused(options, words):
    with pytest.raises(InputError, match=words):
        hdgmodel.register_solver("mine", lambda game, stability: None, **options)


def test_repeats_and_swaps_of_equal_agents_are_merged():
    register(lambda *question: [*by_definition(*question)] * 2)
    result = hdgmodel.count(EXAMPLE, "individual", "mine")
    assert (result.count, result.up_to_symmetry) == (4, 3)
    assert seatings("mine", EXAMPLE, "individual") == seatings("brute-force", EXAMPLE, "individual")


@pytest.mark.parametrize("nothing", [[], NO_OUTCOME])
def test_an_empty_enumeration_counts_zero(nothing):
    register(lambda *_: nothing)
    assert count_of("mine", hdgmodel.load(EXAMPLES / "chase.yaml")) == 0


@pytest.mark.parametrize(
    "listing",
    [
        lambda *_: None,
        lambda *_: [STABLE, None],
        lambda *question: hdgmodel.enumerate_outcomes(*question, "brute-force", limit=1),
    ],
)
def test_an_enumeration_that_stops_early_gives_no_count(listing):
    register(listing)
    result = hdgmodel.count(EXAMPLE, "individual", "mine")
    assert (result.status, result.count) == ("unknown", None)


def test_a_time_out_in_an_enumeration_gives_no_count():
    def stalling(game, stability):
        yield STABLE
        time.sleep(999)

    register(stalling)
    assert hdgmodel.count(EXAMPLE, "nash", "mine", time_limit=0.2).status == "unknown"
    outcomes = hdgmodel.enumerate_outcomes(EXAMPLE, "nash", "mine", time_limit=0.2)
    list(outcomes)
    assert outcomes.status == "unknown"


@pytest.mark.parametrize(
    ("answers", "words"),
    [
        ([STABLE, [["b", "c", "d"]]], "'a' has 0 seats"),
        ([[*STABLE, ["d"]]], "'d' has 2 seats"),
        ([[*STABLE, ["e"]]], "unknown agent 'e'"),
        ([STABLE, [list("abcd")]], "unstable"),
        (0, "has to yield"),
    ],
)
def test_a_wrong_outcome_ends_an_enumeration(answers, words):
    register(lambda *_: answers)
    with pytest.raises(InternalError, match=words):
        count_of("mine", EXAMPLE)


def test_crosscheck_asks_by_default_what_a_plugin_has_named():
    register(by_definition, stabilities=["move(left >= 2)", "core,swap"])
    assert Setup.of(["mine,brute-force"]).usual_stabilities() == ["move(left >= 2)", "core,swap"]
    assert Setup.of().usual_stabilities() == ["nash", "individual", "move(left >= 2)", "core,swap"]


def test_crosscheck_shrinks_a_loss_of_outcomes_that_keeps_every_verdict(cli):
    Path("mine.py").write_text(
        "import hdgmodel\n"
        "def solve(*question):\n"
        "    return hdgmodel.solve(*question, 'brute-force').coalitions or hdgmodel.NO_OUTCOME\n"
        "def first_two(*question):\n"
        "    return list(hdgmodel.enumerate_outcomes(*question, 'brute-force'))[:2]\n"
        "hdgmodel.register_solver('mine', solve, stabilities=['none'], enumerate=first_two)\n"
    )
    words = "crosscheck", EXAMPLES / "example-1.yaml", "--plugin", "mine.py", "--solver", "mine,brute-force", "--json"
    assert cli(*words, "--task", "solve")[0] == 0
    status, output, _ = cli(*words)
    (fault,) = json.loads(output)["disagreements"]
    assert (status, fault["task"], fault["agents"]) == (1, "enumerate", 3)
    assert "mine says that there are 2 outcomes" in fault["text"]


@pytest.mark.parametrize("stability", ["nash", "individual"])
def test_the_example_gives_the_stored_answers(stability):
    runpy.run_path(EXAMPLES / "cpsat_plugin.py")
    for case in sampled_cases(12, 100):
        game = Game.from_dict(case["game"])
        expected = case[stability]["count"]
        assert count_of("my-cpsat", game, stability) == expected, case["name"]
        assert exists("my-cpsat", game, stability) == (expected > 0), case["name"]
