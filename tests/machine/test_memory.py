"""Under a limit on memory, an answer is right or unknown, and nothing that was found is lost."""

import json
import resource
import subprocess
import sys

import pytest
from support import family

import hdgmodel
from hdgmodel.machine import memory

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")

ABORTING_RIVALS = """
import os, sys, hdgmodel.cli.main, hdgmodel.runtime.race as race
perform = race.perform
race.perform = lambda solver, *rest: perform(solver, *rest) if solver.name == "dynamics" else os.abort()
sys.exit(hdgmodel.cli.main.main(sys.argv[1:]))
"""


def run_capped(megabytes, game, folder, *words, program=("-m", "hdgmodel")):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (megabytes * 2**20,) * 2)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))

    (folder / "game.json").write_text(json.dumps(game.to_dict()))
    command = [sys.executable, *program, *words, folder / "game.json", "--json"]
    run = subprocess.run(command, capture_output=True, text=True, preexec_fn=cap)
    assert run.returncode in (0, 3), run.stderr
    return json.loads(run.stdout)


@pytest.mark.sampled
@pytest.mark.parametrize(("megabytes", "solver"), [(100, "sat"), (250, "cpsat"), (290, "search"), (330, "cpsat")])
def test_a_library_that_gets_no_memory_means_unknown(tmp_path, megabytes, solver):
    game = family("uniform", 24)
    result = run_capped(megabytes, game, tmp_path, "solve", "--solver", solver, "--time-limit", "20")
    assert result["status"] in ("unknown", hdgmodel.solve(game, solver="sat").status)


def test_an_abort_ends_only_its_own_lane(tmp_path):
    game = family("uniform", 14)
    result = run_capped(4000, game, tmp_path, "optimize", program=("-c", ABORTING_RIVALS))
    assert result["status"] == "feasible" and "out of memory under the cap of 4,000 MB (SIGABRT)" in result["reason"]
    assert hdgmodel.check(game, result).deviators == result["value"]


@pytest.mark.parametrize(
    ("membership", "limits"),
    [
        ("0::/slurm/job_7/step_0\n", {"slurm/job_7/memory.max": 2**26, "slurm/job_7/step_0/memory.max": "max"}),
        ("3:cpu:/x\n4:memory:/slurm/job_7\n", {"memory/slurm/memory.limit_in_bytes": 2**26}),
        ("0::/hidden/by/the/container\n", {"memory.max": 2**26}),
    ],
)
def test_the_limit_of_any_enclosing_control_group_counts(tmp_path, monkeypatch, membership, limits):
    for name, text in (limits | {"membership": membership}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(str(text))
    monkeypatch.setattr(memory, "CGROUP_ROOT", tmp_path)
    monkeypatch.setattr(memory, "CGROUP_MEMBERSHIP", tmp_path / "membership")
    assert memory.memory_budget() == 2**26 * 3 // 4
