"""`seat` under rules that name people, under rules alone, and what it claims of a plan."""

import json
from collections import Counter
from itertools import product
from pathlib import Path
from random import Random

import pandas as pd
import pytest

import hdgmodel
from hdgmodel.errors import WrongAnswer
from hdgmodel.seating import ruled
from hdgmodel.seating.search import room_search

PAIRS = {"min_size": 2, "max_size": 2}


@pytest.fixture(autouse=True)
def little_patience(monkeypatch):
    monkeypatch.setattr(room_search, "PATIENCE_PER_PARTY", 1)
    monkeypatch.setattr(room_search, "SWEEPS_TO_FIT", 20)


def guests(size, **rules):
    """Each rule is a list of pairs, of which the first names the second."""
    frame = pd.DataFrame({"name": [f"p{n}" for n in range(size)], "team": list("xy" * size)[:size]})
    for kind, pairs in rules.items():
        frame[kind] = ["; ".join(f"p{other}" for one, other in pairs if one == n) for n in range(size)]
    return frame


def seat(frame, color="team", **options):
    columns = {kind: kind for kind in ("join", "avoid", "pinned", "within") if kind in frame}
    return hdgmodel.seat(frame, color, **columns, **options)


def keeps_rules(table_of, frame, rules, options):
    loads, sizes = Counter(table_of), options.get("sizes")
    if set(loads) != set(range(1, len(sizes or loads) + 1)) or len(loads) > options.get("max_tables", len(table_of)):
        return False
    for table, load in loads.items():
        if not (load <= sizes[table - 1] if sizes else options["min_size"] <= load <= options["max_size"]):
            return False
    return (
        all(table_of[one] == table_of[other] for one, other in rules["join"])
        and all(table_of[one] != table_of[other] for one, other in rules["avoid"])
        and all(pin in ("", str(table)) for pin, table in zip(frame.get("pinned", ()), table_of))
        and ("within" not in frame or len(set(zip(frame["within"], table_of))) == len(loads))
    )


def unevenness(table_of, teams):
    """Returns the total cost, times the number of people."""
    loads, heads = Counter(table_of), Counter(zip(table_of, teams))
    return sum(2 * abs(heads[table, "x"] * len(teams) - teams.count("x") * load) for table, load in loads.items())


def partition(table_of):
    return frozenset(frozenset(f"p{n}" for n, at in enumerate(table_of) if at == table) for table in table_of)


def compare_with_every_seating(seed):
    random = Random(seed)
    size = random.randint(4, 6)
    counts = {"join": random.randint(0, 2), "avoid": random.randint(1, 4)}
    rules = {kind: [random.sample(range(size), 2) for _ in range(count)] for kind, count in counts.items()}
    frame = guests(size, **rules).assign(team=random.choices("xy", k=size))
    options = {"min_size": random.randint(1, 2), "max_size": random.randint(2, 4), "max_tables": random.randint(2, 4)}
    other_rule = random.choice(["none", "none", "pinned", "within", "stability"])
    if other_rule == "stability":
        options["stability"] = "swap"
    elif seed % 3 == 0:
        options = {"sizes": [random.randint(1, 4) for _ in range(random.randint(2, 3))]}
    if other_rule in ("pinned", "within"):
        frame[other_rule] = random.choices(["1", "2", *[""] * 8] if other_rule == "pinned" else "AAB", k=size)
    color = random.choice(["team", "team", ()])

    plan = seat(frame, color, **options)
    valid = [tables for tables in product(range(1, 5), repeat=size) if keeps_rules(tables, frame, rules, options)]
    if other_rule == "stability" and color:
        game = plan.game.unconstrained()
        checks = {
            groups: hdgmodel.check(game, list(map(list, groups)), "swap") for groups in set(map(partition, valid))
        }
        stable = [groups for groups, check in checks.items() if check.status == "stable"]
        assert partition(list(plan.to_frame()["table"])) in stable if plan.tables else not stable, seed
    elif plan.status == "none":
        assert not valid, seed
    elif plan.status == "unknown":
        assert "share out" in plan.reason, seed
    else:
        table_of, teams = tuple(plan.to_frame()["table"]), list(frame["team"])
        assert table_of in valid, seed
        if color and other_rule != "within":
            compared = [tables for tables in valid if not plan.spare_seats or Counter(tables) == Counter(table_of)]
            assert plan.value * size == unevenness(table_of, teams), seed
            assert plan.bound * size <= min(unevenness(tables, teams) for tables in compared), seed
    return plan.status


@pytest.mark.filterwarnings("ignore:.*binds nobody", "ignore:under these rules")
def test_plans_bounds_and_none_agree_with_trying_every_seating():
    statuses = Counter(map(compare_with_every_seating, range(40)))
    assert statuses["none"] > 5 and statuses["optimal"] > 5


def test_those_whom_one_person_avoids_may_sit_together():
    plan = seat(guests(4, avoid=[(0, 1), (0, 2), (0, 3)]), sizes=[3, 1])
    assert plan.tables == [["p1", "p2", "p3"], ["p0"]]


def test_a_chain_of_joins_is_one_party():
    plan = seat(guests(6, join=[(0, 1), (2, 1)], avoid=[(2, 0)]), sizes=[3, 3])
    assert (plan.status, plan.reason) == (
        "none",
        "'p2' avoids 'p0' (rows 2, 4), but they share a table: "
        "'p0' joins 'p1' (rows 2, 3); 'p2' joins 'p1' (rows 3, 4)",
    )


@pytest.mark.parametrize("stability", ["none", "swap"])
def test_only_the_rules_to_blame_are_named(stability):
    frame = guests(10, avoid=[(0, 1), (2, 3), (4, 5), (5, 6), (6, 4), (7, 8), (8, 9)])
    plan = seat(frame, min_size=5, max_size=5, stability=stability)
    assert plan.status == "none"
    assert plan.reason.endswith(
        ": 'p4' avoids 'p5' (rows 6, 7); 'p5' avoids 'p6' (rows 7, 8); 'p6' avoids 'p4' (rows 6, 8)"
    )


@pytest.mark.parametrize("rule", [{"join": [(0, 2)]}, {"avoid": [(1, 0)]}])
def test_a_plan_that_breaks_a_rule_is_never_shown(rule, monkeypatch):
    def numbered(sections, seatings):
        people = sorted(sections[0].people)
        return [people[:2], people[2:]], [None, None]

    monkeypatch.setattr(ruled, "_numbered", numbered)
    with pytest.raises(WrongAnswer, match="breaks its rules"):
        seat(guests(4, **rule), **PAIRS)


def test_240_guests_who_each_avoid_three_get_the_fewest_tables():
    random = Random(0)
    pairs = [(one, (one + step) % 240) for one in range(240) for step in random.sample(range(1, 240), 3)]
    table_of = seat(guests(240, avoid=pairs), (), min_size=1, max_size=8, time_limit=None).to_frame()["table"]
    assert max(table_of) == 30 and all(table_of[one] != table_of[other] for one, other in pairs)


def test_rules_alone_are_summed_up_saved_and_read_back(cli):
    guests(6, join=[(0, 1), (1, 0)], avoid=[(0, 2), (0, 3)], more=[(4, 2)]).to_csv("r.csv", index=False)
    rules = ("--join", "join", "--avoid", "avoid", "--avoid", "more", "--sizes", 3, 3)
    status, out, _ = cli("seat", "r.csv", *rules, "-o", "p.json", "-o", "p.csv", "-o", "p.svg")
    assert status == 0 and out.splitlines()[:4] == [
        "6 people at 2 tables of 3, with all rules kept.",
        "--join 'join' binds 2 people.",
        "--avoid 'avoid' binds 3 people.",
        "--avoid 'more' binds 2 people.",
    ]
    saved = json.loads(Path("p.json").read_text())
    assert (saved["rules"], saved["traits"]) == ({"join": 1, "avoid": 3}, [])
    assert "p0, p1, p4" in Path("p.svg").read_text()
    cli("import", "r.csv", "--color", "team", "--ideal", "mirror", "-o", "game.json")
    checked = json.loads(cli("check", "game.json", "p.csv", "--json")[1])
    assert [sorted(coalition["members"]) for coalition in checked["coalitions"]] == saved["tables"]


@pytest.mark.parametrize(
    ("teams", "sizes", "is_limited"), [("xxxyyy", (4, 4), True), ("xxxyyy", (3, 3), False), ("xxyy", (4, 4), False)]
)
def test_a_claim_with_spare_seats_says_what_it_is_limited_to(teams, sizes, is_limited, cli):
    guests(len(teams)).assign(team=list(teams)).to_csv("r.csv", index=False)
    headline = cli("seat", "r.csv", "--color", "team", "--sizes", *sizes)[1].splitlines()[0]
    assert ("No plan with these numbers of people at the tables is" in headline) == is_limited
    assert ("No plan is more evenly mixed" in headline) != is_limited


def test_a_lone_section_beside_people_without_one_is_refused():
    with pytest.raises(hdgmodel.InputError, match=r"'kids' is the only section.*rows 4, 5"):
        seat(guests(4).assign(within=["kids", "kids", "", ""]), **PAIRS)
