"""A condition on a move stands wherever a concept's name may, and comes back whole from every file."""

import json
import shlex
from dataclasses import replace
from pathlib import Path

import pytest
from support import EXAMPLES, add_solver, question

from hdgmodel.harness.bench.records import load_records
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.protocol import Backend

GAME = EXAMPLES / "concepts.yaml"
WRITTEN = "move(joined_gain / 2 >= left_lose and joined < 3)"


def test_a_saved_result_is_checked_under_its_condition(cli):
    stability = f"{WRITTEN},swap"
    status, output, _ = cli("solve", GAME, "--stability", stability, "--solver", "brute-force", "--json")
    assert (status, json.loads(output)["stability"]) == (0, stability)
    Path("result.json").write_text(output)
    status, output, _ = cli("check", GAME, "result.json", "--json")
    assert (status, json.loads(output)["stability"]) == (0, stability)


@pytest.mark.parametrize("stability", [WRITTEN, "joint-majority"])
def test_a_count_is_a_sentence(cli, stability):
    assert " partitions are stable " in cli("count", GAME, "--stability", stability, "--solver", "brute-force")[1]


def test_a_disagreement_under_a_condition_is_saved_with_the_command_that_shows_it(cli):
    class IgnoresTheCondition(Backend):
        def solve(self, job):
            return SOLVERS["brute-force"].backend.solve(replace(job, question=question(job.game)))

    add_solver("mistaken", IgnoresTheCondition())
    words = "--stability", "move(joined / 2 > left + 1)", "--solver", "mistaken,brute-force", "--task", "solve"
    status, output, _ = cli("crosscheck", EXAMPLES / "chase.yaml", *words, "--json")
    (fault,) = json.loads(output)["disagreements"]
    assert (status, Path(fault["file"]).parent.name) == (1, "disagreements")
    again = json.loads(cli(*shlex.split(fault["rerun"])[1:], "--task", "solve", "--json")[1])
    assert again["disagreements"][0]["text"] == fault["text"]


@pytest.mark.slow
def test_an_experiment_records_and_reports_a_condition(cli):
    group = {"files": [str(GAME)], "solvers": ["brute-force"], "stability": [WRITTEN, "majority-in"]}
    Path("experiment.json").write_text(json.dumps({"groups": [group]}))
    assert cli("bench", "experiment.json", "-o", "records.jsonl")[0] == 0
    endings = {record["stability"]: record["status"] for record in load_records(["records.jsonl"])}
    assert endings == {WRITTEN: "stable", "majority-in": "stable"}
    assert cli("report", "records.jsonl", "-o", "report")[0] == 0
    assert "joined &lt; 3" in Path("report/report.html").read_text()
