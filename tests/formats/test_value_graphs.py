"""Graph files and MatrixMarket, held against networkx's writers and against the formats' own rules."""

import bz2
import gzip
import lzma
import random
import shutil
import subprocess
import sys
import warnings
from fractions import Fraction

import networkx as nx
import pytest

from hdgmodel import Game, GameWarning, InputError
from hdgmodel.cli.main import main
from hdgmodel.formats.values.importing import read_value_file

WRITERS = [nx.write_gml, nx.write_graphml_xml, nx.write_gexf, nx.write_pajek]
GML = 'graph [ {} node [ id 1 label "a" ] node [ id 2 label "b" ] node [ id 3 label "c" ] {} ]'
GRAPHML = '<graphml>{}<graph edgedefault="{}"><node id="a"/><node id="b"/><node id="c"/>{}</graph></graphml>'
GEXF = (
    '<gexf xmlns="http://gexf.net/1.3"><graph {}>{}<nodes><node id="1" label="a"/><node id="2" label="b"/>'
    '<node id="3" label="c"/></nodes><edges>{}</edges></graph></gexf>'
)
PAJEK = '% A class\n*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n'
BANNER = "%%MatrixMarket matrix "
ONE_EDGE = [
    GML.format("directed 1", "edge [ source 2 target 1 weight NUMBER ]"),
    GRAPHML.format(
        '<key id="w" for="edge" attr.name="weight" attr.type="double"/>',
        "directed",
        '<edge source="b" target="a"><data key="w">NUMBER</data></edge>',
    ),
    GEXF.format('defaultedgetype="directed"', "", '<edge source="2" target="1" weight="NUMBER"/>'),
    GEXF.format(
        "",
        '<attributes class="edge"><attribute id="weight" title="Weight" type="float"/></attributes>',
        '<edge source="2" target="1" type="directed"><attvalues><attvalue for="weight" value="NUMBER"/></attvalues>'
        "</edge>",
    ),
    PAJEK + "*Arcs\n2 1 NUMBER c Blue",
]


@pytest.fixture
def read(tmp_path):
    def read_text(text, saved_as="utf-8", **options):
        (tmp_path / "graph").write_bytes(text.encode(saved_as))
        return values(read_value_file(tmp_path / "graph", **options)[0])

    return read_text


def values(worth):
    names = worth.agents.names
    return {
        name: {names[other]: value for other, value in row.items() if value} for name, row in zip(names, worth.rows)
    }


def random_graph(dice):
    """It has isolated agents, loops and, if it is an undirected multigraph, equal repeats."""
    graph = dice.choice([nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])()
    names = dice.sample(["Ann Lee", "Zoë", "7", "1", "O'Neil", "a&b", "<c>", "directed", "#x"], dice.randint(1, 9))
    graph.add_nodes_from(names)
    expected = {name: {} for name in names}
    for _ in range(dice.randrange(12)):
        tail, head = dice.choice(names), dice.choice(names)
        if graph.has_edge(tail, head):
            continue
        value = dice.choice([1, -4, Fraction(1, 3), Fraction("1283539.997359"), Fraction("-1e-7")])
        attributes = {} if value == 1 else {"weight": value if isinstance(value, int) else float(value)}
        for _ in range(dice.randint(1, 2) if type(graph) is nx.MultiGraph else 1):
            graph.add_edge(tail, head, **attributes)
        if tail != head:
            expected[tail][head] = value
            if not graph.is_directed():
                expected[head][tail] = value
    return graph, expected


@pytest.mark.parametrize("write", WRITERS)
def test_what_networkx_writes(tmp_path, write):
    dice = random.Random(1)
    for _ in range(40):
        graph, expected = random_graph(dice)
        write(graph, tmp_path / "graph")
        is_directed = False if type(graph) is nx.MultiGraph else None
        assert values(read_value_file(tmp_path / "graph", is_directed)[0]) == expected


@pytest.mark.parametrize("text", ONE_EDGE)
@pytest.mark.parametrize("number", ["1e-3", "-0.100000000000000000001", "9007199254740993", "1283539.997359"])
def test_typed_numbers_keep_their_meaning(read, text, number):
    assert read(text.replace("NUMBER", number)) == {"a": {}, "b": {"a": Fraction(number)}, "c": {}}


@pytest.mark.parametrize("text", ONE_EDGE)
@pytest.mark.parametrize("number", ["1,5", "NAN", "INF", "high"])
def test_what_is_no_number_is_not_read_as_one(read, text, number):
    with pytest.raises(InputError):
        read(text.replace("NUMBER", number))


@pytest.mark.parametrize("text", ONE_EDGE)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_encodings_and_line_ends(read, text, encoding):
    text = text.replace("NUMBER", "2").replace('"c"', '"Zoë"').replace("\n", "\r\n")
    assert read(text, encoding) == {"a": {}, "b": {"a": 2}, "Zoë": {}}


def test_xml_may_declare_its_encoding(read):
    text = '<?xml version="1.0" encoding="KOI8-R"?>' + GRAPHML.format("", "directed", '<node id="Женя"/>')
    assert "Женя" in read(text, "koi8-r")


@pytest.mark.parametrize(
    "text",
    [
        GML.format("", "edge [ source 2 target 1 directed 1 ] edge [ source 2 target 3 weight 5 ]"),
        GRAPHML.format(
            '<key id="w" attr.name="weight" attr.type="int"><default>5</default></key>',
            "undirected",
            '<edge id="e" source="b" target="a" directed="true"><data key="w">1</data></edge>'
            '<edge id="e" source="c" target="b"/>',
        ),
        GEXF.format(
            'defaultedgetype="directed"',
            '<attributes class="edge"><attribute id="0" title="weight" type="long"><default>5</default></attribute>'
            "</attributes>",
            '<edge source="2" target="1" weight="1"/><edge source="3" target="2" type="mutual"/>',
        ),
        PAJEK + "*Arcs\n2 1\n*Edges\n3 2 5",
        PAJEK + "*Edges\n3 2 5\n*Arcslist\n2 1\n*Partition sex\n*Vertices 3\n1\n1\n2",
        PAJEK + "*Matrix\n0 0 0\n1.0 0 5\n0 5 0",
        "Source,Target,Type,Id,Label,Weight\nb,a,Directed,0,,1\nc,b,Undirected,1,,5",
    ],
)
def test_mixed_directions_and_defaults(read, text):
    with warnings.catch_warnings(action="error"):
        assert read(text) == {"a": {}, "b": {"a": 1, "c": 5}, "c": {"b": 5}}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("coordinate integer general\n% x\n3 3 1\n2 1 4", {"2": {"1": 4}}),
        ("coordinate pattern symmetric\n3 3 1\n2 1", {"1": {"2": 1}, "2": {"1": 1}}),
        ("coordinate real skew-symmetric\n3 3 1\n2 1 4", {"1": {"2": -4}, "2": {"1": 4}}),
        ("array real general\n3 3\n0\n4\n0\n0\n0\n0\n7\n0\n0", {"1": {"3": 7}, "2": {"1": 4}}),
        ("array real symmetric\n3 3\n0\n0\n4\n0\n0\n0", {"1": {"3": 4}, "3": {"1": 4}}),
        ("array real skew-symmetric\n3 3\n0\n0\n4", {"2": {"3": -4}, "3": {"2": 4}}),
    ],
)
def test_matrix_market(read, text, expected):
    for space in (" ", "\t", "\xa0"):
        assert read((BANNER + text).replace(" ", space)) == {"1": {}, "2": {}, "3": {}} | expected


@pytest.mark.parametrize(
    "text",
    [
        GML.format("", "edge [ source 2 target 1 ]"),
        GRAPHML.format("", "undirected", '<edge source="b" target="a"/>'),
        GEXF.format("", "", '<edge source="2" target="1"/>'),
        PAJEK + "*Edgeslist\n2 1",
        "Source,Target,Type\nb,a,Undirected",
        "Source,Target,Typ\nb,a,Undirected",
        "% sym unweighted\nb a",
    ],
)
def test_a_flag_wins_over_the_file(read, text):
    assert read(text)["a"] == {"b": 1}
    with pytest.warns(GameWarning, match="declares 1 edge undirected, but --directed wins"):
        found = read(text, is_directed=True)
    assert (found["a"], found["b"]) == ({}, {"a": 1})


@pytest.mark.parametrize("text", [text for text in ONE_EDGE if '"b"' in text and 'id="b"' not in text])
def test_nodes_of_one_label_stay_apart(read, text):
    with pytest.warns(GameWarning, match="both called 'a'"):
        assert read(text.replace("NUMBER", "2").replace('"b"', '"a"')) == {"1": {}, "2": {"1": 2}, "3": {}}


def test_nested_graphs_keep_their_nodes_and_edges(read):
    inner = '<node id="g"><graph edgedefault="directed"><node id="d"/><edge source="d" target="a"/></graph></node>'
    assert read(GRAPHML.format("", "undirected", inner)) == {"a": {}, "b": {}, "c": {}, "d": {"a": 1}}


GROUPED_GEXF = (
    '<gexf><graph><nodes><node id="b"/>{}</nodes><edges><edge source="b" target="END"/></edges></graph></gexf>'
)


@pytest.mark.parametrize(
    "text",
    [
        GROUPED_GEXF.format('<node id="g"/><node id="a" pid="g"/>'),
        GROUPED_GEXF.format('<node id="g"><nodes><node id="a"/></nodes></node>'),
        GROUPED_GEXF.format('<node id="g"/><node id="a"><parents><parent for="g"/></parents></node>'),
        '<graphml><graph edgedefault="undirected"><node id="g"><graph><node id="a"/></graph></node><node id="b"/>'
        '<edge source="b" target="END"/></graph></graphml>',
        'graph [ node [ id "g" isGroup 1 ] node [ id "a" gid "g" ] node [ id "b" ] edge [ source "b" target "END" ] ]',
    ],
)
def test_a_group_is_no_agent(read, tmp_path, text):
    assert read(text.replace("END", "a")) == {"a": {"b": 1}, "b": {"a": 1}}
    assert "Left out: 1 group without edges, 'g'." in read_value_file(tmp_path / "graph")[1]
    with pytest.raises(InputError, match="the group 'g' has edges"):
        read(text.replace("END", "g"))


def test_labels_that_yed_draws_and_truth_values(read):
    keys = '<key id="n" for="node" yfiles.type="nodegraphics"/><key id="p" attr.name="paid" attr.type="boolean"/>'
    node = '<node id="n0"><data key="n"><y:Shape xmlns:y="y"><y:NodeLabel>Dee</y:NodeLabel></y:Shape></data></node>'
    text = GRAPHML.format(keys, "directed", node + '<edge source="n0" target="a"><data key="p"> 0 </data></edge>')
    assert read(text)["Dee"] == {"a": 1}
    assert read(text, weight="paid")["Dee"] == {}


def test_a_weight_that_gexf_does_not_declare(read):
    edge = '<edge source="1" target="2"><attvalues><attvalue for="weight" value="-2.5"/></attvalues></edge>'
    assert read(GEXF.format("", "", edge))["b"] == {"a": Fraction(-5, 2)}


def test_pajek_with_one_relation_and_two_modes(read):
    text = '*Vertices 3 1\n*Arcs :1 "likes"\n1 2 c Red w 4\n*Edges : 1\n1 3\n*Arcs\n1: 2 1 5'
    assert read(text) == {"1": {"2": 1, "3": 1}, "2": {"1": 5}, "3": {"1": 1}}


@pytest.mark.parametrize(("pack", "name"), [(gzip.compress, "gzip"), (bz2.compress, "bzip2"), (lzma.compress, "xz")])
def test_a_packed_file_is_named(tmp_path, pack, name):
    (tmp_path / "graph").write_bytes(pack(b"a b 1"))
    with pytest.raises(InputError, match=f"packed with {name}; unpack"):
        read_value_file(tmp_path / "graph")


@pytest.mark.parametrize("kind", ["zip", "tar"])
def test_an_archive_is_named(tmp_path, kind):
    (tmp_path / "graph").write_text("a b 1")
    with pytest.raises(InputError, match=f"packed with {kind}; unpack"):
        read_value_file(shutil.make_archive(str(tmp_path / "packed"), kind, tmp_path, "graph"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (GML.format("", "edge [ source 1 target 2 weight 1 ] edge [ source 2 target 1 weight 2 ]"), "as 1 and as 2"),
        (GML.format("directed 1", "edge [ source 1 target 2 ] " * 2), "given twice"),
        (GML.format("", "edge [ source 1 target 9 ]"), "undefined target '9'"),
        (GRAPHML.format("", "directed", '<edge id="e" source="a" target="b"/>' * 2), "edge number 2: .* twice"),
        (GRAPHML.format("", "directed", '<edge source="a" target="z"/>'), "'z' is no node's id"),
        (GRAPHML.format("", "directed", '<node id="a"/>'), "'a' is listed twice"),
        (GRAPHML.format("<graph/>", "directed", ""), "2 graphs"),
        (GRAPHML.format("", "directed", "<hyperedge/>"), "hyperedges"),
        (GRAPHML.format("", "directed", "<node>"), "not well-formed"),
        (GEXF.format("", "", '<edge source="1" target="2" type="both"/>'), "unknown kind of edge"),
        (PAJEK + "*Arcs\n1 4", "line 7: '4' is not the number of a vertex"),
        (PAJEK + '*Arcs :1 "likes"\n1 2\n*Arcs :2 "dislikes"\n2 3', "several relations"),
        (PAJEK + PAJEK, "a second network"),
        ("*Vertices 99999999999", "at most 100,000"),
        (BANNER + "coordinate real general\n3 3 2\n1 2 1", "entries is 2, but the file has 1"),
        (BANNER + "coordinate real general\n3 3 1\n0 2 1", "line 3: expected a whole number of at least 1"),
        (BANNER + "coordinate real general\n3 4 0", "a matrix is square"),
        (BANNER + "coordinate complex general\n3 3 0", "complex"),
        (PAJEK + "*Arcs : 1\n1 2\n*Arcs : 2\n2 3", "lines 7 and 9 are of two"),
        (PAJEK + '*Arcs "likes"\n1 2\n*Arcs "dislikes"\n2 3', "several relations"),
        (PAJEK + "*Arcs\n1: 1 2\n2: 2 3", "several relations"),
        (PAJEK + '*Arcs\n1 2 1 l "likes"\n2 3 1 l "hates"', "several relations"),
        ("*Vertices 3 1\n*Matrix\n1 0", "two-mode network"),
        (
            GEXF.format("", "", '<edge source="1" target="2" kind="x"/><edge source="1" target="3"/>'),
            "several relations",
        ),
        (GEXF.format("", "", '<edge source="1" target="2" end="5"/><edge source="1" target="3"/>'), "come and go"),
        (GML.format("", "edge [ source 1 target 2 value 5 ] edge [ source 2 target 3 ]"), "missing on 1 of 2 edges"),
        (GML.format("", "edge [ source 1 target 2 value 5 cost 2 ]"), "--weight 'value' or --weight 'cost'"),
        (GML.format("", "edge [ source 1 target 2 weight 1.0 trust 2 ]"), "--weight 'weight' or --weight 'trust'"),
        (GML.format("", "edge [ source 1 target 2 ] " * 2), "count once or add up"),
        ("DL n=2\ndata:\n0 1\n1 0", "UCINET's DL.*the known layouts are"),
        ("1 Ann\n2 Bob\n#\n1 2", "Trivial Graph Format"),
        ("c a path\np edge 2 1\ne 1 2", "DIMACS"),
        ('{"nodes": [], "links": []}', "JSON"),
        ("digraph G {\na -> b\n}", "DOT"),
    ],
)
def test_errors(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize("write", WRITERS)
def test_several_relations_do_not_merge(tmp_path, write):
    graph = nx.DiGraph([("a", "b", {"relation": "friend"}), ("a", "c", {"relation": "enemy"})])
    write(graph, tmp_path / "graph")
    with pytest.raises(InputError, match="several relations, such as 'friend' and 'enemy'"):
        read_value_file(tmp_path / "graph")


def test_xml_expands_no_entities_and_opens_no_other_file(read, tmp_path):
    (tmp_path / "name.txt").write_text("d")
    (tmp_path / "graph.dtd").write_text('<!ATTLIST edge directed CDATA "false">')
    body = GRAPHML.format("", "directed", '<edge source="a" target="b"/><desc>&d;</desc>')
    growing = '<!ENTITY b "bb"><!ENTITY c "&b;&b;"><!ENTITY d "&c;&c;">'
    for definitions in (growing, f'<!ENTITY d SYSTEM "{tmp_path / "name.txt"}">'):
        for encoding in ("utf-8", "utf-16"):
            with pytest.raises(InputError, match="entities, which are not expanded"):
                read(f"<!DOCTYPE graphml [{definitions}]>{body}", encoding)
    # Had the DTD been read, the edge would be undirected.
    outside = f'<!DOCTYPE graphml SYSTEM "{tmp_path / "graph.dtd"}">'
    with pytest.raises(InputError, match="defined in another file"):
        read(outside + body)
    assert read(outside + body.replace("&d;", "")) == {"a": {"b": 1}, "b": {}, "c": {}}


@pytest.mark.parametrize("write", [*WRITERS[:3], nx.write_edgelist])
def test_numbers_under_another_name(tmp_path, capsys, write):
    write(nx.DiGraph([("a", "b", {"sign": -3, "note": "x"})]), tmp_path / "graph")
    with warnings.catch_warnings(action="error"):
        assert values(read_value_file(tmp_path / "graph")[0])["a"] == {"b": -3}
        assert values(read_value_file(tmp_path / "graph", weight="sign")[0])["a"] == {"b": -3}
    assert main(["import", str(tmp_path / "graph"), "--values", "additive", "--weight", "sing"]) == 2
    assert "did you mean 'sign'" in capsys.readouterr().err


def test_weight_in_python():
    graph = nx.Graph([("a", "b", {"sign": -1})])
    expected = Game.from_values({"a": {"b": -1}, "b": {"a": -1}})
    assert Game.from_values(graph) == Game.from_values(graph, weight="sign") == expected
    with pytest.warns(GameWarning, match="weight='calls'") as caught:
        assert Game.from_values(nx.Graph([("a", "b", {"weight": -1, "calls": 4})])) == expected
    assert caught[0].filename == __file__
    graph.add_edge("b", "c")
    with pytest.raises(InputError, match="missing on 1 of 2 edges"):
        Game.from_values(graph, weight="sign")
    with pytest.raises(InputError, match="unknown edge attribute 'value'"):
        Game.from_values(graph, weight="value")
    with pytest.raises(InputError, match="no graph"):
        Game.from_values([[0]], weight="sign")


def test_a_table_from_a_pipe_needs_no_networkx():
    program = (
        "import sys; from hdgmodel.formats.values.importing import read_value_file;"
        "print(read_value_file('/dev/stdin')[0].rows, 'networkx' in sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", program], input="a,b,3\n", capture_output=True, text=True)
    assert done.stdout == "[{1: 3}, {}] False\n"
