"""The checker's boxes against trying all head counts, and on games whose palettes are too many to try."""

from collections import Counter
from itertools import product
from math import inf
from random import Random

import pytest
from support import family, question

import hdgmodel
from hdgmodel import Game
from hdgmodel.model import integers
from hdgmodel.model.checker import judge
from hdgmodel.model.definitions import blocking, boxes
from hdgmodel.model.definitions.arrangement import Arrangement
from hdgmodel.model.outcome import outcome_of
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.solvers.local.dynamics.partition import Partition


def random_preference(random, colors, kinds):
    # Small numbers make ties. The large ones pass 64 bits, or come near.
    scale = random.choice([1, 1, 1, 1, 1, 1, 10**8, 10**16, 10**25])
    match random.choice(kinds):
        case "own":
            total = random.randint(1, 6) * scale
            return {"closest_to": {"own": f"{random.randint(0, total)}/{total}"}}
        case "palette":
            chosen = random.sample(colors, random.randint(1, len(colors)))
            return {"closest_to": {color: random.randint(1, 3 * scale) for color in chosen}}
        case "utility":
            return {"utility": f"share({random.choice(colors)}) + {random.randint(0, 2)} * own"}
    return {"by": "own", "ranking": random.sample(["1/2", "1/3", "2/3", "1/4", "1", "rest"], 3)}


def random_case(seed):
    """Returns a game, a kind of moves and a random outcome."""
    random = Random(seed)
    colors = list("abcdef"[: random.choice([2, 2, 3, 3, 3, 4, 6])])
    kinds = random.choice([["own"], ["palette"], ["own", "palette"], ["own", "palette", "utility", "ranking"]])
    most = {2: 6, 3: 3, 4: 2, 6: 1}[len(colors)]
    agents = [
        {
            "name": f"{color}{number}",
            "color": color,
            "count": random.randint(1, most),
            "preference": random_preference(random, colors, kinds),
        }
        for color in colors
        for number in range(random.randint(1, min(3, most + 1)))
    ]
    while True:
        bounds = {"min_size": random.choice([1, 1, 2, 3, 4, 6]), "max_size": random.choice([6, 7, 9, 99, 99])}
        game = Game.from_dict({"agents": agents, "bounds": bounds})
        if fitting_sizes(game):
            break
    partition = Partition.at_random(game, random, random.randint(1, max(1, game.size // 3)))
    return game, random.choice(["any", "permissible", "feasible"]), outcome_of(game, partition.snapshot()())


def allows(game, moves, size):
    return moves == "any" or game.limits.min_size <= size <= game.limits.max_size


def deviating_seats(arrangement, moves, all_gain):
    """Tries all head counts."""
    game = arrangement.game
    deviating = set()
    for counts in product(*(range(agents + 1) for agents in game.heads.values())):
        heads = {color: count for color, count in zip(game.heads, counts) if count}
        if not allows(game, moves, sum(counts)):
            continue
        coming = Counter()
        gainers = set()
        for seat, stay in arrangement.stay.items():
            color = arrangement.color(seat.index_of_class)
            if color in heads:
                rank = arrangement.rank(seat.index_of_class, heads)
                if rank < stay:
                    gainers.add(seat)
                if rank < stay or (rank == stay and not all_gain):
                    coming[color] += arrangement.agents_at(seat)
        if coming >= Counter(heads):
            deviating |= gainers
    return deviating


def assert_it_blocks(arrangement, moves, all_gain, deviator, block):
    members = Counter(block.others) + Counter([deviator])
    heads = arrangement.game.heads_of((seat.index_of_class, agents) for seat, agents in members.items())
    ranks = {seat: arrangement.rank(seat.index_of_class, heads) for seat in members}
    assert allows(arrangement.game, moves, members.total())
    assert all(agents <= arrangement.agents_at(seat) for seat, agents in members.items())
    assert ranks[deviator] < arrangement.stay[deviator]
    assert all(ranks[seat] <= arrangement.stay[seat] for seat in members)
    assert block.all_gain == all(ranks[seat] < arrangement.stay[seat] for seat in members)
    assert block.all_gain or not all_gain


def hold_against_all_head_counts(seed, concept):
    game, moves, outcome = random_case(seed)
    arrangement = Arrangement(game, outcome)
    all_gain = concept == "core"
    found = blocking.find_blocks(arrangement, question(game, f"{concept}/{moves}").moves, all_gain=all_gain)
    assert not found.doubt, seed
    assert set(found.by_seat) == deviating_seats(arrangement, moves, all_gain), seed
    for deviator, block in found.by_seat.items():
        assert_it_blocks(arrangement, moves, all_gain, deviator, block)
    return found


@pytest.fixture
def only_boxes(monkeypatch):
    """Boxes take the smallest games too, no pairs come before them, and they have all the time."""
    monkeypatch.setattr(blocking, "FEW_PALETTES", 0)
    monkeypatch.setattr(blocking, "COMPARISONS_IN_DOUBT", 0)
    monkeypatch.setattr(blocking, "CELLS_PER_COMPARISON", 10**9)


@pytest.mark.sampled
@pytest.mark.parametrize("concept", ["core", "strict-core"])
def test_boxes_find_the_deviators_of_all_head_counts(only_boxes, concept):
    for seed in range(120):
        hold_against_all_head_counts(seed, concept)


@pytest.mark.parametrize(
    ("module", "name", "value"),
    [
        (boxes, "CELLS_PER_BATCH", 200),
        (boxes, "POINTS_SORTED_AT_ONCE", 1),
        (boxes, "COLORS_SPLIT_AT_ONCE", 1),
        (integers, "LARGEST_IN_64_BITS", 0),
        (blocking, "MOST_CELLS", 1000),
    ],
)
def test_no_threshold_changes_the_deviators(only_boxes, monkeypatch, module, name, value):
    monkeypatch.setattr(module, name, value)
    for seed in range(200, 220):
        hold_against_all_head_counts(seed, "strict-core" if seed % 2 else "core")


@pytest.mark.parametrize("concept", ["core", "strict-core"])
def test_boxes_report_the_same_small_coalitions_as_the_listing(only_boxes, monkeypatch, concept):
    def judgements():
        return [judge(question(game, concept), outcome) for game, _, outcome in map(random_case, range(30))]

    by_boxes = judgements()
    monkeypatch.setattr(blocking, "FEW_PALETTES", inf)
    assert by_boxes == judgements()


def crowd(count, ideals, **bounds):
    agents = [
        {"name": color, "color": color, "count": count, "preference": {"closest_to": ideal}}
        for color, ideal in zip("xyz", ideals)
    ]
    return Game.from_dict({"agents": agents, "bounds": bounds})


def test_a_block_need_not_be_in_lowest_terms(only_boxes):
    game = crowd(4, [{"own": "1/2"}] * 2, min_size=4, max_size=4)
    result = hdgmodel.check(game, [["x", "x", "x", "y"], ["x", "y", "y", "y"]], "core", moves="permissible")
    assert result.deviators == 8


def test_products_near_64_bits_do_not_overflow(only_boxes):
    for bits in range(52, 66):
        total = 2**bits + 1
        game = crowd(100, [{"own": f"{total // 2}/{total}"}] * 2, min_size=100, max_size=100)
        result = hdgmodel.check(game, [["x"] * 100, ["y"] * 100], "core", moves="permissible")
        assert result.deviators == 200, bits


@pytest.mark.parametrize("concept", ["core", "strict-core"])
@pytest.mark.parametrize(
    ("count", "ideals", "status"),
    [
        (1000, [{"own": 0}] * 3, "stable"),  # Whoever gets a smaller share gives another color a larger one.
        (10**14, [{"x": 1, "y": 1, "z": 1}, {"x": 1, "y": 1, "z": 1}, {"x": 1, "y": 1, "z": 1}], "stable"),
        (10**14, [{"own": "1000/2001"}, {"own": "1001/2001"}, {"own": 1}], "unstable"),
    ],
)
def test_large_classes_are_decided(concept, count, ideals, status):
    result = hdgmodel.check(crowd(count, ideals), [{"members": dict.fromkeys("xyz", count)}], concept)
    assert result.status == status and not result.reason


def test_every_deviator_among_hundreds_of_agents_is_found():
    game = family("ideals", 300)
    names = [entry.name for entry in game.entries]
    result = hdgmodel.check(game, [names[start::10] for start in range(10)], "core")
    assert result.status == "unstable" and not result.reason and 0 < result.deviators < game.size


def test_boxes_that_give_up_leave_a_doubt(monkeypatch):
    monkeypatch.setattr(blocking, "MOST_CELLS", 10**4)
    monkeypatch.setattr(blocking, "COMPARISONS_IN_DOUBT", 100)
    result = hdgmodel.check(crowd(1000, [{"own": 0}] * 3), [{"members": dict.fromkeys("xyz", 1000)}], "core")
    assert result.status == "unknown" and "cannot be decided" in result.reason


def test_a_few_points_are_tried_for_agents_without_an_ideal_but_not_too_many(monkeypatch):
    agents = [
        {"name": "x", "color": "x", "count": 100, "preference": {"closest_to": {"own": "9/10"}}},
        {"name": "y", "color": "y", "count": 100, "preference": {"utility": "own"}},
    ]
    game = Game.from_dict({"agents": agents})
    apart = [["x"] * 100, ["y"] * 100]
    monkeypatch.setattr(blocking, "MOST_COMPARISONS", 5000)
    assert hdgmodel.check(game, apart, "core").status == "stable"
    monkeypatch.setattr(blocking, "MOST_COMPARISONS", 500)
    assert hdgmodel.check(game, apart, "core").status == "unknown"


def test_many_colors_whose_ideals_rule_out_everything_are_decided():
    colors = [f"c{number}" for number in range(150)]
    agents = [
        {"name": color, "color": color, "preference": {"closest_to": {color: 9, colors[number - 1]: 1}}}
        for number, color in enumerate(colors)
    ]
    assert hdgmodel.check(Game.from_dict({"agents": agents}), [[color] for color in colors], "core").status == "stable"
