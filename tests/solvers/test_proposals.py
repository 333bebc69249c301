"""Proposals lose no outcome in a core, and would if a rule of theirs were made unsound."""

import inspect
from functools import cache
from random import Random

import pytest
from support import family, question, run_here, seatings

import hdgmodel
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.shared.shapes import proposals
from hdgmodel.solvers.shared.shapes.opinions import opinions_of


def drawn_game(random):
    """Lists of pairs and trios with ties. Some games have a color of two agents, and some a bound."""
    colors = [f"c{number}" for number in range(random.randint(4, 5))]
    agents = []
    for color in colors + random.choice([[], [], ["c0"]]):
        others = [other for other in colors if other != color]
        wishes = {frozenset([color, *random.sample(others, random.choice([1, 1, 1, 2]))]) for _ in range(5)}
        tiers = []
        for wish in random.sample(sorted(map(sorted, wishes)), len(wishes)):
            if not tiers or random.random() < 0.8:
                tiers.append([])
            tiers[-1].append(dict.fromkeys(wish, 1))
        agents.append({"color": color, "preference": {"ranking": [*tiers, {color: 1}]}})
    bounds = random.choice([{}, {"max_size": 2}, {"max_size": 3}, {"min_size": 2}, {"min_size": 3}, {"max_size": 1}])
    return hdgmodel.Game.from_dict({"agents": agents, "bounds": bounds})


@cache
def games():
    found = []
    for seed in range(200):
        random = Random(seed)
        game = drawn_game(random)
        stability = random.choice(["core", "core", "strict-core", "core,nash"]) + random.choice(["", "/permissible"])
        found.append((game, stability, seatings("brute-force", game, stability)))
    return found


def losses(run):
    """Yields the stable seatings in which somebody sits worse than the proposals allow."""
    for game, stability, stable in games():
        opinions = opinions_of(Job(question(game, stability)))
        run(opinions)
        for seating in stable:
            for members, _ in seating:
                heads = game.heads_of(members)
                shape = tuple(sorted((game.color_order[name], count) for name, count in heads.items()))
                if any(opinions.rank(index, shape) > opinions.worst[index] for index, _ in members):
                    yield seating


def test_no_stable_outcome_is_lost():
    assert sum(bool(stable) for *_, stable in games()) > 80
    assert list(losses(lambda opinions: proposals._Proposals(opinions).run())) == []


@pytest.mark.parametrize(
    ("sound", "unsound"),
    [
        ("None if is_tied or not best", "None if not best"),
        ("size_of(shape) in self.sizes and ", ""),
        ("opinions.worst[partner] = rank", "opinions.worst[partner] = rank - 1"),
        ("<= opinions.worst[m]", "< opinions.worst[m]"),
    ],
)
def test_an_unsound_rule_loses_an_outcome(sound, unsound):
    source = inspect.getsource(proposals)
    assert source.count(sound) == 1
    edited = dict(vars(proposals))
    exec(source.replace(sound, unsound), edited)
    assert next(losses(lambda opinions: edited["_Proposals"](opinions).run()), None)


@pytest.mark.parametrize(("turn", "solver"), [(0, "cpsat-shape"), (1, "sat-shape"), (2, "asp-shape")])
def test_the_encodings_list_the_outcomes_of_brute_force(turn, solver):
    for game, stability, stable in games()[turn::3]:
        assert seatings(solver, game, stability) == stable


def test_most_pairs_of_roommates_are_never_listed():
    probed = run_here("sat-shape", "solve", family("roommates", 60), "core").probed["sat-shape"]
    assert probed.shapes_after < probed.shapes_before / 4
