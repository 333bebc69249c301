"""The core of roommates games: `auto` beside Irving's algorithm in the library `matching` (the extra `bench`).

`python experiments/roommates.py` prints verdicts and the seconds of each whole process, and fails if they disagree.
"""

import json
import subprocess
import sys
import time
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory

SIZES = (100, 200)
SEEDS = range(1, 6)


def irving(path: str) -> dict:
    from matching.exceptions import NoStableMatchingWarning
    from matching.games import StableRoommates

    document = json.loads(Path(path).read_text())
    lists = {
        name: [other for pair in preference["ranking"][:-1] for other in pair if other != name]
        for name, preference in document["preferences"].items()
    }
    sys.setrecursionlimit(100_000)  # The library copies its players, who all refer to each other.
    with warnings.catch_warnings():
        warnings.simplefilter("error", NoStableMatchingWarning)
        try:
            partners = StableRoommates.create_from_dictionary(lists).solve()
        except NoStableMatchingWarning:
            return {"status": "none"}
    return {"status": "stable", "coalitions": [[a.name, b.name] for a, b in partners.items() if a.name < b.name]}


def timed(*words: str) -> tuple[dict, float]:
    began = time.monotonic()
    output = subprocess.check_output([sys.executable, *words])
    return json.loads(output), time.monotonic() - began


def compare(path: str, size: int, seed: int) -> bool:
    import hdgmodel

    timed("-m", "hdgmodel", "generate", "roommates", str(size), "--seed", str(seed), "-o", path, "--json")
    ours, our_seconds = timed("-m", "hdgmodel", "solve", path, "--stability", "core", "--json")
    theirs, their_seconds = timed(__file__, path)
    if theirs["status"] == "stable":
        theirs["status"] = hdgmodel.check(hdgmodel.load(path), theirs["coalitions"], "core").status
    print(
        f"{size}, seed {seed}: auto {ours['status']} {our_seconds:.2f}, matching {theirs['status']} {their_seconds:.2f}"
    )
    return ours["status"] == theirs["status"]


if __name__ == "__main__":
    if len(sys.argv) > 1:
        print(json.dumps(irving(sys.argv[1])))
    else:
        with TemporaryDirectory() as folder:
            agreements = [compare(f"{folder}/game.json", size, seed) for size in SIZES for seed in SEEDS]
        sys.exit(0 if all(agreements) else "the verdicts differ")
