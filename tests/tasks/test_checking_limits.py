"""`check` and `verify` keep to their limits on time and memory, and never turn a stop into a verdict."""

import json
import os
import time
import tracemalloc
from pathlib import Path

import numpy as np
import pytest
from support import EXAMPLES, ROOT, family, question, with_oracles

import hdgmodel
from hdgmodel import Game
from hdgmodel.model.sizes import largest_size
from hdgmodel.tasks import checking
from hdgmodel.verifier import checking as verifier
from hdgmodel.verifier import kinds, stack
from hdgmodel.verifier.steps import Rejected, Take

HEADER = '{"format": "hdg-certificate/1", "stability": "nash", "moves": "any", "deviators": 1}\n'
TAKE, CLOSE, VETO = '["take",[1,0],[]]\n', '["close"]\n', '["veto",0,0]\n'
SAVED = ROOT / "tests/saved/hdg-certificate-1-game.json", ROOT / "tests/saved/hdg-certificate-1.jsonl"
OUT_OF_TIME = ("unknown", "time limit reached", "time")
EVEN_MIX = {"closest_to": {"own": "1/2"}}


def crowd(each, colors=2, preference=EVEN_MIX, **bounds):
    agents = [{"name": f"a{n}", "color": f"c{n}", "preference": preference, "count": each} for n in range(colors)]
    return Game.from_dict({"agents": agents, "bounds": bounds})


def ending(result):
    return result.status, result.reason, result.stopped_by


@pytest.fixture
def verify(tmp_path):
    def run(game, steps, header=HEADER, **options):
        (tmp_path / "c").write_text(header + steps)
        return hdgmodel.verify(game, tmp_path / "c", **options)

    return run


@pytest.fixture
def no_table(monkeypatch):
    monkeypatch.setattr(kinds, "_head_counts", lambda *_: pytest.fail("the table is being built"))


@pytest.mark.parametrize(
    ("steps", "reason"),
    [
        (TAKE * 4999, "the file ends while 5,000 of its branches are still open"),
        (TAKE * 5000 + CLOSE * 5001, "line 5001: more than 5,000 branches are open"),
        (TAKE + VETO + CLOSE, "the file ends while at least 1 of its branches are still open"),
        (CLOSE + TAKE + CLOSE, "line 3: no branch is open any more"),
    ],
    ids=["unfinished", "too deep", "unfinished after a veto", "goes on"],
)
def test_branches_that_do_not_add_up_need_no_table(verify, no_table, steps, reason):
    assert ending(verify(crowd(700), steps)) == ("rejected", reason, None)


@pytest.mark.parametrize("time_limit", [None, 300])
@pytest.mark.parametrize(
    ("steps", "line"),
    [('["tak', 2), (CLOSE * 3 + '["take"]', 5), (TAKE * 6000 + "]", 6002)],
    ids=["first", "late", "last"],
)
def test_a_damaged_line_is_found_before_the_table_and_before_any_rejection(verify, no_table, steps, line, time_limit):
    with pytest.raises(hdgmodel.InputError, match=f"c: line {line}: "):
        verify(crowd(700), steps, time_limit=time_limit)


def test_blank_lines_count_as_lines(verify):
    with pytest.raises(hdgmodel.InputError, match="line 5: not JSON"):
        verify(crowd(1), "\n]", header="\n \n " + HEADER)


def test_the_steps_themselves_are_held_to_the_most_open_branches():
    with pytest.raises(Rejected, match="line 5000: more than 5,000 branches"):
        verifier.check_steps(question(crowd(1)), 1, enumerate([Take((1, 0), ())] * 5000, 1))


def test_a_deep_stack_does_not_hold_the_candidates_of_each_branch(verify):
    """A copy of the 3,720 candidates for each branch would take 149 MB, and one of the chosen kinds 100 MB."""
    game = crowd(60)
    tracemalloc.start()
    try:
        result = verify(game, TAKE * 4999 + '["close",[1,[9]]]\n' * 5000)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert result.reason == "line 5001: the game has no class 9" and peak < 40 * 2**20


def test_the_chosen_coalitions_times_the_classes_are_bounded(verify, monkeypatch):
    monkeypatch.setattr(stack, "MOST_CELLS", 20)
    assert verify(crowd(20), TAKE * 11 + CLOSE * 12).reason.startswith("line 12: more than 10 coalitions are chosen")


@pytest.mark.parametrize("game", [crowd(10**14), crowd(1500), crowd(1, 300), crowd(1, 5000, max_size=1)])
def test_too_many_kinds_are_refused_without_listing_them(verify, no_table, game):
    with pytest.raises(hdgmodel.NotApplicable, match="too many kinds"):
        verify(game, CLOSE)


@pytest.mark.parametrize("game", [crowd(700), crowd(1, 2000, max_size=1)])
def test_a_table_that_would_not_fit_is_refused(verify, no_table, monkeypatch, game):
    monkeypatch.setenv("HDGMODEL_MEMORY_MB", "200")
    with pytest.raises(hdgmodel.NotApplicable, match="the verifier's table would need about"):
        verify(game, CLOSE)


def test_shapes_are_counted_as_they_are_listed():
    for game in (family("mixed", 9, seed) for seed in range(1, 60)):
        for largest in (largest_size(game), game.size + 1):
            listed = list(kinds._head_counts(list(game.heads.values()), largest))
            assert kinds._count_shapes(game, largest) == len(listed)


@pytest.mark.parametrize("time_limit", [None, 300])
def test_a_failed_allocation_is_unknown(verify, monkeypatch, time_limit):
    monkeypatch.setattr(kinds, "_ranks", lambda *_: np.empty(2**62, bool))
    assert ending(verify(crowd(2), CLOSE, time_limit=time_limit)) == ("unknown", "out of memory", "memory")


@pytest.fixture
def stuck_game(tmp_path):
    """Its preference takes ten minutes for an answer. The process that asked it must be gone afterwards."""

    def key(shares):
        (tmp_path / "pid").write_text(str(os.getpid()))
        time.sleep(600)

    yield crowd(2, preference=key)
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "pid").read_text()), 0)


@pytest.mark.sampled
@pytest.mark.parametrize("stability", ["nash", "swap", "core"])
def test_check_stops_inside_a_preference(stuck_game, stability):
    result = hdgmodel.check(stuck_game, [["a0", "a0"], ["a1", "a1"]], stability, time_limit=1)
    assert ending(result) == OUT_OF_TIME and (result.stability, result.coalitions) == (stability, None)


def test_verify_stops_while_it_builds_the_table(verify, stuck_game):
    shown = []
    result = verify(stuck_game, CLOSE, HEADER.replace("nash", "individual"), time_limit=1, progress=shown.append)
    assert ending(result) == OUT_OF_TIME and (result.stability, result.deviators) == ("individual", None)
    assert "listing the kinds of coalition" in shown


def test_a_limit_that_is_not_reached_changes_no_answer(verify):
    game = with_oracles(family("uniform", 6, 1))
    alone = [[entry.name] for entry in game.entries]
    results = []
    for outcome, stability in ((alone, "nash"), (alone, "core"), (alone, "swap"), (alone[1:], "nash")):
        results.append(hdgmodel.check(game, outcome, stability, time_limit=300))
        assert results[-1] == hdgmodel.check(game, outcome, stability)
    assert {result.status for result in results} == {"stable", "unstable", "invalid"}
    assert ending(verify(game, CLOSE, time_limit=300)) == ending(verify(game, CLOSE))
    result = hdgmodel.verify(hdgmodel.load(SAVED[0]), SAVED[1], time_limit=300)
    assert (result.status, result.deviators) == ("verified", 2)


def test_without_a_limit_no_process_is_started(cli, monkeypatch):
    monkeypatch.setattr(checking, "Child", lambda _: pytest.fail("a process was started"))
    Path("o.json").write_text("[]")
    assert (cli("verify", *SAVED)[0], cli("check", SAVED[0], "o.json")[0]) == (0, 1)


@pytest.mark.parametrize("words", [("verify", *SAVED), ("check", EXAMPLES / "chase.yaml", "o.json")])
def test_the_commands_say_unknown_at_the_limit(cli, words):
    Path("o.json").write_text("[]")
    assert cli(*words, "--time-limit", 0) == (3, "Unknown: time limit reached.\n", "")
    status, output, _ = cli(*words, "--time-limit", 0, "--json")
    assert status == 3 and tuple(map(json.loads(output).get, ("status", "reason", "stopped_by"))) == OUT_OF_TIME
    assert cli(*words, "--time-limit", 300) == cli(*words)
    assert cli(*words, "--time-limit", -1)[0] == 2
