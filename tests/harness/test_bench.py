import csv
import json
import os
import re
import shutil
import signal
import socket
import ssl
import subprocess
import sys
import time
from contextlib import closing, suppress
from http.client import HTTPConnection, HTTPException
from pathlib import Path
from urllib.parse import urlsplit

import psutil
import pytest
from support import CASES, EXAMPLES, ROOT, exists

import hdgmodel
from hdgmodel import Game
from hdgmodel.cli.commands.compile import all_kernels
from hdgmodel.harness.bench import measuring
from hdgmodel.harness.bench.experiment import load_experiment
from hdgmodel.harness.bench.records import judged, load_records, set_aside_superseded
from hdgmodel.harness.plugins import load_plugin
from hdgmodel.machine.kernels import Kernel

LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "worker_dashboard_address": "127.0.0.1:0"}
PEAKED = {"family": "peaked", "sizes": [4], "solvers": ["brute-force"]}
PLUGIN = """
import os, time, hdgmodel

def refuse(game, stability):
    raise hdgmodel.NotApplicable("no")

def hoard(game, stability):
    hoarded = b"x" * 2**29
    time.sleep(999)

def gated(game, stability):
    # Each run notes the process that supervises it. All but the first two then wait at the gate.
    with open(os.environ["TRACE"], "a") as trace:
        print(__import__("psutil").Process().parent().ppid(), file=trace)
    while len(open(os.environ["TRACE"]).readlines()) > 2 and not os.path.exists(os.environ["TRACE"] + ".open"):
        time.sleep(0.05)
    return hdgmodel.solve(game).coalitions or hdgmodel.NO_OUTCOME

for name, function in {
    "refuser": refuse, "hoarder": hoard, "gated": gated,
    "sleeper": lambda game, stability: time.sleep(999),
    "crasher": lambda game, stability: os.abort(),
    "liar": lambda game, stability: [list("abcd")],
    "denier": lambda game, stability: hdgmodel.NO_OUTCOME,
}.items():
    hdgmodel.register_solver(name, function)
"""


def experiment(folder, *groups):
    (folder / "plugin.py").write_text(PLUGIN)
    (folder / "experiment.json").write_text(json.dumps({"plugins": ["plugin.py"], "groups": groups}))
    return folder / "experiment.json"


def test_every_way_of_ending_stays_distinct_up_to_the_report(cli, tmp_path):
    files = {"name": "<b>&_%", "files": [str(EXAMPLES / "example-1.yaml")]}
    path = experiment(
        tmp_path,
        files | {"solvers": ["sat-shape", "refuser", "crasher", "liar", "denier"]},
        files | {"solvers": ["sleeper"], "time_limit": 1},
        files | {"solvers": ["hoarder"], "memory_mb": 200},
    )
    assert cli("bench", path, "-o", "runs")[0] == 1
    records = {record["solver"]: record for record in judged(load_records(["runs"]))}
    assert {solver: record["ending"] for solver, record in records.items()} == {
        "sat-shape": "solved",
        "refuser": "refused",
        "crasher": "crash",
        "liar": "wrong",
        "denier": "wrong",
        "sleeper": "timeout",
        "hoarder": "memout",
    }
    for solver in ("sat-shape", "refuser", "crasher", "liar", "sleeper"):
        assert {"call_seconds", "cpu_seconds"} <= set(records[solver]) and "interrupted" not in records[solver]
    solved = records["sat-shape"]
    assert solved["format"] == "hdg-record/1" and len(solved["game_hash"]) == 64 and solved["versions"]["python-sat"]
    assert (
        solved["peak_mb"] > 0 and solved["model_size"]["variables"] > 0 and solved["build_seconds"] < solved["seconds"]
    )

    assert cli("report", "runs", "-o", "report")[0] == 0
    page = Path("report/report.html").read_text()
    assert all(word in page for word in ("Cactus", "Pairwise", "PAR-2", "&lt;b&gt;&amp;"))
    assert not any(word in page for word in ("<b>", "<script", "src=", "<link"))
    assert r"\textless{}b\textgreater{}\&\_\%" in Path("report/tables.tex").read_text()
    with open("report/par2.csv", encoding="utf-8-sig") as file:
        scores = {row["solver"]: float(row["PAR-2"]) for row in csv.DictReader(file)}
    assert (scores["sleeper"], scores["liar"]) == (2, 120)
    assert scores["sat-shape"] == pytest.approx(solved["call_seconds"], abs=0.006)
    assert len(load_records(["report/records.jsonl"])) == 7


@pytest.fixture
def trace(tmp_path, monkeypatch):
    monkeypatch.setenv("TRACE", str(tmp_path / "trace"))
    (tmp_path / "trace").touch()
    return tmp_path / "trace"


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def start_gated(tmp_path, trace, *options, errors=None):
    path = experiment(tmp_path, {"family": "peaked", "sizes": [4], "seeds": {"from": 1, "to": 5}, "solvers": ["gated"]})
    command = [sys.executable, "-m", "hdgmodel", "bench", path, "-o", tmp_path / "runs", "--json", *options]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors)
    wait_for(lambda: len(trace.read_text().split()) > 2)
    return command, process


def test_after_kill_9_a_rerun_loses_nothing_and_repeats_nothing(tmp_path, trace):
    command, process = start_gated(tmp_path, trace, "--jobs", "1")
    wait_for(lambda: len(list((tmp_path / "runs").glob("*.json"))) == 2)
    assert b"another benchmark" in subprocess.run(command, capture_output=True).stderr
    process.kill()
    process.wait()
    finished = {path: path.read_bytes() for path in (tmp_path / "runs").glob("*.json")}
    trace.with_suffix(".open").touch()
    summary = json.loads(subprocess.check_output(command))
    assert (summary["new"], summary["endings"], len(trace.read_text().split())) == (3, {"solved": 5}, 6)
    assert all(path.read_bytes() == content for path, content in finished.items())


@pytest.mark.slow
def test_a_dask_cluster_survives_a_killed_worker(tmp_path, trace):
    from distributed import LocalCluster

    with LocalCluster(n_workers=2, threads_per_worker=1, local_directory=str(tmp_path), **LOOPBACK) as cluster:
        _, process = start_gated(tmp_path, trace, "--scheduler", cluster.scheduler_address)
        victim = int(trace.read_text().split()[-1])
        assert victim in [nanny.pid for nanny in cluster.workers.values()]
        os.kill(victim, signal.SIGKILL)
        trace.with_suffix(".open").touch()
        summary = json.loads(process.communicate(timeout=180)[0])
    assert summary["endings"] == {"solved": 5} and len(trace.read_text().split()) > 5


@pytest.mark.slow
def test_a_lost_scheduler_gets_one_line(tmp_path, trace, monkeypatch):
    import dask
    from distributed import LocalCluster

    # The command and this process would each call the lost scheduler for half a minute.
    monkeypatch.setenv("DASK_DISTRIBUTED__COMM__TIMEOUTS__CONNECT", "5s")
    with (
        dask.config.set({"distributed.comm.timeouts.connect": "5s"}),
        LocalCluster(n_workers=1, threads_per_worker=1, local_directory=str(tmp_path), **LOOPBACK) as cluster,
    ):
        _, process = start_gated(tmp_path, trace, "--scheduler", cluster.scheduler_address, errors=subprocess.PIPE)
        cluster.sync(cluster.scheduler.close)
        trace.with_suffix(".open").touch()
        errors = process.communicate(timeout=180)[1].decode()
    assert process.returncode == 2 and errors.count("\n") == 1 and "--scheduler: lost" in errors


IN_PLACE_OF_SLURM = """
hostname() { echo 127.0.0.1; }
export -f hostname
srun() { exec "$@"; }
# The test has a turn before the benchmark, and one after it.
hdgmodel() { echo "$job"; read -r; command hdgmodel "$@" --json > summary.json; echo; read -r; }
"""


def http_status(port):
    with suppress(OSError, HTTPException), closing(HTTPConnection("127.0.0.1", port, timeout=60)) as connection:
        connection.request("GET", "/health")
        return connection.getresponse().status
    return None


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("openssl"), reason="the recipe makes its key with openssl")
def test_the_cluster_recipe_admits_only_those_with_its_key(cli, tmp_path):
    recipe = re.search(r"```sh\n(#!/bin/bash\n.*?)```", (ROOT / "docs/manual/harness.md").read_text(), re.DOTALL)[1]
    (tmp_path / "experiments").mkdir()
    group = {"files": [str(EXAMPLES / "example-1.yaml")], "solvers": ["brute-force"]}
    path = tmp_path / "experiments/fragments.yaml"
    path.write_text(json.dumps({"groups": [group]}))
    environment = os.environ | {
        "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}",
        "DASK_TEMPORARY_DIRECTORY": str(tmp_path),
    }
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(["bash", "-c", IN_PLACE_OF_SLURM + recipe], cwd=tmp_path, env=environment, **pipes) as script:
        job = Path(script.stdout.readline().strip())
        assert job.stat().st_mode & 0o077 == 0
        address = urlsplit(json.loads((job / "dask.json").read_text())["address"])
        assert (address.scheme, address.hostname) == ("tls", "127.0.0.1")

        # The command has no key here, and says which it lacks.
        status, *printed = cli("bench", path, "-o", tmp_path / "refused", "--scheduler", job / "dask.json")
        assert status == 2 and "DASK_DISTRIBUTED__COMM__TLS__CA_FILE" in "".join(printed)

        # It is the scheduler that insists: it greets no client that merely trusts it.
        trusting = ssl.create_default_context(cafile=job / "cert.pem")
        connection = socket.create_connection((address.hostname, address.port), timeout=60)
        with trusting.wrap_socket(connection, server_hostname="hdgmodel") as keyless:
            try:
                greeting = keyless.recv(1)
            except (ssl.SSLError, ConnectionResetError):
                greeting = b""
        assert greeting == b""

        print(file=script.stdin, flush=True)
        script.stdout.readline()
        processes = psutil.Process(script.pid).children(recursive=True)
        ports = [port.laddr for process in processes for port in process.net_connections() if port.status == "LISTEN"]
        assert {port.ip for port in ports} == {"127.0.0.1"}
        assert {http_status(port.port) for port in ports} == {None, 404}
        script.communicate("\n", timeout=180)
    summary = json.loads((tmp_path / "summary.json").read_text())
    assert (script.returncode, summary["endings"], job.exists()) == (0, {"solved": 1}, False)


def test_the_machine_that_measures_compiles_first(tmp_path, monkeypatch):
    order = []
    monkeypatch.setattr(Kernel, "require_all", lambda *_: order.append("compile"))
    monkeypatch.setattr(measuring, "_supervise", lambda *_: order.append("measure") or {})
    measuring.execute(*load_experiment(experiment(tmp_path, {"family": "peaked", "sizes": [20], "solvers": ["auto"]})))
    assert order == ["compile"] * len(all_kernels()) + ["measure"]


@pytest.mark.parametrize(
    ("group", "message"),
    [
        ({"family": "peeked", "sizes": [4], "solvers": ["auto"]}, "groups[0]: unknown family 'peeked'"),
        ({"family": "peaked", "sizes": [0], "solvers": ["auto"]}, "groups[0]: sizes: expected a whole number"),
        ({"family": "peaked", "sizes": [4], "solvers": ["cplex"]}, "groups[0]: solvers: unknown solver"),
        ({"files": ["no/*.json"], "solvers": ["auto"]}, "no file has this name or matches"),
        (PEAKED | {"parameters": {"colors": []}}, "parameters: colors: expected at least one value"),
        (PEAKED | {"parameters": dict.fromkeys(["colors", "min_size", "max_size"], [2] * 200)}, "1,000,000 runs"),
        (PEAKED | {"parameters": {"colors": [2, 0]}}, "peaked, size 4, colors 0: the parameters"),
        ({"files": ["missing.json"], "solvers": ["auto"]}, "missing.json: cannot be read"),
    ],
)
def test_a_bad_experiment_is_refused_before_it_runs(cli, tmp_path, group, message):
    status, _, errors = cli("bench", experiment(tmp_path, group))
    assert status == 2 and message in errors and not list(tmp_path.glob("runs/*/*.json"))


def what_was_asked(record):
    keys = ("group", "instance", "solver", "stability", "moves", "task", "objective", "probing", "time_limit")
    return json.dumps([record.get(key) for key in keys], sort_keys=True)


@pytest.mark.parametrize("path", sorted((ROOT / "experiments").glob("*.yaml")), ids=lambda path: path.stem)
def test_each_experiment_has_a_record_for_every_run_and_no_fault(path):
    records = judged(load_records([ROOT / "experiments/results" / f"{path.stem}.jsonl"]))
    assert set(map(what_was_asked, records)) == {what_was_asked(run.description) for run in load_experiment(path)}
    assert set_aside_superseded(records) == (records, 0)
    assert not [record for record in records if record["ending"] in ("wrong", "crash")]


def test_the_baseline_is_right():
    load_plugin(ROOT / "experiments/baseline.py")
    for case in [case for case in CASES if len(case["game"]["colors"]) <= 3][::5]:
        assert exists("baseline", Game.from_dict(case["game"])) == (case["nash"]["count"] > 0), case["name"]


def test_concepts_and_moves_are_measured_and_judged_apart(cli, tmp_path):
    group = {"solvers": ["brute-force"], "stability": ["nash", "core, swap"]}
    game = hdgmodel.load(EXAMPLES / "chase.yaml").with_bounds(min_size=2)
    (tmp_path / "game.json").write_text(json.dumps(game.to_dict()))
    path = experiment(tmp_path, group | {"files": ["game.json"], "moves": ["any", "feasible"]})
    assert cli("bench", path, "-o", "runs", "--report", "report")[0] == 0
    statuses = {(record["stability"], record["moves"]): record["status"] for record in load_records(["runs"])}
    assert (statuses["nash", "any"], statuses["nash", "feasible"], len(statuses)) == ("none", "stable", 4)
    assert "core,swap, feasible moves" in Path("report/report.html").read_text()
