"""A result survives a reader that leaves, a file that cannot be written, and Ctrl-C after the verdict."""

import errno
import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from support import EXAMPLES

import hdgmodel
from hdgmodel.tasks import proof

EXAMPLE, CHASE = EXAMPLES / "example-1.yaml", EXAMPLES / "chase.yaml"
needs_dev_full = pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no device that is always full")


def status_without_a_reader(*words):
    reading_end, writing_end = os.pipe()
    os.close(reading_end)
    command = [sys.executable, "-u", "-m", "hdgmodel", *map(str, words)]
    with open(writing_end, "w") as pipe:
        return subprocess.run(command, stdout=pipe, stderr=pipe, timeout=240).returncode


def test_files_and_the_status_do_not_depend_on_the_reader(tmp_path):
    assert status_without_a_reader("solve", EXAMPLE, "-o", tmp_path / "result.json") == 0
    assert json.loads((tmp_path / "result.json").read_text())["status"] == "stable"
    (tmp_path / "mine.json").write_text('[["a", "c", "d"], ["b"]]')
    assert status_without_a_reader("check", EXAMPLE, tmp_path / "mine.json", "-o", tmp_path / "checked.csv") == 1
    assert "would move to" in (tmp_path / "checked.csv").read_text()
    assert status_without_a_reader("solve", EXAMPLE, "--time-limit", 0) == 3
    assert status_without_a_reader("solve", "missing.yaml") == 2


def test_an_endless_enumeration_stops_when_the_reader_leaves(tmp_path):
    agents = [{"color": f"c{n}", "preference": {"ranking": []}} for n in range(30)]
    (tmp_path / "game.json").write_text(json.dumps({"agents": agents}))
    assert status_without_a_reader("enumerate", tmp_path / "game.json", "--solver", "brute-force") == 0


@needs_dev_full
@pytest.mark.parametrize("name", ["full.csv", "full.xlsx"])
def test_a_full_disk_gets_one_line_and_stops_no_other_output(cli, name):
    Path(name).symlink_to("/dev/full")
    status, output, errors = cli("solve", EXAMPLE, "-o", name, "-o", "result.json")
    assert (status, errors) == (2, f"hdgmodel: {name}: cannot be written: No space left on device\n")
    assert output.startswith("Nash stable") and Path("result.json").exists()


@needs_dev_full
def test_standard_output_on_a_full_disk_is_no_success():
    with open("/dev/full", "w") as full:
        run = subprocess.run([sys.executable, "-m", "hdgmodel", "schema"], stdout=full, stderr=subprocess.PIPE)
    assert (run.returncode, run.stderr) == (
        2,
        b"hdgmodel: standard output cannot be written: No space left on device\n",
    )


def test_a_read_only_folder_gets_one_line(cli, monkeypatch):
    def refuse(path, *_):
        raise OSError(errno.EROFS, "Read-only file system", str(path))

    monkeypatch.setattr("hdgmodel.harness.bench.scheduling.open", refuse, raising=False)
    Path("trial.yaml").write_text("groups: [{family: peaked, sizes: [4], solvers: [sat]}]")
    assert cli("bench", "trial.yaml", "-o", "runs") == (2, "", "hdgmodel: runs/.lock: Read-only file system\n")


@pytest.mark.parametrize("obstacle", ["proof", "proof/formula.cnf/file"])
def test_a_verdict_survives_a_proof_that_cannot_be_written(cli, obstacle):
    Path(obstacle).parent.mkdir(parents=True, exist_ok=True)
    Path(obstacle).touch()
    result = json.loads(cli("solve", CHASE, "--proof", "proof", "--json")[1])
    assert (result["status"], result["proof"]["verified"]) == ("none", False) and "cannot be" in result["proof"][
        "reason"
    ]


def test_a_verdict_survives_ctrl_c_during_the_proof(cli, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(proof, "write_text", interrupt)
    status, output, _ = cli("solve", CHASE, "--proof", "proof", "-o", "result.json")
    assert status == 130 and "No outcome is Nash stable" in output and "not verified: interrupted" in output
    assert json.loads(Path("result.json").read_text())["status"] == "none"


def test_options_may_be_numpy_numbers():
    options = {"time_limit": np.float32(60), "seed": np.int64(3), "workers": np.int8(1), "limit": np.int64(2)}
    assert len(list(hdgmodel.enumerate_outcomes(hdgmodel.load(EXAMPLE), "individual", "cpsat", **options))) == 2
    assert hdgmodel.solve(hdgmodel.load(EXAMPLE), time_limit=np.int64(60)).status == "stable"
