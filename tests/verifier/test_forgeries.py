"""No forged certificate is accepted. What is true of a game comes from walking all its partitions."""

import json
from functools import cache
from itertools import product
from random import Random

import definitions
import plain_rules as plain
import pytest
from support import partitions, question

from hdgmodel import Game, InputError
from hdgmodel.model.sizes import fitting_sizes
from hdgmodel.tasks.certificate import verify_bytes
from hdgmodel.verifier.branch import Branch
from hdgmodel.verifier.checking import check_steps
from hdgmodel.verifier.kinds import cases_of, list_kinds
from hdgmodel.verifier.steps import Rejected, read_certificate

LIE = "lie"
EXTREMES = [-(2**63), -(2**31) - 1, -(2**31), -(2**30), -2, -1, 2**15, 2**30, 2**31 - 1, 2**31, 2**32, 2**63, 2**64]


def file_of(asked, claim, steps):
    header = {"format": "hdg-certificate/1", "stability": asked.stability, "moves": asked.moves.value}
    return "\n".join(map(json.dumps, [header | {"deviators": claim}, *steps])).encode()


def fault_in(asked, claim, steps):
    """Why the steps are refused, or None. The count of branches is left out, so that it hides no gap in the rules."""
    try:
        check_steps(asked, claim, read_certificate(file_of(asked, claim, steps))[1])
    except (Rejected, InputError) as fault:
        return str(fault)
    return None


def is_verified(asked, claim, steps):
    try:
        return verify_bytes(asked.game, file_of(asked, claim, steps), None, None).status == "verified"
    except InputError:
        return False


def fewest_deviators(asked):
    game, stability = asked.game, f"{asked.stability}/{asked.moves.value}"
    within_bounds = [p for p in partitions(definitions.agents_of(game)) if definitions.keeps_bounds(game, p)]
    return min(len(definitions.deviators(game, partition, stability)) for partition in within_bounds)


def weight_groups(weights):
    return [[weight, [index]] for index, weight in enumerate(weights) if weight]


def best_effort(branch, vetoed=()):
    """The steps of a proof by exhaustion, with `LIE` for each branch that no rule closes."""
    if (pruned := branch.pruned()) != branch:
        return [["prune"], *best_effort(pruned, vetoed)]
    for sign, marks in product((1, -1), product((0, 1), repeat=len(branch.table.classes))):
        weights = [sign * mark for mark in marks]
        if sign == 1 and branch.is_closed_by_remainder(2, weights):
            return [["divide", 2, *weight_groups(weights)]]
        if branch.is_closed_by_weight(weights):
            return [["close", *weight_groups(weights)]]
    for position, kind in enumerate(branch.chosen):
        for color in kind.closed:
            if (position, color) not in vetoed:
                proofs = [
                    best_effort(child, (*vetoed, (position, color))) for child in branch.by_vetoer(position, color)
                ]
                return [["veto", position, color], *(step for proof in proofs for step in proof)]
    if not branch.candidates:
        return [LIE]
    kind = branch.candidates[-1]
    without, with_it = branch.without_and_with(kind)
    return [["take", *kind.name], *best_effort(with_it, vetoed), *best_effort(without, vetoed)]


@cache
def attempts():
    """Questions, each with the fewest deviators, and the best efforts to prove that bound and the next."""
    found = []
    for asked in plain.questions(8, [(1, 1, 1, 1), (2, 1, 1), (2, 2, 1)]):
        table, fewest = plain.Table(asked), fewest_deviators(asked)
        efforts = {
            claim: [step for root in plain.roots(table, claim - 1) for step in best_effort(root)]
            for claim in (fewest, fewest + 1)
            if claim
        }
        found.append((asked, fewest, efforts))
    return found


def with_lie(steps, lie):
    return [told for step in steps for told in (lie if step == LIE else [step])]


def test_a_true_bound_is_proved_and_needs_its_last_step_and_no_more():
    proofs = [(asked, fewest, efforts[fewest]) for asked, fewest, efforts in attempts() if fewest]
    assert len(proofs) > 5
    for asked, fewest, steps in proofs:
        assert is_verified(asked, fewest, steps)
        assert fault_in(asked, fewest, steps[:-1]) == "the file ends while 1 of its branches are still open"
        assert fault_in(asked, fewest, [*steps, ["prune"]]) == f"line {len(steps) + 2}: no branch is open any more"
        assert fault_in(asked, fewest + 1, steps)


@pytest.mark.parametrize("lie", [["close"], ["divide", 2, [1, [0]]]], ids=["close", "divide"])
def test_a_proof_that_is_honest_but_for_the_best_partitions_fails_at_its_first_lie(lie):
    kinds_of_step = set()
    for asked, fewest, efforts in attempts():
        steps = efforts[fewest + 1]
        first_lie = steps.index(LIE)
        kinds_of_step.update(step[0] for step in steps[:first_lie])
        fault = fault_in(asked, fewest + 1, with_lie(steps, [lie]))
        assert fault.startswith(f"line {first_lie + 2}: the branch is not closed")
    assert kinds_of_step == {"take", "prune", "veto", "close", "divide"}


def test_a_proof_that_stops_or_skips_where_it_would_have_to_lie_is_rejected():
    for asked, fewest, efforts in attempts()[::3]:
        steps = efforts[fewest + 1]
        assert fault_in(asked, fewest + 1, steps[: steps.index(LIE)]).startswith("the file ends while")
        assert not is_verified(asked, fewest + 1, with_lie(steps, []))


def test_a_veto_cannot_hide_an_open_branch():
    """Both classes would veto the third color. The count of branches sees one, and the file closes only that."""
    hosts = [{"closest_to": {"own": "1"}}, {"closest_to": {"own": "9/10"}}]
    agents = [{"name": f"host{n}", "color": "r", "preference": preference} for n, preference in enumerate(hosts)]
    guest = {"name": "guest", "color": "b", "preference": {"closest_to": {"own": "1"}}}
    asked = question(Game.from_dict({"agents": [*agents, guest]}), "individual")
    # With two copies of the pair chosen, every branch above the first take closes.
    take, closing = ["take", [2, 0], [1]], [["prune"], ["close"]]
    steps = [take, take, ["veto", 0, 1], *closing]
    assert fault_in(asked, 1, steps) == "the file ends while 3 of its branches are still open"
    assert not is_verified(asked, 1, steps + closing * 2)


def test_no_borrowed_or_damaged_certificate_proves_a_false_bound():
    chance = Random(9)
    for asked, fewest, efforts in attempts()[::2]:
        borrowed = chance.choice([steps for other, _, lent in attempts() if other != asked for steps in lent.values()])
        damaged = with_lie(efforts[fewest + 1], [["close", [chance.choice((-1, 1)), [0]]]])
        start = chance.randrange(len(damaged))
        damaged[start : start + chance.randrange(3)] = chance.choices(damaged, k=chance.randrange(3))
        assert fault_in(asked, fewest + 1, with_lie(borrowed, [["close"]]))
        assert fault_in(asked, fewest + 1, damaged)


def with_one_number(value, number):
    """Every copy of a JSON value in which one of its numbers is this one."""
    if isinstance(value, int):
        yield number
    elif isinstance(value, list | tuple):
        for position, part in enumerate(value):
            for changed in with_one_number(part, number):
                yield [*value[:position], changed, *value[position + 1 :]]


@pytest.mark.parametrize("bounds", plain.BOUNDS, ids=str)
def test_an_extreme_number_in_any_field_is_refused_at_its_own_line(bounds):
    """The step stands where the best partition is held, so a refusal further down would mean that it was lost."""
    under_bounds = [attempt for attempt in attempts() if attempt[0].game.bounds.to_dict() == bounds]
    efforts = [(asked, fewest + 1, efforts[fewest + 1]) for asked, fewest, efforts in under_bounds]
    # The honest steps are checked again for each forgery, so there should be few.
    asked, claim, steps = min(efforts, key=lambda effort: effort[2].index(LIE))
    honest = steps[: steps.index(LIE)]
    heads = next(step[1] for step in honest if step[0] == "take")
    templates = [["take", heads, [0]], ["veto", 0, 0], ["close", [1, [0]]], ["divide", 2, [1, [0]]]]
    for number in EXTREMES:
        for template in templates:
            for step in with_one_number(template, number):
                assert fault_in(asked, claim, [*honest, step]).startswith(f"line {len(honest) + 2}: "), step
        assert not is_verified(asked, number, with_lie(steps, [["close"]]))


@pytest.mark.parametrize("agents", [6, 3 * 2**16, 3 * 2**32, 6 * 10**14])
def test_no_weight_or_modulus_overflows_into_a_proof(agents):
    """Agents of one color have no reason to move, so every partition within the bounds is stable."""
    entry = {"name": "a", "color": "r", "preference": {"closest_to": {"own": "1"}}, "count": agents}
    numbers = [-(2**31), -(2**30), -(2**16), -1, 1, 2**30, 2**31 - 1]
    steps = [["close", [weight, [0]]] for weight in numbers]
    steps += [["divide", modulus, [-2, [0]]] for modulus in (2, 3, 6, 2**31 - 1)]
    steps += [["divide", 3 * 2**29, [weight, [0]]] for weight in (2**29, 2**30, -(2**29))]
    steps += [["divide", 2**31 - 2, [(2**31 - 2) // parts, [0]]] for parts in (2, -3)]
    bounds = [{"max_size": 2}, {"min_size": 3, "max_size": 3}, {"max_size": 3, "max_coalitions": agents // 3}]
    for bound in [*bounds, {"max_size": 2, "max_nontrivial": 1}]:
        asked = question(Game.from_dict({"agents": [entry], "bounds": bound}))
        assert fitting_sizes(asked.game)
        for step in steps:
            assert fault_in(asked, 1, [step]).startswith("line 2: the branch is not closed"), (bound, step)


@cache
def many_colors():
    agents = [{"color": f"c{n}", "preference": {"closest_to": {"own": "1"}}} for n in range(130)]
    return question(Game.from_dict({"agents": agents, "bounds": {"max_size": 1}}), "nash/permissible")


def test_no_number_of_a_color_overflows_into_a_proof():
    root = Branch.root(list_kinds(many_colors()), *cases_of(many_colors()), 0)
    with pytest.raises(Rejected):
        root.refute_by_weight({129: 1})
    with pytest.raises(Rejected):
        root.refute_by_remainder(2, {129: 1})
