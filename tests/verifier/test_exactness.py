"""Forgeries that miss by a hair. A float, or a whole number of 32 or 64 bits, would let each of them through."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from support import question, with_oracles
from test_forgeries import fault_in, weight_groups

import hdgmodel
from hdgmodel import Game
from hdgmodel.verifier.branch import Branch
from hdgmodel.verifier.kinds import Case, cases_of, list_kinds
from hdgmodel.verifier.steps import Rejected

NOT_CLOSED = "the branch is not closed"
HEAVIEST = 2**31 - 1
HALF = {"closest_to": {"own": "1/2"}}
CROWDS = [2**24 + 1, 2**24 + 3, 2**25 + 2, 2**31 + 1, 2**32 + 3, 10**14 + 1, 3 * 10**14 - 1]
"""Counts that are rounded up, are rounded down, or wrap. A game has at most 10^15 agents, which is below 2^53."""


def entry(color, count, preference=HALF):
    return {"color": color, "count": count, "preference": preference}


def root_of(asked, spare=0, case=0):
    return Branch.root(list_kinds(asked), cases_of(asked)[case], spare)


def shapes_in(branch):
    return sorted(branch.kinds.heads[branch.candidates].tolist())


# Ranks. In each of these preferences the host loses by a guest if `loss` is 1, and not if it is 0 or -1.


def near_share(loss, scale):
    return {"closest_to": {"own": str(Fraction(3, 4) + Fraction(loss, scale))}}


def near_palette(loss, scale):
    return {"closest_to": {"host": 3 * scale + loss, "guest": scale - loss}}


def near_mean(loss, scale):
    """No binary fraction with few digits lies between these two ranks, so a rough order cannot tell them apart."""
    return {"utility": f"{Fraction(1, 3) + Fraction(loss, scale)} * share(host) + 1/3 * share(guest)"}


def near_sum(loss, scale):
    return {"utility": f"0 - {scale - 1} * has(host) - ({loss}) * has(guest)"}


def far_sum(loss, scale):
    """The difference is large here, but vanishes modulo the scale."""
    return {"utility": f"has(host) - ({loss * scale}) * has(guest)"}


def hosting(preference):
    """Both have to be alone, and the guest would join the host. That is individually stable only if the host vetoes."""
    return Game.from_dict({"agents": [entry("guest", 1), entry("host", 1, preference)], "bounds": {"max_size": 1}})


def fault_in_the_proof_of_no_veto(game):
    return fault_in(question(game, "individual"), 1, [["prune"], ["prune"], ["close"]])


@pytest.mark.parametrize("preference", [near_share, near_palette, near_mean, near_sum, far_sum])
@pytest.mark.parametrize(
    "scale", [2**32, 2**55, 2**61 - 1, 2**63, 2**64, 10**40], ids=lambda scale: f"{scale.bit_length()}-bits"
)
def test_the_least_loss_is_a_veto(preference, scale):
    game = hosting(preference(1, scale))
    assert hdgmodel.solve(game, "individual", "brute-force").status == "stable"
    assert NOT_CLOSED in fault_in_the_proof_of_no_veto(game)
    for loss in (0, -1):
        assert fault_in_the_proof_of_no_veto(hosting(preference(loss, scale))) is None


@pytest.mark.parametrize("as_comparison", [False, True])
def test_the_least_loss_is_a_veto_where_preferences_are_functions(as_comparison):
    losing, indifferent = (with_oracles(hosting(near_share(loss, 10**40)), as_comparison) for loss in (1, 0))
    assert NOT_CLOSED in fault_in_the_proof_of_no_veto(losing)
    assert fault_in_the_proof_of_no_veto(indifferent) is None


# Weights.


def in_pairs(first, second):
    """Two red classes, and as many blue agents. Mixed pairs are stable. `prune` drops the others, which lure."""
    short, long = ({"by": "own", "ranking": ranking} for ranking in ("1/3 > 1/2", "1/3 > 1/2 > 2/3"))
    agents = [entry("r", first, short), entry("r", second, long), entry("b", first + second, short)]
    return question(Game.from_dict({"agents": agents, "bounds": {"min_size": 2, "max_size": 2}}))


@pytest.mark.parametrize("first", CROWDS)
def test_weights_that_cancel_leave_nothing_over(first):
    """The classes weigh from 2^55 to 2^79, and exactly 0 together."""
    for second in (1, 2**24 + 1, 10**14 + 7):
        asked = in_pairs(first, second)
        for weight in (HEAVIEST, -HEAVIEST, 10**9 + 7, -(10**9) - 7):
            weights = weight_groups([weight, weight, -weight])
            assert "can hold the weight" in fault_in(asked, 1, [["prune"], ["close", *weights]])
            assert "can add up" in fault_in(asked, 1, [["prune"], ["divide", HEAVIEST - 2, *weights]])


@pytest.mark.parametrize("count", CROWDS)
def test_a_weight_far_below_zero_does_not_wrap(count):
    for weight in (-HEAVIEST, -(2**30) - 1, -(10**9), -(2**17) - 1):
        assert "can hold the weight" in fault_in(in_pairs(count, 1), 1, [["close", [weight, [0, 1, 2]]]])


@pytest.mark.parametrize("weight", [HEAVIEST, 2**24 + 1, 2**30 + 1, -(2**30)])
def test_a_load_of_one_among_heavy_agents_is_above_zero(weight):
    steps = [["prune"], ["close", *weight_groups([weight, weight, 1 - weight])]]
    assert "[1, 1] was not ruled out" in fault_in(in_pairs(2, 3), 1, steps)


@pytest.mark.parametrize("spare", [2**24 + 1, 2**30 + 1, 10**9 + 7, HEAVIEST - 1])
def test_deviators_can_hold_their_whole_spread_and_not_one_more(spare):
    """Only mixed pairs are left, so `spare` red agents are over. The green one tips the scales."""
    game = Game.from_dict({"agents": [entry("r", spare + 5), entry("b", 5), entry("g", 1)], "bounds": {"max_size": 2}})
    root = root_of(question(game), spare)
    pairs = replace(root, candidates=np.array([root.kinds.row_of[(1, 1, 0), ()]]))
    for weight in (HEAVIEST, HEAVIEST - 2, 10**9 + 9):
        pairs.refute_by_weight({0: weight, 1: -weight, 2: 1})
        with pytest.raises(Rejected, match="can hold the weight"):
            pairs.refute_by_weight({0: weight, 1: -weight})


@pytest.mark.parametrize("copies", [3, 7, 2049, 4999])
def test_large_coalitions_hold_just_the_weight_of_their_agents(copies):
    """The table is cut down to one kind of nearly 2^21 agents. Its loads add up to between 2^53 and 2^65."""
    size = 2**21 - 1
    kinds = list_kinds(question(Game.from_dict({"agents": [entry("r", size * copies)], "bounds": {"max_size": 1}})))
    kinds = kinds._replace(heads=kinds.heads * size)
    everyone_seated = Branch(kinds, Case((0, copies), (0, copies), True, False), 0, (0,) * copies, np.arange(0))
    for weight in (HEAVIEST, -HEAVIEST, HEAVIEST - 2, 2 - HEAVIEST, 10**9 + 7, -(10**9) - 7):
        with pytest.raises(Rejected, match="can hold the weight"):
            everyone_seated.refute_by_weight({0: weight})
        with pytest.raises(Rejected, match="can add up"):
            everyone_seated.refute_by_remainder(HEAVIEST - 4, {0: weight})


def test_weights_that_differ_by_one_depend_on_who_fills_a_coalition():
    weights = weight_groups([2**30 + 1, 2**30, -(2**30) - 1])
    assert "who fills it" in fault_in(in_pairs(2, 3), 1, [["prune"], ["divide", HEAVIEST, *weights]])


# Counts and bounds.


@pytest.mark.parametrize("followers", CROWDS[:3])
def test_as_many_stranded_agents_as_may_deviate_keep_a_candidate(followers):
    """Everyone is alone, and just the blue agents would move: each of them to the red one."""
    agents = [entry("r", 1, {"ranking": ["alone"]}), entry("b", followers)]
    asked = question(Game.from_dict({"agents": agents, "bounds": {"max_size": 1}}))
    assert shapes_in(root_of(asked, followers).pruned()) == [[0, 1], [1, 0]]
    assert shapes_in(root_of(asked, followers - 1).pruned()) == [[0, 1]]


@pytest.mark.parametrize("triples", CROWDS)
def test_a_bound_that_is_just_met_is_met(triples):
    """Agents of one color have no reason to move, so the one partition within the bounds is stable."""
    bounds = {"max_size": 3, "max_coalitions": triples}
    asked = question(Game.from_dict({"agents": [entry("r", 3 * triples)], "bounds": bounds}))
    assert shapes_in(root_of(asked).pruned()) == [[3]]
    assert NOT_CLOSED in fault_in(asked, 1, [["prune"], ["close"]])


@pytest.mark.parametrize("count", CROWDS)
@pytest.mark.parametrize("bound", ["max_coalitions", "max_nontrivial"])
def test_the_case_at_a_bound_keeps_the_coalitions_that_just_reach_it(count, bound):
    """The bound is one below what the agents could form. A single pair or a single triple still reaches it."""
    agents, largest = (count + 1, 2) if bound == "max_coalitions" else (2 * count + 2, 4)
    game = Game.from_dict({"agents": [entry("r", agents)], "bounds": {bound: count, "max_size": largest + 1}})
    at_the_bound = root_of(question(game, "nash/feasible"), case=1)
    assert shapes_in(at_the_bound.pruned()) == [[size] for size in range(1, largest + 1)]


@pytest.mark.parametrize("huge", [2**53 + 1, 2**63, 2**64 + 1])
@pytest.mark.parametrize("bound", ["max_size", "max_coalitions", "max_nontrivial"])
def test_a_bound_past_64_bits_forbids_nothing(bound, huge):
    asked = question(Game.from_dict({"agents": [entry("r", 4)], "bounds": {bound: huge}}), "nash/feasible")
    assert shapes_in(root_of(asked).pruned()) == [[1], [2], [3], [4]]
