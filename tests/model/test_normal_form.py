from random import Random

import pytest
from support import partitions

import hdgmodel
from hdgmodel.model.evaluation import Evaluation
from hdgmodel.model.expression import Apart, Every, Together, conjuncts
from hdgmodel.model.implied_bounds import implied_bounds, with_implied_bounds
from hdgmodel.model.outcome import Coalition
from hdgmodel.model.question import Question

COLORS = {"a": "red", "b": "red", "c": "blue", "d": "blue"}
AGENTS = [
    {"name": name, "color": color, "preference": {"closest_to": {"own": "2/5"}}} for name, color in COLORS.items()
]
GAME = hdgmodel.Game.from_dict({"agents": AGENTS})
EVALUATIONS = [
    Evaluation(GAME, tuple(Coalition(dict.fromkeys(group, 1)) for group in partition))
    for partition in partitions(list(COLORS))
]


def normal(*texts):
    return conjuncts(GAME.with_constraints(*texts).constraints)


def logic(random, atom, depth):
    kind = random.choice(["not", "and", "or", "atom", "atom", "atom"]) if depth else "atom"
    if kind == "atom":
        return atom(random, depth)
    first, second = (logic(random, atom, depth - 1) for _ in range(2))
    if kind == "not":
        return f"not ({first})"
    return f"({first}) {kind} ({random.choice([second, second, second, first, f'not ({first})'])})"


def comparison(random, terms):
    weights = [1, 1, 1, -1, -1, 2, -2, 3, "1/2"]
    total = " + ".join(f"{random.choice(weights)} * ({term})" for term in terms)
    return f"{total} {random.choice(['<', '<=', '==', '!=', '>=', '>'])} {random.choice([0, 0, 0, 1, 1, 2, -1, '1/2'])}"


def about_a_coalition(random, depth):
    terms = ["size", "heads(red)", "heads(blue)", "has(red)", "has(blue)", "size == 2"]
    if random.random() < 0.5:
        return random.choice([*terms[3:], "share(red) > 1/2"])
    return comparison(random, random.sample(terms, random.randint(1, 2)))


def about_the_outcome(random, depth):
    def condition():
        return logic(random, about_a_coalition, random.randint(0, 1))

    def term():
        kind = random.randrange(10)
        if kind < 5:
            return "coalitions()" if kind < 2 else f"coalitions({condition()})"
        return random.choice(["cost(a)", "worst_cost"]) if kind == 5 else logic(random, about_the_outcome, depth // 2)

    kind = random.randrange(7 if depth else 4)
    if kind < 2:
        return f"{('together', 'apart')[kind]}({', '.join(random.sample(sorted(COLORS), random.choice([1, 2, 2, 3])))})"
    if kind < 4:
        return f"every({condition()})" if kind == 2 else f"sits(a, {condition()})"
    return comparison(random, [term() for _ in range(random.choice([1, 1, 2, 2, 3]))])


def assert_same_meaning(text):
    (constraint,) = GAME.with_constraints(text).constraints
    for evaluation in EVALUATIONS:
        assert all(map(evaluation.value, constraint.conjuncts)) == evaluation.value(constraint.tree), text


@pytest.mark.parametrize("batch", range(3))
def test_the_normal_form_holds_in_the_same_partitions(batch):
    for seed in range(batch, 6000, 3):
        assert_same_meaning(logic(Random(seed), about_the_outcome, 2))


@pytest.mark.parametrize(
    "text", ["(cost(a) >= 1/4) == 0", "coalitions() - coalitions(size >= 2) + coalitions(size < 2) <= 2"]
)
def test_rare_rules_hold_in_the_same_partitions(text):
    assert_same_meaning(text)


SPELLINGS = [
    [
        "every(not heads(red) == 1)",
        "every(heads(red) != 1)",
        "coalitions(heads(red) == 1) == 0",
        "coalitions(heads(red) == 1) <= 0",
        "coalitions(2 * heads(red) == 2) < 1",
        "0 == coalitions(heads(red) == 1)",
        "not coalitions(heads(red) == 1) >= 1",
        "not coalitions(heads(red) == 1) != 0",
        "3 * coalitions(heads(red) == 1) < 2.5",
        "coalitions(heads(red) != 1) == coalitions()",
        "coalitions() - coalitions(heads(red) != 1) <= 0",
        "every(heads(red) != 1) == 1",
        "not not every(heads(red) != 1 and size >= 1)",
        "every(heads(red) != 1) and every(heads(red) != 1) and coalitions() >= 1",
    ],
    [
        "every(has(red)) and every(size <= 3)",
        "every(heads(red) > 0 and size < 4)",
        "coalitions(heads(red) == 0) + 2 * coalitions(size > 3) == 0",
        "coalitions(not has(red) or size >= 4) == 0",
        "not (coalitions(share(red) == 0) > 0 or not every(size <= 3.5))",
    ],
    [
        "apart(a, b) and apart(c, d)",
        "not (together(b, a) or together(c, d))",
        "together(a, b) == 0 and together(d, c) < 1",
        "together(a, b) + together(c, d) == 0",
        "apart(a, b) + 2 * apart(c, d) == 3",
        "apart(a, b) - together(c, d) >= 1",
        "apart(a, b) and apart(b, a) and apart(c, d) and (together(a, c) or apart(a, c)) and together(a)",
    ],
    ["together(a, b) or together(c, d)", "together(a, b) + together(c, d) >= 1", "together(a, b) >= apart(d, c)"],
    ["coalitions(size == 2) >= 1", "coalitions(size == 2) != 0", "not every(size != 2)"],
    ["not sits(a, has(blue))", "sits(a, heads(blue) == 0)", "sits(a, has(blue)) == 0"],
    ["every(size < 1)", "coalitions() == 0", "together(a, b) and apart(a, b)", "every(0 > 1)"],
]


@pytest.mark.parametrize("spellings", SPELLINGS)
def test_equal_spellings_have_one_form(spellings):
    for text in spellings:
        assert_same_meaning(text)
        assert normal(text) == normal(spellings[0]), text


def test_what_local_search_takes_stays_plain_and_the_text_stays_as_typed():
    for text in (*SPELLINGS[0], *SPELLINGS[1], *SPELLINGS[2], *SPELLINGS[-1]):
        game = GAME.with_constraints(text)
        assert game.constraint_kinds <= {Together, Apart, Every}
        assert game.to_dict()["constraints"] == [text]
    result = hdgmodel.solve(GAME.with_constraints("coalitions(size != 2) == 0"), "none", solver="dynamics")
    assert (result.constraints, list(map(len, result.groups()))) == (["coalitions(size != 2) == 0"], [2, 2])


def test_repeats_across_constraints_are_dropped_but_their_agents_stay_named():
    assert normal("apart(a, b)", "not together(b, a)") == [Apart(("a", "b"))]
    game = GAME.with_constraints("together(a)")
    assert (conjuncts(game.constraints), len(game.classes)) == ([], 3)


def test_deep_equations_do_not_grow():
    text = "together(a, b)"
    for _ in range(25):
        text = f"(({text}) + coalitions() == 3)"
    assert len(repr(normal(text))) < 200 * 25


@pytest.mark.parametrize(
    ("text", "bounds"),
    [
        ("every(1 < size < 4) and every(size <= 2)", {"min_size": 2, "max_size": 2}),
        ("every(size == 2)", {"min_size": 2, "max_size": 2}),
        ("coalitions(size > 3) == 0", {"max_size": 3}),
        ("2 * coalitions() < 5", {"max_coalitions": 2}),
        ("coalitions() == 3", {"max_coalitions": 3}),
        ("coalitions(size != 1) <= 1", {"max_nontrivial": 1}),
        ("coalitions() >= 2 and every(size != 2) and coalitions(size >= 3) <= 1", {}),
        ("every(size <= 2) or every(size >= 3)", {}),
        ("coalitions() <= 2 + together(a, b)", {}),
    ],
)
@pytest.mark.parametrize("ideal", ["2/5", "1"])  # With the second, agents want to open further coalitions.
def test_implied_bounds_change_no_verdict(text, bounds, ideal):
    agents = [agent | {"preference": {"closest_to": {"own": ideal}}} for agent in AGENTS]
    game = hdgmodel.Game.from_dict({"agents": agents}).with_constraints(text)
    assert implied_bounds(Question.of(game, "nash")) == bounds
    for moves in ("any", "permissible", "feasible"):
        for given in (game, game.with_bounds(max_size=3, max_coalitions=2)):
            bounded = with_implied_bounds(Question.of(given, "nash", moves)).game
            for partition in partitions(list(COLORS)):
                first, second = (hdgmodel.check(one, partition, "nash,core", moves=moves) for one in (given, bounded))
                assert (first.status, first.deviations) == (second.status, second.deviations)


def test_a_result_records_no_implied_bound():
    result = hdgmodel.count(GAME.with_constraints("every(size <= 2)"), "none")
    assert (result.count, result.bounds) == (10, {})
