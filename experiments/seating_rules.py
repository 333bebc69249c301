"""Seats a made-up banquet under rules: python experiments/seating_rules.py PEOPLE SEED."""

import sys
from fractions import Fraction
from random import Random

import pandas

import hdgmodel

TRAITS = {"gender": [48, 48, 4], "field": [40, 27, 18, 11, 4], "career": [45, 35, 20], "region": [33, 30, 25, 12]}


def banquet(people: int, random: Random) -> pandas.DataFrame:
    """Two in five come in parties of 2 or 3. Of the others, half have up to 11 rivals, and one in 12 is a host."""
    rows: list[dict[str, object]] = []
    while len(rows) < 0.4 * people:
        rows += [{"party": len(rows)}] * random.choice([2, 3])
    for single in range(people - len(rows)):
        if single % 2:
            rows.append({"rivals": single // 24})
        else:
            rows.append({"fixed": single // 12 + 1 if single % 12 == 0 else None})
    traits = {title: random.choices(range(len(weights)), weights, k=people) for title, weights in TRAITS.items()}
    scores = [round(random.gauss(70, 12), 1) for _ in rows]
    return pandas.DataFrame(rows).assign(name=[f"guest {n}" for n in range(people)], score=scores, **traits)


if __name__ == "__main__":
    guests = banquet(int(sys.argv[1]), Random(int(sys.argv[2])))
    for spread in ([], ["score"]):
        rules = {"together": "party", "apart": "rivals", "pinned": "fixed", "spread": spread}
        plan = hdgmodel.seat(guests, list(TRAITS), min_size=8, max_size=8, **rules)
        distance, best = (sum(Fraction(trait[key]) for trait in plan.traits[:4]) for key in ("distance", "best"))
        means = [f"; means {trait['deviation'] / trait['by_chance']:.2f} of chance" for trait in plan.traits[4:]]
        print(f"{plan.seconds:.1f} s; distance {float(distance):.3f}, at best {float(best):.3f}", *means, sep="")
