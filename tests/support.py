"""Stored games, a strategy for random ones, and the definitions written out agent by agent."""

import json
import os
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from random import Random

from hypothesis import strategies as st

from hdgmodel import Game, Oracle, generate
from hdgmodel.model.condition import RELATIONS
from hdgmodel.model.objectives import DEVIATORS, OBJECTIVES
from hdgmodel.model.palette import palette_of
from hdgmodel.model.question import Question
from hdgmodel.runtime.calls import Call
from hdgmodel.runtime.registry import SOLVERS
from hdgmodel.solvers.job import Job
from hdgmodel.solvers.support import Task

ROOT = Path(__file__).parents[1]
EXAMPLES = ROOT / "examples"
IS_THOROUGH = bool(os.environ.get("HDGMODEL_EACH_CASE") or os.environ.get("HDGMODEL_ALL_CASES"))


def stored_cases(*names):
    return [json.loads(line) for name in names for line in (ROOT / "tests/cases" / name).read_text().splitlines()]


CASES = stored_cases("named.jsonl", "small.jsonl")
CONCEPT_CASES = stored_cases("concepts.jsonl")
MOVE_CASES = stored_cases("moves.jsonl")
BY_PAIRS = ("cpsat-pairs", "sat-pairs", "asp-pairs")  # They take only games given by values.
ENCODINGS = [f"{engine}-{formulation}" for engine in ("cpsat", "sat", "asp") for formulation in ("shape", "assign")]
SLOW_ON_SMALL_GAMES = ("auto", "cpsat-assign", "sat-assign", "sat-pairs")  # They are dealt fewer stored questions.
STABILITY = st.sampled_from(["nash", "individual"])


def examples(most):
    """The number of random examples for a property. The quick run takes half."""
    return most if IS_THOROUGH else most // 2


def dealt(questions, solver, solvers, takes, one_in):
    """The stored questions for one of these solvers. Each goes to one solver that `takes` it, in a shuffled order.

    By default only one question in `one_in` is asked. HDGMODEL_EACH_CASE=1 asks every question once, and
    HDGMODEL_ALL_CASES=1 gives every question to every solver.
    """
    if os.environ.get("HDGMODEL_ALL_CASES"):
        return [item for item in questions if takes(solver, item)]
    shuffled = Random(len(solvers) + one_in).sample(questions, len(questions))
    part = shuffled[::one_in]
    if os.environ.get("HDGMODEL_EACH_CASE"):
        part = shuffled
        solvers = [name for name in solvers for _ in range(1 if name in SLOW_ON_SMALL_GAMES else 4)]
    able = [[name for name in solvers if takes(name, item)] for item in part]
    return [item for turn, (item, names) in enumerate(zip(part, able)) if names[turn % len(names)] == solver]


def named(name):
    return Game.from_dict(next(case["game"] for case in CASES if case["name"] == name))


def family(name, size, seed=1, **parameters):
    return generate(name, size, seed, **parameters)


def random_condition(random, sides=("joined", "left"), depth=0):
    """A condition on a move about these sides, in the part of the language that is also Python."""
    if depth < 2 and random.random() < 0.4:
        first, second = (random_condition(random, sides, depth + 1) for _ in range(2))
        return random.choice(["({}) and ({})", "({}) or ({})", "not (({}) and ({}))", "({}) + ({}) == 1"]).format(
            first, second
        )
    tallies = [side + ending for side in sides for ending in ("", "_gain", "_lose", "_lose")]
    total = " + ".join(
        f"{random.choice([1, 1, -1, -1, 2, -3])} * {tally}" for tally in random.sample(tallies, random.randint(1, 2))
    )
    return f"{total} {random.choice(list(RELATIONS))} {random.randint(-2, 2)}"


def random_move(random, mixes=True):
    """A concept such as "move(…)". Unless it `mixes` the sides, it is a conjunction of parts about one side each."""
    if mixes and random.random() < 0.5:
        return f"move({random_condition(random)})"
    sides = random.choice([["joined"], ["left"], ["joined", "left"]])
    return f"move({' and '.join(f'({random_condition(random, [side])})' for side in sides)})"


def question(game, stability="nash", task="solve"):
    """`stability` may end in a kind of moves, as in "core/permissible"."""
    return Question.of(game, *stability.split("/"), objective=DEVIATORS if task == "optimize" else None)


def add_solver(name, backend, like="brute-force", **changes):
    estimate = {} if name == like else {"estimate": None}  # A new name does not join the plans of auto.
    SOLVERS[name] = replace(SOLVERS[like], name=name, load=lambda: backend, **estimate | changes)


def solvers_that(task):
    able = [solver for solver in SOLVERS.values() if Task(task) in solver.tasks]
    return [solver.name for solver in able if solver.exact and not solver.chooses]


def run_here(solver, task, game, stability="nash", **options):
    """What a solver finds. Staying in this process makes thousands of runs affordable."""
    return Call(Job(question(game, stability, task), **options), solver).findings_here(Task(task))


def exists(solver, game, stability="nash", **options):
    findings = run_here(solver, "solve", game, stability, **options)
    assert bool(findings.best) != findings.is_none
    return bool(findings.best)


def count_of(solver, game, stability="nash", **options):
    return run_here(solver, "count", game, stability, **options).counted.partitions


def seatings(solver, game, stability, **options):
    findings = run_here(solver, "enumerate", game, stability, **options)
    assert findings.is_settled
    return sorted(checked.seating for checked in findings.unread)


def fewest_deviators(solver, game, stability, **options):
    findings = run_here(solver, "optimize", game, stability, **options)
    assert findings.is_settled
    return None if findings.is_none else findings.best.value


def least_cost(solver, game, stability, objective, **options):
    asked = Question.of(game, *stability.split("/"), objective=OBJECTIVES[objective])
    findings = Call(Job(asked, **options), solver).findings_here(Task.OPTIMIZE)
    assert findings.is_settled
    return None if findings.is_none else findings.best.value


def partitions(items):
    if not items:
        yield []
        return
    for rest in partitions(items[1:]):
        yield [[items[0]], *rest]
        for position in range(len(rest)):
            yield [*rest[:position], [items[0], *rest[position]], *rest[position + 1 :]]


@st.composite
def documents(draw, most_agents=6, most_colors=4):
    colors = ["red", "blue", "green", "New York"][: draw(st.integers(1, most_colors))]
    color = st.sampled_from(colors)
    share = st.fractions(0, 1, max_denominator=5).map(str)
    palette = st.dictionaries(color, st.integers(1, 3), min_size=1).map(lambda heads: dict(palette_of(heads)))
    relation, weight = st.sampled_from(list(RELATIONS)), st.integers(-2, 3)
    comparison = st.one_of(
        st.just("alone"),
        st.builds('has("{}")'.format, color),
        st.builds('own + {} * share("{}") {} {}'.format, weight, color, relation, share),
        st.builds('{} * has("{}") + has("{}") {} {}'.format, weight, color, color, relation, weight),
    )
    joint = st.sampled_from(["and", "or", "and not"])
    condition = st.recursive(comparison, lambda part: st.builds("({}) {} ({})".format, part, joint, part), max_leaves=3)

    def ranking(items):
        tiers = st.lists(items, max_size=8, unique_by=repr)
        tied = st.builds(
            lambda listed, cut: [*listed[:cut], listed[cut : cut + 2], *listed[cut + 2 :]], tiers, st.integers(0, 8)
        )
        return st.fixed_dictionaries({"by": color | st.just("own"), "ranking": tied})

    def split(chosen, ideal):
        values = {"in": sorted(chosen), "out": [name for name in colors if name not in chosen]}
        return {"values": values, "closest_to": {"in": ideal, "out": 2}}

    trait = st.builds(split, st.sets(color), st.integers(0, 3))
    preference = st.one_of(
        ranking(share | st.just("rest")),
        ranking(palette | st.just("alone")),
        ranking(share | palette | condition | st.just("rest")),
        st.fixed_dictionaries({"traits": st.dictionaries(st.sampled_from("xy"), trait, min_size=1)}),
        st.fixed_dictionaries({"closest_to": palette | st.fixed_dictionaries({"own": share})}),
    )
    preferences = {f"t{n}": value for n, value in enumerate(draw(st.lists(preference, min_size=1, max_size=4)))}
    agent = st.fixed_dictionaries({"color": color, "preference": st.sampled_from(list(preferences))})
    size = most_agents - draw(st.integers(0, most_agents - 1))
    spans = {"min_size": (1, 3), "max_size": (1, 5), "max_coalitions": (1, 4), "max_nontrivial": (0, 2)}
    bounds = {
        name: draw(st.integers(*spans[name])) for name in draw(st.lists(st.sampled_from(list(spans)), max_size=2))
    }
    agents = draw(st.lists(agent, min_size=size, max_size=size))
    return {"colors": colors, "preferences": preferences, "agents": agents, "bounds": bounds}


def games(**limits):
    return documents(**limits).map(Game.from_dict)


def with_oracles(game, as_comparison=False):
    """The same game, with every preference behind a Python function."""

    def hide(preference):
        def key(shares):
            return -Fraction(
                preference.rank({color: int(share * 232792560) for color, share in shares.items()}, shares.color)
            )

        return Oracle(lambda first, second: key(first) - key(second)) if as_comparison else key

    hidden = {group.preference: hide(group.preference) for group in game.classes}
    agents = [
        {"name": e.name, "color": e.color, "preference": hidden[e.preference], "count": e.agents} for e in game.entries
    ]
    return Game.from_dict({"agents": agents, "bounds": game.bounds.to_dict()})
