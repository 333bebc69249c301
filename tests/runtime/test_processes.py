"""Limits, crashes and signals never turn into an answer, and leave no process behind."""

import json
import os
import pty
import select
import signal
import subprocess
import sys
import threading
import time

import psutil
import pytest
from support import BY_PAIRS, EXAMPLES, family, named

import hdgmodel
from hdgmodel import Game, InternalError
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.support import Task

ENDLESS = Game.from_dict(
    {"agents": [{"color": c, "preference": lambda shares: time.sleep(999), "count": 5} for c in "ab"]}
)


@pytest.mark.sampled
@pytest.mark.parametrize("solver", [name for name, solver in SOLVERS.items() if Task.SOLVE in solver.tasks])
def test_the_time_limit_stops_every_solver_while_it_builds(solver):
    before = set(psutil.Process().children())
    game = hdgmodel.generate("peaked", 5000) if solver == "sweep" else ENDLESS
    if solver in BY_PAIRS:
        agents = [{"color": f"a{a}", "preference": {"utility": f"has(a{(a + 1) % 100})"}} for a in range(100)]
        game = Game.from_dict({"agents": agents})
    result = hdgmodel.solve(game, SOLVERS[solver].stabilities[0], solver, time_limit=0.2)
    assert (result.status, result.reason) == ("unknown", "time limit reached")
    assert set(psutil.Process().children()) <= before


def test_a_time_out_is_no_count_and_no_complete_enumeration():
    assert "count" not in hdgmodel.count(ENDLESS, time_limit=0.1).to_dict()
    outcomes = hdgmodel.enumerate_outcomes(ENDLESS, time_limit=0.1)
    assert (list(outcomes), outcomes.status) == ([], "unknown")
    assert (
        hdgmodel.optimize(ENDLESS, time_limit=0.1).status
        == hdgmodel.explain(ENDLESS, time_limit=0.1).status
        == "unknown"
    )


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (lambda: 1 / 0, "ZeroDivisionError"),
        (lambda: os._exit(0), "exit status 0"),
        (lambda: os.kill(os.getpid(), signal.SIGTERM), "SIGTERM"),
        (lambda: [["a", "c", "d"], ["b"]], "unstable outcome: b"),
        (lambda: [["a"]], "invalid outcome"),
        (lambda: False, "no outcome"),
    ],
)
def test_crashes_and_wrong_outcomes_are_internal_errors(answer, message):
    hdgmodel.register_solver("broken", lambda game, stability: answer())
    with pytest.raises(InternalError, match=message):
        hdgmodel.solve(named("example-1"), solver="broken")


@pytest.mark.parametrize("answer", [lambda: None, lambda: os.kill(os.getpid(), signal.SIGKILL), lambda: bytes(2**60)])
def test_silence_and_lack_of_memory_are_unknown(answer):
    hdgmodel.register_solver("silent", lambda game, stability: answer())
    assert hdgmodel.solve(named("example-1"), solver="silent").status == "unknown"


def start(tmp_path, *words, **streams):
    (tmp_path / "hard.json").write_text(json.dumps(family("peaked", 300).to_dict()))
    command = [sys.executable, "-m", "hdgmodel", words[0], tmp_path / "hard.json", *words[1:]]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True, start_new_session=True, **streams)


def read_until(terminal, text):
    seen = b""
    while text not in seen:
        assert select.select([terminal], [], [], 120)[0], seen
        seen += os.read(terminal, 1000)


def is_gone(process):
    for _ in range(600):
        try:
            if process.status() == psutil.STATUS_ZOMBIE:
                return True
        except psutil.NoSuchProcess:
            return True
        time.sleep(0.05)
    return False


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("solver", "sign"), [("cpsat", signal.SIGINT), ("asp", signal.SIGINT), ("auto", signal.SIGKILL)]
)
def test_progress_shows_on_a_terminal_and_a_signal_leaves_no_process(tmp_path, solver, sign):
    terminal, other_end = pty.openpty()
    process = start(tmp_path, "solve", "--solver", solver, stderr=other_end)
    read_until(terminal, b" s  ")
    children = psutil.Process(process.pid).children()
    process.send_signal(sign)
    assert process.wait(60) == (130 if sign == signal.SIGINT else -sign)
    assert children and all(map(is_gone, children))


@pytest.mark.sampled
@pytest.mark.parametrize("sign", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_gives_the_best_outcome_so_far(tmp_path, sign):
    terminal, other_end = pty.openpty()
    process = start(tmp_path, "optimize", "--json", "-o", tmp_path / "best.json", stderr=other_end)
    read_until(terminal, b"best ")
    os.killpg(process.pid, sign)
    if sign == signal.SIGTERM:
        process.send_signal(sign)  # As `timeout` does.
    result = json.loads(process.communicate(timeout=60)[0])
    assert (process.returncode, result["status"], result["reason"]) == (130, "feasible", "interrupted")
    assert hdgmodel.check(family("peaked", 300), result).deviators == result["value"] > result["bound"]
    assert "crashes" not in result and json.loads((tmp_path / "best.json").read_text()) == result


def test_a_script_needs_no_main_guard(tmp_path):
    script = (
        f"import hdgmodel\nprint('once')\nprint(hdgmodel.solve(hdgmodel.load({str(EXAMPLES / 'chase.yaml')!r})).status)"
    )
    (tmp_path / "script.py").write_text(script)
    assert subprocess.check_output([sys.executable, tmp_path / "script.py"], text=True) == "once\nnone\n"


def run_script(text, *arguments):
    command = [sys.executable, "-c", text, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=240)


TWO_THREADS = """
import sys, threading, time, hdgmodel
from concurrent.futures import ThreadPoolExecutor
game = hdgmodel.generate("crowd", 1000, 1, colors=2, types=2, max_size=4)
def solve(solver, delay):
    time.sleep(delay)
    return hdgmodel.solve(game, solver=solver, time_limit=60).status
with ThreadPoolExecutor(3) as threads:
    if sys.argv[1] == "import":
        threads.submit(__import__, "ortools.sat.python.cp_model")
    else:
        threads.submit(solve, sys.argv[1], 0)
    print(threads.submit(solve, "search", 0.02).result())
"""


@pytest.mark.sampled
@pytest.mark.parametrize("other_thread", ["cpsat", "import"])
def test_a_solve_does_not_inherit_another_threads_import(other_thread):
    expected = hdgmodel.solve(family("crowd", 1000, colors=2, types=2, max_size=4), solver="size-ilp").status
    assert run_script(TWO_THREADS, other_thread).stdout == f"{expected}\n"


def test_an_enumeration_outlives_the_thread_that_began_it():
    game = Game.from_dict({"agents": [{"color": c, "preference": {"ranking": []}} for c in "abcdefgh"]})
    outcomes = hdgmodel.enumerate_outcomes(game, solver="brute-force")
    beginner = threading.Thread(target=next, args=(outcomes,))
    beginner.start()
    beginner.join()
    assert (1 + len(list(outcomes)), outcomes.status) == (4140, "complete")


def test_help_and_small_games_load_no_engine():
    script = (
        "import sys, hdgmodel.cli.main as m; m.main(sys.argv[1:]); assert not {'numpy', 'ortools'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script, "solve", EXAMPLES / "example-1.yaml"]).returncode == 0
