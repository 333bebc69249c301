"""Compiling, on a kernel that is quick to compile, in fresh interpreters."""

import fcntl
import os
import subprocess
import sys

import pytest

from hdgmodel.machine.kernel_cache import wait_for_lock

TOY = """
import hdgmodel
from hdgmodel.machine.kernels import Kernel
from hdgmodel.machine.kernels import compiled
from toy_helper import STEP

@compiled
def advance(number):
    return number + STEP

TOY = Kernel("the toy", advance, "toy:TOY")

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


def test_compiling_finishes_after_the_shortest_run_and_an_edit_or_another_cpu_is_noticed(run, tmp_path):
    assert run("print(solve(0).status)") == "unknown"
    (folder,) = (tmp_path / "cache").iterdir()
    wait_for_lock(folder)
    assert run("print(TOY.load(1), advance(1))") == "True 2"
    assert run("print(TOY.load(1), advance.signatures)", NUMBA_CPU_NAME="generic") == "False []"
    (tmp_path / "toy_helper.py").write_text("STEP = 5")
    assert run("print(TOY.load(1)); TOY.require(1); print(advance(1))") == "False\n6"


def test_a_second_run_waits_for_the_lock_and_says_where_its_time_went(run):
    with open(f"{run('print(TOY.folder)')}/lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        reason = run("print(solve(2).reason)")
    assert reason.startswith("time limit reached; ") and "s went to compiling the toy" in reason


def test_a_damaged_cache_is_made_anew(run, tmp_path):
    run("TOY.require(1)")
    for path in (tmp_path / "cache").rglob("*.nb?"):
        path.write_bytes(path.read_bytes()[:40])
    assert run("print(TOY.load(1), solve(None).status, TOY.load(1))") == "False none True"


@pytest.mark.parametrize(
    "obstacle",
    [
        "import hdgmodel.machine.kernel_cache as c; c._places = lambda: [c.Path('toy.py')]",
        "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (0, 0))",
    ],
    ids=["nowhere to write", "a full disk"],
)
def test_a_solve_needs_no_cache(run, tmp_path, obstacle):
    assert run(f"{obstacle}\nprint(solve(None).status)") == "none"
    assert not list(tmp_path.rglob("*.nbc"))
