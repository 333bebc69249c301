"""With lowered thresholds, small games take the paths of large ones, and the cross-check finds the faults there."""

import ast
import json
import shlex
import shutil
from collections import defaultdict

import pytest
from support import ROOT, family, question

from hdgmodel.harness.crosscheck import campaign, thresholds
from hdgmodel.harness.crosscheck.thresholds import all_thresholds, lowered, thresholds_of
from hdgmodel.model.objectives import DEVIATORS, TOTAL_COST
from hdgmodel.runtime.calls import Call
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.encodings.goals import Stages
from hdgmodel.solvers.encodings.knowledge import Knowledge
from hdgmodel.solvers.encodings.sat import builder as sat_builder
from hdgmodel.solvers.encodings.sat import minimizing
from hdgmodel.solvers.exact.search import crowds
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.support import Task

THRESHOLDS = all_thresholds()


def summary_of(cli, *words):
    status, output, _ = cli("crosscheck", *words, "--jobs", 1, "--json")
    return status, json.loads(output)


def test_every_threshold_is_found_with_its_low_value():
    assert thresholds_of(0) == list(THRESHOLDS)
    assert THRESHOLDS[f"{minimizing.__name__}.CONFLICTS_PER_IMPROVEMENT"] == 1
    sources = [path.read_text() for path in (ROOT / "hdgmodel").rglob("*.py") if path.name != "lowering.py"]
    assert len(THRESHOLDS) == sum(text.count(", Lowered(") for text in sources)


def test_every_threshold_is_read_where_it_is_lowered():
    """Lowering reaches only a function that looks the name up in that module, or as an attribute."""
    places = [threshold.rpartition(".") for threshold in THRESHOLDS]
    names = defaultdict(set)
    attributes = set()
    for part in ("model", "runtime", "solvers"):
        for path in (ROOT / "hdgmodel" / part).rglob("*.py"):
            module = ".".join(path.relative_to(ROOT).with_suffix("").parts)
            text = path.read_text()
            for function in ast.walk(ast.parse(text)) if any(name in text for *_, name in places) else ():
                for node in ast.walk(function) if isinstance(function, ast.FunctionDef | ast.Lambda) else ():
                    if isinstance(node, ast.Name):
                        names[module].add(node.id)
                    elif isinstance(node, ast.Attribute):
                        attributes.add(node.attr)
    assert [name for module, _, name in places if name not in names[module] | attributes] == []


def test_some_games_lower_only_a_part_and_thresholds_come_back():
    assert len(THRESHOLDS) > len(thresholds_of(1)) > len(thresholds_of(2)) > len(thresholds_of(None)) == 0
    usual = minimizing.CONFLICTS_PER_IMPROVEMENT
    with lowered(THRESHOLDS):
        assert usual > minimizing.CONFLICTS_PER_IMPROVEMENT
    assert usual == minimizing.CONFLICTS_PER_IMPROVEMENT


PATHS = {
    "conflicts": ("sat-shape", "uniform", Task.OPTIMIZE, DEVIATORS, minimizing._Reporting, "process_core"),
    "crowds": ("search", "uniform", Task.SOLVE, None, crowds, "search_by_classes"),
    "stages in CP-SAT": ("cpsat-shape", "peaked", Task.OPTIMIZE, TOTAL_COST, Stages, "advance"),
    "stages in clingo": ("asp-shape", "peaked", Task.OPTIMIZE, TOTAL_COST, Stages, "advance"),
    "lazy refinement": ("sat-assign", "ideals", Task.ENUMERATE, None, Knowledge, "refine"),
    "binary sums": ("sat-shape", "uniform", Task.SOLVE, None, sat_builder, "binary_sum"),
}


@pytest.mark.parametrize("path", PATHS)
def test_small_games_take_a_path_only_when_thresholds_are_lowered(monkeypatch, path):
    solver, name, task, objective, owner, step = PATHS[path]
    original, calls = getattr(owner, step), []
    monkeypatch.setattr(owner, step, lambda *arguments: calls.append(step) or original(*arguments))
    SOLVERS[solver].backend.warm_up()

    def answers():
        games = [family(name, 6, seed).with_constraints("coalitions() >= 2") for seed in range(3)]
        stability = "none" if objective is TOTAL_COST else "nash"  # Without stability, more costs are on offer.
        questions = [question(game, stability).with_objective(objective) for game in games]
        findings = [Call(Job(asked), solver).findings_here(task) for asked in questions]
        return [(found.best and found.best.value, len(found.unread)) for found in findings]

    usual = answers()
    assert not calls
    with lowered(THRESHOLDS):
        assert answers() == usual
    assert calls


def test_an_outcome_that_ignores_the_constraints_is_caught_shrunk_and_shown_again(cli, monkeypatch, tmp_path):
    monkeypatch.setattr(minimizing, "meets_constraints", lambda game, outcome: True)
    monkeypatch.setattr(campaign, "MOST_DISAGREEMENTS", 1)
    words = "--constraints", "--stability", "nash", "--solver", "sat-shape", "--task", "optimize"
    status, summary = summary_of(cli, *words, "--games", 100)
    (fault,) = summary["disagreements"]
    assert status == 1 and "sat-shape gave an invalid outcome" in fault["text"]
    assert fault["file"].endswith(f".lowered-{fault['lowering']}.json")
    file, *flags = shlex.split(fault["rerun"])[2:]
    status, again = summary_of(cli, file, *flags)
    assert (status, again["disagreements"][0]["text"]) == (1, fault["text"])
    assert summary_of(cli, shutil.copy(file, tmp_path / "usual.json"), *flags)[0] == 0


def test_a_refusal_under_low_thresholds_leaves_no_verdict_unconfirmed(cli, monkeypatch):
    monkeypatch.setattr(
        thresholds, "all_thresholds", lambda: {"hdgmodel.solvers.exact.descriptions.MOST_AGENTS_TO_LIST": 0}
    )
    words = "--family", "uniform", "--size", 4, "--seed", 0, "--games", 1, "--solver", "brute-force,sat-shape"
    status, summary = summary_of(cli, *words)
    assert (status, summary["confirmed"]) == (0, 2)
