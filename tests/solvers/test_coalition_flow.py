"""Each rule of coalition-flow keeps the stable outcomes, and the games here show it if the rule is made unsound."""

import inspect
from itertools import permutations, product
from random import Random

import numpy as np
import pytest
from support import exists, family, with_oracles

from hdgmodel import Game, NotApplicable
from hdgmodel.solvers.paper import coalition_flow, coalition_guesses, coalition_seats


def small_game(seed):
    random = Random(seed)
    name = random.choice(["uniform", "peaked", "dichotomous", "ideals"])
    spans = {"min_size": (1, 2), "max_size": (2, 5), "max_coalitions": (2, 5), "max_nontrivial": (1, 3)}
    bounds = {bound: random.randint(*spans[bound]) for bound in random.sample(list(spans), random.randint(1, 2))}
    return family(name, random.randint(4, 8), seed, colors=random.randint(2, 3), **bounds)


def make_unsound(monkeypatch, right, wrong):
    (module,) = [m for m in (coalition_flow, coalition_guesses, coalition_seats) if right in inspect.getsource(m)]
    source = inspect.getsource(module)
    assert source.count(right) == 1
    changed = dict(vars(module))
    exec(source.replace(right, wrong), changed)
    for name in {"_Search", "growing_tables", "seat_agents"} & set(changed):
        monkeypatch.setattr(coalition_flow, name, changed[name])


# The right text, a wrong one, and the seed and stability of a game whose stable outcomes are then lost.
UNSOUND = {
    "least size": ("game.size - elsewhere)", "game.size - elsewhere + 1)", 10, "individual"),
    "homeless": ("(node.left > 0)[table.color]", "(node.left > 1)[table.color]", 15, "individual"),
    "restless": ("int(restless.sum())", "int(restless.sum()) + 1", 22, "individual"),
    "share": (">= -(-to_seat // slots)", "> -(-to_seat // slots)", 1, "individual"),
    "branch on a class": ("[:, homeless] <= node", "[:, homeless] < node", 23, "nash"),
    "repeats": ("rows=rows[is_untried]", "rows=rows[is_untried & (rows != row)]", 63, "individual"),
    "size": ("to_seat - (slots - 1) * largest", "to_seat - (slots - 1) * (largest - 1)", 63, "individual"),
    "last seats the homeless": ("[rows, column] <= node", "[rows, column] < node", 24, "nash"),
    "pairs": ("table.sizes[rows] <= 1)", "table.sizes[rows] < 1)", 130, "individual"),
    "pairs need no lone room": (
        "slots == 2 and not self.lone_room(self.limits.max_nontrivial)",
        "slots == 2",
        5,
        "nash",
    ),
    "enough valid": ("valid = table.stay[rows] <= node", "valid = table.stay[rows] < node", 5, "nash"),
    "blockable": ("valid[:, None]).any(axis=2)", "valid[:, None]).all(axis=2)", 10, "individual"),
    "earlier coalitions": ("staying = node.held <=", "staying = node.held <", 20, "individual"),
    "surely alone": ("left - (slots - 1) * table.sizes[node.rows[0]]", "left", 0, "individual"),
    "lone offers": ("objectors < lone[:, None]", "objectors <= lone[:, None]", 10, "individual"),
    "lone agents block": ("self.lone_objects |=", "self.lone_objects &=", 20, "individual"),
    "together": ("valid | staying.any(axis=1)", "valid", 1, "individual"),
    "everyone has a place": ("(housed | content).all", "housed.all", 10, "individual"),
    "surely blocked": ("~objects) < table.heads[row]", "~objects) <= table.heads[row]", 10, "individual"),
    "blockers": ("and group.number and", "and group.number > 1 and", 89, "individual"),
}


@pytest.mark.parametrize("rule", UNSOUND)
def test_a_rule_keeps_the_outcomes_that_a_stricter_one_loses(monkeypatch, rule):
    right, wrong, seed, stability = UNSOUND[rule]
    game = small_game(seed)
    assert exists("coalition-flow", game, stability)
    make_unsound(monkeypatch, right, wrong)
    assert not exists("coalition-flow", game, stability)


def test_samples_slices_and_oracles_change_no_verdict(monkeypatch):
    monkeypatch.setattr(coalition_guesses, "SMALL_TABLE", 0)
    monkeypatch.setattr(coalition_flow, "GUESSES_IN_A_SAMPLE", 0)
    monkeypatch.setattr(coalition_flow, "CELLS_AT_ONCE", 50)
    verdicts = set()
    for seed, stability in product(range(20), ["nash", "individual"]):
        game = small_game(seed)
        verdict = exists("brute-force", game, stability)
        asked = game if seed % 4 else with_oracles(game, as_comparison=True)
        assert exists("coalition-flow", asked, stability) == verdict, (seed, stability)
        verdicts.add(verdict)
    assert verdicts == {True, False}


def test_a_table_that_does_not_fit_is_refused_unless_a_sample_answers():
    agents = [{"color": color, "preference": {"closest_to": {"own": "1/3"}}, "count": 10**8} for color in "abc"]
    assert exists("coalition-flow", Game.from_dict({"agents": agents, "bounds": {"max_nontrivial": 2}}))
    with pytest.raises(NotApplicable, match="the table of guesses"):
        exists("coalition-flow", family("peaked", 3000, colors=4, max_nontrivial=2))


@pytest.mark.parametrize("stability", ["nash", "individual"])
def test_the_lone_agents_of_a_crowd_rule_out_all_guesses(stability):
    assert not exists("coalition-flow", family("crowd", 10**9, 11, max_nontrivial=3), stability)


def test_one_agent_may_block_two_colors(monkeypatch):
    def is_seated(preferences):
        agents = [{"color": "a", "preference": preference} for preference in preferences]
        game = Game.from_dict({"agents": agents + [{"color": color, "preference": easy} for color in "bcd"]})
        table = coalition_guesses.Guesses(game, np.array([[1, 1, 0, 0]]))
        chosen = (coalition_seats.Coalition(0, closed=(2, 3)),)
        return bool(coalition_flow.seat_agents(table, chosen, table.stay[:1] < table.never, np.zeros(4, int)))

    # Only the strict agent blocks both colors. In some order, the flow tries the other two first.
    easy, strict = {"ranking": ["rest"]}, {"ranking": [{"a": 1, "b": 1}]}
    mild = {"ranking": [[{"a": 1, "b": 1}, {"a": 1, "b": 1, "d": 1}]]}
    orders = list(permutations([easy, mild, strict]))
    assert all(map(is_seated, orders))
    make_unsound(monkeypatch, "and group.number and", "and group.number and not group.is_for_blocker and")
    assert not all(map(is_seated, orders))
