import datetime
import re

import openpyxl
import pytest

from hdgmodel import InputError
from hdgmodel.seating.rosters.importing import read_roster

CLEAN = "name,team,ideal\nZoë,red,1/2\nBo,blue,1/4\nCy,red,1/3\n"


def read(tmp_path, content, colors=("team",), ideal="ideal", **options):
    path = tmp_path / "roster"
    if isinstance(content, dict):
        book = openpyxl.Workbook()
        for title, rows in content.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(path)
    else:
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_roster(path, colors, ideal, **options)


def test_a_clean_roster(tmp_path):
    document = read(tmp_path, CLEAN)
    assert document["agents"][0] == {"name": "Zoë", "color": "red", "preference": "own 1/2"}
    assert document["preferences"]["own 1/4"] == {"closest_to": {"own": "1/4"}}
    assert read(tmp_path, CLEAN, ideal="mirror")["preferences"] == {"mirror": {"closest_to": {"blue": 1, "red": 2}}}
    assert read(tmp_path, CLEAN, ideal="0,6")["preferences"] == {"own 3/5": {"closest_to": {"own": "3/5"}}}
    assert read(tmp_path, CLEAN, ["team,ideal"]) == read(tmp_path, CLEAN, ["team", "ideal"])
    assert read(tmp_path, CLEAN, ["team", "ideal"])["colors"] == ["blue / 1/4", "red / 1/2", "red / 1/3"]
    assert read(tmp_path, "team\nred\n", ideal="1")["agents"][0]["name"] == "person 1"


@pytest.mark.filterwarnings("ignore:the file is not UTF-8")
@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("\n", "\r").replace("ë", "e\u0308"),
        "sep=;\nname;team;ideal\nZoë;red;0,5\nBo;blue;25 %\nCy;red;⅓\n",
        'Team,,\n\n Name , TEAM ,Ideal,\n,,\n Zoë ,Red\u00a0,50%,\n\nBo,BLUE,"0,25",\nCy, red,1 / 3\n,,\n',
        {
            "Notes": [["nothing"]],
            "People": [
                ["Dinner"],
                [],
                ["name", "team", "ideal"],
                ["Zoë", "red", 0.5],
                ["Bo", "blue", "25%"],
                ["Cy", "red", 1 / 3],
            ],
        },
    ],
)
def test_a_file_as_people_save_it_gives_the_same_game(tmp_path, saved):
    assert read(tmp_path, saved) == read(tmp_path, CLEAN)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (CLEAN + "\nDi,,1/2\n", "row 6: the column 'team' is blank"),
        (CLEAN + ",red,1/2\n", "row 5: the column 'name' is blank"),
        (CLEAN + "bo ,red,1/2\n", "row 5: the name 'bo' is also in row 3"),
        (
            CLEAN + "Di,red,02-Jan\n",
            "row 5: column 'ideal': '02-Jan' looks like a fraction that a spreadsheet made a date",
        ),
        (CLEAN + "Di,red,1/2/2026\n", "made a date"),
        (CLEAN + "Di,red,01/02\n", "made a date"),
        (
            {"S": [["name", "team", "ideal"], ["Di", "red", datetime.date(2026, 1, 2)]]},
            "row 2: column 'ideal': '2026-01-02' looks",
        ),
        (CLEAN + "Di,red,50\n", "write 50%"),
        (CLEAN + "Di,red,0,5\n", "row 5: more cells than the header has"),
        (CLEAN + "Di,red\n", "row 5: the column 'ideal' is blank; fill it in, or keep the person with --keep-blank"),
        (CLEAN + "Di,own,1\n", "cannot be named 'own'"),
        (CLEAN + "Di,#N/A,1\n", "holds #N/A"),
        ("Al,green,1/2\n" + CLEAN, "row 1 stands above the header"),
        ("Al,red\n" + CLEAN, "row 1 stands above the header"),
        ("first,last,mail,team,ideal\nA,B,a@b.c,x,1\nA,B,a@b.c,y,1\n", "row 3: 'A B' is also in row 2"),
        (CLEAN + "Di,red; blue,1\n", "--ideal mirror --each-trait"),
        (CLEAN + CLEAN, "row 5: the header stands here again"),
        (CLEAN.replace("Bo", '"Bo'), "row 3: a quotation mark is not closed"),
        (CLEAN.replace("team", "taem"), "unknown column 'team'; did you mean 'taem'?"),
        ("name,team,Team,ideal\nDi,a,b,1\n", "two columns are called 'team'"),
        ("name,team,ideal\n", "nobody below the header"),
        ({"A": [["team", "ideal"]], "B": [["team", "ideal"]]}, "choose one with --sheet"),
    ],
)
def test_what_is_ambiguous_gets_a_message(tmp_path, content, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(tmp_path, content)


def test_an_encoding_and_a_sheet_can_be_named(tmp_path):
    assert read(tmp_path, "team\nсиний\n".encode("cp1251"), ideal="1", encoding="cp1251")["colors"] == ["синий"]
    assert read(tmp_path, {"A": [["team"], ["x"]], "B": [["team"], ["y"]]}, ideal="1", sheet="b")["colors"] == ["y"]


def test_colors_that_look_alike_are_merged(tmp_path):
    assert read(tmp_path, CLEAN + "Di,ｒｅｄ,1\n")["colors"] == ["blue", "red"]
    with pytest.warns(UserWarning, match=re.escape("'red' (row 2), 'red.' (row 5) are all read as 'red'")):
        assert read(tmp_path, CLEAN + "Di,red.,1\n")["colors"] == ["blue", "red"]
