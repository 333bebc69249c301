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
        (",A,B,C/a,0,1.5,-2/b,4,0,0/c,0,7,0", "abc"),
        ("3/0 1.5 -2/4 0 0/0 7 0", "012"),
        ("3 4/1 2 1.5/1 3 -2/2 1 4/3 2 7", "123"),
        ("4/a b 1.5/a c -2/b a 4/c b 7", "abc"),
        (",u,v,w/0,5,7,1.5/1,5,9,-2/4,7,5,4/6,9,7,7", "579"),
        (",0,1,2/0,a,b,1.5/1,a,c,-2/2,b,a,4/3,c,b,7", "abc"),
        ("5,7,1.5,1400000000/5,9,-2,1400000001/7,5,4,1400000002/9,7,7,1400000003", "579"),
        ("5.0 7.0 1.5 1.4e9/5.0 9.0 -2 1.4e9/7.0 5.0 4 1.4e9/9.0 7.0 7 1.4e9", "579"),
        (",u,v,w/0.0,5,7,1.5/1.0,5,9,-2/4.0,7,5,4/6.0,9,7,7", "579"),
        ("from,to,no,points,note/a,b,1,1.5,/a,c,2,-2,new/b,a,3,4,/c,b,4,7,", "abc"),
        ("from,to,weight,type/a,b,1.5,friend/a,c,-2,enemy/b,a,4,friend/c,b,7,friend", "abc"),
        (
            "a b {'weight': np.float64(1.5)}/a c {'weight': -2, 'x': {'weight': 9}}/"
            "b a {'weight': 4}/c b {'weight': 7}",
            "abc",
        ),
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
        (",ANN,b,c/Ann,0,1,1/ann,1,0,1/c,1,1,0", "'ANN' may be 'Ann' or 'ann'"),
        ("4 5/1 2 1/2 3 1/3 4 1/4 1 1", "as a size line it does not fit the 4 agents and 4 edges"),
        ("0,1,2,3/1,0,2,3/1,2,0,3", "3 rows"),
        ("4/0 1 2 3/1 0 2 3/1 2 0 3", "row 1 is a size line"),
        ("1,2,3,1400000000/2,3,,1400000001/3,1,1,1400000002", "row 2: its value is missing"),
        ("Target,Type,Weight/a,Undirected,1/b,Undirected,2", "'Type' holds directions"),
        (",a,b/0,0,1/1,2,0", "may label a matrix or a list of edges"),
        (",a,b/a,0,1/b,1,0/c,1,1", "the row of 'c' has no column"),
        ("from,to,sign,time/a,b,1,2", "--weight 'sign'"),
        ("Source,Target,Type/a,b,Undirected/b,c,Undirectd", "row 3: unknown kind of edge"),
        ("a,b,1/b,c,2/a,b,3", "keep one of the two, or give their sum once"),
        ("from,to,weight,type/a,b,1,friend/a,c,2,enemy", "several relations"),
        ("from,to,layer/a,b,1/a,c,2", "several relations"),
        ("a,b,1,friend/a,c,2,enemy/b,c,1,enemy", "several relations"),
        ("from,to/a,b/from,to/a,c", "row 3 starts a second list"),
        ("% bip unweighted/1 2/2 1/2 3", "two-sided network, with an agent 1 on both sides"),
        ("%bip unweighted/1 2/2 1/2 3", "two-sided"),
        ("userId,movieId,rating/1,2,5/2,1,3", "two-sided"),
        ("2 3 4/1 1 5/1 3 2/2 2 1/2 3 1", "two-sided"),
        (",chess,choir/Ann,1,0/Bob,1,1", "two-sided"),
        ("from,to/A,b/B,a", "'b' and 'B' may be one agent or two"),
        ("from,to/Ann,ann/Ann,Bob", "may be one agent or two"),
        ("a b c d/b c/c a d/d", "layout is unknown; the known layouts are"),
        ("a pp b/b pp c", "layout is unknown; the known layouts are"),
        ("name,chess,choir/Ann,1,0/Bob,1,1/Cy,0,1", "two-sided"),
        ("1 0/1 1/0 1", "two-sided"),
        ("0,1,2/1,2,3/2,3,1/3,1,3/4,2,1", "may hold agents or number the rows"),
        ("1 2 3/2 1/3 1 4/4 3", "layout is unknown"),
        ("D?{", "layout is unknown; the known layouts are"),
        ("a;b;1,200/b;a;3", "row 1: '1,200' may be a decimal"),
    ],
)
def test_errors_name_the_place(saved, text, message):
    with pytest.raises(hdgmodel.InputError, match=message):
        read(saved(text))


# Each case has a table, its refusal, and for each reading what the refusal advises and the values that come of it.
TWO_READINGS = [
    (
        "who,whom/a,b",
        "may be a header or an edge",
        [("from,to/a,b", {}, [{1: 1}, {}]), ("from,to/who,whom/a,b", {}, [{1: 1}, {}, {3: 1}, {}])],
    ),
    (
        "0,7,8/1,8,9/2,9,7/3,7,9",
        "may hold agents or number the rows",
        [
            ("id,from,to/0,7,8/1,8,9/2,9,7/3,7,9", {}, [{1: 1, 2: 1}, {2: 1}, {0: 1}]),
            ("from,to,weight/0,7,8/1,8,9/2,9,7/3,7,9", {}, [{1: 8}, {}, {3: 9}, {}, {5: 7}, {}, {1: 9}]),
        ],
    ),
    (
        "4 2/1 2/2 3",
        "may be an edge or the numbers of agents and edges.*the numbers 4 4 2",
        [("4 4 2/1 2/2 3", {}, [{1: 1}, {2: 1}, {}, {}]), ("from to/4 2/1 2/2 3", {}, [{1: 1}, {3: 1}, {1: 1}, {}])],
    ),
    ("4 4 2/1 2 5/2 3 6", "the numbers 4 2", [("4 2/1 2 5/2 3 6", {}, [{1: 5}, {2: 6}, {}, {}])]),
    (
        "4/1 2/2 1/2 3/3 1",
        "may count the agents or the edges.*the numbers 4 4 4",
        [
            ("4 4 4/1 2/2 1/2 3/3 1", {}, [{1: 1}, {0: 1, 2: 1}, {0: 1}, {}]),
            ("1 2/2 1/2 3/3 1", {}, [{1: 1}, {0: 1, 2: 1}, {0: 1}]),
        ],
    ),
    ("3/a b 2/b a 3", "only 2 have names", [("c c 0/a b 2/b a 3", {}, [{}, {2: 2}, {1: 3}])]),
    (
        "2 4 3/1 6/5",
        r"may have its diagonal \(3 agents\) or lack it \(4\)",
        [("3/2 4 3/1 6/5", {}, [{1: 4, 2: 3}, {0: 4, 2: 6}, {0: 3, 1: 6}])],
    ),
    (
        "2,-1,3/,1,-4/,,5",
        "may be a matrix or a list|may have its diagonal",
        [("0,-1,3/,0,-4/,,0", {}, [{1: -1, 2: 3}, {0: -1, 2: -4}, {0: 3, 1: -4}])],
    ),
    ("2,1,3,1/,1,4,1/,,5,1/,,,2", "may have its diagonal", []),
    ("4/2 -1 3 1/-4 5", "upper or the lower triangle", []),
    (
        "0,1,2/0,0,3/0,0,0",
        "one triangle of the matrix is all 0",
        [
            (None, {"is_directed": True}, [{1: 1, 2: 2}, {2: 3}, {}]),
            (None, {"is_directed": False}, [{1: 1, 2: 2}, {0: 1, 2: 3}, {0: 2, 1: 3}]),
        ],
    ),
    (
        "1,2,4,7/2,3,1,8/3,1,2,9/1,3,5,9",
        "edges in four columns",
        [(None, {"weight": "3"}, [{1: 4, 2: 5}, {2: 1}, {0: 2}])],
    ),
    ("a,b,2,5/b,a,3,6", "several numbers", [(None, {"weight": "4"}, [{1: 5}, {0: 6}])]),
    ("a,b,1400000000", "values or times", [(None, {"weight": "3"}, [{1: 1400000000}, {}])]),
    ("from,to,year/a,b,1999", "values or times", [(None, {"weight": "year"}, [{1: 1999}, {}])]),
    ("from,to,weight,score/a,b,2,-1", "several numbers", [(None, {"weight": "score"}, [{1: -1}, {}])]),
    (
        "% sym unweighted/a b/a b/b c",
        "count once or add up",
        [(None, {"is_directed": False}, [{1: 1}, {0: 1, 2: 1}, {1: 1}])],
    ),
]


@pytest.mark.parametrize(("text", "message", "ways"), TWO_READINGS)
def test_two_readings_are_refused_and_each_can_be_had(saved, text, message, ways):
    with pytest.raises(hdgmodel.InputError, match=message):
        read(saved(text))
    for edited, options, rows in ways:
        assert read(saved(edited or text), **options)[1] == rows


@pytest.mark.parametrize("is_directed", [True, False])
def test_a_flag_does_not_turn_a_matrix_into_edges(saved, is_directed):
    with pytest.raises(hdgmodel.InputError, match="may be a matrix or a list of edges"):
        read(saved("0,1,2/1,0,5/2,5,0"), is_directed=is_directed)
    assert read(saved("0,-1,2/-1,0,5/2,5,0"), is_directed=is_directed)[1][0] == {1: -1, 2: 2}


def test_a_path_is_no_index(saved):
    assert read(saved("0,1,5/1,2,3/2,3,1/3,0,2")) == ("0123", [{1: 5}, {2: 3}, {3: 1}, {0: 2}])


def test_spellings_merge(saved):
    worth, notes = read_value_file(saved("from,to/Ann,bob/Bob,Cy/Cy,Bob"))
    assert (worth.agents.names, worth.rows) == (["Ann", "Bob", "Cy"], [{1: 1}, {2: 1}, {1: 1}])
    assert "Merged spellings: read 'bob' as 'Bob'." in notes


def test_numbers_beside_the_weight_get_a_warning(saved):
    with pytest.warns(GameWarning, match="to use 'calls' instead, give --weight 'calls'"):
        assert read(saved("from,to,calls,weight/a,b,7,2")) == ("ab", [{1: 2}, {}])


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
        (["--values", "additive", "--weight", "a"], "this is a matrix"),
        (["--weight", "a"], "--weight goes with --values"),
        (["--undirected"], "--undirected goes with --values"),
    ],
)
def test_flags_that_do_not_fit(saved, capsys, flags, message):
    assert main(["import", saved(",a,b/a,0,1/b,1,0"), *flags]) == 2
    assert message in capsys.readouterr().err


MUTUAL = [{1: 2, 2: -1, 3: 3}, {0: 2, 2: 1, 3: -4}, {0: -1, 1: 1, 3: 5}, {0: 3, 1: -4, 2: 5}]


@pytest.mark.parametrize(
    ("text", "is_directed"),
    [
        ("4/2 -1 3/1 -4/5", None),
        ("4/0 2 -1 3/0 1 -4/0 5/0", None),
        ("4,,/2,,/-1,1,/3,-4,5", None),
        (",a,b,c,d/a,0,2,-1,3/b,,0,1,-4/c,,,0,5/d,,,,0", None),
        (",a,b,c,d/a,-,-,-,-/b,2,-,-,-/c,-1,1,-,-/d,3,-4,5,-", None),
        ("0,2,-1,3/,0,1,-4/,,0,5/,,,0", None),
        ("% sym weighted/a b 2/b a 2/a c -1/c a -1/a d 3/d a 3/b c 1/c b 1/b d -4/d b -4/c d 5/d c 5", None),
        ("0/2 0/-1 1 0/3 -4 5 0", None),
        ("4 2 2/0 2 -1 3/2 0 1 -4/-1 1 0 5/3 -4 5 0", None),
        ("0 2 -1 3/2 0 1 -4/-1 1 0 5/3 -4 5 0", False),
        ("0 2 -1 3/0 0 1 -4/0 0 0 5/0 0 0 0", False),
        (",a,b,c,d/a,,,,/b,2,,,/c,-1,1,,/d,3,-4,5,", False),
        (",a,b,c,d/a/b,2/c,-1,1/d,3,-4,5", False),
        ("a b 2/b a 2.0/a c -1/a d 3/b c 1/b d -4/c d 5/c d 5", False),
    ],
)
def test_mutual_values(saved, text, is_directed):
    assert read(saved(text), is_directed=is_directed)[1] == MUTUAL


@pytest.mark.parametrize("text", ["a b 2/b a 3", ",a,b/a,0,2/b,3,0", ",a,b,c/a,0,2,1/b,0,0,1/c,1,1,0"])
def test_an_undirected_pair_has_one_value(saved, text):
    with pytest.raises(hdgmodel.InputError, match=r"row [23]: .* twice, as 2 and as [03]"):
        read(saved(text), is_directed=False)


def test_a_small_half_filled_matrix_is_mirrored(saved):
    assert read(saved("0,1,2/0,0,3/0,0,0"), is_directed=False)[1] == [{1: 1, 2: 2}, {0: 1, 2: 3}, {0: 2, 1: 3}]


@pytest.mark.parametrize("delimiter", "\t;|, ")
def test_a_small_triangle_with_any_delimiter(saved, delimiter):
    assert read(saved(f"3/1{delimiter}2/3"))[1] == [{1: 1, 2: 2}, {0: 1, 2: 3}, {0: 2, 1: 3}]


def test_directed_wins_over_a_triangle(saved):
    with pytest.warns(GameWarning, match="--directed wins"):
        assert read(saved("3/1 2/3"), is_directed=True)[1] == [{1: 1, 2: 2}, {2: 3}, {}]


@pytest.mark.parametrize(("text", "names"), [("4 2/1 2 5/2 3 5", "1234"), ("4/0 1/1 2", "0123")])
def test_a_size_line_keeps_agents_without_edges(saved, text, names):
    assert read(saved(text))[0] == names


@pytest.mark.parametrize(
    ("text", "weight"), [("from,to,weight,Sign/a,b,7,-1", "sign"), ("u,v,x,y,z/a,b,7,-1,0", "y"), ("a,b,7,-1", "4")]
)
def test_weight_names_a_column(saved, text, weight):
    assert read(saved(text), weight=weight) == ("ab", [{1: -1}, {}])


def test_labels_of_a_frame_match_across_letter_case():
    frame = pd.DataFrame([[1, 0], [0, 2]], ["ann", "bob"], ["Bob", "ANN"])
    assert hdgmodel.Game.from_values(frame) == hdgmodel.Game.from_values({"ann": {"bob": 1}, "bob": {"ann": 2}})
    with pytest.raises(hdgmodel.InputError, match="the row of 'bob' has no column"):
        hdgmodel.Game.from_values(frame.set_axis(["Ann", "ANN"], axis="columns"))
