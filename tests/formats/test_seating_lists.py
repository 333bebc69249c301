import re

import openpyxl
import pytest

import hdgmodel
from hdgmodel import Game, InputError
from hdgmodel.formats.outcome_reader import load_outcome
from hdgmodel.model.outcome import Coalition

pytestmark = pytest.mark.filterwarnings("error")


def game_of(*names, count=1):
    agents = [
        {"name": name, "color": f"c{n}", "preference": {"ranking": ["alone"]}, "count": count}
        for n, name in enumerate(names)
    ]
    return Game.from_dict({"agents": agents})


GAME = game_of("Ana Berg", "Ben Costa", "007")
SEATED = (Coalition({"Ana Berg": 1, "007": 1}), Coalition({"Ben Costa": 1}))


def load(tmp_path, text, game=GAME, name="seats.csv"):
    (tmp_path / name).write_text(text, encoding="utf-8")
    return load_outcome(tmp_path / name, game)


@pytest.mark.parametrize("name", ["seats.csv", "seats.xlsx"])
def test_a_saved_list_reads_back(tmp_path, name):
    names = ["=1+1", "'=1+1", "\t-x", "a\nb", "a\u202eb", r"c:\new", 'x, "y"', "007", "7", "bo", "Bo", "name", "a;b|c"]
    names += [" bo", "bo ", " ", " '=1+1", "table", "#N/A"]
    game = game_of(*names, count=5)
    outcome = [{"members": dict.fromkeys(names, 2), "copies": 2}, *([name] for name in names)]
    result = hdgmodel.check(game, outcome)
    result.save(tmp_path / name)
    assert result.deviations and load_outcome(tmp_path / name, game) == result.coalitions


@pytest.mark.parametrize(
    "text",
    [
        "coalition,name\n1,Ana Berg\n1,007\n2,Ben Costa\n",
        "Dinner\n\nNAME;Table\nben  costa ;2,0\nAnaBerg;1.0\n7;01\n;2\n",
        "Group\tSurname\tFirst name\n2\tCosta\tBen\n1\tBerg\tAna\n1\t\t7.0\n",
        "id,name,table\n1,Ana Berg,1,a note\nid,name,table\n2,Ben Costa,2\n3,'007,1\n",
    ],
)
@pytest.mark.parametrize("name", ["seats.csv", "seats.txt"])
def test_a_list_typed_by_hand(tmp_path, text, name):
    assert load(tmp_path, text, name=name) == SEATED


def test_numbers_in_a_workbook(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Seats"], ["Table", "Name"], [2.0, "Ben Costa"], [1, 7], ["1", "Ana Berg"]):
        book.active.append(row)
    book.save(tmp_path / "seats.xlsx")
    assert load_outcome(tmp_path / "seats.xlsx", GAME) == SEATED


def test_a_table_that_is_merged_over_its_seats(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Table", "Name"], [1, "Ana Berg"], [None, "007"], [], [2, "Ben Costa"]):
        book.active.append(row)
    book.active.merge_cells("A2:A4")
    book.save(tmp_path / "seats.xlsx")
    assert load_outcome(tmp_path / "seats.xlsx", GAME) == SEATED


def test_escaped_joiners_and_spaces_are_read(tmp_path):
    name = "a\u200db\u00a0c"
    assert load(tmp_path, "coalition,name\n1,a\\u200db\\xa0c\n", game_of(name)) == (Coalition({name: 1}),)


def test_coalitions_are_in_the_order_of_their_labels(tmp_path):
    with pytest.warns(UserWarning, match="1 is '3', 2 is '10', 3 is 'Garden'"):
        outcome = load(tmp_path, "table,name\nGarden,007\n10,Ana Berg\n3,Ben Costa\n")
    assert [list(coalition.members) for coalition in outcome] == [["Ben Costa"], ["Ana Berg"], ["007"]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("table,name\n1,Ana Borg\n", "row 2: unknown agent 'Ana Borg'; did you mean 'Ana Berg'?"),
        ("table,name\n1,BO\n", "row 2: 'BO' could be 'bo' or 'Bo'"),
        ("table,name\n1,bo\n\n2,bo\n", "row 4: 'bo' is also in row 2"),
        ("table,name\n1,bo\n,Bo\n", "row 3: the column 'table' is blank"),
        ("table,name,agents\n1,bo,1.5\n", "row 2: column 'agents': expected a whole number"),
        ('table,name,agents\n1,bo,"1,000"\n', "row 2: column 'agents': '1,000' may be a decimal or thousands"),
        ("table,name,copies\n1,bo,1\n1,Bo,2\n", "row 3: copies is 2, but 1 in row 2"),
        ("coalition,table,name\n1,1,bo\n1,2,Bo\n", "the columns 'coalition' and 'table' seat people differently"),
        ("name,team\nbo,x\n", "needs a column called coalition, table or group"),
        ("table,agents\n1,1\n", "needs a column called name"),
        ("table,name\n1,\n2,\n", "no row has a name in the column 'name'"),
        ("who,with,table\nbo,Bo,1\nBo,bo,2\n", "the columns 'who' and 'with' both hold the game's names"),
        ("name,host,table\nbo,Bo,1\nBo,Ana Berg,1\nAna Borg,bo,2\n", "row 4: unknown agent 'Ana Borg'"),
        ('name,table\r\n"bo,1\r\nBo,1\r\nAna Berg",2\r\n', "row 2: a quotation mark is not closed"),
    ],
)
def test_faults_name_their_place(tmp_path, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        load(tmp_path, text, game_of("Ana Berg", "bo", "Bo"))


def test_an_unknown_name_is_told_only_the_nearest_few(tmp_path):
    game = game_of("Zoe Quist-Andersson", *(f"guest {n}" for n in range(20)))
    with pytest.raises(InputError, match="unknown agent 'Zoe'; nearest: 'Zoe Quist-Andersson', ") as error:
        load(tmp_path, "table,name\n1,Zoe\n", game)
    assert str(error.value).count("guest") == 2


def test_a_sheet_about_the_tables_is_passed_over(tmp_path):
    book = openpyxl.Workbook()
    for row in (["Table", "Chairs"], [1, 8]):
        book.active.append(row)
    seats = book.create_sheet()
    for row in (["Table", "Name"], [1, "Ana Berg"], [1, "007"], [2, "Ben Costa"]):
        seats.append(row)
    book.save(tmp_path / "seats.xlsx")
    assert load_outcome(tmp_path / "seats.xlsx", GAME) == SEATED


def test_a_list_that_ends_in_table_still_counts_agents(tmp_path):
    assert load(tmp_path, "name,agents,table\nbo,3,1\n", game_of("bo", count=3)) == (Coalition({"bo": 3}),)
