"""Times the readers in process, on inputs of two sizes: python experiments/loading.py"""

import json
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import hdgmodel
from hdgmodel.formats.rosters.importing import read_roster

EVEN = {"even": {"closest_to": {"own": "1/2"}}}


def agents(size: int) -> list[dict[str, str]]:
    return [{"name": f"a{n}", "color": "rb"[n % 2], "preference": "even"} for n in range(size)]


def json_entries(size: int) -> str:
    return json.dumps({"preferences": EVEN, "agents": agents(size)})


def yaml_entries(size: int) -> str:
    return f"preferences: {EVEN}\nagents:\n" + "".join(f"- {agent}\n" for agent in agents(size))


def roster_rows(size: int) -> str:
    return "name,color\n" + "".join(f"{agent['name']},{agent['color']}\n" for agent in agents(size))


INPUTS = [
    ("game.json", json_entries, 100_000, hdgmodel.load),
    ("game.yaml", yaml_entries, 10_000, hdgmodel.load),
    ("roster.csv", roster_rows, 10_000, lambda path: read_roster(path, ["color"], "50%")),
]

if __name__ == "__main__":
    with TemporaryDirectory() as folder:
        for name, text_of, smaller, read in INPUTS:
            for size in (smaller, 10 * smaller):
                path = Path(folder, name)
                path.write_text(text_of(size))
                began = perf_counter()
                read(path)
                print(f"{name} {size:,}: {perf_counter() - began:.2f} s")
