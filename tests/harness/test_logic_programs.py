"""Logic programs as plug-ins."""

import json
import os

import clingo
import pytest
from support import CASES, EXAMPLES, ROOT, count_of, exists, family, run_here

import hdgmodel
from hdgmodel import Game
from hdgmodel.errors import GaveUp, InputError, NotApplicable, WrongAnswer
from hdgmodel.harness.bench.experiment import load_experiment
from hdgmodel.harness.bench.measuring import execute
from hdgmodel.harness.logic_programs.facts import facts_of
from hdgmodel.harness.plugins import load_all_plugins, load_plugin

TEXTBOOK = (EXAMPLES / "textbook.lp").read_text()
RULES = TEXTBOOK.partition("\n")[2]
GAME = family("uniform", 5)
PAIR = Game.from_dict(
    {
        "colors": ["red", "blue"],
        "agents": [
            {"name": "Ada", "color": "red", "preference": {"closest_to": {"own": "1/2"}}},
            {"name": "Ben", "color": "blue", "preference": {"closest_to": {"own": "1"}}},
        ],
    }
)


@pytest.fixture
def plug(tmp_path):
    def load(text, name="mine", encoding="utf-8"):
        path = tmp_path / f"{name}.lp"
        path.write_bytes(text.encode(encoding))
        load_plugin(path)

    return load


@pytest.mark.parametrize("stability", ["nash", "individual"])
def test_the_example_gives_the_stored_counts(stability):
    load_plugin(EXAMPLES / "textbook.lp")
    cases = CASES if os.environ.get("HDGMODEL_ALL_CASES") else CASES[stability == "nash" :: 16]
    asked = 0
    for case in cases:
        game = Game.from_dict(case["game"])
        if game.size <= 8 and "count" in case.get(stability, {}):
            assert count_of("textbook", game, stability) == case[stability]["count"], case["name"]
            assert exists("textbook", game, stability) == bool(case[stability]["count"]), case["name"]
            asked += 1
    assert asked >= 10


def test_the_manual_shows_the_example():
    assert TEXTBOOK in (ROOT / "docs/extending/adding-a-solver.md").read_text()


def test_the_facts():
    text, names = facts_of(PAIR.with_bounds(max_size=1), "contractual-nash")
    control = clingo.Control()
    control.add(text)
    control.ground()
    facts = {str(atom.symbol) for atom in control.symbolic_atoms}
    shapes = hdgmodel.table(PAIR).shapes.tolist()
    red, blue, both = (shapes.index(heads) + 1 for heads in ([1, 0], [0, 1], [1, 1]))
    assert names == {1: "Ada", 2: "Ben"}
    assert facts == set(
        f"""stability(contractual_nash) agent(1,1) agent(2,2) shape({red},1) shape({blue},1) shape({both},2)
        heads({red},1,1) heads({red},2,0) heads({blue},1,0) heads({blue},2,1) heads({both},1,1) heads({both},2,1)
        plus({red},2,{both}) plus({blue},1,{both}) single(1,{red}) single(2,{blue})
        rank(1,{both},0) rank(1,{red},1) rank(2,{blue},0) rank(2,{both},1)
        min_size(1) max_size(1) max_coalitions(2) max_nontrivial(1)""".split()
    )


@pytest.mark.parametrize(
    "addition",
    [
        "#show.",
        "#show has/2. #show in(A,0) : agent(A,_).",
        "#project veto/2.",
        "#minimize { 1,P : in(P,P) }. :~ in(A,1). [1@2,A]",
        "{ spare(1..40) }.",
        '% Größe\nnote("Größe"). % no line end',
    ],
)
def test_what_leaves_the_partitions_alone_leaves_the_count(plug, addition):
    plug(TEXTBOOK + addition)
    assert count_of("mine", GAME, "individual") == count_of("brute-force", GAME, "individual") > 1


def test_answer_sets_that_differ_in_the_names_of_coalitions_count_once(plug):
    plug('% stabilities: none\nlabel(a;"b";f(1);(2,3)).\n1 { in(A,P) : label(P) } 1 :- agent(A,_).')
    assert count_of("mine", family("uniform", 4), "none") == 15


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_on_windows(plug, encoding):
    plug(TEXTBOOK.replace("\n", "\r\n"), encoding=encoding)
    assert exists("mine", PAIR, "individual") and not exists("mine", PAIR, "nash")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a.\nb :- a a.\n", "line 2: syntax error"),
        ("a.\n\nin(A,P) :- agent(A,_).", "line 3: unsafe variables.*'P' is unsafe"),
        ("a.\nb :- 1 ≤ 2.", "line 2: .*use ASCII"),
        ("a.\n% stabilities: nash, individul", "line 2: .*did you mean 'individual'"),
        ("% stabilities:", "line 1: unknown stability"),
        ("% stabilites: individual", "line 1: declare"),
        ("% Stability: individual", "line 1: declare"),
        ("% stabilities individual", "line 1: declare"),
        ("%* stabilities: individual *%", "line 1: declare"),
        ("% stabilities: nash\n% stabilities: core", "line 2: a second"),
        ("a.\n#program step(t).\nb.", "line 2: only the part"),
        ("#script (python)\npass\n#end.", "line 1: scripts"),
        ("a.\nagent(1..3,1;4,2).", "line 2: the facts agent/2"),
        (f'#include "{EXAMPLES / "textbook.lp"}".', "#include: a plug-in is one file"),
    ],
)
def test_a_faulty_program_is_refused_when_it_is_loaded(plug, text, message):
    with pytest.raises(InputError, match=f"mine.lp: {message}"):
        plug(text)


def test_two_files_cannot_define_one_solver(tmp_path):
    other = tmp_path / "textbook.lp"
    other.write_text(TEXTBOOK)
    load_all_plugins([other, other])
    with pytest.raises(InputError, match="both define the solver textbook"):
        load_all_plugins([other, EXAMPLES / "textbook.lp"])


def test_a_built_in_name_is_refused(plug):
    with pytest.raises(InputError, match=r"search\.lp: 'search' cannot name"):
        plug(TEXTBOOK, "search")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", r"agent 1 \('Ada'\) is in no coalition"),
        ("in(1,a). in(2,a). in(2,b).", r"agent 2 \('Ben'\) is in 'a' and in 'b'"),
        ("in(1..3,a).", r"in\(3,a\).*the agents are 1 to 2"),
        ("in(a,1).", r"in\(a,1\)"),
        ("in(A,A) :- agent(A,_).", "unstable"),
        ("in(A,A) :- agent(A,_).\n:- not sigle(1,_).", "line 2: atom does not occur"),
        ("ok :- 1 < n+1.\n:- not ok.", "line 1: operation undefined"),
    ],
)
def test_a_faulty_answer_is_an_error(plug, text, message):
    plug(text)
    with pytest.raises(WrongAnswer, match=message):
        exists("mine", PAIR)


def test_only_the_declared_question_is_answered(plug):
    plug("% Stability: nobody wants to move.\n" + RULES)
    assert not exists("mine", PAIR)
    for game, stability in [(PAIR, "individual"), (PAIR.with_bounds(max_size=1), "nash/feasible")]:
        with pytest.raises(NotApplicable):
            run_here("mine", "solve", game, stability)


def test_a_condition_without_a_name_is_given_as_a_string(plug):
    plug('% stabilities: move(joined > 5)\nin(A,A) :- agent(A,_), stability("move(joined > 5)").')
    assert exists("mine", PAIR, "move(joined>5)")


def test_a_search_that_stops_early_gives_no_count(plug, monkeypatch):
    plug(TEXTBOOK)
    monkeypatch.setattr("hdgmodel.harness.logic_programs.solving.EVERY_PARTITION", ["--models=1"])
    with pytest.raises(GaveUp):
        count_of("mine", GAME, "individual")


def test_the_time_limit_ends_a_grounding_that_never_would(plug):
    plug("n(0). n(N+1) :- n(N).")
    result = hdgmodel.solve(PAIR, solver="mine", time_limit=0.2)
    assert (result.status, result.stopped_by) == ("unknown", "time")


def test_bench_runs_the_program_and_sees_an_edit(tmp_path):
    program, experiment = tmp_path / "mine.lp", tmp_path / "trial.json"
    program.write_text(TEXTBOOK)
    group = {"family": "uniform", "sizes": [4], "solvers": ["mine"], "stability": "individual"}
    experiment.write_text(json.dumps({"format": "hdg-experiment/1", "plugins": ["mine.lp"], "groups": [group]}))
    (run,) = load_experiment(experiment)
    record = execute(run)
    assert (record["ending"], record["status"], record["answered_by"]) == ("solved", "stable", "mine")
    assert load_experiment(experiment)[0].id == run.id
    program.write_text(TEXTBOOK + ":- in(2,1).")
    assert load_experiment(experiment)[0].id != run.id
