"""Compiling, on a kernel that is quick to compile, in fresh interpreters."""

import fcntl
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import numba
import pytest
from support import ROOT

import hdgmodel
from hdgmodel.cli.commands.compile import all_kernels
from hdgmodel.machine.kernel_cache import wait_for_lock
from hdgmodel.machine.kernels import compiled
from hdgmodel.model.question import Question
from hdgmodel.solvers.exact.search.cases import cases_of
from hdgmodel.solvers.exact.search.driver import SEARCH
from hdgmodel.solvers.exact.search.state import make_problem
from hdgmodel.solvers.job import Job

TOY = """
import sys
import hdgmodel
from hdgmodel.machine.kernels import Kernel
from hdgmodel.machine.kernels import compiled
from toy_helper import STEP

@compiled
def advance(number):
    return number + STEP

TOY = Kernel("the toy", advance, "toy:TOY", [lambda: (1,), lambda: (1.5,)])

def compile_command(*flags):
    from hdgmodel.cli.main import main
    from hdgmodel.cli.commands import compile
    compile.all_kernels = lambda: [TOY]
    sys.stderr = sys.stdout
    print(int(main(["compile", *flags])))

class Solver:
    def preload(self, job):
        TOY.load_or_start(1)

    def solve(self, job):
        TOY.require(1, announce=job.compiling)
        return hdgmodel.NO_OUTCOME

def solve(seconds):
    from dataclasses import replace
    from hdgmodel.runtime.registry import SOLVERS
    SOLVERS["toy"] = replace(SOLVERS["search"], name="toy", load=Solver)
    game = hdgmodel.Game.from_dict({"agents": [{"color": "a", "preference": {"ranking": []}}]})
    return hdgmodel.solve(game, solver="toy", time_limit=seconds)
"""


@pytest.fixture
def run(tmp_path):
    (tmp_path / "toy.py").write_text(TOY)
    (tmp_path / "toy_helper.py").write_text("STEP = 1")

    def printed(code, **settings):
        environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")} | settings
        command = [sys.executable, "-B", "-c", f"from toy import *\n{code}"]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True).strip()

    return printed


@pytest.mark.slow
def test_compiling_finishes_after_the_shortest_run_and_an_edit_or_another_cpu_is_noticed(run, tmp_path):
    assert run("print(solve(0).status)") == "unknown"
    (folder,) = (tmp_path / "cache").glob("*-toy-*")
    wait_for_lock(folder)
    assert run("print(TOY.load(1), advance(1))") == "True 2"
    assert run("print(TOY.load(1), advance.signatures)", NUMBA_CPU_NAME="generic") == "False []"
    (tmp_path / "toy_helper.py").write_text("STEP = 5")
    assert run("print(TOY.load(1)); TOY.require(1); print(advance(1))") == "False\n6"


@pytest.mark.slow
def test_a_second_run_waits_for_the_lock_and_says_where_its_time_went(run):
    with open(f"{run('print(TOY.folder)')}/lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        reason = run("print(solve(2).reason)")
    assert reason.startswith("time limit reached; ") and "s went to compiling the toy" in reason


@pytest.mark.slow
def test_a_damaged_cache_is_made_anew(run, tmp_path):
    run("TOY.require(1)")
    for path in (tmp_path / "cache").rglob("*.nb?"):
        path.write_bytes(path.read_bytes()[:40])
    assert run("print(TOY.load(1), solve(None).status, TOY.load(1))") == "False none True"


with_obstacles = pytest.mark.parametrize(
    "obstacle",
    [
        "import hdgmodel.machine.kernel_cache as c; c._places = lambda: [c.Path('toy.py')]",
        "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))",
    ],
    ids=["nowhere to write", "a full disk"],
)


@pytest.mark.sampled
@with_obstacles
def test_a_solve_needs_no_cache(run, tmp_path, obstacle):
    assert run(f"{obstacle}\nprint(solve(None).status)") == "none"
    assert not list(tmp_path.rglob("*.nbc"))


def test_a_kernel_that_nobody_waits_for_takes_its_turn(run, tmp_path):
    (tmp_path / "cache").mkdir()
    two_cores = "import hdgmodel.machine.kernel_cache as c; c.available_cores = lambda: 2\n"
    with open(tmp_path / "cache/turn-0", "w") as turn:
        fcntl.flock(turn, fcntl.LOCK_EX)
        code = "print(TOY.load_or_start(1), c.is_locked(TOY.folder)); TOY.require(1); print(TOY.load_or_start(1))"
        assert run(two_cores + code) == "False False\nTrue"


def test_a_helper_is_compiled_once_for_all_constants_and_python_can_still_call_it():
    @compiled
    def triangle(number):
        return 0 if number == 0 else number + triangle(number - 1)

    @compiled
    def double(number):
        return 2 * number

    @compiled
    def total(number):
        return double(1) + double(2) + double(number) + triangle(number)

    assert (total(4), double(5)) == (24, 10)
    assert len(double._helper.signatures) == 1


def test_every_kernel_is_listed():
    sources = (path.read_text() for path in (ROOT / "hdgmodel").rglob("*.py"))
    assert sum(len(re.findall(r"= (?:Kernel|Annealer)\(", source)) for source in sources) == len(all_kernels())


def compiled_files(function):
    """The files of a compiled function and of all compiled functions that it reaches."""
    reached, waiting = set(), [function.py_func]
    while waiting:
        caller = waiting.pop()
        reached.add(caller)
        named = (caller.__globals__.get(name) for name in caller.__code__.co_names)
        waiting += {value.py_func for value in named if numba.extending.is_jitted(value)} - reached
    return {Path(caller.__code__.co_filename) for caller in reached}


def test_the_cache_watches_every_file_that_a_kernel_calls_into():
    for kernel in all_kernels():
        assert compiled_files(kernel.function) <= set(kernel.sources), kernel.title


def test_the_first_sample_is_the_default_and_all_can_be_required(run):
    code = "TOY.require(); print(TOY.load(), TOY.load(1), TOY.load(1.5)); TOY.require_all(); print(TOY.load(1.5))"
    assert run(code) == "True True False\nTrue"


def test_the_command_compiles_what_is_missing_and_says_where_it_is(run, tmp_path):
    first, second = run("compile_command(); compile_command('--json')").split("\n0\n")
    assert first.startswith("Compiling the toy\nCompiled 1 kernel") and f"kept in {tmp_path / 'cache'}." in first
    (kernel,) = json.loads(second.removesuffix("0"))["kernels"]
    assert kernel["was_cached"] and kernel["name"] == "the toy" and kernel["folder"].startswith(str(tmp_path))
    assert run("print(TOY.load(1), TOY.load(1.5), TOY.load(1j))") == "True True False"


def test_the_search_is_listed_with_every_type_of_table():
    listed = {numba.typeof(sample()[0]) for sample in SEARCH.samples}
    agents = [{"color": color, "count": 250, "preference": {"closest_to": {"own": 1}}} for color in "ab"]
    games = [
        hdgmodel.generate("uniform", 10),
        hdgmodel.generate("peaked", 12).with_bounds(max_coalitions=2),
        hdgmodel.Game.from_partners({"a": ["b"], "b": ["a"]}),
        hdgmodel.Game.from_dict({"agents": agents}),  # It has about 38,000 different shares.
    ]
    cases = [case for game in games for case in cases_of(Job(Question(game)))]
    assert {numba.typeof(make_problem(case, may_split=True)) for case in cases} == listed


def test_compiling_goes_on_after_the_command_is_interrupted(run):
    interrupt = "import signal, hdgmodel.machine.building as b; b.sleep = lambda _: signal.raise_signal(signal.SIGINT)"
    *_, complaint, status, folder = run(f"{interrupt}\ncompile_command(); print(TOY.folder)").splitlines()
    assert (complaint, status) == ("hdgmodel: interrupted", "130")
    wait_for_lock(Path(folder))
    assert run("print(TOY.load(1))") == "True"


@pytest.mark.sampled
@with_obstacles
def test_the_command_fails_if_nothing_can_be_kept(run, obstacle):
    complaint, status = run(f"{obstacle}\ncompile_command('--json')").splitlines()
    assert "set NUMBA_CACHE_DIR to" in complaint and status == "2"
