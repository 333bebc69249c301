"""Sweeps, users' families, warming up, and which records count after something has changed."""

import json
import subprocess
import sys
from pathlib import Path

import pytest
from support import EXAMPLES

import hdgmodel
from hdgmodel.harness.bench import experiment, measuring
from hdgmodel.harness.bench.records import load_records, set_aside_superseded
from hdgmodel.harness.bench.scheduling import run_experiment

PEAKED = {"family": "peaked", "sizes": [4], "solvers": ["brute-force"]}
FAMILY = """import hdgmodel
def scaled(size, seed, factor=1):
    print("chatter")
    return hdgmodel.generate("peaked", int(size / factor), seed)
hdgmodel.register_family("scaled", scaled)
"""


def runs_of(folder, group, plugin=""):
    (folder / "plugin.py").write_text(plugin)
    (folder / "study.json").write_text(json.dumps({"plugins": ["plugin.py"], "groups": [group]}))
    return experiment.load_experiment(folder / "study.json")


@pytest.fixture
def bench(tmp_path, monkeypatch):
    """Runs a group without processes. It gives the number of new runs, and the ids of the records that stand."""
    monkeypatch.setattr(measuring, "_supervise", lambda *_: {"ending": "solved", "seconds": 1})

    def run(group, plugin=""):
        _, new = run_experiment(runs_of(tmp_path, group, plugin), tmp_path / "runs", 1, None, None)
        standing, _ = set_aside_superseded(load_records([tmp_path / "runs"]))
        return new, {record["id"] for record in standing}

    return run


def test_a_changed_plugin_supersedes_and_a_return_reinstates(bench, tmp_path):
    _, first = bench(PEAKED, "x = 1")
    new, second = bench(PEAKED, "x = 2")
    assert (new, len(second)) == (1, 1) and second != first
    assert bench(PEAKED, "x = 1") == (0, first)
    assert bench(PEAKED, "x = 2") == (0, second)
    assert len(load_records([tmp_path / "runs"])) == 2


def test_an_edited_game_supersedes_but_another_limit_or_group_does_not(bench, tmp_path):
    group = {"files": ["game.json"], "solvers": ["brute-force"]}
    for size in (4, 5):
        (tmp_path / "game.json").write_text(json.dumps(hdgmodel.generate("peaked", size).to_dict()))
        new, standing = bench(group)
        assert (new, len(standing)) == (1, 1)
    assert len(bench(group | {"time_limit": 5})[1]) == 2
    assert len(bench(group | {"name": "other"})[1]) == 3


@pytest.mark.parametrize("library", ["hdgmodel", "clingo"])
def test_another_version_is_another_run(tmp_path, monkeypatch, library):
    (before,) = runs_of(tmp_path, PEAKED)
    monkeypatch.setattr(experiment, "installed_versions", lambda: before.versions | {library: "99"})
    (after,) = runs_of(tmp_path, PEAKED)
    assert after.id != before.id
    with pytest.raises(hdgmodel.InputError, match="a worker has the versions"):
        measuring.execute(after)


@pytest.mark.parametrize(("signal", "tries"), [(9, 4), (1, 4), (11, 1)])
def test_only_a_run_that_was_ended_from_outside_is_made_again(bench, monkeypatch, signal, tries):
    made = []

    def killed(run, folder, stop):
        made.append(run)
        (folder / "log").touch()
        return measuring._report_of_worker(folder, -signal) | {"seconds": 1}

    monkeypatch.setattr(measuring, "_supervise", killed)
    bench(PEAKED)
    bench(PEAKED)
    assert len(made) == tries


def test_lists_make_a_product(tmp_path):
    runs = runs_of(tmp_path, PEAKED | {"parameters": {"colors": [2, 3], "max_size": [3, 4], "min_size": 1}})
    swept = [tuple(run.instance["parameters"].values()) for run in runs]
    assert swept == [(2, 3, 1), (2, 4, 1), (3, 3, 1), (3, 4, 1)]


def test_patterns_are_sorted_and_a_name_is_itself(tmp_path):
    for name in ("b.yaml", "a.yaml", "[a].yaml"):
        (tmp_path / name).write_text((EXAMPLES / "example-1.yaml").read_text())
    runs = runs_of(tmp_path, {"files": ["[a].yaml", "?.yaml"], "solvers": ["auto"]})
    assert [run.instance["file"] for run in runs] == ["[a].yaml", "a.yaml", "b.yaml"]


def test_a_family_of_a_plugin_is_swept_and_generated(cli, tmp_path):
    group = PEAKED | {"family": "scaled", "parameters": {"factor": [0.5, 2], "max_size": 2}}
    games = [hdgmodel.Game.from_dict(json.loads(run.game_text)) for run in runs_of(tmp_path, group, FAMILY)]
    assert [(game.size, game.bounds.max_size) for game in games] == [(8, 2), (2, 2)]
    status, output, _ = cli("generate", "scaled", 5, "--plugin", "plugin.py", "--json")
    assert status == 0 and "chatter" not in output
    with pytest.raises(hdgmodel.InputError, match=r"scaled, size 4, seed 1: .*plugin.py: line 4: ZeroDivisionError"):
        hdgmodel.generate("scaled", 4, factor=0)
    with pytest.raises(hdgmodel.InputError, match="unknown parameter 'facter'"):
        hdgmodel.generate("scaled", 4, facter=2)


def test_a_family_keeps_the_bounds_that_it_names_and_takes_no_built_in_name():
    hdgmodel.register_family("own", lambda size, seed, max_size: hdgmodel.generate("peaked", size * max_size))
    game = hdgmodel.generate("own", 2, max_size=3, min_size=2)
    assert (game.size, game.bounds.to_dict()) == (6, {"min_size": 2})
    with pytest.raises(hdgmodel.InputError, match="built-in"):
        hdgmodel.register_family("peaked", lambda size, seed: None)


WATCH_IMPORTS = """
import sys, hdgmodel
from hdgmodel.runtime.registry import warm_up
games = [hdgmodel.generate("planted", 6, max_size=3), hdgmodel.generate("crowd", 60, max_size=3)]
warm_up([sys.argv[1]])
sys.addaudithook(lambda event, details: event == "import" and print(details[0], file=sys.stderr, flush=True))
for game in games:
    hdgmodel.solve(game, solver=sys.argv[1], time_limit=2)
"""


@pytest.mark.slow
@pytest.mark.parametrize("solver", ["auto", "sat", "size-ilp"])
def test_a_warm_solver_imports_nothing(solver):
    process = subprocess.run([sys.executable, "-c", WATCH_IMPORTS, solver], capture_output=True, text=True)
    assert (process.returncode, process.stderr) == (0, "")


@pytest.mark.slow
def test_the_imports_of_a_plugin_come_before_its_time_limit(tmp_path, monkeypatch):
    Path(tmp_path, "slow_library.py").write_text("import time; time.sleep(4)")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    plugin = "import hdgmodel\ndef late(*_):\n    import slow_library\nhdgmodel.register_solver('late', late)"
    (run,) = runs_of(tmp_path, PEAKED | {"solvers": ["late"], "time_limit": 3}, plugin)
    assert measuring.execute(run)["ending"] == "gave-up"
