"""`seat` against a random plan and against sort-and-deal: the mean distance, summed over the traits.

python experiments/seating.py PEOPLE [SEED]         a roster of the family `traits`
python experiments/seating.py ROSTER.csv COLUMN...  your own
"""

import csv
import json
import random
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

from hdgmodel.harness.families.traits import WEIGHTS, random_values

SMALLEST, LARGEST = 6, 8


def mean_distance(tables: list[list[tuple[str, ...]]]) -> float:
    everyone = [person for table in tables for person in table]
    total = 0.0
    for trait in range(len(everyone[0])):
        shares = {value: n / len(everyone) for value, n in Counter(person[trait] for person in everyone).items()}
        for table in tables:
            heads = Counter(person[trait] for person in table)
            total += sum(abs(heads[value] - share * len(table)) for value, share in shares.items())
    return total / len(everyone)


def best_deal(people: list[tuple[str, ...]]) -> float:
    """Deals the people out in this order, to the number of tables that does best."""
    counts = range(-(-len(people) // LARGEST), len(people) // SMALLEST + 1)
    return min(mean_distance([people[first::tables] for first in range(tables)]) for tables in counts)


def read_rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def compare(roster: Path, columns: list[str], plan: Path) -> None:
    command = [sys.executable, "-m", "hdgmodel", "seat", str(roster), "--color", *columns, "-o", str(plan), "--json"]
    began = time.monotonic()
    printed = subprocess.check_output([*command, f"--min-size={SMALLEST}", f"--max-size={LARGEST}"])
    seconds, result = time.monotonic() - began, json.loads(printed)
    tables: dict[str, list[tuple[str, ...]]] = {}
    for row in read_rows(plan):
        tables.setdefault(row["table"], []).append(tuple(row[column].strip().lower() for column in columns))
    people = [person for table in tables.values() for person in table]
    numerator, _, denominator = str(result["bound"]).partition("/")
    print(
        f"random {best_deal(random.Random(1).sample(people, len(people))):.3f}, "
        f"sort and deal {best_deal(sorted(people)):.3f}, seat {mean_distance(list(tables.values())):.3f} "
        f"({result['status']}, bound {int(numerator) / int(denominator or 1) / len(people):.3f}, {seconds:.1f} s)"
    )


def main(first: str, *rest: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        roster, columns = Path(first), list(rest)
        if first.isdecimal():
            chance = random.Random(int(rest[0]) if rest else 1)
            rows = [[f"guest {number}", *random_values(chance)] for number in range(1, int(first) + 1)]
            roster, columns = Path(folder, "roster.csv"), list(WEIGHTS)
            with roster.open("w", newline="") as file:
                csv.writer(file).writerows([["name", *WEIGHTS], *rows])
        compare(roster, columns, Path(folder, "plan.csv"))


if __name__ == "__main__":
    main(*sys.argv[1:])
