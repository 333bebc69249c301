"""The core of roommates games: `auto` beside Irving's algorithm in the library `matching` (the extra `bench`).

python experiments/roommates.py AGENTS SEED...

Both get the same complete lists in a fresh process. The seconds run from there to the verdict, imports included.
It fails if the verdicts differ.
"""

import sys
import time
import warnings
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from random import Random

Lists = dict[int, list[int]]


def by_hdgmodel(lists: Lists) -> str:
    import hdgmodel

    return hdgmodel.solve(hdgmodel.Game.from_partners(lists), "core").status


def by_matching(lists: Lists) -> str:
    from matching.exceptions import NoStableMatchingWarning
    from matching.games import StableRoommates

    sys.setrecursionlimit(10**7)  # The library copies its players, who all refer to each other.
    with warnings.catch_warnings():
        warnings.simplefilter("error", NoStableMatchingWarning)
        try:
            StableRoommates.create_from_dictionary(lists).solve()
        except NoStableMatchingWarning:
            return "none"
    return "stable"


def timed(solve: Callable[[Lists], str], agents: int, seed: int) -> tuple[str, float]:
    random = Random(seed)
    everyone = range(agents)
    lists = {agent: [other for other in random.sample(everyone, agents) if other != agent] for agent in everyone}
    began = time.monotonic()
    return solve(lists), time.monotonic() - began


def in_a_fresh_process(solve: Callable[[Lists], str], agents: int, seed: int) -> tuple[str, float]:
    with ProcessPoolExecutor(1) as pool:
        return pool.submit(timed, solve, agents, seed).result()


def main(agents: int, *seeds: int) -> None:
    for seed in seeds:
        ours, our_seconds = in_a_fresh_process(by_hdgmodel, agents, seed)
        theirs, their_seconds = in_a_fresh_process(by_matching, agents, seed)
        print(f"{agents}, seed {seed}: auto {ours} {our_seconds:.1f} s, matching {theirs} {their_seconds:.1f} s")
        if ours != theirs:
            sys.exit("the verdicts differ")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
