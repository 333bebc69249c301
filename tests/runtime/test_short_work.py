"""Short work begins in the caller's process. Wherever it moves to a child, the answer and the caller stay the same."""

import gc
import os
import random
import resource
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import cached_property
from itertools import count
from math import inf

import psutil
import pytest
from support import family

import hdgmodel
from hdgmodel import Game
from hdgmodel.machine import allowance
from hdgmodel.machine.child import Child, End
from hdgmodel.machine.late_child import LateChild
from hdgmodel.model.question import Question
from hdgmodel.runtime import race
from hdgmodel.runtime.registry import SOLVERS, warm_up
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.protocol import Decider
from hdgmodel.solvers.shared.profile import Profile
from hdgmodel.solvers.support import Task

ENGINES = ["cpsat-shape", "sat-shape", "asp-shape"]
STABLE = family("ideals", 8, 3)
WITH_MANY = family("uniform", 7)


@pytest.fixture
def forks(monkeypatch):
    """Lists the forks of this process. The allowance is so long that a slow machine causes none."""
    made = []
    fork = os.fork
    monkeypatch.setattr(os, "fork", lambda: made.append(1) or fork())
    monkeypatch.setattr(race, "ALLOWANCE", 60)
    return made


@pytest.fixture
def move_at(monkeypatch, forks):
    """Spends the allowance at the given look at the clock."""

    def arrange(look):
        looks = count()
        monkeypatch.setattr(allowance, "monotonic", lambda: inf if next(looks) >= look else 0)

    return arrange


def instead_of_brute_force(decide):
    SOLVERS["brute-force"] = replace(SOLVERS["brute-force"], load=lambda: Decider(decide))


@pytest.mark.parametrize("solver", [*ENGINES, "cpsat-assign", "sat-assign", "asp-assign", "brute-force"])
def test_a_small_game_needs_no_process(solver, forks):
    assert hdgmodel.solve(STABLE, "individual", solver).status == "stable"
    assert hdgmodel.count(family("uniform", 6), "nash", solver).status == "complete"
    assert hdgmodel.optimize(family("uniform", 6), solver=solver).status == "optimal"
    assert not forks


def test_the_users_code_always_has_a_process(forks):
    seen = []
    game = Game.from_dict({"agents": [{"color": "a", "count": 3, "preference": lambda shares: seen.append(1) or 0}]})
    hdgmodel.register_solver("mine", lambda game, stability: seen.append(1) or [[name] for name in game.class_of])
    seen.clear()
    for solver in ("auto", "sat", "brute-force"):
        assert hdgmodel.solve(game, solver=solver).status == "stable"
    assert hdgmodel.solve(Game.from_hedonic({"a": [], "b": []}), solver="mine").status == "stable"
    assert not seen and len(forks) == 4


def with_preference(preference):
    return Game.from_dict({"agents": [{"color": color, "count": 4, "preference": preference} for color in "ab"]})


@pytest.mark.parametrize(
    ("game", "stability"),
    [
        (with_preference({"closest_to": {"a": 10**30 + 1, "b": 10**30}}), "nash"),
        (with_preference({"ranking": [f"share(a) >= {number}/301" for number in range(1, 300)]}), "nash"),
        (family("peaked", 8).with_constraints(*(f"coalitions(size > 1) != {n}" for n in range(9, 200))), "nash"),
        (family("peaked", 20, colors=20), "core"),
        (family("peaked", 33), "nash"),
    ],
)
def test_few_agents_alone_do_not_make_a_game_small(game, stability):
    assert Profile(Job(Question.of(with_preference({"ranking": ["share(a) >= 1/3"]}), stability)), Task.SOLVE).is_small
    assert not Profile(Job(Question.of(game, stability)), Task.SOLVE).is_small


def test_under_a_cap_on_memory_every_solver_has_a_process(forks, monkeypatch):
    monkeypatch.setattr(resource, "getrlimit", lambda kind: (2**40, 2**40))
    assert hdgmodel.solve(STABLE, "individual", "sat").status == "stable" and forks


@pytest.mark.parametrize("solver", [*ENGINES, "brute-force", "search"])
def test_wherever_an_enumeration_moves_it_lists_the_same(solver, move_at, forks):
    warm_up([solver], only_compiling=True)

    def listed():
        outcomes = hdgmodel.enumerate_outcomes(WITH_MANY, "individual", solver, workers=1)
        return list(outcomes), outcomes.status

    expected = listed()
    assert len(expected[0]) > 20 and expected[1] == "complete" and not forks
    for look in (3**power for power in count()):
        move_at(look)
        forks.clear()
        assert listed() == expected
        if not forks:
            break
    assert look > 20


@pytest.mark.parametrize("solver", ENGINES)
def test_an_enumeration_may_move_after_some_of_its_outcomes(solver, forks, monkeypatch):
    expected = list(hdgmodel.enumerate_outcomes(WITH_MANY, "individual", solver))
    send = LateChild._send
    sent = count()

    def spend_after_five(child, message):
        send(child, message)
        if hasattr(message, "seating") and next(sent) == 4:
            child._allowance.ends = 0

    monkeypatch.setattr(LateChild, "_send", spend_after_five)
    assert list(hdgmodel.enumerate_outcomes(WITH_MANY, "individual", solver)) == expected and forks


@pytest.fixture
def engines_run_out(monkeypatch, forks):
    monkeypatch.setattr("hdgmodel.solvers.encodings.sat.answers.CONFLICTS_IN_CALLER", 1)
    monkeypatch.setattr("hdgmodel.solvers.encodings.asp.model.CONFLICTS_IN_CALLER", 5)
    seconds = lambda: 1e-6 if allowance.is_in_caller() else inf  # noqa: E731
    monkeypatch.setattr("hdgmodel.solvers.encodings.cpsat.model.seconds_here", seconds)


@pytest.mark.parametrize("solver", ENGINES)
def test_an_engine_that_runs_out_is_no_verdict(solver, engines_run_out, forks):
    def answers(solver):
        options = {"solver": solver, "probing": False}
        games = [family("uniform", 8, seed) for seed in (1, 2)]
        outcomes = hdgmodel.enumerate_outcomes(WITH_MANY, "individual", **options)
        return (
            sorted(map(repr, outcomes)),
            outcomes.status,
            [hdgmodel.solve(game, **options).status for game in (*games, family("planted", 10))],
            [hdgmodel.optimize(game, **options).value for game in games],
            hdgmodel.optimize(WITH_MANY, "total-cost", "individual", **options).value,
        )

    expected = answers("brute-force")
    forks.clear()
    assert answers(solver) == expected and len(forks) >= 4


def test_an_enumeration_with_a_limit_stops_in_the_caller(forks):
    outcomes = hdgmodel.enumerate_outcomes(family("dichotomous", 9), "none", "brute-force", limit=2)
    assert (len(list(outcomes)), outcomes.status, forks) == (2, "limit", [])


def test_a_crash_in_the_caller_is_an_internal_error(forks):
    instead_of_brute_force(lambda job: 1 / 0)
    with pytest.raises(hdgmodel.InternalError, match="ZeroDivisionError"):
        hdgmodel.solve(WITH_MANY, solver="brute-force")
    instead_of_brute_force(lambda job: bytes(2**60))
    assert hdgmodel.solve(WITH_MANY, solver="brute-force").stopped_by == "memory" and not forks


def test_nothing_is_compiled_in_the_caller(forks):
    compiled_here = []

    def compile_(job):
        with job.compiling("a kernel", is_kept=True):
            compiled_here.append(1)
        return hdgmodel.NO_OUTCOME

    instead_of_brute_force(compile_)
    assert hdgmodel.solve(WITH_MANY, solver="brute-force").status == "none" and not compiled_here


@pytest.mark.parametrize("time_limit", [0, 0.003, 0.05])
def test_the_time_limit_holds_although_no_checkpoint_comes(time_limit, forks):
    is_released = threading.Event()
    instead_of_brute_force(lambda job: is_released.wait(60) and allowance.checkpoint())
    before = set(threading.enumerate())
    result = hdgmodel.solve(WITH_MANY, solver="brute-force", time_limit=time_limit)
    left = set(threading.enumerate()) - before
    is_released.set()
    for thread in left:
        thread.join()
    assert (result.status, result.stopped_by, forks) == ("unknown", "time", [])


@pytest.fixture
def ctrl_c():
    """Other tests call engines directly, which leave Ctrl-C deadly or blocked."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])
    yield
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_ends_the_work_in_the_caller(forks, ctrl_c):
    def interrupt_and_go_on(job):
        os.kill(os.getpid(), signal.SIGINT)
        while True:
            allowance.checkpoint()

    instead_of_brute_force(interrupt_and_go_on)
    before = set(threading.enumerate())
    with pytest.raises(KeyboardInterrupt):
        hdgmodel.solve(WITH_MANY, solver="brute-force")
    for thread in set(threading.enumerate()) - before:
        thread.join(60)
        assert not thread.is_alive()
    assert not forks


@pytest.mark.parametrize("solver", [*ENGINES, "dynamics", "auto"])
@pytest.mark.parametrize("look", [inf, 2])
def test_the_caller_keeps_its_state(solver, look, move_at, capfd, ctrl_c):
    def state():
        me = psutil.Process()
        signals = signal.getsignal(signal.SIGINT), signal.pthread_sigmask(signal.SIG_BLOCK, [])
        limits = sys.getrecursionlimit(), sys.get_int_max_str_digits(), gc.get_freeze_count(), gc.isenabled()
        return signals, limits, random.getstate(), threading.enumerate(), me.children(), me.num_fds(), os.fstat(1)

    warm_up([solver])
    gc.collect()
    before = state()
    move_at(look)
    assert hdgmodel.solve(STABLE, "individual", solver).status == "stable"
    assert state() == before and capfd.readouterr() == ("", "")
    with pytest.raises(KeyboardInterrupt):
        signal.raise_signal(signal.SIGINT)


def test_threads_may_make_small_calls_while_others_fork():
    def status(number):
        game = family("uniform", 36 if number % 8 == 0 else 8, number)
        return hdgmodel.solve(game, solver=ENGINES[number % 3], time_limit=60).status

    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(status, range(24))) == list(map(status, range(24)))


def test_a_child_inherits_no_lock_of_a_property(monkeypatch):
    parent = os.getpid()
    is_inside = threading.Event()
    is_released = threading.Event()
    slow = cached_property(lambda game: os.getpid() == parent and (is_inside.set() or is_released.wait(60)))
    slow.__set_name__(Game, "slow")
    monkeypatch.setattr(Game, "slow", slow, raising=False)
    thread = threading.Thread(target=lambda: family("peaked", 4).slow)
    thread.start()
    is_inside.wait()
    child = Child(lambda send: send(family("peaked", 5).slow))
    has_answered = child.pipe.poll(20)
    is_released.set()
    thread.join()
    assert has_answered and child.receive() is False and child.receive() == End()
    child.close()


def test_a_first_call_on_a_small_game_imports_no_slow_library():
    script = (
        "import sys, hdgmodel, hdgmodel.runtime.plans as plans; plans.HEAD_START = plans.OPENING_TURN = 60\n"
        "assert hdgmodel.solve(hdgmodel.generate('uniform', 16)).solver == 'sat-shape'\n"
        "assert not {'numba', 'ortools'} & set(sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0
