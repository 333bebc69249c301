"""Every list that a command writes reads back as the outcome that it was written from."""

import csv
import json
from pathlib import Path

import pytest

import hdgmodel
from hdgmodel.formats.outcome_reader import load_outcome

FIRST, LAST = ["Ana", "Ben", "Cy", "Di"], ["Berg", "Costa", "Dahl", "Eze"]
MAIL = [f"{name.lower()}@example.org" for name in FIRST]
PEOPLE = [("First name", FIRST), ("Last name", LAST)]
ODD = ["=1+1", "-x", "'@y", "a\u202eb"]
ADDED = ["name in game"]
# The columns of a roster, its --name, and the columns that its plan needs besides `table`.
ROSTERS = {
    "an address beside names": ([*PEOPLE, ("Email", MAIL)], ["Email"], []),
    "no title of a name": ([("Email", MAIL)], ["Email"], []),
    "first and last name": (PEOPLE, [], []),
    "last and first name": (PEOPLE, ["Last name", "First name"], []),
    "three columns": ([("Nr", "1212"), ("Unit", "aabb"), ("Site", "xxxx")], ["Site", "Unit", "Nr"], []),
    "an id": ([*PEOPLE, ("id", ["007", "7", "1.50", "-2"])], [], []),
    "numbers like the tables'": ([("Badge", "4321"), ("Floor", "1122")], ["Badge"], []),
    "formulas": ([("Handle", ODD)], ["Handle"], []),
    "joined formulas": ([("A", ODD), ("B", ["+a", "+b", "+c", "+d"])], ["B", "A"], []),
    "stray spaces": ([("Handle", [" =a b", "=ab", "\tc\nd", "e\u200b"])], ["Handle"], []),
    "numbered people": ([], [], ADDED),
    "namesakes": ([("First name", ["Ana", "Ana", "", "Di"]), ("Last name", ["Berg", "Berg", "", "Eze"])], [], ADDED),
    "a blank name": ([("name", ["Ana", "", "Cy", "Di"])], [], ADDED),
    "partners": ([("Partner", MAIL[1:] + MAIL[:1]), ("Email", MAIL)], ["Email"], ADDED),
    "names under another title": ([("name", FIRST[1:] + FIRST[:1]), ("Alias", FIRST)], ["Alias"], ADDED),
    "an earlier plan": ([("name in game", [f"person {n}" for n in (2, 3, 4, 1)]), ("table", "1122")], [], ADDED),
    "one host": ([("name", ["Ana"] * 4), ("Alias", FIRST)], ["Alias"], []),
    "labels": ([*PEOPLE, ("Tables", "1122"), ("Table", "1122"), ("Coalition", "1122"), ("group", "1122")], [], []),
    "counts": ([*PEOPLE, ("agents", ["none", "2", "", "3"]), ("copies", "1234")], [], []),
    "one title twice": ([("name", FIRST), ("name", LAST), ("Email", MAIL)], ["Email"], []),
    "cells like titles": ([("", "0123"), ("Email", MAIL), ("a", ["guest"] * 4), ("b", ["group"] * 4)], ["Email"], []),
    "lines with commas": ([("name", FIRST), ("diet", ["no\neggs, milk, nuts, soy", "", "", ""])], [], []),
}


@pytest.mark.sampled
@pytest.mark.parametrize("case", ROSTERS)
def test_a_plan_reads_back(cli, case):
    columns, name, added = ROSTERS[case]
    titles, cells = zip(*columns, ("side", "llrr"))
    with open("roster.csv", "w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([["Dinner"], titles, *zip(*cells)])
    roster = ["roster.csv", "--color", "side", "--keep-blank", *(["--name", *name] if name else [])]
    assert cli("import", *roster, "--ideal", "mirror", "-o", "game.json")[0] == 0
    outputs = ["-o", "plan.csv", "-o", "plan.xlsx", "-o", "plan.json"]
    assert cli("seat", *roster, "--min-size", 2, "--max-size", 2, *outputs)[0] == 0
    with open("plan.csv", encoding="utf-8-sig", newline="") as file:
        header, *rows = csv.reader(file)
    assert header[len(titles) :] == [*added, "table"]
    with open("resorted.tsv", "w", encoding="utf-8", newline="") as file:
        csv.writer(file, delimiter="\t").writerows([header, *reversed(rows)])
    tables = [set(table) for table in json.loads(Path("plan.json").read_text("utf-8"))["tables"]]
    assert cli("check", "game.json", "plan.json", "-o", "checked.csv", "-o", "checked.xlsx")[0] == 0
    for saved in ("plan.csv", "plan.xlsx", "resorted.tsv", "checked.csv", "checked.xlsx"):
        status, output, errors = cli("check", "game.json", saved, "--json")
        assert (status, errors) == (0, ""), saved
        assert [set(coalition["members"]) for coalition in json.loads(output)["coalitions"]] == tables, saved


@pytest.mark.parametrize("command", ["solve", "optimize"])
def test_the_list_of_a_crowd_reads_back(cli, command):
    agents = [{"name": name, "color": name, "count": 1000, "preference": {"ranking": ["own == 1/2"]}} for name in "ab"]
    Path("game.json").write_text(json.dumps({"agents": agents, "bounds": {"max_size": 2}}))
    assert cli(command, "game.json", "-o", "out.json", "-o", "out.csv", "-o", "out.xlsx")[0] == 0
    game = hdgmodel.load("game.json")
    assert load_outcome("out.csv", game) == load_outcome("out.xlsx", game) == load_outcome("out.json")
