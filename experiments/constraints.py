"""Times solvers on games with constraints that are drawn from a stable outcome, so that the answer has to be "stable".

python experiments/constraints.py FAMILY SEED... [--size N] [--solver NAME...] [--draws N] [--time-limit SECONDS]
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from fractions import Fraction
from pathlib import Path
from random import Random
from typing import NamedTuple

import hdgmodel
from hdgmodel.model.outcome import Outcome, coalition_heads

GROUPS = 5


class Setting(NamedTuple):
    size: int
    bounds: dict[str, int]
    stability: str
    moves: str
    finders: tuple[str, ...]
    """The draws take turns among the outcomes of these solvers, which differ in their sizes."""


SETTINGS = {
    "ideals": Setting(120, {"min_size": 4, "max_size": 8}, "individual", "permissible", ("search", "dynamics")),
    "peaked": Setting(100, {}, "nash", "any", ("auto",)),
    "planted": Setting(80, {}, "nash", "any", ("search",)),
    "crowd": Setting(10**6, {}, "nash", "any", ("auto",)),
}


def draw_groups(game: hdgmodel.Game, outcome: Outcome, random: Random) -> list[str]:
    """Five `together` and five `apart`, of which about a third name three agents."""
    coalitions = [list(coalition.members) for coalition in outcome]
    constraints = []
    for _ in range(GROUPS):
        shared = [names for names in coalitions if len(names) > 1]
        (names,) = random.choices(shared, list(map(len, shared)))
        together = random.sample(names, min(len(names), random.choice((2, 2, 3))))
        apart = map(random.choice, random.sample(coalitions, min(len(coalitions), random.choice((2, 2, 3)))))
        constraints += [f"together({', '.join(together)})", f"apart({', '.join(apart)})"]
    return constraints


def draw_every(game: hdgmodel.Game, outcome: Outcome, random: Random) -> str:
    """A range that the outcome touches at both ends, or the least number that it leaves out."""
    color = random.choice(list(game.heads))
    heads = [coalition_heads(game, coalition).get(color, 0) for coalition in outcome]
    sizes = [coalition.size for coalition in outcome]
    values = {f"heads({color})": heads, f"share({color})": list(map(Fraction, heads, sizes)), "size": sizes}
    conditions = [f"{min(seen)} <= {term} <= {max(seen)}" for term, seen in values.items()]
    conditions.append(f"heads({color}) != {min(set(range(1, max(heads) + 2)) - set(heads))}")
    return f"every({random.choice(conditions)})"


def draw_counts(game: hdgmodel.Game, outcome: Outcome, random: Random) -> list[str]:
    """Limits on the number of coalitions, and of those with a majority, which the outcome just meets."""
    color = random.choice(list(game.heads))
    led = sum(part.copies for part in outcome if 2 * coalition_heads(game, part).get(color, 0) > part.size)
    return [
        f"coalitions() {random.choice(('<=', '>='))} {sum(part.copies for part in outcome)}",
        f"coalitions(share({color}) > 1/2) {random.choice(('<=', '>='))} {led}",
    ]


def timed(game: hdgmodel.Game, setting: Setting, solver: str, time_limit: float) -> str:
    """Says what a fresh process answers, and how long it takes."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "game.json")
        path.write_text(json.dumps(game.to_dict()))
        question = [f"--stability={setting.stability}", f"--moves={setting.moves}"]
        options = [f"--solver={solver}", f"--time-limit={time_limit}", "--json"]
        command = [sys.executable, "-m", "hdgmodel", "solve", path, *question, *options]
        began = time.monotonic()
        ended = subprocess.run(command, stdout=subprocess.PIPE)
        seconds = time.monotonic() - began
    result = json.loads(ended.stdout)
    return f"{result['status']} by {result['solver']} in {seconds:.1f} s"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("family", choices=SETTINGS)
    parser.add_argument("seeds", type=int, nargs="+")
    parser.add_argument("--size", type=int)
    parser.add_argument("--solver", nargs="+", default=["auto"])
    parser.add_argument("--draws", type=int, default=1)
    parser.add_argument("--time-limit", type=float, default=15)
    arguments = parser.parse_args()
    setting = SETTINGS[arguments.family]
    size = arguments.size or setting.size

    for seed in arguments.seeds:
        game = hdgmodel.generate(arguments.family, size, seed, **setting.bounds)
        for draw in range(arguments.draws):
            title = f"{arguments.family} {size}, seed {seed}, draw {draw}"
            finder = setting.finders[draw % len(setting.finders)]
            found = hdgmodel.solve(game, setting.stability, finder, moves=setting.moves, seed=draw, time_limit=30)
            if found.status != "stable":
                print(f"{title}: {found.status} without constraints", flush=True)
                break
            random = Random(f"{seed} {draw}")
            every = draw_every(game, found.coalitions, random)
            draw_others = draw_counts if arguments.family == "crowd" else draw_groups
            constrained = game.with_constraints(every, *draw_others(game, found.coalitions, random))
            for solver in arguments.solver:
                print(f"{title}: {timed(constrained, setting, solver, arguments.time_limit)}; {every}", flush=True)


if __name__ == "__main__":
    main()
