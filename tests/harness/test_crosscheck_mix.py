"""The default games expose the usual mistakes, and the flags choose the games that they name."""

import json
import runpy
from pathlib import Path

import pytest
from support import EXAMPLES, ROOT, question

import hdgmodel
from hdgmodel.cli.commands import crosscheck as command
from hdgmodel.harness.crosscheck import campaign, mix
from hdgmodel.harness.crosscheck.trials import TASKS
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.support import Task

MISTAKES = ROOT / "experiments/mistakes.py"


@pytest.fixture
def sources_of(cli, monkeypatch):
    """Runs the command up to the point where it has chosen its games."""

    def run(*words):
        chosen = []
        monkeypatch.setattr(
            command, "crosscheck", lambda sources, *rest: chosen.extend(sources) or campaign.crosscheck([], *rest)
        )
        assert cli("crosscheck", *words, "--json")[0] == 0
        return chosen

    return run


@pytest.mark.slow
def test_mistakes_in_both_directions_show_in_several_games():
    mistakes = ["two-copies", "one-alone", "copy-is-no-target", "ties-veto"]
    experiment = runpy.run_path(str(MISTAKES))
    wrong = experiment["wrong_answers"](range(1, 1 + mix.GAMES // 3), mistakes)
    assert min(wrong[name, stability] for name in mistakes for stability in experiment["MISTAKES"][name]) >= 2


@pytest.mark.slow
def test_the_default_run_finds_a_forgotten_copy_and_its_seed_finds_it_again(cli, monkeypatch):
    monkeypatch.setattr(campaign, "MOST_DISAGREEMENTS", 1)
    words = "crosscheck", "--plugin", MISTAKES, "--solver", "mine-copy-is-no-target,search", "--jobs", 1, "--json"
    status, output, _ = cli(*words)
    fault = json.loads(output)["disagreements"][0]
    assert status == 1 and "mine-copy-is-no-target fails" in fault["text"]
    again = json.loads(cli(*words, "--games", 1, "--seed", fault["source"].split()[-1])[1])
    assert again["disagreements"][0] == fault


def test_a_plug_in_solves_every_default_game_and_some_are_checked_in_full(sources_of):
    hdgmodel.register_solver("mine", lambda game, stability: None)
    setups = [source.setup for source in sources_of()]
    assert len(setups) == 300 and all({"mine", "search", "sat-shape"} <= set(setup.solvers) for setup in setups)
    assert [setup.tasks for setup in setups[:11]] == [TASKS, *[(Task.SOLVE,)] * 9, TASKS]
    assert {source.setup.solvers for source in sources_of("--solver", "mine,search")} == {("mine", "search")}
    assert [source.setup for source in sources_of("--solver", "search", "--constraints")] == [None] * 100


@pytest.mark.parametrize("stability", ["contractual-nash", "joint-majority", "move(joined > left)"])
def test_every_default_game_has_two_exact_solvers_that_take_the_concept(sources_of, stability):
    asked = question(mix.game_in_mix(1, {}), stability)
    for source in sources_of("--stability", stability):
        takers = [name for name in source.setup.solvers if SOLVERS[name].can(Task.SOLVE, asked)]
        assert sum(SOLVERS[name].exact and not SOLVERS[name].chooses for name in takers) >= 2


def test_a_family_takes_its_parameters_and_a_size_alone_means_mixed(sources_of):
    common = "--solver", "search", "--games", 1, "--seed", 2
    (source,) = sources_of(*common, "--family", "uniform", "--colors", 3, "--max-size", 2)
    assert source.name == "uniform 6, colors 3, seed 2"
    assert source.make().game.to_dict() == hdgmodel.generate("uniform", 6, 2, colors=3, max_size=2).to_dict()
    (source,) = sources_of(*common, "--size", 5)
    assert source.make().game.to_dict() == hdgmodel.generate("mixed", 5, 2).to_dict()
    (source,) = sources_of(*common, "--max-size", 11)
    assert source.make().game.bounds.max_size == 11


def test_a_plug_in_may_bring_the_family(sources_of):
    family = "lambda size, seed: hdgmodel.generate('peaked', 2 * size, seed)"
    Path("family.py").write_text(f"import hdgmodel\nhdgmodel.register_family('twice', {family})")
    (source,) = sources_of("--plugin", "family.py", "--family", "twice", "--games", 1, "--solver", "search")
    assert source.make().game.size == 12


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--family", "unifrom"], "uniform"),
        (["--family", "uniform", "--density", 3], "density"),
        (["--colors", 3], "--family uniform"),
        ([EXAMPLES / "chase.yaml", "--types", 2], "cannot change a game file"),
    ],
)
def test_a_wrong_family_or_parameter_is_refused(cli, words, cause):
    status, output, error = cli("crosscheck", *words)
    assert (status, output) == (2, "") and cause in error


def test_a_plug_in_that_enumerates_does_so_on_every_default_game(sources_of):
    hdgmodel.register_solver("mine", lambda game, stability: None, enumerate=lambda game, stability: None)
    assert all(Task.ENUMERATE in source.setup.tasks for source in sources_of())
    assert not any(Task.ENUMERATE in source.setup.tasks for source in sources_of("--task", "solve"))
