"""The tables of docs/manual/concepts.md are true."""

import re
from itertools import combinations

import pytest
from support import EXAMPLES, ROOT, partitions

import hdgmodel
from hdgmodel.model.concepts import CONCEPTS, WEAKER, Move, concepts_named
from hdgmodel.model.moves import MOVES
from hdgmodel.model.votes import Conditions

GAME = hdgmodel.load(EXAMPLES / "concepts.yaml")


def table(first_title):
    text = re.search(
        rf"^\| {first_title} \|.*?\n\n", (ROOT / "docs/manual/concepts.md").read_text(), re.DOTALL | re.MULTILINE
    )
    rows = [line.replace("`", "").strip("| ").split(" | ") for line in text[0].strip().splitlines()]
    return rows[0][1:], {row[0]: row[1:] for row in rows[2:]}


def implications():
    return {(stronger, weaker) for stronger, cells in table("stronger")[1].items() for weaker in cells[0].split(", ")}


def test_every_verdict():
    titles, verdicts = table("concept")
    outcomes = [[list(names) for names in title.split(", ")] for title in titles]
    assert set(verdicts) == set(CONCEPTS) - {"none"}
    for concept, cells in verdicts.items():
        statuses = [hdgmodel.check(GAME, outcome, concept).status for outcome in outcomes]
        assert statuses == [{"yes": "stable", "no": "unstable"}[cell] for cell in cells], concept
    alike = [(first, second) for first, second in combinations(verdicts, 2) if verdicts[first] == verdicts[second]]
    assert alike == [("contractual-nash", "majority-out")]


def test_each_condition_is_the_concept_of_its_name_and_has_its_kind():
    kinds = {"vetoes": Conditions.VETOES, "one-sided": Conditions.ONE_SIDED, "mixed": Conditions.ANY}
    _, rows = table(r"name \| condition")
    assert list(rows) == [name for name, concept in CONCEPTS.items() if isinstance(concept, Move)]
    for name, (condition, kind) in rows.items():
        (concept,) = concepts_named(f"move({condition.replace('none', 'joined >= 0')})")
        assert (concept.name, concept.condition.kind) == (name, kinds[kind])


def test_the_rankings_are_those_of_the_file():
    titles, rows = table("agent")
    for title, ranking in zip(titles, rows["ranking"], strict=True):
        name, color = title.rstrip(")").split(" (")
        entry = f"{{name: {name}, color: {color}, preference: {{by: red, ranking: [{ranking.replace(' ≻', ',')}]}}}}"
        assert entry in (EXAMPLES / "concepts.yaml").read_text()


@pytest.mark.sampled
@pytest.mark.parametrize("bounds", [{}, {"min_size": 2, "max_size": 4}, {"max_size": 3, "max_coalitions": 3}])
def test_the_implications_hold(bounds):
    game, pairs = GAME.with_bounds(**bounds), implications()
    for outcome in partitions(list("abcde")):
        under_more_moves = set()
        for moves in MOVES:
            stable = {name for name in CONCEPTS if hdgmodel.check(game, outcome, name, moves=moves).status == "stable"}
            assert under_more_moves <= stable
            assert all(weaker in stable for stronger, weaker in pairs if stronger in stable)
            under_more_moves = stable


def test_the_hints_follow_the_implications():
    assert implications() == {(stronger.name, weaker.name) for stronger, row in WEAKER.items() for weaker in row}
