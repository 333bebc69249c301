"""Rosters with merged cells, and with the rows that survey tools and gradebooks add."""

import io

import openpyxl
import pandas as pd
import pytest

from hdgmodel import InputError
from hdgmodel.formats.sheets.tables import read_sheets
from hdgmodel.seating.rosters.frames import frame_table
from hdgmodel.seating.rosters.people import open_roster, read_people

PEOPLE = [("Ana", "x"), ("Bo", "y")]
IDS = '"{""ImportId"":""_recordId""}","{""ImportId"":""QID1""}","{""ImportId"":""QID2""}"'
MONKEY = (
    "Respondent ID,name,team,Tools,,,Mood,\n"
    ",Open-Ended Response,Response,Saw,Awl,Other (please specify),Monday,Friday\n"
    "71,Ana,x,Saw,Awl,,low,high\n72,Bo,y,,Awl,glue,high,high\n"
)


def people_in(path, color="team"):
    roster = read_people(open_roster(path, [color]), [color])
    return [(person.name, person.color) for person in roster.people]


def saved(tmp_path, text):
    (tmp_path / "r.csv").write_text(text)
    return tmp_path / "r.csv"


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        (f"ResponseId,name,team\nResponse ID,Who?,Which?\n{IDS}\nR1,Ana,x\nR2,Bo,y\n", [2, 3]),
        (f"ResponseId,Q1,Q2\nResponse ID,name,team\n{IDS}\nR1,Ana,x\nR2,Bo,y\n", [1, 3]),
        ("V1,name,team\nResponseID,Who?,Which?\nR1,Ana,x\nR2,Bo,y\n", [2]),
        ("EndDate,Status,name,team\nEnd Date,Type,A,B\n1,Survey Preview,Me,x\n2,IP,Ana,x\n3,IP,Bo,y\n", [2, 3]),
        (MONKEY, [2]),
        ("LastName,FirstName,team\n,Ana,x\n,Bo,y\nStudent,Test,x\n", [4]),
        ('name,team,Quiz\n,,Muted\n  Points Possible,,(read only)\nAna,x,3\nBo,y,4\n"Student, Test",x,\n', [2, 3, 6]),
        ("name,team,Quiz\nDate,,5 May\nPoints,,10\nClass average,,4\nAna,x,3\nBo,y,5\nTotal,,8\n", [2, 3, 4, 7]),
    ],
)
def test_rows_that_are_not_people_are_left_out_and_named(tmp_path, text, rows):
    with pytest.warns(UserWarning, match="left out.*: " + ".*".join(f"row {number} " for number in rows)):
        assert people_in(saved(tmp_path, text)) == PEOPLE


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "name,team\nAna,Response\nBo,y\n",
        "name,team\nAna,Start date\nBo,y\n",
        "name,team\nDate,x\nTotal,y\n",
        "team,age\naverage,30\ntall,40\n",
        "name,team,saw,awl\nAna,x,saw,awl\nBo,y,,\n",
        "name,team,note\nAna,x,May I bring a dog?\nBo,y,\n",
        "Event:,Dinner\nname,team\nAna,x\nBo,y\n",
    ],
)
def test_people_who_resemble_such_rows_stay(tmp_path, text):
    assert len(people_in(saved(tmp_path, text))) == 2


@pytest.mark.parametrize(
    "row", ["Who,Which team are you in?,1,2", "Your name,Side,Age in years,1", "A,B,An age,A size"]
)
def test_an_unknown_second_header_is_refused(tmp_path, row):
    with pytest.raises(InputError, match="row 2 looks like a second header"):
        people_in(saved(tmp_path, f"name,team,a,b\n{row}\nAna,x,1,2\nBo,y,1,2\nCy,y,1,2\n"))


@pytest.mark.filterwarnings("ignore:left out")
def test_questions_that_span_several_columns(tmp_path):
    path = saved(tmp_path, MONKEY)
    assert people_in(path, "Tools") == [("Ana", "awl; saw"), ("Bo", "awl; other (please specify)")]
    assert people_in(path, "Mood - Monday") == [("Ana", "low"), ("Bo", "high")]
    roster = read_people(frame_table(pd.read_csv(io.StringIO(MONKEY))), ["Tools"])
    assert [person.traits for person in roster.people] == [("yes", "no", "yes"), ("yes", "yes", "no")]


def merged(tmp_path, rows, ranges):
    book = openpyxl.Workbook()
    for row in rows.split("/"):
        book.active.append([cell or None for cell in row.split(",")])
    for cells in ranges.split():
        book.active.merge_cells(cells)
    book.save(tmp_path / "r.xlsx")
    return tmp_path / "r.xlsx"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("rows", "ranges"),
    [
        ("name,team/Ana,x/Bo", "B2:B3"),
        ("name,site,team/Ana,x/Bo,x", "B2:C2 B3:C3"),
        ("name,site,team/Ana,x/Bo", "B2:D3"),
        ("Team//name,team/Ana,x/Bo,x", "A1:B2"),
        ("name,,team/Ana,,x/Bo,,x", "A1:B1 A2:B2 A3:B3"),
        ("name,About/,team,site/Ana,x,n/Bo,x,s", "A1:A2 B1:C1"),
        ("name,team/,(x or y)/Ana,x/Bo,x", "A1:A2"),
        ("name,team/Ana,x//Bo,x", "A2:A3 B2:B3"),
        ("first,last,team/Ana,,x/Bo,,x", "A2:B2"),
    ],
)
def test_a_merged_range_has_its_value_in_every_cell(tmp_path, rows, ranges):
    assert people_in(merged(tmp_path, rows, ranges)) == [("Ana", "x"), ("Bo", "x")]


def test_a_block_of_numbers_fills_whole_rows(tmp_path):
    (sheet,) = read_sheets(merged(tmp_path, "0,1/2//3,4", "A2:B3"))
    assert [row.cells for row in sheet.rows] == [["0", "1"], ["2", "2"], ["2", "2"], ["3", "4"]]


def test_one_title_over_several_values_is_refused(tmp_path):
    with pytest.raises(InputError, match="two columns are called 'team'"):
        people_in(merged(tmp_path, "name,team/Ana,x,y", "B1:C1"))
