"""Certificates: every "none" has one, and no file proves a false one."""

import json
import os
from itertools import product
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import (
    CASES,
    CONCEPT_CASES,
    EXAMPLES,
    ROOT,
    examples,
    family,
    fewest_deviators,
    games,
    question,
    with_oracles,
)

import hdgmodel
from hdgmodel import Game
from hdgmodel.formats import limits
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.solvers.exact.search.certifying import writer as certifying
from hdgmodel.solvers.exact.search.certifying.node import Node
from hdgmodel.solvers.exact.search.certifying.writer import certificate_for
from hdgmodel.solvers.job import Job
from hdgmodel.tasks.certificate import verify_bytes
from hdgmodel.verifier.branch import Branch
from hdgmodel.verifier.kinds import cases_of, list_kinds
from hdgmodel.verifier.steps import Rejected

ASKED = [f"{stability}/{moves}" for stability in ("nash", "individual") for moves in ("any", "permissible", "feasible")]
CHASE = EXAMPLES / "chase.yaml"


def written(game, asked="nash/any", deviators=1):
    text = certificate_for(Job(question(game, asked)), deviators)
    return text and [json.loads(line) for line in text.splitlines()]


def is_accepted(game, lines, asked="nash/any"):
    return verify_bytes(game, "\n".join(map(json.dumps, lines)).encode(), *asked.split("/")).status == "verified"


def test_every_stored_none_and_lower_bound_is_verified():
    stored = [(c["game"], a, c["answers"][a][1]) for c in CONCEPT_CASES for a in ASKED if a in c["answers"]]
    stored += [(c["game"], f"{s}/any", 1) for c in CASES for s in ("nash", "individual") if not c[s]["count"]]
    kinds_of_step = set()
    for document, asked, fewest in stored:
        game = Game.from_dict(document)
        for deviators in {1, fewest or 1} if fewest != 0 else ():
            lines = written(game, asked, deviators)
            assert is_accepted(game, lines, asked), (document, asked)
            kinds_of_step.update(step[0] for step in lines[1:])
    assert kinds_of_step >= {"take", "prune", "close"}


@settings(max_examples=examples(600) if os.environ.get("HDGMODEL_ALL_CASES") else 60)
@given(games(most_agents=6, most_colors=3), st.sampled_from(ASKED), st.booleans())
def test_exactly_the_true_bounds_have_certificates(game, asked, hidden):
    fewest = fewest_deviators("brute-force", game, asked)
    game = with_oracles(game, as_comparison=True) if hidden else game
    if fewest is not None:
        assert written(game, asked, fewest + 1) is None
    if fewest != 0:
        header, *steps = written(game, asked, fewest or 1)
        assert is_accepted(game, [header, *steps], asked)
        assert fewest is None or not is_accepted(game, [header | {"deviators": fewest + 1}, *steps], asked)


NUMBER = st.integers(0, 3)
WEIGHTS = st.lists(st.tuples(st.integers(-3, 3), st.lists(NUMBER, max_size=3)), max_size=3)
ANY_STEP = st.one_of(
    st.just(["prune"]),
    st.tuples(st.just("take"), st.lists(NUMBER, min_size=2, max_size=2), st.lists(NUMBER, max_size=1)),
    st.tuples(st.just("veto"), NUMBER, NUMBER),
    WEIGHTS.map(lambda groups: ["close", *groups]),
    st.builds(lambda modulus, groups: ["divide", modulus, *groups], st.integers(2, 4), WEIGHTS),
)


@settings(max_examples=examples(50))
@given(st.integers(1, 40), st.integers(1, 40), st.data())
def test_no_certificate_whole_or_mutated_is_accepted_for_a_game_with_a_stable_outcome(seed, other_seed, data):
    """The certificate is that of a game with the same agents, so its steps make sense here."""
    stable = next(game for n in range(seed, 999) if not written(game := family("uniform", 6, n)))
    header, *steps = next(lines for n in range(other_seed, 999) if (lines := written(family("uniform", 6, n))))
    for _ in range(4):
        assert not is_accepted(stable, [header, *steps])
        start = data.draw(st.integers(0, len(steps)))
        steps[start : start + data.draw(st.integers(0, 2))] = data.draw(st.lists(ANY_STEP, max_size=2))


@settings(max_examples=examples(50))
@given(games(most_agents=5, most_colors=3), st.sampled_from(ASKED), st.data())
def test_no_rule_loses_the_best_partition(game, asked, data):
    """Follows an outcome down the tree, as the most patient forger would, and tries to close each branch."""
    if not fitting_sizes(game):
        return
    best = hdgmodel.optimize(game, "deviators", asked.split("/")[0], "brute-force", moves=asked.split("/")[1])
    kinds, sizes = list_kinds(question(game, asked)), [c.size for c in best.coalitions for _ in range(c.copies)]
    (case,) = (
        case
        for case in cases_of(question(game, asked))
        if case.coalitions[0] <= len(sizes) <= case.coalitions[1]
        and case.nontrivial[0] <= sum(size > 1 for size in sizes) <= case.nontrivial[1]
    )
    branch = Branch.root(kinds, case, best.value)
    for coalition in data.draw(st.permutations([c for c in best.coalitions for _ in range(c.copies)])):
        members = [game.class_of[name] for name in coalition.members]
        counts = game.heads_of(zip(members, coalition.members.values()))
        heads = tuple(counts.get(color, 0) for color in game.heads)
        vetoes = kinds.objects[next(row for (shape, _), row in kinds.row_of.items() if shape == heads)]
        closed = tuple(color for color, objects in enumerate(vetoes) if objects[members].any())
        branch = branch.pruned().pruned()
        assert kinds.row_of[heads, closed] in branch.candidates
        for weights in product((-1, 0, 2), repeat=min(3, len(game.classes))):
            with pytest.raises(Rejected):
                branch.refute_by_weight(dict(enumerate(weights)))
            with pytest.raises(Rejected):
                branch.refute_by_remainder(3, dict(enumerate(weights)))
        _, branch = branch.without_and_with(heads, closed)


def test_taking_out_a_needed_branch_is_rejected():
    game = family("uniform", 14, 2)
    lines = written(game)
    starts = [n for n, step in enumerate(lines[1:], 1) if step[0] == "take"]
    assert len(starts) > 3 and is_accepted(game, lines)
    for start in starts:
        end, open_branches = start + 1, 1
        while open_branches:
            open_branches += {"take": 1, "close": -1}.get(lines[end][0], 0)
            end += 1
        assert not is_accepted(game, lines[:start] + lines[end:]), start


def test_vetoers_are_named_where_a_matching_cannot_tell(monkeypatch):
    """Without pruning, the search has to reach whole partitions and ask who casts each veto."""
    monkeypatch.setattr(Node, "prune", lambda node: setattr(node, "candidates", node._within_bounds()))
    monkeypatch.setattr(
        Branch, "pruned", lambda b: b.__class__(**vars(b) | {"candidates": b._within_bounds(b.candidates)})
    )
    vetoes = 0
    for case in CASES:
        if not case["individual"]["count"] and (game := Game.from_dict(case["game"])).size <= 6:
            lines = written(game, "individual/any")
            assert is_accepted(game, lines, "individual/any"), case["name"]
            vetoes += any(step[0] == "veto" for step in lines[1:])
    assert vetoes


def test_large_classes_are_refuted_by_weights_and_remainders():
    steps = set()
    for seed in (1, 2, 3, 10):
        game = family("crowd", 10**9 + 1, seed, colors=2, max_size=4, types=2)
        lines = written(game)
        assert is_accepted(game, lines) and len(lines) < 500
        steps.update(step[0] for step in lines[1:])
    assert steps >= {"close", "divide"}


def test_the_saved_certificate_is_still_verified(cli):
    saved = ROOT / "tests/saved"
    status, output, _ = cli("verify", saved / "hdg-certificate-1-game.json", saved / "hdg-certificate-1.jsonl")
    assert (status, output) == (0, "Verified: no outcome is Nash stable. In each, at least 2 agents would move.\n")


def test_the_question_is_the_one_that_was_typed(cli):
    example = EXAMPLES / "example-1.yaml"
    assert "verify" in cli("solve", example, "--max-size", 2, "--certificate", "c")[1]
    assert cli("verify", example, "c", "--max-size", 2)[0] == 0
    status, output, _ = cli("verify", example, "c")
    assert status == 1 and "written for the bounds --max-size 2" in output
    assert cli("verify", example, "c", "--max-size", 2, "--stability", "individual")[0] == 1


def test_optimize_certifies_its_bound(tmp_path):
    game = family("peaked", 12, 2)
    for time_limit in (None, 300):
        result = hdgmodel.optimize(game, solver="asp", time_limit=time_limit, certificate=tmp_path / "c")
        assert result.value == result.certificate["deviators"] == hdgmodel.verify(game, tmp_path / "c").deviators > 0


def test_what_cannot_be_certified_is_said_and_the_verdict_stands(cli, monkeypatch):
    status, output, _ = cli("solve", CHASE, "--stability", "nash,swap", "--certificate", "c")
    assert status == 0 and output.startswith("No outcome is") and "certificates are for nash and individual" in output
    assert 'only a "none" has one' in cli("solve", CHASE, "--stability", "individual", "--certificate", "c")[1]
    monkeypatch.setattr(certifying, "MOST_BYTES", 1)
    result = hdgmodel.solve(hdgmodel.load(CHASE), certificate="c")
    assert result.status == "none" and "larger than" in result.certificate["reason"] and not Path("c").exists()


HEADER = b'{"format": "hdg-certificate/1", "stability": "nash", "moves": "any", "deviators": 1}\n'


@pytest.mark.parametrize(
    ("data", "status", "message"),
    [
        (b"", 2, "line 1: expected the header"),
        (HEADER.replace(b"/1", b"/2"), 2, "is not supported here"),
        (HEADER.replace(b": 1}", b": 0}"), 2, "deviators: expected"),
        (HEADER.replace(b'"nash"', b"[]"), 2, "line 1: unknown stability"),
        (HEADER + b'["prune"]\n["clo', 2, "line 3: not JSON"),
        (HEADER + b"[" * 10**5, 2, "line 2: not JSON"),
        (HEADER + b" " * 2**21, 2, "line 2: longer than"),
        (HEADER + b"\n" * 2**25, 2, "larger than 16 MB"),
        (HEADER + b'["close", [1e400, [0]]]', 2, "line 2: expected whole numbers"),
        (HEADER + b'["close", [1, [99]]]', 1, "no class 99"),
        (HEADER + b'["take", [1, 0], []]\n' * 6000, 1, "more than 5,000 branches"),
        (HEADER + b'["prune"]', 1, "still open"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_damaged_or_oversized_file_is_refused(cli, monkeypatch, data, status, message):
    monkeypatch.setattr(limits, "FILE_BYTES", 2**24)
    Path("c").write_bytes(data)
    ending, output, errors = cli("verify", CHASE, "c")
    assert ending == status and message in output + errors


def test_crosscheck_catches_a_certificate_that_skips_a_branch(cli, monkeypatch):
    words = (
        "crosscheck",
        "--family=uniform",
        "--games=6",
        "--stability=nash",
        "--task=solve",
        "--solver=search",
        "--json",
    )
    assert json.loads(cli(*words)[1])["runs"]["verifier"]["agreed"] > 0
    monkeypatch.setattr(Node, "prune", lambda node: setattr(node, "candidates", node.candidates[:0]))
    status, output, _ = cli(*words, "--games=2")
    assert status == 1 and "certificate is rejected" in output
