"""The logic programs by pairs, against stored answers and brute force."""

import json
import subprocess
import sys
from fractions import Fraction
from itertools import combinations
from random import Random

import clingo
import networkx
import pytest
from support import count_of, dealt, exists, family, fewest_deviators, least_cost, question, run_here, seatings
from test_pairs import OBJECTIVES, QUESTIONS, game_of, random_question

import hdgmodel
from hdgmodel import Game, InputError, NotApplicable
from hdgmodel.errors import WrongAnswer
from hdgmodel.machine import memory
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.encodings.asp import model
from hdgmodel.solvers.encodings.asp.circuit import LARGEST
from hdgmodel.solvers.support import Task

PAIRS = "asp-pairs"
BRUTE_FORCE = "brute-force"
ON_COSTS = ["worst_cost >= 0", "-2 * worst_cost > 1", "cost(a1) == 0", "cost(a2) < -1/2", "worst_cost == cost(a0)"]


def asked_at_random(seed, constraints=0):
    game, asked = random_question(seed, constraints)
    rng = Random(seed)
    stability = ",".join(rng.sample(SOLVERS[PAIRS].stabilities, rng.choice([1, 1, 2])))
    return game, f"{stability}/{asked.split('/')[1]}"


def answer_sets(program):
    control = clingo.Control(["--models=0"])
    control.add(program)
    control.ground()
    with control.solve(yield_=True) as answers:
        return [list(answer.symbols(shown=True)) for answer in answers]


def test_stored_answers():
    declared = [item for item in QUESTIONS if SOLVERS[PAIRS].can(Task.SOLVE, question(item[1], item[2]))]
    questions = dealt(declared, PAIRS, [PAIRS], lambda name, item: True, one_in=11)
    assert questions
    for name, game, stability, (count, fewest, *costs) in questions:
        assert exists(PAIRS, game, stability) == (count > 0), (name, stability)
        assert count_of(PAIRS, game, stability) == count, (name, stability)
        assert fewest_deviators(PAIRS, game, stability) == fewest, (name, stability)
        for objective, cost in zip(("total-cost", "worst-cost"), costs):
            assert least_cost(PAIRS, game, stability, objective) == (cost and Fraction(cost)), (name, stability)


@pytest.mark.parametrize("seed", range(30))
def test_outcomes_and_deviators_are_those_of_brute_force(seed):
    game, stability = asked_at_random(seed, constraints=seed % 2)
    assert seatings(PAIRS, game, stability) == seatings(BRUTE_FORCE, game, stability)
    assert fewest_deviators(PAIRS, game, stability) == fewest_deviators(BRUTE_FORCE, game, stability)
    for excused in map(frozenset, list(combinations(range(game.size), 2))[seed % 3 :: 7]):
        ours, theirs = (run_here(name, "explain", game, stability, excused=excused) for name in (PAIRS, BRUTE_FORCE))
        assert ours.is_none == theirs.is_none


@pytest.mark.parametrize("constraint", ON_COSTS)
def test_constraints_on_costs(constraint):
    matrix = [[0, 2, -1, 1], [1, 1, -2, 0], [3, -1, 0, 1], [-1, 2, 2, 0]]
    game = game_of(matrix, ["has", "share", "share", "has"], Fraction(1, 2), constraints=[constraint])
    outcomes = seatings(BRUTE_FORCE, game, "none")
    assert 0 < len(outcomes) < 15
    assert seatings(PAIRS, game, "none") == outcomes


@pytest.mark.parametrize("seed", range(8))
def test_expressions_have_the_optimum_of_brute_force(seed):
    game, asked = asked_at_random(100 + seed)
    stability, moves = asked.split("/")
    goal = {["minimize", "maximize"][seed // 4]: OBJECTIVES[seed % 4]}
    ours, theirs = (
        hdgmodel.optimize(game, stability=stability, moves=moves, solver=name, **goal) for name in (PAIRS, BRUTE_FORCE)
    )
    assert (ours.status, ours.value) == (theirs.status, theirs.value)


@pytest.mark.parametrize(
    ("rule", "unsound", "stability"),
    [
        ("K != A } > 0.\n", "K != A } >= 0.\n", "nash/any"),
        ("K != A } < 0.", "K != A } <= 0.", "nash/any"),
        ("} >= Z+1.", "} >= 0.", "nash/any"),
        ("scale(M*(M+1))", "scale(1)", "nash/any"),
        ("D <= W/2", "D <= W/8", "nash/any"),
        ("surplus(A,A,T,W) } > 0", "surplus(A,A,T,W) } >= 0", "nash/any"),
        ("U < T, not above", "U > T, not above", "nash/any"),
        ("worth(K,A,V), above(K,V)", "worth(K,A,V), not below(K,V)", "individual/any"),
        ("worth(K,A,V), V > 0", "worth(K,A,V), V > 1", "contractual-nash/any"),
        ("max_size(M), size(B,M)", "max_size(M), size(B,M+1)", "nash/permissible"),
        ("M > 1, size(A,M)", "M > 1, size(A,M-1)", "nash/feasible"),
        ("leads(A) } < N", "leads(A) } <= N", "nash/feasible"),
        ("size(B,1), not size(A,2)", "size(B,1)", "nash/feasible"),
    ],
)
def test_an_unsound_edit_is_caught(rule, unsound, stability, monkeypatch):
    text_of = model.program_text

    def edited(files):
        assert text_of(files).count(rule) == 1
        return text_of(files).replace(rule, unsound)

    def is_miscounted(game):
        try:
            return count_of(PAIRS, game, stability) != count_of(BRUTE_FORCE, game, stability)
        except WrongAnswer:  # The checker has refused an outcome.
            return True

    games = (random_question(seed)[0] for seed in range(200))
    with monkeypatch.context() as patch:
        patch.setattr(model, "program_text", edited)
        witness = next(filter(is_miscounted, games))
    assert not is_miscounted(witness)


def wide_game(measure, large):
    """The first agent tells two large values apart that differ by 1."""
    return game_of([[0, large, large - 1, -1], [1, 0, -3, 1], [1, -3, 0, 1], [0, 1, 1, 0]], [measure] * 4)


@pytest.mark.parametrize(("measure", "edge"), [("has", LARGEST // 4), ("share", (LARGEST - 250) // 240)])
def test_the_largest_values_are_exact_and_larger_ones_are_refused(measure, edge):
    game = wide_game(measure, edge)
    for stability in ("nash", "individual", "contractual-nash"):
        assert seatings(PAIRS, game, stability) == seatings(BRUTE_FORCE, game, stability)
    assert least_cost(PAIRS, game, "individual", "total-cost") == least_cost(
        BRUTE_FORCE, game, "individual", "total-cost"
    )
    for large in (edge + 1, 2**32 + 1, 10**30):
        with pytest.raises(NotApplicable, match="'a0' give sums that could pass clingo's 32 bits"):
            exists(PAIRS, wide_game(measure, large))


def test_only_the_sums_that_are_needed_have_to_fit():
    assert count_of(PAIRS, game_of([[0, 10**30], [10**30, 0]], ["has", "share"])) == 1
    game = wide_game("has", 2**40)
    assert count_of(PAIRS, game, "none") == 15
    with pytest.raises(NotApplicable, match="32 bits"):
        exists(PAIRS, game.with_constraints("cost(a0) <= -5"), "none")


def test_a_ground_program_that_would_not_fit_is_refused(monkeypatch):
    monkeypatch.setattr(memory, "memory_budget", lambda: 2**30)
    assert hdgmodel.encode(family("additive", 60), PAIRS).model
    with pytest.raises(NotApplicable, match="the ground program would need"):
        hdgmodel.encode(family("fractional", 60), PAIRS)


def test_other_games_and_concepts_are_refused():
    with pytest.raises(NotApplicable, match="core"):
        hdgmodel.solve(family("additive", 4), "core", PAIRS)
    agents = [{"color": "red", "count": 2, "preference": {"utility": "own"}}]
    with pytest.raises(NotApplicable, match="given by values"):
        exists(PAIRS, Game.from_dict({"agents": agents}))


def test_an_open_model_has_one_answer_set_for_each_partition():
    game = family("fractional", 6)
    opened = hdgmodel.encode(game, PAIRS, "individual", terms={"groups": "coalitions()"})
    answers = answer_sets(opened.model)
    assert len(answers) == count_of(BRUTE_FORCE, game, "individual") > 1
    for answer in answers:
        assert f"value(groups,{len(opened.decode(answer).coalitions)})" in map(str, answer)


def test_the_promised_predicates_keep_their_meaning():
    game = Game.from_values([[0, -1, 1], [-1, 0, -1], [1, -1, 0]])
    shows = "#show together/2. #show with/2. #show size/2."
    (answer,) = answer_sets(hdgmodel.encode(game, PAIRS).model + shows)
    promised = {str(atom) for atom in answer if atom.name in ("together", "with", "size")}
    with_itself = {"with(0,0)", "with(1,1)", "with(2,2)"}
    assert promised == {"together(0,2)", "with(0,2)", "with(2,0)", *with_itself, "size(0,2)", "size(1,1)", "size(2,2)"}


def test_an_answer_set_without_pairs_has_everyone_alone():
    opened = hdgmodel.encode(game_of([[0, -1, -1], [-1, 0, -1], [-1, -1, 0]], ["has"] * 3), PAIRS)
    assert answer_sets(opened.model) == [[]]
    assert len(opened.decode([]).coalitions) == 3


@pytest.mark.parametrize("pairs", [[(0, 1), (1, 2)], [(0, 3)], [(-1, 0)]])
def test_pairs_that_are_no_partition_are_an_error(pairs):
    opened = hdgmodel.encode(family("additive", 3), PAIRS, "none")
    with pytest.raises(InputError):
        opened.decode([clingo.parse_term(f"together({a},{b})") for a, b in pairs])


def test_a_users_own_predicate_together_stays_theirs_in_the_other_programs():
    opened = hdgmodel.encode(family("additive", 3), "asp-assign", "none")
    answer = answer_sets(opened.model + "together(ann,bob). #show together/2.")[0]
    assert opened.decode(answer).status == "stable"


def solved_by_clingo(cli, folder, game, *flags):
    """Exports the game, and returns the files of the game, the model and clingo's answer."""
    files = [folder / name for name in ("game.json", "model.lp", "answer.txt")]
    files[0].write_text(json.dumps(game.to_dict()))
    assert cli("export", files[0], "--solver", PAIRS, *flags, "-o", files[1])[0] == 0
    run = subprocess.run([sys.executable, "-m", "clingo", files[1]], capture_output=True, text=True, check=False)
    assert not run.stderr
    files[2].write_text(run.stdout)
    return files


def test_the_karate_club_is_exported_solved_and_decoded(cli, tmp_path):
    game = Game.from_values(networkx.karate_club_graph())
    files = solved_by_clingo(cli, tmp_path, game, "--stability", "individual", "--require", 'apart("0", "33")')
    status, printed, _ = cli("decode", *files, "--json")
    coalitions = [set(coalition["members"]) for coalition in json.loads(printed)["coalitions"]]
    assert status == 0 and sum(map(len, coalitions)) == 34
    assert not any({"0", "33"} <= coalition for coalition in coalitions)


def test_an_exported_optimum_is_decoded(cli, tmp_path):
    game = family("fractional", 5)
    files = solved_by_clingo(cli, tmp_path, game, "--stability", "individual", "--objective", "total-cost")
    value = json.loads(cli("decode", *files, "--json")[1])["value"]
    assert Fraction(value) == least_cost(BRUTE_FORCE, game, "individual", "total-cost")


def test_decode_reads_an_answer_without_pairs_and_refuses_wrong_pairs(cli, tmp_path):
    files = solved_by_clingo(cli, tmp_path, game_of([[0, -1, -1], [-1, 0, -1], [-1, -1, 0]], ["has"] * 3))
    assert len(json.loads(cli("decode", *files, "--json")[1])["coalitions"]) == 3
    answer = files[2].read_text()
    for atoms in ("together(0,1)", "together(0,1) together(1,2)", "together(0,3)"):
        files[2].write_text(answer.replace("model_id", f"{atoms} model_id"))
        assert cli("decode", *files)[:2] == (2, "")
