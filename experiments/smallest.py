"""Fills the table of docs/manual/smallest.md, and writes its games: python experiments/smallest.py FOLDER [CONCEPT…]"""

import sys
from pathlib import Path

import hdgmodel

UP_TO, SECONDS = 7, 60
KINDS = ("strict", "weak", "single-peaked", "dichotomous")
MAJORITIES = ("majority-in", "majority-out", "separate-majorities", "joint-majority")
ONE_AGENT = ("nash", "individual", "contractual-nash", "contractual-individual", *MAJORITIES)
CORES, TRADES = ("core", "strict-core"), ("swap", "strict-swap", "envy-free")
SIZES = {"min_size": 2, "max_size": 3}
# Without bounds, the kinds of move are the same, and everyone in one coalition has nobody to trade with.
ROWS = [(stability, "any", {}) for stability in (*ONE_AGENT, *CORES)]
ROWS += [(stability, moves, SIZES) for stability in ONE_AGENT for moves in ("any", "permissible", "feasible")]
ROWS += [(stability, moves, SIZES) for stability in CORES for moves in ("any", "permissible")]
ROWS += [(stability, "any", SIZES) for stability in TRADES]


def always_exists(stability: str, moves: str, bounds: dict[str, int], kind: str, colors: int) -> bool:
    """The page has the proofs."""
    if bounds:
        return (stability, moves) == ("contractual-individual", "feasible")
    if kind == "dichotomous" and stability in ("individual", "core"):
        return True
    return stability == "contractual-individual" or (stability, colors) == ("individual", 2)


def cells(folder: Path, stability: str, moves: str, bounds: dict[str, int], kind: str) -> list[str]:
    """For 2 and for 3 colors. A game is kept only if the third color makes it smaller."""
    texts, fewest = [], None
    for colors in (2, 3):
        if always_exists(stability, moves, bounds, kind, colors):
            texts.append("never")
            continue
        asked = {"colors": colors, "preferences": kind, "moves": moves, "time_limit": SECONDS, **bounds}
        result = hdgmodel.smallest(stability, up_to=UP_TO, **asked)
        if result.agents and result.agents == fewest:
            texts.append(texts[-1])
        elif result.agents:
            name = f"{stability}{f'.{moves}' if bounds else ''}.{kind}.{colors}.yaml"
            result.save(folder / name)
            texts.append(str(result.agents))
            fewest = result.agents
        else:
            texts.append(f">{result.settled}")
    return texts


def main(folder: Path, only: list[str]) -> None:
    folder.mkdir(exist_ok=True)
    print("| concept | sizes | moves |", " | ".join(KINDS), "|")
    print("| --- " * (3 + len(KINDS)) + "|")
    for stability, moves, bounds in ROWS:
        if only and stability not in only:
            continue
        row = [" / ".join(cells(folder, stability, moves, bounds, kind)) for kind in KINDS]
        print(f"| `{stability}` | {'2 to 3' if bounds else 'all'} | {moves} |", " | ".join(row), "|", flush=True)


if __name__ == "__main__":
    main(Path(sys.argv[1]), sys.argv[2:])
