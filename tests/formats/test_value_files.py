"""Matrices and lists of edges, as people save them."""

import json
from fractions import Fraction

import pandas as pd
import pytest

import hdgmodel
from hdgmodel.cli.main import main
from hdgmodel.formats.doubts import GameWarning
from hdgmodel.formats.values.importing import read_value_file

ROWS = [{1: Fraction(3, 2), 2: -2}, {0: 4}, {1: 7}]


@pytest.fixture
def saved(tmp_path):
    def save(text):
        (tmp_path / "values.csv").write_text(text.replace("/", "\n") + "\n")
        return str(tmp_path / "values.csv")

    return save


def read(path, **options):
    worth, _ = read_value_file(path, **options)
    return "".join(worth.agents.names), [{other: value for other, value in row.items() if value} for row in worth.rows]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("0,1.5,-2/4,0,0/0,7,0", "012"),
        (",1.5,-2/4,,/,7,", "012"),
        ("0;1,5;-2/4;0;0/0;7;0", "012"),
        (" 0  1,5 -2/ 4  0  0/ 0  7  0 ", "012"),
        ("The values of our class/0 1.5 -2/4 0 0/0 7 0", "012"),
        ("0,1,2/0,1.5,-2/4,0,0/0,7,0", "012"),
        (",0,1,2/0,0,1.5,-2/1,4,0,0/2,0,7,0", "012"),
        ("id,5,7,9/5,,1.5,-2/7,4,,/9,,7,", "579"),
        ("a,b,c/0,1.5,-2/4,0,0/0,7,0", "abc"),
        ("a,0,1.5,-2/b,4,0,0/c,0,7,0", "abc"),
        ("#,c,a,b/a,-2,x,1.5/b,0,4,x/c,x,0,7", "abc"),
        ("  a b c/a 0 1.5 -2/b 4 0 0/c 0 7 0", "abc"),
        ("Values, spring;;;;//;who;a;b;c/;a;-;1,5;−2/;b;4;-;/;c;;7;-/;From the survey;;;", "abc"),
        ("a,b,1.5/a,c,-2/b,a,4/c,b,7", "abc"),
        ("# From the survey/a b 1,5/a c -2/# The rest/b a 4/c b 7", "abc"),
        ("who\twhom\thow much/a\tb\t1.5/a\tc\t-2/b\ta\t4/c\tb\t7", "abc"),
        ("Our class/Weight,Target,Source,Note/1.5,b,a,new/-2,c,a,/4,a,b,/7,b,c,", "abc"),
        ("a b {'weight': 1.5, 'n': 2}/a c {'n': 1, 'weight': -2}/b a {'weight': 4}/c b {'weight': 7}", "abc"),
        ("1.0,2.0,1.5/1.0,3.0,-2.0/2.0,1.0,4.0/3.0,2.0,7.0", "123"),
    ],
)
def test_forms(saved, text, names):
    assert read(saved(text)) == (names, ROWS)


@pytest.mark.parametrize("labels", [True, False])
def test_workbooks(tmp_path, labels):
    frame = pd.DataFrame([[0, 1.5, -2], [4, 0, None], [0, 7, None]], list("abc"), list("abc"))
    frame.to_excel(tmp_path / "values.xlsx", index=labels, header=labels, startrow=2, startcol=1)
    assert read(tmp_path / "values.xlsx") == ("abc" if labels else "012", ROWS)


def test_a_symmetric_matrix_is_not_its_own_labels(saved):
    assert read(saved("0,1,2/1,0,5/2,5,0")) == ("012", [{1: 1, 2: 2}, {0: 1, 2: 5}, {0: 2, 1: 5}])


def test_a_comma_after_a_space_is_not_decimal(saved):
    assert read(saved("0 , 1 , 2/3 , 0 , 4/5 , 6 , 0")) == ("012", [{1: 1, 2: 2}, {0: 3, 2: 4}, {0: 5, 1: 6}])


def test_a_direction_makes_a_small_square_a_list_of_edges(saved):
    assert read(saved("0,1,5/1,2,3/2,0,1"), is_directed=True) == ("012", [{1: 5}, {2: 3}, {0: 1}])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0,1,5/1,2,3/2,0,1", "may be a matrix or a list of edges"),
        (",4,7/4,,5/7,5,", "row 1 may hold labels or values"),
        ("0,1,2,3/1,0,2/1,2,0,3/1,2,3,0", "row 2: it has 3 values"),
        ("0,1,2/1,0/1,2,0", "row 2: it has 2 values"),
        (",a,b/a,0,NaN/b,1,0", "row 2: the value of 'b' to 'a'"),
        (",a,b,d/a,0,1,1/b,1,0,1/c,1,1,0", "unknown agent 'd'"),
        ("a,b,1/b,c,2/a,b,3", "row 3: the value of 'b' to 'a' is given twice"),
        ("a,b,1/b,c/c,a,2", "row 2: its value is missing"),
        ("a,b,x/b,c,1/c,a,2", "row 1: the value of 'b' to 'a'"),
        ("a;b;1,200/b;a;3", "row 1: '1,200' may be a decimal"),
    ],
)
def test_errors_name_the_place(saved, text, message):
    with pytest.raises(hdgmodel.InputError, match=message):
        read(saved(text))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Ann,Bob,1/Bob,ann,2", "'Ann' and 'ann' look alike"),
        ("player1,player2/player3,player4", "row 1 is read as an edge"),
        ("who,whom/a,b/b,c", "row 1 is read as an edge"),
        (",a,b,c/a,,1,2/b,,,3/c,,,", "one triangle"),
    ],
)
def test_warnings(saved, text, message):
    with pytest.warns(GameWarning, match=message):
        read(saved(text))


@pytest.mark.parametrize(
    ("flags", "note", "back"),
    [([], "row 1, each worth 1: the first says what 'b' is worth to 'a'", 0), (["--undirected"], "both", 1)],
)
def test_the_command_says_how_it_read_the_edges(saved, capsys, flags, note, back):
    assert main(["import", saved("from,to/a,b"), "--values", "fractional", "--max-size", "2", *flags]) == 0
    printed = capsys.readouterr()
    assert note in printed.err
    expected = hdgmodel.Game.from_values({"a": {"b": 1}, "b": {"a": back}}, "fractional", max_size=2)
    assert hdgmodel.Game.from_dict(json.loads(printed.out)) == expected


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "a roster needs --color and --ideal"),
        (["--values", "additive", "--color", "a"], "--color goes with a roster"),
        (["--values", "additive", "--undirected"], "this is a matrix"),
        (["--undirected"], "--undirected goes with --values"),
    ],
)
def test_flags_that_do_not_fit(saved, capsys, flags, message):
    assert main(["import", saved(",a,b/a,0,1/b,1,0"), *flags]) == 2
    assert message in capsys.readouterr().err
