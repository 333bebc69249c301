"""Seats 240 guests who each avoid three others: python experiments/seating_avoid.py SEATS SEED..."""

import sys
from random import Random

import pandas

import hdgmodel

GUESTS = 240


def wedding(random: Random) -> pandas.DataFrame:
    names = [f"guest {number}" for number in range(GUESTS)]
    avoided = ["; ".join(random.sample([other for other in names if other != name], 3)) for name in names]
    sides = random.choices(["bride", "groom"], k=GUESTS)
    ages = random.choices(["young", "middle", "old"], k=GUESTS)
    return pandas.DataFrame({"name": names, "side": sides, "age": ages, "avoid": avoided})


if __name__ == "__main__":
    seats, *seeds = map(int, sys.argv[1:])
    for seed in seeds:
        for traits in ([], ["side", "age"]):
            plan = hdgmodel.seat(wedding(Random(seed)), traits, avoid="avoid", min_size=seats, max_size=seats)
            print(f"tables of {seats}, seed {seed}, {len(traits)} traits: {plan.status} in {plan.seconds:.1f} s")
