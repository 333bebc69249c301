"""Cells that name people, and cells that hold the labels of groups."""

import csv
import re

import pandas as pd
import pytest

from hdgmodel import InputError
from hdgmodel.seating.event import Tables, read_event

KEYS = ("color", "spread", "name", "together", "apart", "join", "avoid", "pinned", "within")
PLAIN = ["Ada", "Ben Lund", "Cy", "Dee"]
LAST_FIRST = ["Ada", "Lund, Ben", "Lund, Cy", "Dee"]


def read(source, **columns):
    return read_event(source, dict.fromkeys(KEYS) | columns, Tables(1, 4, None), None, None, False)


def named_by_first(names, cell, kind="join"):
    frame = pd.DataFrame({"name": names, "rule": [cell] + [None] * (len(names) - 1)})
    return [rule.people[1].name for rule in read(frame, **{kind: "rule"}).rules]


@pytest.mark.parametrize(
    ("names", "cell"),
    [
        *((PLAIN, f"Ben Lund{between}Cy") for between in (";", " | ", "\n", "\r\n", ",", " , ", ";;")),
        (PLAIN, " BENLUND ;cy; "),
        (PLAIN, "Ada, Ben Lund, Cy, cy,"),
        (LAST_FIRST, "Lund, Ben; lund,cy"),
        (LAST_FIRST, "Lund, Ben, Lund, Cy"),
        (["A", "B, C", "D", "B", "C"], "B, C; D"),
        (["5", "1", "0"], "1,0"),
        (["5", "007", "2"], "7; 2.0"),
        (["Ada", "None", "Na"], "None; Na"),
    ],
)
def test_a_cell_names_several_people(names, cell):
    assert named_by_first(names, cell) == names[1:3]


@pytest.mark.parametrize("name", ["Lund, Ben", "Ben|Cy", "None", "-"])
def test_a_whole_name_is_neither_split_nor_blank(name):
    assert named_by_first(["Ada", name, "Cy"], name) == [name]


@pytest.mark.parametrize(
    ("names", "cell", "message"),
    [
        (PLAIN, "Cy, Dea", "unknown name 'Dea'; did you mean 'Dee'?"),
        (PLAIN, "Ben", "unknown name 'Ben'; did you mean 'Ben Lund'?"),
        (PLAIN, "Lund, Ben", "did you mean 'Ben Lund'?"),
        (LAST_FIRST, "Lund", "did you mean 'Lund, Ben' or 'Lund, Cy'?"),
        (PLAIN, "Cy and Dee", "separate several names as in 'Cy; Dee'"),
        (PLAIN, "Xu", "unknown name 'Xu'; nearest: "),
        (["Ada", "Jo Ann", "Joann"], "JOANN", "could be 'Jo Ann' or 'Joann'"),
        (["A", "B, C", "B", "C"], "B, C", "could be 'B; C' or 'B, C'"),
        (["1", "2", "3", "6"], "6/3", "unknown name '6/3'"),
        (PLAIN, "ada", "nobody can avoid themselves"),
        (PLAIN, "#REF!", "it holds #REF!"),
    ],
)
def test_a_name_is_never_guessed(names, cell, message):
    with pytest.raises(InputError, match=f"the column 'rule': row 2: .*{re.escape(message)}"):
        named_by_first(names, cell, "avoid")


@pytest.mark.filterwarnings("ignore:some names are blank or repeated")
def test_namesakes_are_told_apart_by_their_rows():
    def row_named(cell):
        frame = pd.DataFrame({"first name": ["Cy", "Ana", "Ana"], "last name": "Berg", "rule": [cell, "", ""]})
        return read(frame, join="rule").rules[0].people[1].row.number

    assert [row_named("Ana Berg (row 3)"), row_named("ana berg (row 4)")] == [3, 4]
    with pytest.raises(InputError, match=re.escape("could be 'Ana Berg (row 3)' or 'Ana Berg (row 4)'")):
        row_named("Ana Berg")


@pytest.mark.parametrize("cell", ["-", "'-", "N/A", "NA", "nobody"])
def test_words_for_nobody_are_blank_with_a_warning(cell):
    with pytest.warns(UserWarning, match="binds nobody"), pytest.warns(UserWarning, match="read as blank: row 2"):
        assert named_by_first(PLAIN, cell) == []


@pytest.mark.filterwarnings("ignore:the file is not UTF-8")
@pytest.mark.parametrize(
    ("delimiter", "encoding", "end"), [(";", "cp1252", "\r\n"), ("\t", "utf-16", "\n"), (",", "utf-8", "\n")]
)
def test_rules_alone_find_the_header_of_any_file(delimiter, encoding, end, tmp_path):
    rows = [["Our wedding"], ["Name", "Not with"], ["Ada", "Zoë;Cy\nDee"], ["Zoë", ""], ["Cy", "Dee|Ada"], ["Dee", ""]]
    with open(tmp_path / "list.csv", "w", encoding=encoding, newline="") as file:
        csv.writer(file, delimiter=delimiter, lineterminator=end).writerows(rows)
    rules = read(tmp_path / "list.csv", avoid="not with").rules
    assert [(rule.people[0].name, rule.value) for rule in rules] == [
        ("Ada", "Zoë"),
        ("Ada", "Cy"),
        ("Ada", "Dee"),
        ("Cy", "Dee"),
    ]


@pytest.mark.parametrize(("kind", "flag"), [("together", "--join"), ("apart", "--avoid")])
@pytest.mark.parametrize(
    ("names", "cells"),
    [
        (PLAIN, ["Dee", "Dee", "", ""]),
        (PLAIN, ["Ben", "", "Ben", ""]),
        (PLAIN, ["Cy, Dee", "Cy, Dee", "", ""]),
        (PLAIN, ["Dee", "Mum", "Dad", "Gran"]),
        (LAST_FIRST, ["Lund, Cy", "", "Ada", ""]),
        (list("1234"), list("2143")),
    ],
)
def test_names_are_not_taken_for_groups(kind, flag, names, cells):
    with pytest.raises(InputError, match=f"row 2: .* names a person.* use {flag}"):
        read(pd.DataFrame({"name": names, "rule": cells}), **{kind: "rule"})


@pytest.mark.filterwarnings("ignore:.*read as")
@pytest.mark.parametrize("kind", ["together", "apart"])
@pytest.mark.parametrize(
    ("names", "cells", "groups"),
    [
        (PLAIN, ["kin|work", "kin", "work", ""], {"kin": [2, 3], "work": [2, 4]}),
        (PLAIN, ["kin, work", "kin", "", ""], {"kin": [2, 3], "work": [2]}),
        (PLAIN, ["kin\nwork", "kin", "", ""], {"kin": [2, 3], "work": [2]}),
        (PLAIN, ["-", "-", "kin", "kin"], {"kin": [4, 5]}),
        (PLAIN, ["N/A", "none", "O'Neil", "ONeil"], {"o'neil": [4, 5]}),
        (PLAIN, ["Lund", "Lund", "Acme, Inc.", "Acme, Inc."], {"lund": [2, 3], "acme, inc.": [4, 5]}),
        (PLAIN, ["A, Inc.;", "A, Inc.", "B, Inc.", ""], {"a, inc.": [2, 3], "b, inc.": [4]}),
        (PLAIN, ["Ada", "Ada", "Dee", "Dee"], {"ada": [2, 3], "dee": [4, 5]}),
        (list("1234"), list("1122"), {"1": [2, 3], "2": [4, 5]}),
        (list("1234"), list("1123"), {"1": [2, 3], "2": [4], "3": [5]}),
    ],
)
def test_the_groups_in_a_column(kind, names, cells, groups):
    rules = read(pd.DataFrame({"name": names, "rule": cells}), **{kind: "rule"}).rules
    assert {rule.value: [person.row.number for person in rule.people] for rule in rules} == groups


def test_a_comma_that_may_or_may_not_join_groups_is_refused():
    with pytest.raises(InputError, match="row 2: 'kin, work' could be one answer or several"):
        read(pd.DataFrame({"name": PLAIN, "rule": ["kin, work", "kin, club", "", ""]}), together="rule")


def test_lines_of_names_with_commas_are_not_taken_for_rows(tmp_path):
    (tmp_path / "list.csv").write_text('name,avoid\nAda,"Lund, Ben\nLund, Cy"\n"Lund, Ben",\n"Lund, Cy",\n')
    assert [rule.value for rule in read(tmp_path / "list.csv", avoid="avoid").rules] == LAST_FIRST[1:3]


def test_separators_in_a_cell_do_not_hide_the_titles_from_an_error(tmp_path):
    (tmp_path / "list.csv").write_text("name,avoid\nAda,Ben; Cy; Dee\nBen,\nCy,\nDee,\n")
    with pytest.raises(InputError, match="unknown column 'avod'; did you mean 'avoid'"):
        read(tmp_path / "list.csv", avoid="avod")
