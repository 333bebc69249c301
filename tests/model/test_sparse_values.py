"""The checker's shortcuts for games given by values, held against the plain definitions."""

import pickle
from fractions import Fraction
from random import Random

import pytest
from definitions import CONDITIONS, _Partition
from support import random_move

import hdgmodel
from hdgmodel import Game
from hdgmodel.model.checker import judge
from hdgmodel.model.definitions import valued_blocks
from hdgmodel.model.definitions.sums import Sums
from hdgmodel.model.outcome import Coalition
from hdgmodel.model.preference import Utility
from hdgmodel.model.question import Question
from hdgmodel.model.values import values_of

MOVES = ("any", "permissible", "feasible")


def drawn(seed):
    """A sparse game, with an outcome that keeps its bounds. Agents may value themselves, and a color without agents."""
    random = Random(seed)
    names = [f"a{number}" for number in range(random.randint(2, 11))]
    density = random.choice([0.1, 0.25, 0.5])
    values = random.choice([[-2, -1, 1, 2], [-1, -1, 1], [-1, 1, 1], [-3, "-1/2", "1/3", 1]])
    measures = random.choice([["has"], ["share"], ["has", "share"]])
    agents = []
    for name in names:
        measure = random.choice(measures)
        valued = [color for color in [*names, "nobody"] if random.random() < density]
        terms = [f"{random.choice(values)} * {measure}({color})" for color in valued]
        if measure == "share":
            terms.append(f"{random.choice([0, 0, 0, *values])} * own")
        utility = " + ".join([*terms, str(random.choice([0, 0, 5]))])
        agents.append({"name": name, "color": name, "preference": {"utility": utility}})

    tables = random.randint(1, len(names))
    seats = [random.randrange(tables) for _ in names]
    groups = [[name for name, seat in zip(names, seats) if seat == table] for table in set(seats)]
    sizes = list(map(len, groups))
    tight = {
        "min_size": min(sizes),
        "max_size": max(sizes),
        "max_coalitions": len(sizes),
        "max_nontrivial": sum(size > 1 for size in sizes),
    }
    bounds = {name: bound for name, bound in tight.items() if random.random() < 0.4}
    return Game.from_dict({"colors": [*names, "nobody"], "agents": agents, "bounds": bounds}), groups


def judged(game, groups, stability, moves):
    """The checker's action for each deviator and the partition of the definitions, with its numbers for agents."""
    entries = {entry.name: entry for entry in game.entries}
    plain = _Partition(game, [[entries[name] for name in group] for group in groups], moves)
    number = {entry.name: agent for agent, entry in enumerate(plain.agents)}
    outcome = tuple(Coalition(dict.fromkeys(group, 1)) for group in groups)
    deviations, _ = judge(Question.of(game, stability, moves), outcome)
    agent_of_class = [number[entry.name] for entry in game.entries]
    return {number[deviation.name]: deviation.action for deviation in deviations}, plain, agent_of_class


@pytest.mark.parametrize("batch", range(4))
def test_each_agent_gets_its_best_move_with_the_true_votes(batch):
    for seed in range(batch, 700, 4):
        game, groups = drawn(seed)
        random = Random(seed)
        for stability in ("nash", *random.sample(sorted(CONDITIONS), 2), random_move(random)):
            actions, plain, _ = judged(game, groups, stability, random.choice(MOVES))
            for agent, home in plain.home.items():
                targets = plain.targets(agent, CONDITIONS.get(stability, stability[4:]))
                assert (agent in actions) == bool(targets), (seed, stability)
                if not targets:
                    continue
                move = actions[agent]
                target = set() if move.target is None else plain.coalitions[move.target]
                assert target in targets, (seed, stability)
                assert plain.rank(agent, target | {agent}) == min(plain.rank(agent, t | {agent}) for t in targets)
                left = home - {agent}
                assert move.joined in (None, tuple(plain.tallies("", target, target | {agent}).values()))
                assert move.left in (None, tuple(plain.tallies("", left, left).values()))


@pytest.mark.parametrize("stability", ["envy-free", "swap", "strict-swap"])
def test_each_agent_gets_its_best_trade(stability):
    for seed in range(400):
        actions, plain, agent_of_class = judged(*drawn(seed), stability, "any")
        for agent in plain.home:
            partners = plain.envied(agent)
            if stability == "swap":
                partners = [other for other in partners if plain.gains(other, plain.in_place_of(other, agent))]
            elif stability == "strict-swap":
                partners = [other for other in partners if not plain.loses(other, plain.in_place_of(other, agent))]
            assert (agent in actions) == bool(partners), seed
            if not partners:
                continue
            action = actions[agent]
            partner = agent_of_class[(action.envied if stability == "envy-free" else action.partner).index_of_class]
            ranks = {other: plain.rank(agent, plain.in_place_of(agent, other)) for other in partners}
            assert ranks[partner] == min(ranks.values()), seed
            if stability != "envy-free":
                assert action.partner_gains == plain.gains(partner, plain.in_place_of(partner, agent))


@pytest.mark.parametrize("stability", ["core", "strict-core"])
def test_a_large_game_gets_only_true_blocks_and_is_never_called_stable(stability, monkeypatch):
    monkeypatch.setattr(valued_blocks, "MOST_AGENTS", 1)
    sizes = set()
    for seed in range(150):
        game, groups = drawn(seed)
        moves = MOVES[seed % 2]
        assert hdgmodel.check(game, groups, stability, moves=moves).status != "stable"
        actions, plain, agent_of_class = judged(game, groups, stability, moves)
        for agent, block in actions.items():
            members = {agent, *(agent_of_class[seat.index_of_class] for seat in block.others)}
            sizes.add(len(members))
            assert plain.may_form(members) and plain.gains(agent, members)
            assert not any(plain.loses(member, members) for member in members)
            assert block.all_gain == all(plain.gains(member, members) for member in members)
            assert block.all_gain or stability == "strict-core"
    assert sizes == {1, 2}


def test_the_rows_give_the_utilities_and_hold_no_zeros():
    for seed in range(100):
        game, groups = drawn(seed)
        rows = values_of(game)
        assert values_of(game.with_bounds(max_size=None)) is rows
        for group in groups:
            for name in group:
                row = rows[game.class_of[name]]
                assert all(type(value) is int and value for value in row.worth.values())
                total = sum(row.dense[game.class_of[member]] for member in group)
                utility = row.constant + row.unit * (Fraction(total, len(group)) if row.is_fractional else total)
                assert utility == -hdgmodel.evaluate(game, groups, f"cost({name})")


@pytest.mark.parametrize("stability", ["nash", "joint-majority", "strict-swap", "envy-free"])
def test_the_work_grows_with_the_values(stability, monkeypatch):
    """A hub that all dislike, in a ring: with a vast coalition and many lone agents, no pair but these is weighed."""
    agents = 600
    values = {agent: {0: -2, agent % (agents - 1) + 1: 1} for agent in range(1, agents)}
    game = Game.from_values({0: dict.fromkeys(values, 1), **values}, "fractional")
    groups = [list(range(agents // 2)), *([agent] for agent in range(agents // 2, agents))]

    looks = []
    for owner, method in ((Sums, "gain"), (Utility, "total")):
        original = getattr(owner, method)
        monkeypatch.setattr(owner, method, lambda *args, original=original: looks.append(1) or original(*args))
    assert hdgmodel.check(game, groups, stability).status == ("stable" if stability == "strict-swap" else "unstable")
    assert agents < len(looks) < 40 * agents


def test_agents_with_the_same_weights_hash_apart_and_no_hash_is_pickled():
    ring = Game.from_values({agent: {(agent + 1) % 50: 1} for agent in range(50)})
    assert len({hash(entry.preference) for entry in ring.entries}) == 50
    assert b"_fingerprint" not in pickle.dumps(ring)
