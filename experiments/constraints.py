"""`auto` on games with constraints that are drawn from a stable outcome, so that the answer has to be "stable".

python experiments/constraints.py FAMILY FIRST_SEED LAST_SEED [DRAWS]    the family is ideals, peaked or crowd
"""

import json
import subprocess
import sys
import tempfile
import time
from collections import Counter
from fractions import Fraction
from pathlib import Path
from random import Random
from typing import NamedTuple

import hdgmodel
from hdgmodel.model.outcome import Outcome, coalition_heads

SECONDS, GROUPS = 30, 5


class Setting(NamedTuple):
    size: int
    bounds: dict[str, int]
    stability: str
    moves: str
    finders: tuple[str, ...]
    """The draws take turns among the outcomes of these solvers, which differ in their sizes."""


SETTINGS = {
    "ideals": Setting(120, {"min_size": 4, "max_size": 8}, "individual", "permissible", ("search", "dynamics")),
    "peaked": Setting(100, {}, "nash", "any", ("search",)),
    "crowd": Setting(10**6, {}, "nash", "any", ("auto",)),
}


def draw_groups(outcome: Outcome, random: Random) -> list[str]:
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


def timed(game: hdgmodel.Game, setting: Setting) -> tuple[float, str, str]:
    """The seconds of a fresh process, its answer, and the solver that gave it."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "game.json")
        path.write_text(json.dumps(game.to_dict()))
        options = [f"--stability={setting.stability}", f"--moves={setting.moves}", f"--time-limit={SECONDS}", "--json"]
        began = time.monotonic()
        ended = subprocess.run([sys.executable, "-m", "hdgmodel", "solve", path, *options], stdout=subprocess.PIPE)
        seconds, result = time.monotonic() - began, json.loads(ended.stdout)
    return seconds, result["status"], result["solver"]


def main(family: str, first_seed: str, last_seed: str, draws: str = "2") -> None:
    setting, times = SETTINGS[family], []
    answers: Counter[str] = Counter()
    for seed in range(int(first_seed), int(last_seed) + 1):
        game = hdgmodel.generate(family, setting.size, seed, **setting.bounds)
        for draw in range(int(draws)):
            finder, random = setting.finders[draw % len(setting.finders)], Random(f"{seed} {draw}")
            found = hdgmodel.solve(game, setting.stability, finder, moves=setting.moves, seed=draw, time_limit=SECONDS)
            if found.status != "stable":
                print(f"seed {seed}: {found.status} without constraints", flush=True)
                break
            every = draw_every(game, found.coalitions, random)
            is_crowd = family == "crowd"
            others = draw_counts(game, found.coalitions, random) if is_crowd else draw_groups(found.coalitions, random)
            seconds, status, solver = timed(game.with_constraints(every, *others), setting)
            print(f"seed {seed}, draw {draw}: {status} by {solver} in {seconds:.1f} s; {every}", flush=True)
            times.append(seconds)
            answers[f"{status} by {solver}"] += 1
    if times:
        print(f"{min(times):.1f} to {max(times):.1f} s, median {sorted(times)[len(times) // 2]:.1f}; {dict(answers)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
