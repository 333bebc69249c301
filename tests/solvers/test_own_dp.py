"""Each shortcut of Theorem 13's algorithm, against the definitions."""

from itertools import product
from random import Random

import numpy as np
import pytest
from support import exists, family, with_oracles

from hdgmodel import Game
from hdgmodel.solvers.paper import own_arcs, own_dp, own_ranks

BOUNDS = [{}, {"max_nontrivial": 2}, {"max_size": 3}, {"min_size": 2}, {"max_coalitions": 3, "max_nontrivial": 2}]
SETTINGS = {
    "usual": [],
    "sifted in small pieces": [(own_arcs, "FEWEST_TO_SIFT", 1), (own_arcs, "CELLS_AT_ONCE", 1000)],
    "by flows, without a grid": [(own_arcs, "MOST_GROUPS_FOR_HALL", 0), (own_ranks, "MOST_GRID_CELLS", 0)],
}


@pytest.fixture(params=SETTINGS)
def setting(request, monkeypatch):
    for module, name, value in SETTINGS[request.param]:
        monkeypatch.setattr(module, name, value)


def peaked(counts, ideals, **bounds):
    agents = [
        {"color": color, "preference": {"closest_to": {"own": ideal}}, "count": count}
        for color, count, ideal in zip("abc", counts, ideals)
    ]
    return Game.from_dict({"agents": agents, "bounds": bounds})


@pytest.fixture(scope="module")
def decided():
    cases = product(["own-color", "peaked"], [2, 3], BOUNDS, [1, 2])
    games = [family(name, 6, seed, colors=colors, **bounds) for name, colors, bounds, seed in cases]
    return [(game, exists("brute-force", game)) for game in games]


def test_verdicts_are_those_of_brute_force(setting, decided):
    assert {verdict for _, verdict in decided} == {True, False}
    assert [exists("own-dp", game) for game, _ in decided] == [verdict for _, verdict in decided]


def test_oracles_that_only_compare(decided):
    for game, verdict in decided[::9]:
        assert exists("own-dp", with_oracles(game, as_comparison=True)) == verdict


def spreads_without_deviators(game, seats):
    """Seats the red agents one by one, in all ways. Group 0 is the lone agents."""
    agents = [group.preference for group in game.classes if group.color == "red" for _ in range(group.agents)]

    def is_content(preference, place, heads):
        def rank(own, size):
            return preference.rank({"red": own, "blue": size - own}, "red")

        offers = [rank(1, 1), *([rank(1, 2)] if heads[0] < seats[0] else [])]
        offers += [rank(heads[other] + 1, seats[other] + 1) for other in range(1, len(seats)) if other != place]
        return (rank(heads[place], seats[place]) if place else rank(1, 1)) <= min(offers)

    found = set()
    for places in product(range(len(seats)), repeat=len(agents)):
        heads = tuple(map(places.count, range(len(seats))))
        fits = all(count <= size for count, size in zip(heads, seats))
        if fits and all(is_content(preference, place, heads) for preference, place in zip(agents, places)):
            found.add(heads)
    return found


def test_arcs_are_the_spreads_without_deviators(setting):
    random = Random(1)
    shares = ["1", "1/2", "1/3", "2/3", "1/4", "3/4"]
    arcs_seen = 0
    for _ in range(25):
        rankings = [{"by": "own", "ranking": [random.sample(shares, 3)]} for _ in range(4)]
        agents = [{"color": "red", "preference": ranking} for ranking in rankings]
        game = Game.from_dict({"agents": [*agents, {"color": "blue", "preference": rankings[0], "count": 9}]})
        sizes = [random.randint(0, 2), *(random.randint(2, 3) for _ in range(3))]
        reds = [index for index, group in enumerate(game.classes) if group.color == "red"]
        seats = np.array(sizes)[:, None]
        arcs = own_arcs.ColorStep(game, "red", reds).arcs(seats, 0 * seats, seats.clip(max=4), seats < 0, 0)
        assert set(map(tuple, arcs.heads.T.tolist())) == spreads_without_deviators(game, sizes)
        arcs_seen += len(arcs.guess)
    assert arcs_seen > 50


@pytest.mark.parametrize("bounds", BOUNDS)
def test_every_list_of_sizes_within_the_bounds_is_guessed(bounds):
    game = peaked([7], ["1"], **bounds)
    min_size, max_size, max_coalitions, max_nontrivial = game.limits
    lists = (sizes for length in range(max_nontrivial + 1) for sizes in product(range(2, 8), repeat=length))
    wanted = set()
    for sizes in lists:
        parts = [*sizes, *[1] * (7 - sum(sizes))]
        if sum(parts) == 7 and len(parts) <= max_coalitions and min_size <= min(parts) <= max(parts) <= max_size:
            wanted.add(tuple(sorted(sizes, reverse=True)))
    assert set(own_dp.guesses_of_sizes(game)) == wanted


def test_sums_of_heads_cut_off_no_spread_that_can_be_completed():
    # These agents are indifferent, so the other colors can complete every spread that fits.
    indifferent = {"by": "own", "ranking": []}
    agents = [{"color": color, "preference": indifferent, "count": 3} for color in "abc"]
    game = Game.from_dict({"agents": agents})
    steps = [own_arcs.ColorStep(game, group.color, [index]) for index, group in enumerate(game.classes)]
    [(_, arcs)] = own_dp._arcs_of_colors(steps, np.array([[2], [4], [3]]))
    fitting = [list(heads) for heads in product(range(3), range(5), range(4)) if sum(heads) == 3]
    assert [sorted(heads.tolist()) for heads in arcs] == [fitting] * 3


def test_a_path_is_found_wherever_arcs_add_up():
    random = np.random.default_rng(1)
    verdicts = set()
    for _ in range(60):
        arcs = list(random.integers(0, 4, (3, 3, 2)))
        seats = random.integers(3, 7, 2)
        path = own_dp.find_path(seats, arcs)
        assert bool(path) == any((sum(chosen) == seats).all() for chosen in product(*arcs))
        assert not path or (sum(path) == seats).all()
        verdicts.add(bool(path))
    assert verdicts == {True, False}


def test_coalitions_of_one_size_may_have_equal_heads():
    assert exists("own-dp", peaked([2, 2], ["1/2", "1/2"], min_size=2, max_size=2))


def test_only_coalitions_of_one_size_are_sorted():
    # The rarer color has to take the smaller coalition.
    assert exists("own-dp", peaked([2, 3], ["1", "1"], min_size=2, max_size=3))


def test_an_early_outcome_needs_no_table():
    assert exists("own-dp", peaked([10**14, 10**14], ["1/2", "1/2"], max_nontrivial=2))
