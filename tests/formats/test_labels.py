"""Agents keep the labels that Python gave them, in terms and in listed outcomes; costs are also said as welfare."""

import pickle
from random import Random

import networkx
import pytest

import hdgmodel
from hdgmodel import terms
from hdgmodel.render.phrases import headline

LABELS = [(0, 1), 1.5, None, frozenset({7}), 3, "3", "", ("a", "b")]


@pytest.fixture
def game():
    return hdgmodel.Game.from_values({label: {other: 1 for other in LABELS if other != label} for label in LABELS})


def test_each_label_names_its_own_agent(game):
    for label in LABELS:
        outcome = [[label], [other for other in LABELS if other != label]]
        lonely = [other for other in LABELS if hdgmodel.evaluate(game, outcome, terms.sits(other, terms.size == 1))]
        assert lonely == [label]
        assert hdgmodel.evaluate(game, outcome, terms.cost(label)) == 0
        assert hdgmodel.evaluate(game, outcome, terms.coalitions(terms.has(label) & (terms.size == 1))) == 1


def test_a_number_and_its_text_are_told_apart_in_one_term(game):
    result = hdgmodel.solve(game.with_constraints(terms.apart(3, "3") & terms.together(3, (0, 1))), "none")
    (group,) = [group for group in result.groups() if 3 in group]
    assert (0, 1) in group and "3" not in group


def test_an_unknown_label_is_an_error(game):
    with pytest.raises(hdgmodel.InputError, match=r"\(9, 9\)"):
        game.with_constraints(terms.together((9, 9), 3))


@pytest.mark.parametrize("limit", [None, 1])
def test_listed_outcomes_have_groups_and_are_still_tuples(limit):
    graph = networkx.grid_2d_graph(2, 2)
    game = hdgmodel.Game.from_values(graph, kind="fractional")
    outcomes = list(hdgmodel.enumerate_outcomes(game, "core", limit=limit))
    assert outcomes
    for outcome in outcomes:
        assert sorted(node for group in outcome.groups() for node in group) == sorted(graph)
        assert outcome == tuple(outcome)
        assert pickle.loads(pickle.dumps(outcome)).groups() == outcome.groups()
        assert hdgmodel.check(game, outcome, "core").status == "stable"


def test_the_sentences_give_welfare():
    game = hdgmodel.Game.from_values([[0, 3, -5], [2, 0, -4], [-1, -1, 0]])

    def sentence(changes=(), **objective):
        return headline(hdgmodel.optimize(game, stability="none", **objective).to_dict() | dict(changes), game)

    assert sentence(objective="total-cost").endswith("within the bounds. Its welfare is 5.")
    assert sentence(maximize="total_cost").endswith("Its welfare is -6.")
    assert sentence(objective="worst-cost").endswith("The utility of its worst-off agent is 0.")
    unproved = {"status": "feasible", "bound": "-15/2"}
    assert sentence(unproved, objective="total-cost").endswith("Its welfare is 5, and could be at most 15/2 (7.5).")
    assert "welfare" not in sentence(maximize="coalitions()")

    peaked = hdgmodel.generate("peaked", 4)
    assert "welfare" not in headline(hdgmodel.optimize(peaked, "total-cost", stability="none").to_dict(), peaked)


def test_partner_lists_make_the_game_that_their_document_does():
    for seed in range(40):
        random = Random(seed)
        labels = random.sample([*range(8, 13), "own", "b", (1, 2)], 5)
        lists = {}
        for label in labels:
            others = random.sample([other for other in labels if other != label], random.randint(0, 4))
            lists[label] = others if seed % 2 else [others[:2], [], *others[2:]]
        game = hdgmodel.Game.from_partners(lists)
        assert hdgmodel.Game.from_dict(game.to_dict()) == game
        for entry, listed in zip(game.entries, lists.values()):
            tiers = [tier if isinstance(tier, list) else [tier] for tier in listed if tier != []]
            colors = [[game.entries[labels.index(other)].color for other in tier] for tier in tiers]
            ranks = [
                {entry.preference.rank({entry.color: 1, color: 1}, entry.color) for color in tier} for tier in colors
            ]
            assert ranks == [{rank} for rank in range(len(tiers))]
            assert entry.preference.rank({entry.color: 1}, entry.color) == len(tiers)
