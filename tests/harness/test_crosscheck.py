"""The cross-check passes the real solvers, and catches and shrinks the errors of the printed proofs."""

import json
import shlex
import shutil
from dataclasses import replace
from importlib import import_module
from itertools import permutations
from pathlib import Path

import pytest
from support import BY_PAIRS, CONCEPT_CASES, EXAMPLES, ROOT, add_solver, question, solvers_that

import hdgmodel
from hdgmodel import solvers
from hdgmodel.harness.crosscheck import campaign as crosscheck
from hdgmodel.harness.crosscheck.comparison import Comparison, Witness, compare
from hdgmodel.harness.crosscheck.implications import broken_implication, implies
from hdgmodel.harness.crosscheck.trials import Answer, Ending, Setup
from hdgmodel.model.concepts import CONCEPTS, NASH, STRICT_CORE, WEAKER
from hdgmodel.model.objectives import DEVIATORS
from hdgmodel.runtime import calls
from hdgmodel.runtime.race import Plan, Step
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.protocol import Backend
from hdgmodel.solvers.support import Support, Task

FAULTS = {
    "never_alone": ("size-ilp", "agent_types", "self.ranks <= self.alone", "self.ranks >= 0"),
    "types_stop_at_sigma": (
        "size-ilp",
        "agent_types",
        "rank_table(game, self.vectors).T",
        "rank_table(game, self.vectors).T * (self.sizes <= self.largest)",
    ),
    "own_coalition_is_a_target": (
        "coalition-flow",
        "coalition_flow",
        "willing = table.stay[row] <= node.best_offer",
        "willing = table.stay[row] <= np.minimum(node.best_offer, table.offer[row])",
    ),
    "closed_coalitions_are_targets": ("coalition-flow", "coalition_flow", "is_closed[table.color]", "False"),
    "lone_agents_are_no_targets": ("own-dp", "own_arcs", "spreads.heads[0] < seats[0]", "seats[0] < 0"),
    "sigma_is_not_enforced": ("own-dp", "own_dp", "if sizes else max_size", "if sizes else agents"),
    "rho_is_not_enforced": ("own-dp", "own_dp", "len(sizes) + lone <= max_coalitions", "True"),
}


def summary_of(cli, *words):
    status, output, _ = cli("crosscheck", *words, "--json")
    return status, json.loads(output)


@pytest.mark.slow
def test_all_solvers_agree_on_a_seeded_sample(cli):
    status, summary = summary_of(cli, "--family", "mixed", "--games", 12, "--objective", "all", "--time-limit", 120)
    assert (status, summary["disagreements"], summary["confirmed"]) == (0, [], 24)
    agreeing = {name for name, runs in summary["runs"].items() if runs.get("agreed")}
    assert agreeing >= {"auto", "dynamics", *solvers_that("solve")} - set(BY_PAIRS)


@pytest.mark.slow
@pytest.mark.parametrize("name", FAULTS)
def test_a_seeded_fault_is_caught_and_shrunk(cli, tmp_path, monkeypatch, name):
    solver, module, right, wrong = FAULTS[name]
    monkeypatch.setattr(crosscheck, "MOST_DISAGREEMENTS", 1)
    source = shutil.copytree(ROOT / "hdgmodel/solvers/paper", tmp_path / name) / f"{module}.py"
    assert source.read_text().count(right) == 1
    source.write_text(source.read_text().replace(right, wrong))
    monkeypatch.setattr(solvers, "__path__", [*solvers.__path__, str(tmp_path)])
    add_solver("faulty", import_module(f"hdgmodel.solvers.{name}.{solver.replace('-', '_')}").BACKEND, like=solver)
    # Two agents who agree up to size σ and no further are rare, unless σ is tiny.
    is_rare = name == "types_stop_at_sigma"
    games = ["--family", "uniform", "--size", 4, "--max-size", 2] if is_rare else ["--family", "mixed"]
    status, summary = summary_of(
        cli, *games, "--games", 400 if is_rare else 3000, "--solver", "faulty,brute-force", "--task", "solve"
    )
    assert status == 1
    fault = min(summary["disagreements"], key=lambda fault: fault["agents"])
    game, setup = hdgmodel.load(fault["file"]), Setup.of(["faulty", "brute-force"], ["solve"])
    assert game.size <= 4 and "faulty" in fault["solvers"] and compare(question(game, fault["stability"]), setup).fault
    assert not compare(question(game, fault["stability"]), Setup.of([solver, "brute-force"])).fault


def plugin(body):
    Path("mine.py").write_text(
        f"import time, hdgmodel\nhdgmodel.register_solver('mine', lambda game, stability: {body})"
    )
    return EXAMPLES / "example-1.yaml", "--plugin", "mine.py", "--solver", "mine,brute-force", "--stability", "nash"


def test_a_users_wrong_none_is_shrunk_to_one_agent(cli):
    status, summary = summary_of(cli, *plugin("hdgmodel.NO_OUTCOME"))
    assert (status, summary["disagreements"][0]["agents"]) == (1, 1)
    assert "mine says that there is none" in summary["disagreements"][0]["text"]


def test_a_solver_that_leans_on_color_names_is_found_out():
    def biased(game, stability):
        return hdgmodel.solve(game).coalitions if "red" in game.colors else hdgmodel.NO_OUTCOME

    hdgmodel.register_solver("biased", biased)
    fault = compare(question(hdgmodel.load(EXAMPLES / "example-1.yaml")), Setup.of(["biased"])).fault
    assert "says that there is none once colors are renamed" in fault.text


@pytest.mark.sampled
@pytest.mark.parametrize(("body", "ending"), [("time.sleep(999)", "timeout"), ("None", "gave-up")])
def test_no_answer_is_no_agreement(cli, body, ending):
    status, summary = summary_of(cli, *plugin(body), "--time-limit", 1)
    assert (status, summary["runs"]["mine"], summary["confirmed"]) == (3, {ending: 2}, 0)
    assert "agreed" not in summary["runs"]["brute-force"]


@pytest.mark.sampled
@pytest.mark.parametrize(
    ("chooser", "chosen"),
    [("sat", "sat-shape"), ("cpsat", "cpsat-shape"), ("asp", "asp-shape"), ("auto", "brute-force")],
)
def test_a_name_that_only_chooses_is_no_second_opinion(cli, chooser, chosen):
    words = EXAMPLES / "example-1.yaml", "--solver", f"{chooser},{chosen}", "--no-probing"
    status, summary = summary_of(cli, *words)
    assert (status, summary["confirmed"], summary["unconfirmed"]) == (3, 0, 2)
    assert [list(runs) for runs in summary["runs"].values()] == [["unconfirmed"], ["unconfirmed"]]
    assert summary["answered_by"] == {chooser: [chosen]}
    assert f"{chooser} is no opinion of its own: it chose {chosen}." in cli("crosscheck", *words)[1]


def test_names_that_choose_different_solvers_confirm_each_other(cli):
    status, summary = summary_of(cli, EXAMPLES / "example-1.yaml", "--solver", "auto,sat")
    assert (status, summary["confirmed"], summary["runs"]["sat"]) == (0, 2, {"agreed": 8})


@pytest.mark.parametrize(
    ("rivals", "is_confirmed"), [([], False), (["finder"], False), (["prover"], False), (["brute-force"], True)]
)
def test_an_optimum_rests_on_its_outcome_and_on_its_bound(monkeypatch, rivals, is_confirmed):
    class Half(Backend):
        """Alone it is brute force; for auto it leaves out one kind of event."""

        def __init__(self, left_out):
            self.left_out = left_out

        def optimize(self, job):
            silenced = {self.left_out: lambda event: None} if job.is_timed else {}
            SOLVERS["brute-force"].backend.optimize(replace(job, **silenced))

    for name, left_out in (("finder", "send"), ("prover", "found")):
        add_solver(name, Half(left_out))
    monkeypatch.setattr(calls, "plan_for", lambda *_: Plan([[Step("finder", 60), Step("prover", 60)]]))
    result = compare(question(hdgmodel.load(EXAMPLES / "chase.yaml")), Setup.of(["auto", *rivals], ["optimize"]))
    assert result.choices == {("auto", "finder"), ("auto", "prover")}
    assert result.is_confirmed is is_confirmed
    assert [ending for _, ending in result.tally] == ["agreed" if is_confirmed else "unconfirmed"] * (1 + len(rivals))


@pytest.mark.parametrize(
    ("change", "words"), [(lambda found: found[1:], "outcomes"), (lambda found: found * 2, "twice")]
)
def test_lost_and_repeated_outcomes_are_faults(change, words):
    class Careless(Backend):
        def enumerate_outcomes(self, job):
            found = []
            SOLVERS["brute-force"].backend.enumerate_outcomes(replace(job, found=found.append))
            for seating in change(found):
                job.found(seating)

    add_solver("careless", Careless())
    game = hdgmodel.load(EXAMPLES / "example-1.yaml")
    assert words in compare(question(game, "individual"), Setup.of(["careless", "sat-shape"], ["enumerate"])).fault.text


def test_a_wrong_optimum_is_a_fault():
    class Lazy(Backend):
        def optimize(self, job):
            job.found(((tuple((index, group.agents) for index, group in enumerate(job.game.classes)), 1),))
            job.lower_bound(3)

    add_solver("lazy", Lazy())
    fault = compare(
        question(hdgmodel.load(EXAMPLES / "chase.yaml")), Setup.of(["lazy", "brute-force"], ["optimize"])
    ).fault
    assert "number of deviators is 3" in fault.text


@pytest.mark.slow
def test_all_concepts_and_moves_agree_and_keep_their_implications(cli):
    words = "--stability", "all", "--moves", "all", "--solver", "brute-force,sat-shape,asp-shape", "--max-size", 3
    status, summary = summary_of(cli, *words, "--games", 1, "--size", 5, "--jobs", 1)
    assert (status, summary["disagreements"], summary["confirmed"]) == (0, [], (len(CONCEPTS) + 2) * 3)


def test_the_implications_hold_in_the_stored_answers():
    compared = 0
    for case in CONCEPT_CASES[::4]:
        game = hdgmodel.Game.from_dict(case["game"])
        answers = [(question(game, asked), *values[:2]) for asked, values in case["answers"].items()]
        for (strong, count, fewest), (weak, weak_count, weak_fewest) in permutations(answers, 2):
            if implies(strong, weak):
                assert count <= weak_count and (fewest or 0) >= (weak_fewest or 0), case["name"]
                compared += 1
    assert compared > 1000


@pytest.mark.slow
def test_a_fault_that_all_solvers_share_breaks_an_implication(cli, monkeypatch):
    monkeypatch.setitem(CONCEPTS, "core", mistaken := replace(NASH, name="core"))
    monkeypatch.setitem(WEAKER, STRICT_CORE, (mistaken,))
    for name in ("one", "two"):
        add_solver(name, SOLVERS["brute-force"].backend, supports=(Support((Task.SOLVE,), (mistaken, STRICT_CORE)),))
    status, summary = summary_of(cli, "--stability", "strict-core", "--stability", "core", "--solver", "one,two")
    fault = min(summary["disagreements"], key=lambda fault: fault["agents"])
    assert (status, fault["agents"], fault["implied"]["stability"]) == (1, 2, "core")
    assert fault["text"].startswith("strict-core with any moves implies core with any moves, but")


def test_a_shared_fault_in_the_moves_is_saved_with_the_command_that_shows_it(cli):
    class IgnoresFeasible(Backend):
        def solve(self, job):
            if job.question.moves.value == "feasible":
                job = replace(job, question=question(job.game))
            return SOLVERS["brute-force"].backend.solve(job)

    for name in ("one", "two"):
        add_solver(name, IgnoresFeasible())
    words = EXAMPLES / "chase.yaml", "--min-size", 2, "--solver", "one,two", "--task", "solve", "--stability", "nash"
    assert summary_of(cli, *words, "--moves", "feasible")[1]["disagreements"] == []
    status, summary = summary_of(cli, *words, "--moves", "all")
    (fault,) = summary["disagreements"]
    assert (status, fault["moves"], fault["implied"]["moves"], fault["agents"]) == (1, "permissible", "feasible", 2)
    command = shlex.split(Path(fault["file"]).with_suffix(".txt").read_text())
    _, again = summary_of(cli, *command[2:], "--task", "solve")
    assert again["disagreements"][0]["text"] == fault["text"]


@pytest.mark.parametrize(
    ("strong", "weak", "holds"),
    [
        ("core,swap", "core", True),
        ("core", "core,swap", False),
        ("envy-free/feasible", "swap/any", True),
        ("strict-core/feasible", "individual/permissible", True),
        ("strict-core/feasible", "individual/any", False),
        ("nash/feasible", "nash/permissible", False),
        ("nash/feasible", "none/any", True),
    ],
)
def test_implications_across_combinations_and_moves(strong, weak, holds):
    game = hdgmodel.load(EXAMPLES / "chase.yaml")
    assert implies(question(game, strong), question(game, weak)) is holds


@pytest.mark.parametrize(
    ("task", "strong", "weak", "words"),
    [
        (Task.ENUMERATE, {"seatings": ("a", "b")}, {"seatings": ("b", "c", "d")}, "lists an outcome that one lacks"),
        (Task.OPTIMIZE, {"optimum": 1}, {"optimum": 2}, "has 1 as the number of deviators where one has 2"),
    ],
)
def test_equal_verdicts_can_still_break_an_implication(task, strong, weak, words):
    game, answered = hdgmodel.load(EXAMPLES / "chase.yaml"), []
    topic = task, DEVIATORS if task is Task.OPTIMIZE else None
    for stability, fields in (("individual", weak), ("nash", strong)):
        witness = Witness("one", Answer(Ending.ANSWERED, has_outcome=True, **fields))
        answered.append((question(game, stability), Comparison([], True, None, set(), {topic: witness})))
    _, fault = broken_implication(answered)
    assert fault.text.startswith("nash with any moves implies individual") and words in fault.text


def test_a_model_for_one_concept_is_asked_only_that_by_default(cli):
    status, summary = summary_of(
        cli, "--games", 2, "--size", 3, "--task", "solve", "--solver", "minority,sat-assign", "--family", "peaked"
    )
    assert (status, summary["confirmed"], summary["unconfirmed"]) == (0, 2, 0)
