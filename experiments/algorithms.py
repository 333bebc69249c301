"""Holds the paper's algorithms against brute force and against the search. It fails on any disagreement.

python experiments/algorithms.py small SOLVER FIRST_SEED LAST_SEED    up to 9 agents, with any bounds and some oracles
python experiments/algorithms.py medium SOLVER GAMES                  20 to 120 agents in the solver's fragment

SOLVER may be "all". A medium run goes on until half of GAMES have had a stable outcome, and half have had none.
"""

import sys
from collections import Counter
from itertools import count
from random import Random

from hdgmodel import Game, InputError, NotApplicable, Oracle, generate, solve
from hdgmodel.model.question import Question
from hdgmodel.runtime.calls import Call
from hdgmodel.runtime.registry import SOLVERS, warm_up
from hdgmodel.solvers.paper.fragments import FRAGMENTS
from hdgmodel.solvers.support import Task

SECONDS = 5
COMMON_DENOMINATOR = 2520  # of all shares among 10 agents


def with_oracles(game: Game) -> Game:
    """The same game, in which preferences can only be compared."""

    def hidden(preference):
        def rank(shares):
            heads = {color: int(share * COMMON_DENOMINATOR) for color, share in shares.items()}
            return preference.rank(heads, shares.color)

        return Oracle(lambda first, second: rank(second) - rank(first))

    oracles = {group.preference: hidden(group.preference) for group in game.classes}
    agents = [
        {"name": entry.name, "color": entry.color, "preference": oracles[entry.preference], "count": entry.agents}
        for entry in game.entries
    ]
    return Game.from_dict({"agents": agents, "bounds": game.bounds.to_dict()})


def small_game(rng: Random) -> Game:
    """Most have two colors, which every algorithm takes. Classes repeat, so that copies of a coalition matter."""
    size = rng.randint(3, 7)
    colors = rng.choice([2, 2, 2, 3])
    family, agents, parameters = rng.choice(
        [
            ("mixed", 7, {}),
            ("uniform", size, {"colors": colors}),
            ("peaked", size, {"colors": colors}),
            ("dichotomous", size + 1, {"colors": colors, "types": 2}),
            ("own-color", size + 2, {"colors": colors, "types": rng.randint(1, 2)}),
            ("single-peaked", size + 2, {"colors": colors, "types": rng.randint(1, 2)}),
            ("crowd", rng.randint(6, 9), {"colors": 2, "types": 2, "max_size": 9}),
        ]
    )
    game = generate(family, agents, rng.randrange(10**9), **parameters)
    spans = {"min_size": (1, 3), "max_size": (1, 5), "max_coalitions": (1, 6), "max_nontrivial": (0, 3)}
    bounded = rng.sample(list(spans), rng.choice([0, 0, 1, 1, 2, 3]))
    game = game.with_bounds(**{name: rng.randint(*spans[name]) for name in bounded})
    return with_oracles(game) if rng.random() < 0.1 else game


def has_outcome(solver: str, question: Question) -> bool:
    findings = Call.of(question, solver, workers=1).findings_here(Task.SOLVE)
    assert findings.is_settled
    return not findings.is_none


def run_small(solvers: list[str], first: int, last: int) -> None:
    """Each solver is asked about games until it has taken as many as there are seeds."""
    tallies = {solver: Counter() for solver in solvers}
    for seed in count(first):
        waiting = [solver for solver in solvers if tallies[solver]["games"] <= last - first]
        if not waiting:
            break
        game = small_game(Random(seed))
        takers = set()
        for stability in ("nash", "individual"):
            question = Question.of(game, stability)
            expected = None
            for solver in waiting:
                try:
                    verdict = has_outcome(solver, question)
                except NotApplicable:
                    continue
                expected = has_outcome("brute-force", question) if expected is None else expected
                assert verdict == expected, f"{solver} disagrees on seed {seed}, {stability}"
                tallies[solver][f"{stability}: {'stable' if verdict else 'none'}"] += 1
                takers.add(solver)
        for solver in takers:
            tallies[solver]["games"] += 1
    for solver, tally in tallies.items():
        print(solver, dict(sorted(tally.items())), flush=True)


def medium_game(solver: str, rng: Random, leans_to_stable: bool) -> Game:
    """Approval, planting and few types make a stable outcome likely."""
    size = round(20 * 6 ** (rng.random() ** 2))  # The large games take most of the time.
    few_types = {"types": rng.randint(1, 2)}
    if leans_to_stable:
        families = [("planted", {}), ("dichotomous", few_types), ("single-peaked", few_types), ("own-color", few_types)]
    else:
        families = [("uniform", {}), ("peaked", {}), ("single-peaked", {}), ("own-color", {})]
    family, parameters = rng.choice(families)
    parameters = parameters | {"colors": rng.choice([2, 2, 3]) if size <= 45 else 2}
    bounds = {"min_size": 2} if rng.random() < 0.15 else {}

    if solver in ("size-ilp", "type-dp"):
        family = rng.choice(["crowd", "single-peaked", "own-color", "dichotomous" if leans_to_stable else "own-color"])
        most_types = 3 if parameters["colors"] == 2 else 2
        parameters["types"] = rng.randint(1, most_types) if leans_to_stable or size > 60 else most_types
        bounds["max_size"] = rng.randint(2, 5)
        if solver == "type-dp":
            size = min(size, {1: 120, 2: 80, 3: 40}[parameters["types"]] if parameters["colors"] == 2 else 45)
            bounds["max_size"] = rng.choice([4, 8, size]) if parameters["colors"] == 2 else 4
        if rng.random() < 0.3:
            bounds[rng.choice(["max_coalitions", "max_nontrivial"])] = rng.randint(size // 5, size // 2)
    elif solver == "few-coalitions":
        bounds["max_coalitions"] = rng.randint(2, 5 if size <= 40 else 3)
        bounds["max_size"] = -(-size // bounds["max_coalitions"]) + rng.randint(0, 1)
    elif solver == "few-nontrivial":
        bounds = {"max_nontrivial": rng.randint(1, 3), "max_size": rng.randint(2, 5)}
        family, parameters = (family, parameters) if family != "planted" else ("dichotomous", {"types": 3})
    elif solver in ("coalition-flow", "own-dp"):
        bounds[rng.choice(["max_coalitions", "max_nontrivial"])] = rng.randint(1, 3 if size <= 40 else 2)
        if solver == "own-dp" and family in ("uniform", "planted", "dichotomous"):
            parameters["colors"] = 2
    elif solver == "minority":
        return game_with_a_minority(rng, size, bounds, leans_to_stable)
    else:
        parameters["colors"] = 2
        bounds = {}
    return generate(family, size, rng.randrange(10**9), **parameters, **bounds)


def game_with_a_minority(rng: Random, size: int, bounds: dict[str, int], leans_to_stable: bool) -> Game:
    """To lean to a stable outcome, the agents of each color share two of the preferences that were drawn."""
    if rng.random() < 0.4:
        bounds[rng.choice(["max_size", "max_coalitions", "max_nontrivial"])] = rng.randint(3, size // 2)
    family = rng.choice(["uniform", "peaked"])
    document = generate(family, size, rng.randrange(10**9), minority=rng.randint(1, 5), **bounds).to_dict()
    for color in document["colors"] if leans_to_stable else ():
        agents = [agent for agent in document["agents"] if agent["color"] == color]
        shared = [agent["preference"] for agent in agents[:2]]
        for agent in agents:
            agent["preference"] = rng.choice(shared)
    return Game.from_dict(document)


def run_medium(solver: str, games: int) -> None:
    warm_up([solver, "search"])
    tally = Counter()
    sizes = []
    always_stable = solver == "two-color"
    for seed in count():
        if tally["stable"] >= games if always_stable else min(tally["stable"], tally["none"]) >= games / 2:
            break
        rng = Random(f"{solver} {seed}")
        leans_to_stable = tally["stable"] < tally["none"]
        try:
            game = medium_game(solver, rng, leans_to_stable)
        except InputError:
            continue  # These bounds leave nothing to plant.
        concepts = SOLVERS[solver].stabilities
        stability = rng.choice(concepts if leans_to_stable else [concepts[0], concepts[0], *concepts])
        own, expected = (solve(game, stability, name, SECONDS, workers=1).status for name in (solver, "search"))
        if "unknown" in (own, expected):
            tally[f"open for {solver if own == 'unknown' else 'search'}"] += 1
            continue
        assert own == expected, f"{solver} disagrees on seed {seed}, {stability}"
        tally[own] += 1
        sizes.append(game.size)
    print(solver, dict(tally), f"{min(sizes)} to {max(sizes)} agents", flush=True)


if __name__ == "__main__":
    kind, name, *numbers = sys.argv[1:]
    names = list(FRAGMENTS) if name == "all" else [name]
    if kind == "small":
        run_small(names, *map(int, numbers))
    else:
        for name in names:
            run_medium(name, *map(int, numbers))
