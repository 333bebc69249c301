import json
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest

from hdgmodel.seating.rosters.people import open_roster, read_people
from hdgmodel.text import plain, unescaped


def imported(cli, text, *words):
    Path("r.csv").write_text(text, encoding="utf-8")
    status, out, err = cli("import", *(words or ["r.csv"]), "--color", "team", "--ideal", "mirror")
    assert status == 0, err
    return [agent["name"] for agent in json.loads(out)["agents"]], err


@pytest.mark.parametrize(
    "titles",
    [
        "First name,Last name",
        "given_name,SURNAME",
        "firstName,Family Name",
        "Given name(s),last",
        "Name,Surname",
        "Your first name?,Last name (family name)",
    ],
)
def test_first_and_last_name_are_found(cli, titles):
    text = f"{titles},team\nAna,Berg,x\nAna,Costa,y\nCher,,y\n"
    assert imported(cli, text) == (["Ana Berg", "Ana Costa", "Cher"], "")


@pytest.mark.parametrize("words", ["r.csv --name a b", "r.csv --name a --name b", "r.csv --name a,b"])
def test_several_name_columns(cli, words):
    assert imported(cli, "b,a,team\nBerg,Ana,x\n", *words.split()) == (["Ana Berg"], "")


@pytest.mark.parametrize(
    ("text", "names", "warning"),
    [
        ("id,first,last,team\n7,Ana,Berg,x\n", ["7"], "use --name 'first' 'last'"),
        ("Your name?,team\nAna,x\n", ["person 1"], "numbered; for their names, use --name 'your name?'"),
        ("氏名,team\n花子,x\n太郎,x\n", ["person 1", "person 2"], "use --name '氏名'"),
        ("first,last,team\nA,B,x\nA,B,x\n,,x\n", ["A B", "A B (row 3)", "person 3"], "row 4 is called 'person 3'"),
    ],
)
def test_names_are_not_passed_over_in_silence(cli, text, names, warning):
    found, err = imported(cli, text)
    assert found == names and warning in err


def test_people_who_skipped_an_answer_can_be_kept(cli):
    Path("r.csv").write_text("name,team,ideal\nAna,,1\nBen,x,\n,x,1\n")
    words = ("import", "r.csv", "--color", "team", "--ideal", "ideal")
    status, _, err = cli(*words)
    assert status == 2 and err.count("--keep-blank") == 3
    _, out, err = cli(*words, "--keep-blank")
    assert [list(agent.values()) for agent in json.loads(out)["agents"]] == [
        ["Ana", "(no answer)", "own 1"],
        ["Ben", "x", "no preference"],
        ["person 3", "x", "own 1"],
    ]
    assert json.loads(out)["preferences"]["no preference"] == {"ranking": []} and err.count("warning") == 3


@pytest.mark.parametrize("colors", [["team"], ["team", "site"]])
def test_spellings_are_merged_and_named(cli, colors):
    Path("r.csv").write_text("name,team,site\nA,part-time,n\nB,parttime,s\nC,Part Time,w\nD,full-time,n\n")
    _, out, err = cli("import", "r.csv", "--ideal", "mirror", "--color", *colors)
    assert [agent["color"][:9] for agent in json.loads(out)["agents"]] == [*["part-time"] * 3, "full-time"]
    assert err.count("warning") == 1 and "'part-time' (row 2), 'parttime' (row 3), 'part time' (row 4)" in err


def test_people_keep_their_whole_rows(tmp_path):
    (tmp_path / "r.csv").write_text("Dinner\nName,Team,Diet,Site\nAna,Red,Vegan,North\n")
    roster = read_people(open_roster(tmp_path / "r.csv", ["site", "team"]), ["site", "team"])
    assert (roster.titles, roster.trait_columns) == (["Name", "Team", "Diet", "Site"], [3, 1])
    assert roster.people == [((3, ["Ana", "Red", "Vegan", "North"]), "Ana", ("north", "red"), None, "north / red")]


def test_joiners_and_special_spaces_come_out_unchanged(cli):
    names = ["علی\u200cرضا", "👩\u200d🔬", "Le\u00a0Roy", "山田\u3000花子"]
    Path("r.csv").write_text("name,team\n" + "".join(f"{name},x\n" for name in names), encoding="utf-8")
    cli("import", "r.csv", "--color", "team", "--ideal", "1", "-o", "g.yaml")
    _, out, _ = cli("solve", "g.yaml", "--solver", "brute-force", "-o", "s.csv", "-o", "s.xlsx", "-o", "s.svg")
    cells = [cell.value for cell in openpyxl.load_workbook("s.xlsx").active["B"]]
    drawn = list(ElementTree.parse("s.svg").getroot().itertext())
    for output in (out, Path("s.csv").read_text(encoding="utf-8"), cells, drawn):
        assert all(name in output for name in names)


def test_controls_and_overrides_are_escaped():
    text = "a\x1b\n\x9b\u202e\u2066\u2028\uffff"
    assert plain(text) == r"a\x1b\n\x9b\u202e\u2066\u2028\uffff" and unescaped(plain(text)) == text
