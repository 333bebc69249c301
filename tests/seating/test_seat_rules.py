"""`seat` under rules: together, apart, pinned, within, spread and given sizes."""

import csv
import json
import signal
from collections import Counter
from fractions import Fraction
from itertools import product
from pathlib import Path
from random import Random
from statistics import fmean, pstdev

import pandas as pd
import pytest

import hdgmodel
from hdgmodel import InputError
from hdgmodel.errors import WrongAnswer
from hdgmodel.seating import ruled
from hdgmodel.seating.search import room_search, searching
from hdgmodel.seating.search.room import Room
from hdgmodel.seating.search.room_program import solve_room

RULES = {"together": "party", "apart": "rivals", "pinned": "fixed", "within": "section"}
PAIRS = {"min_size": 2, "max_size": 2}


@pytest.fixture(autouse=True)
def little_patience(monkeypatch):
    monkeypatch.setattr(room_search, "PATIENCE_PER_PARTY", 1)
    monkeypatch.setattr(room_search, "SWEEPS_TO_FIT", 20)


def guests(size, **columns):
    """Each column is a text with a character for each person, in which a dot is a blank."""
    cells = {title: [cell.strip(".") for cell in text.ljust(size, ".")] for title, text in columns.items()}
    return pd.DataFrame({"name": [f"p{n}" for n in range(size)], "team": list("xy" * size)[:size], **cells})


def seat(frame, **options):
    return hdgmodel.seat(frame, "team", **{rule: title for rule, title in RULES.items() if title in frame} | options)


def keeps_rules(rows, table_of, options):
    loads = Counter(table_of)
    sizes = options.get("sizes")
    if set(loads) != set(range(1, len(sizes or loads) + 1)) or len(loads) > options.get("max_tables", len(rows)):
        return False
    for table, load in loads.items():
        if not (load <= sizes[table - 1] if sizes else options["min_size"] <= load <= options["max_size"]):
            return False
    for one, row in enumerate(rows):
        if row["fixed"] and int(row["fixed"]) != table_of[one]:
            return False
        for other, neighbor in enumerate(rows[:one]):
            same = {title for title in RULES.values() if row[title] and row[title] == neighbor[title]}
            is_divided = row["section"] and neighbor["section"] and "section" not in same
            if ("rivals" in same or is_divided) if table_of[one] == table_of[other] else "party" in same:
                return False
    return True


def unevenness(rows, table_of):
    total = 0
    for table in set(table_of):
        here = [row for row, at in zip(rows, table_of) if at == table]
        section = [row for row in rows if row["section"] == here[0]["section"]]
        share = Fraction(sum(row["team"] == "x" for row in section), len(section))
        total += 2 * abs(sum(row["team"] == "x" for row in here) - share * len(here))
    return total


def random_event(seed):
    random = Random(seed)
    size = random.randint(4, 6)
    choices = {"team": "xy", "party": "ab.....", "rivals": "rs....", "fixed": "123" + "." * 20}
    choices["section"] = random.choice([".", ".", "AB", "AB."])
    frame = guests(size, **{title: "".join(random.choices(among, k=size)) for title, among in choices.items()})
    if len(set(frame["section"]) - {""}) == 1:
        frame["section"] = "A"
    if seed % 3 == 0:
        return frame, {"sizes": [random.randint(1, 4) for _ in range(random.randint(2, 3))]}
    least = random.randint(1, 2)
    return frame, {"min_size": least, "max_size": least + random.randint(1, 2), "max_tables": random.randint(2, 4)}


@pytest.mark.sampled
@pytest.mark.filterwarnings("ignore:people without a section", "ignore:under these rules", "ignore:.*binds nobody")
@pytest.mark.parametrize("first", range(0, 120, 40))
def test_plans_bounds_and_none_agree_with_trying_every_seating(first):
    statuses = Counter()
    for seed in range(first, first + 40):
        frame, options = random_event(seed)
        rows, plan = frame.to_dict("records"), seat(frame, **options)
        valid = [tables for tables in product(range(1, 5), repeat=len(rows)) if keeps_rules(rows, tables, options)]
        statuses[plan.status] += 1
        if plan.status == "none":
            assert not valid, seed
        elif plan.status == "unknown":
            assert "share out" in plan.reason, seed
        else:
            table_of = tuple(plan.to_frame()["table"])
            assert table_of in valid, seed
            if len({bool(row["section"]) for row in rows}) == 1:
                assert plan.value == unevenness(rows, table_of), seed
                # With spare seats, only plans that spread them count.
                if sum(options.get("sizes", [len(rows)])) == len(rows):
                    least = min(unevenness(rows, tables) for tables in valid)
                    assert Fraction(plan.traits[0]["best"]) * len(rows) <= plan.bound <= least, seed
    assert statuses["none"] > 3 and statuses["optimal"] > 3


def test_annealing_keeps_the_rules_in_a_full_room():
    frame = guests(60, party="aaabbbccddeeeeff", rivals="r..r..r.r.s.....rrssss" + "t" * 10, fixed="3.....1....7")
    table = seat(frame, min_size=6, max_size=6, time_limit=2).to_frame().assign(section="")
    assert keeps_rules(table.to_dict("records"), list(table["table"]), {"min_size": 6, "max_size": 6})


@pytest.mark.parametrize(
    ("columns", "options", "reason"),
    [
        ({"party": "aaa"}, PAIRS, "a party of 3 does not fit at a table of 2: together 'a' (rows 2, 3, 4)"),
        (
            {"rivals": "rrrr"},
            PAIRS,
            "4 people must sit apart, but there can be only 3 tables: apart 'r' (rows 2, 3, 4, 5)",
        ),
        ({"party": "aa", "fixed": "12"}, PAIRS, "one party is pinned to the tables 1 and 2: together 'a' (rows 2, 3)"),
        ({"party": "aa", "rivals": "rr"}, PAIRS, "rows 2, 3 must be apart ('r'), but share a table: together 'a'"),
        ({"party": "aa", "section": "ABABAB"}, PAIRS, "one party is in the sections 'a' and 'b'"),
        ({"fixed": "..4"}, PAIRS, "there can be only 3 tables: pinned to table 4 (row 4)"),
        ({"section": "AAABBB"}, PAIRS, "in the section 'a', 3 people cannot sit at tables of 2"),
        ({"fixed": "222"}, {"sizes": [4, 2]}, "a party of 3 does not fit at a table of 2: pinned to table 2"),
        ({}, {"sizes": [3, 2]}, "6 people cannot sit at 2 tables with 5 seats"),
        (
            {"party": "aabbcc", "fixed": "1"},
            {"min_size": 3, "max_size": 3},
            "sizes: together 'a' (rows 2, 3); together 'b' (rows 4, 5); together 'c' (rows 6, 7).",
        ),
    ],
)
def test_rules_that_cannot_be_met_are_named_with_their_rows(columns, options, reason):
    plan = seat(guests(6, **columns), **options)
    assert plan.status == "none" and reason in f"{plan.reason}."


@pytest.mark.parametrize(
    ("columns", "options", "tables"),
    [
        ({"party": "aa"}, PAIRS, [[0, 2], [1, 3]]),
        ({"rivals": "rr"}, PAIRS, [[0, 1], [2, 3]]),
        ({"fixed": "2"}, PAIRS, [[0, 1], [2, 3]]),
        ({"section": "AABB"}, PAIRS, [[0, 2], [1, 3]]),
        ({}, {"sizes": [1, 3]}, [[0, 1, 2], [3]]),
    ],
)
def test_a_plan_that_breaks_a_rule_is_never_shown(columns, options, tables, monkeypatch):
    def numbered(sections, seatings):
        people = sorted(person for section in sections for person in section.people)
        return [[people[n] for n in table] for table in tables], ["", ""]

    monkeypatch.setattr(ruled, "_numbered", numbered)
    with pytest.raises(WrongAnswer, match="breaks its rules"):
        seat(guests(4, **columns), **options)


def hang(*arguments):
    signal.pause()


def test_the_time_limit_stops_an_engine_that_never_returns(monkeypatch):
    monkeypatch.setattr(searching, "fit", hang)
    plan = seat(guests(4, rivals="rr"), **PAIRS, time_limit=0.5)
    assert (plan.status, plan.stopped_by, plan.tables) == ("unknown", "time", None)


def test_the_last_draft_is_kept_when_the_search_is_stopped(monkeypatch):
    monkeypatch.setattr(searching, "improve", hang)

    def interrupt(activity):
        if "rules are met" in activity:
            raise KeyboardInterrupt

    plan = seat(guests(4, party="a.a."), **PAIRS, time_limit=None, progress=interrupt)
    assert (plan.status, plan.stopped_by) == ("feasible", "interrupt")
    assert sorted(plan.tables) == [["p0", "p2"], ["p1", "p3"]]


def test_spare_seats_are_spread_evenly_unless_a_rule_forbids_it():
    assert [len(table) for table in seat(guests(12), sizes=[4, 8, 6]).tables] == [2, 6, 4]
    with pytest.warns(UserWarning, match="could not be spread evenly"):
        assert sorted(map(len, seat(guests(8, party="aaaaaa"), sizes=[6, 6]).tables)) == [2, 6]


def test_sections_mirror_themselves_and_their_tables_run_through():
    frame = guests(12, team="xxxyxxxyxyxy", section="AAAAAAAABBBB")
    plan = seat(frame, min_size=4, max_size=4)
    assert (plan.status, plan.value, plan.sections) == ("optimal", 0, ["a", "a", "b"])
    assert seat(frame, sizes=[4, 4, 4]).sections == plan.sections


def test_spread_evens_out_the_means_and_shows_them(cli):
    random = Random(1)
    frame = guests(60).assign(score=[round(random.gauss(70, 12), 1) for _ in range(60)])
    frame.to_csv("r.csv", index=False)
    asked = ("--color", "team", "--spread", "score", "--min-size", 6, "--max-size", 6, "--time-limit", 3)
    status, out, _ = cli("seat", "r.csv", *asked, "-o", "p.json", "-o", "p.svg")
    plan, scores = json.loads(Path("p.json").read_text()), dict(zip(frame["name"], frame["score"]))
    means = [fmean(scores[name] for name in table) for table in plan["tables"]]
    assert status == 0 and plan["traits"][1]["means"] == pytest.approx(means)
    assert pstdev(means) == pytest.approx(plan["traits"][1]["deviation"])
    assert pstdev(means) < plan["traits"][1]["by_chance"] / 2 < pstdev(scores.values()) / 6**0.5 / 2
    assert all("mean score" in text and f"{means[0]:.1f}" in text for text in (out, Path("p.svg").read_text()))


@pytest.mark.parametrize("option", ["color", "spread"])
def test_seeds_differ_among_plans_that_tie(option):
    frame = guests(8).assign(score=[1, 1, 2, 2, 99, 99, 100, 100])
    plans = [hdgmodel.seat(frame, **{option: "score"}, **PAIRS, seed=seed) for seed in range(3)]
    assert len({str(sorted(plan.tables)) for plan in plans}) > 1
    if option == "spread":
        assert all(low < "p4" <= high for plan in plans for low, high in plan.tables)


def test_many_numbers_are_no_trait_unless_they_are_labels():
    scores = [*(f"{n}%" for n in range(7)), "absent"]
    with pytest.raises(InputError, match=r"7 different numbers.*--spread"):
        hdgmodel.seat(guests(8).assign(score=scores), "score", **PAIRS)
    assert hdgmodel.seat(guests(8).assign(last_team=range(8)), "last_team", **PAIRS).status == "optimal"


def test_numbers_are_listed_as_numbers(cli):
    guests(4).assign(team=[1.5, -3, 1.25, -10]).to_csv("r.csv", index=False)
    assert "-10.0: 1, -3.0: 1, 1.25: 1, 1.5: 1" in cli("seat", "r.csv", "--color", "team", "--sizes", 4)[1]


def test_a_frame_comes_back_with_its_index_and_types():
    frame = guests(4).assign(fixed=[2.0, None, None, 1.0], table=7).set_index("name")
    with pytest.warns(UserWarning, match="earlier table"):
        back = seat(frame, **PAIRS).to_frame()
    assert list(back["table"]) == [2, 2, 1, 1]
    assert back.drop(columns="table").rename(columns={"earlier table": "table"}).equals(frame)


@pytest.mark.parametrize(
    ("columns", "options", "message"),
    [
        ({"fixed": ".x"}, PAIRS, "the column 'fixed': row 3: expected the number of a table"),
        ({"fixed": "0"}, PAIRS, "row 2: expected the number of a table, from 1 on"),
        ({"mark": "12x4"}, PAIRS | {"spread": "mark"}, "the column 'mark': row 4: expected a number"),
        ({}, PAIRS | {"together": "prty"}, "unknown column 'prty'"),
        ({}, {"sizes": [2, 2], "min_size": 2}, "--sizes names every table"),
        ({}, {"sizes": 4}, "sizes: expected the seats at each table"),
        ({}, {"max_size": 2}, "give both --min-size and --max-size"),
        ({"fixed": "1"}, PAIRS | {"stability": "nash"}, "--stability does not go with --pinned"),
    ],
)
def test_bad_input_is_named(columns, options, message):
    with pytest.raises(InputError, match=message):
        seat(guests(4, **columns), **options)


def test_stability_goes_with_together_and_apart():
    assert seat(guests(4, party="aa"), **PAIRS, stability="swap").tables in (
        [["p0", "p1"], ["p2", "p3"]],
        [["p2", "p3"], ["p0", "p1"]],
    )
    assert seat(guests(4, party="a.a"), **PAIRS, stability="swap").status == "none"


@pytest.mark.filterwarnings("ignore:the roster has a column")
@pytest.mark.parametrize("flag", ["--color", "--apart"])
def test_three_rounds_repeat_no_pair(flag, cli):
    guests(24).to_csv("0.csv", index=False)
    earlier = [(), (flag, "table"), (flag, "table", flag, "earlier table")]
    for number, rules in enumerate(earlier):
        sizes = ("--min-size", 4, "--max-size", 4)
        assert cli("seat", f"{number}.csv", "--color", "team", *sizes, *rules, "-o", f"{number + 1}.csv")[0] == 0
    _, *rows = csv.reader(Path("3.csv").read_text("utf-8-sig").splitlines())
    assert max(sum(a == b for a, b in zip(one[2:], other[2:])) for n, one in enumerate(rows) for other in rows[:n]) == 1


def test_a_separator_that_could_mean_thousands_is_refused():
    def mean_of(*cells):
        return hdgmodel.seat(guests(2).assign(score=cells), spread="score", **PAIRS).traits[0]["means"][0]

    assert mean_of("0,5", "1,500") == mean_of("0.5", "1.500") == 1
    for cells in (("0,5", "1.500"), ("0.5", "1,500")):
        with pytest.raises(InputError, match=r"row 3: .* could have decimals or thousands"):
            mean_of(*cells)


def test_the_integer_program_may_use_more_tables_than_are_required():
    def solved(tables):
        return solve_room(Room([[0, 1, 2], [3, 4, 5], [6, 7, 8]], [], {}, [(3, 5)] * tables, required=2), 10)

    assert sorted(solved(3).table_of) == [0, 1, 2] and solved(2).is_impossible


def test_no_bound_is_claimed_for_one_way_to_share_out_the_tables():
    plan = seat(guests(8, team="xyxyxxxx", section="AAAABBBB"), sizes=[1, 3, 2, 2])
    other = seat(guests(8, team="xxxxxyxy", section="AAAABBBB"), sizes=[1, 3, 2, 2])
    assert min(plan.value, other.value) == plan.bound == other.bound == 0 < max(plan.value, other.value)
