"""Files as Gephi, igraph, Pajek, STRING and others export them, and the account of each reading."""

import json
import re
import shlex
import struct

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import horwlib as hw
from horwbook.cli import main
from horwdata.formats import scholp, sizes
from horwdata.formats.reading import read_described
from tests.horwdata.test_other_formats import few, written
from tests.oracles import complex_of, faces

pytestmark = pytest.mark.filterwarnings("ignore::horwlib.FormatNotice")
PATH = "12 23 4"
GEXF = """<{0}gexf {1}><{0}graph mode="dynamic"><{0}attributes class="node">
<{0}attribute id="0" type="liststring"/></{0}attributes><{0}nodes>
<{0}node id="1"><viz:size value="1,5"/></{0}node><{0}node id="2"/>
<{0}node id="4"><{0}nodes><{0}node id="3"/></{0}nodes></{0}node></{0}nodes><{0}edges>
<{0}edge source="1" target="2" weight="NaN" start="2020-01"/>
<{0}edge source="3" target="2" type="directed"/></{0}edges></{0}graph></{0}gexf>"""
GRAPHML = """<graphml><key id="a" for="node" attr.type="vector_float"/><graph>
<node id="1"><data key="undeclared"><graph><node id="a drawing"/></graph></data></node>
<node id="4"><graph><node id="2"/><node id="3"/><edge source="2" target="3"/></graph></node>
<edge source="1" target="2" directed="true"/>{}</graph></graphml>"""
GML = """Creator "igraph" Version 1 graph [ {}
node [ id 1 a Inf b -Inf c NaN d 1e-05 e 1,5 ] node [ id 2 graphics [ id 9 ] ]
# a remark with a [
node [ id 3 note "a ] and \\"quotes\\" in it" folder "C:\\" Modularity Class 0 ]
node [ id 4 _my.key "two
lines" ] edge [ source 1 target 2 ] edge [ id 7 source 3 target 2 label "source" ] ]"""
VERTICES = "".join(f"{k} 0 0\n" for k in range(6))
POLYGONS = [[0, 1, 2], [1, 2, 3, 4], [0, 1, 4, 5, 3]]
FANS = "012 123 134 014 045 035"


def ply(encoding, order):
    header = (
        f"ply\r\nformat {encoding} 1.0\r\ncomment a face\r\n"
        "element vertex 6\r\nproperty float x\r\n"
        "element face 3\r\nproperty uchar red\r\nproperty list uchar int vertex_index\r\n"
        "property list ushort float texcoord\r\nend_header\r\n"
    )
    records = [("f", [0.5])] * 6
    records += [(f"BB{len(face)}iH2f", [9, len(face), *face, 2, 0.5, 1.5]) for face in POLYGONS]
    if order:
        return header.encode() + b"".join(struct.pack(order + f, *values) for f, values in records)
    return header + "\n".join(str(value) for _, values in records for value in values)


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (GEXF.format("", 'xmlns="http://www.gexf.net/1.3" version="1.3"'), PATH),
        (GEXF.format("g:", 'xmlns:g="http://example.org/9"'), PATH),
        (GRAPHML.format(""), PATH),
        (
            GRAPHML.format('<hyperedge><endpoint node="1"/><endpoint node="4"/></hyperedge>'),
            "12 23 14",
        ),
        (GML.format(""), PATH),
        (GML.format("directed 1 multigraph 0"), PATH),
        ("*Partition a\n*Vertices 2\n1\n1\n*Network b\n*Vertices 4\n*Arcs\n1 2 c Red\n3 2", PATH),
        ("*Vertices 4\n*Edges\n1 2\n2 3\n*Vector v\n*Vertices 4\n.1\n.2\n.3\n.4\n", PATH),
        ("*Network a\n*Vertices 4\n*Edges\n1 2\n2 3\n*Network b\n*Vertices 9\n*Edges\n8 9", PATH),
        ('*Vertices 4\n*Arcs :1 "a"\n*Arcs :2 "b"\n*Arcs\n1: 1 2\n2: 2 3 -1\n', PATH),
        ("*Vertices 3\n*Matrix :1\n0 1 0 0\n0 0 0 0 0\n*Matrix :2\n0 0 0\n0 0 1\n0 0 0", "12 23"),
        ("*Vertices 5 2\n*Matrix\n1 1 0\n0 2 1\n", "13 14 24 25"),
        ("*Vertices 4 1\n*Edgeslist\n1 3 -4\n", "13 14 2"),
        ('*vertices 3\n0 "0"\n1 "1"\n2 "2"\n*edges\n0 1\n', "01 2"),
        (f"OFF\n6 3 0\n{VERTICES}3 0 1 2\n4 1 2 3 4 0.5 0.5 0.5\n5 0 1 4 5 3\n", FANS),
        (f"OFF6 3 9\n{VERTICES}3\n0 1 2\n4 1 2\n3\n4 255\n5 0 1\n# so\n4 5 3\n0 1\n", FANS),
        ("v 0 0 0\n" * 6 + "f 1 2 3 4\nf 3 4 5 6 1\n", "123 134 345 356 136"),
        (
            "ply\nformat ascii 1.0\nelement vertex 7\nproperty int x\nelement tristrips 1\n"
            "property list int int vertex_indices\nend_header\n0 0 0 0 0 0 0\n8 0 1 2 3 -1 4 5 6\n",
            "012 123 456",
        ),
        (ply("ascii", None), FANS),
        (ply("binary_little_endian", "<"), FANS),
        (ply("binary_big_endian", ">"), FANS),
        ("% bip unweighted\n% 4 3 2\n1 1\t1\n2\t1 1\n3 1\t1\n4 2 \t 1\n", "123 4"),
        ("v 0 0 0\n" * 4 + "fo 1 2 3\nf 2 3 4\n", "123 234"),
        ("v 0 0 0\n" * 3 + "fo 1 2 3\n", "123"),
        ("% sym\n1 2\t1\t99\n2 3\t1\t99\n", "12 23"),
        ("# Nodes: 3 Edges: 2\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n", "12 23"),
        ("# my test data\n1 2 3\n2 3 4\n", "123 234"),
    ],
    ids=lambda value: ascii(value)[:24],
)
def test_what_the_tools_write(read, content, expected):
    assert read(content) == faces(complex_of(expected))


def test_stray_spaces_do_not_choose_the_delimiter_of_an_adjacency_list(read):
    assert read("1:2 \n \n2:3 \n3 \n4 \n", "a.adjlist") == faces(complex_of(PATH))


@pytest.mark.parametrize("write", [nx.write_graphml, nx.write_gexf, nx.write_gml, nx.write_pajek])
def test_ids_that_spell_one_number_stay_apart(read, write):
    graph = nx.path_graph(["1", "1.0", "2", "2.0"])
    assert read(written(write)(graph)) == faces(hw.SimplicialComplex(graph.edges))


@pytest.mark.parametrize("after", ["b", " b", "] b", "b\\"])
def test_a_gml_label_may_end_in_a_backslash(read, after):
    nodes = f'node [ id 1 label "a\\" ] node [ id 2 label "{after}" ]'
    assert set(read(f"graph [ {nodes} edge [ source 1 target 2 ] ]")[0]) == {"a\\", after}


def test_gephi_writes_names_as_ids_without_quotes(read):
    nodes = "node\n[\n  id old mill\n]\nnode\n[\n  id old town hall \n]\n"
    edge = "edge\n[\n  source old mill\n  target old town hall\n]\n"
    text = f'graph\n[\n  Creator "Gephi"\n{nodes}{edge}]'
    assert read(text)[1] == (("old mill", "old town hall"),)


@pytest.mark.parametrize("delimiter", [" ", "\t", ",", ";", ":", "|", ", "])
@pytest.mark.parametrize("write", [nx.write_edgelist, nx.write_adjlist])
@few
@given(st.integers(0, 999), st.booleans())
def test_what_networkx_writes(read, write, delimiter, seed, directed):
    graph = nx.gnp_random_graph(6, 0.5, seed, directed)
    nx.add_path(graph, range(6))
    graph.add_edge(0, 5, weight=0.5, note="a, b; {c} # d")
    graph = nx.relabel_nodes(graph, ("v{}" if delimiter == " " else "old mill {}").format)
    content = written(lambda graph, file: write(graph, file, delimiter=delimiter))(graph)
    assert read(content) == faces(hw.SimplicialComplex(graph.edges))


@pytest.mark.parametrize(
    ("content", "name", "message"),
    [
        ("a\tpp\tb\nb\tpp\tc\n", "a.sif", "Cytoscape's SIF, which is not read. Export"),
        ("a pp b c\nb pp c\nc pd d\nd pp a\nz\n", "a.txt", "Cytoscape's SIF, which is not read"),
        ("\nMeshVersionFormatted\n1\nDimension\n3\n", "a.txt", "a MEDIT mesh, .* Convert"),
        ("old mill west pier {}\n", "a", "If a name holds the delimiter"),
        ("#\n# GMT today\nold mill west pier\nwest pier\n", "a", "seem to hold the delimiter"),
        ('<gexf><graph><edges><edge source="a"/></edges></graph></gexf>', "a", "has no target"),
        ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "a", "no node has"),
        ("graph [ node [ id 1 ] node [ id 1 ] ]", "a", "two nodes have the id"),
        ("graph [ node [ id 1 ]", "a", "is not closed"),
        ("*Vertices 5 2\n*Matrix\n1 1 0\n0 2\n", "a", "needs 2 by 3 numbers, and has 5"),
        (f"OFF\n6 1 0\n{VERTICES}3 0 1 2\n3 1 2 3\n", "a", "must end with 1 faces"),
        (f"OFF\n6 1 0\n{VERTICES}3 0 1 6\n", "a", "not among its 6"),
        (ply("binary_big_endian", ">")[:-3], "a", "cut short"),
        (ply("ascii", None).replace("vertex 6", "vertex 999999999999"), "a", "cut short"),
    ],
    ids=lambda value: ascii(value)[:20],
)
def test_refusals_name_their_cause(read, content, name, message):
    with pytest.raises(hw.FormatError, match=message):
        read(content, name)


def wide(header, template):
    pairs = [("Ab", "Cd"), ("Cd", "Ef"), ("Ab", "Ef"), ("Ef", "Gh"), ("Cd", "Gh")]
    return header + "".join(template.format(*pair, k=k) + "\n" for k, pair in enumerate(pairs))


WIDE = [
    (
        wide("#node1\tnode2\tid of 1\tid of 2\tscore\n", "{0}\t{1}\t9.{0}\t9.{1}\t0.{k}"),
        "node1,node2",
    ),
    (wide("", "{0}\t{1}\t9.{0}\t9.{1}\t0.9{k}"), "1,2"),
    (wide("", "{0},{1},x{0},x{1}"), "1,2"),
    (wide("source,target,source_id,target_id\n", "{0},{1},x{0},x{1}"), "source,target"),
    (wide("protein1 protein2 combined_score\n", "{0} {1} 90{k}"), "1,2"),
    (wide("# node1, node2, calls\n", "{0},{1},{k}"), "node1,node2"),
    (wide('"# node1","node2","calls"\n', '"{0}","{1}","{k}"'), "node1,node2"),
    (
        wide("Id,Why,A end,B end\n", '{k},"He said ""no"";\nit\'s <b>#1</b>, #N/A",{0},{1}'),
        "A end,B end",
    ),
    (wide("Row\tText\tOne\tOther\n", '{k}\t"odd" quotes; # {k}, of the day\t{0}\t{1}'), "3,4"),
]


@pytest.mark.parametrize(("text", "columns"), WIDE, ids=range(len(WIDE)))
def test_one_option_reads_a_wide_export_and_no_advice_misleads(text, columns, tmp_path, capsys):
    path = tmp_path / "export.txt"
    path.write_text(text)
    X = hw.read_complex(path, columns=columns)
    assert (X.vertices, len(X.edges)) == (("Ab", "Cd", "Ef", "Gh"), 5)

    assert main(["analyze", str(path)]) == 2
    refusal = capsys.readouterr().err
    assert "--format simplices" not in refusal
    commands = re.findall("run `horw (.*?)`", refusal)
    assert commands or "--columns" in refusal
    for command in commands:
        assert main([*shlex.split(command), "--json"]) == 0
        report = json.loads(capsys.readouterr().out)
        assert [report[key] for key in ("vertices", "edges", "triangles")] == [4, 5, 0]


def test_a_report_says_how_the_file_was_read(tmp_path, capsys):
    path = tmp_path / "a.csv"
    path.write_text("Note;Source;Target\nsteep;old mill;hall\nlit;hall;\x1b[2J\n")
    assert main(["analyze", str(path), "--columns", "source,3", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["reading"] == {
        "format": "simplices",
        "why": "it is a table, and no other format fits",
        "delimiter": "semicolon",
        "header": ["Note", "Source", "Target"],
        "columns_used": ["Source", "Target"],
        "columns_ignored": ["Note"],
        "first_simplices": [["old mill", "hall"], ["hall", "\x1b[2J"]],
    }
    assert main(["analyze", str(path), "--columns", "2,3"]) == 0
    text = capsys.readouterr().out
    assert "Columns ignored     Note\nFirst simplices     {'old mill', hall}" in text
    assert "\x1b" not in text


@pytest.mark.parametrize(
    ("name", "text", "fact"),
    [
        ("a.txt", "*Vertices 2\n*Edges\n1 2", "pajek, because it begins as such a file does"),
        ("a.adjlist", "a:b\nb", "adjlist, because its name ends in .adjlist"),
        ("a.txt", "0 1 0\n1 0 1\n0 1 0", "matrix, because its numbers make a symmetric square"),
        ("a.txt", "a b {}", "edges, because each line ends with attributes in braces"),
    ],
)
def test_the_reason_for_a_format(name, text, fact, tmp_path):
    (tmp_path / name).write_text(text)
    assert read_described(tmp_path / name)[1].facts()["Format"].startswith(fact)


def test_a_refusal_for_size_reads_only_the_sizes_and_names_one_that_works(tmp_path, monkeypatch):
    monkeypatch.setattr(sizes, "MAX_TRIANGLES", 30)
    groups = [3, 3, 5, 5, 6, 400]  # 1 + 1 + 10 + 10 triangles fit, and 20 more do not
    (tmp_path / "a-nverts.txt").write_text("\n".join(map(str, groups)))
    (tmp_path / "a-simplices.txt").write_text("\n".join(map(str, range(sum(groups)))))
    opened, read_bytes = [], scholp.read_bytes
    monkeypatch.setattr(scholp, "read_bytes", lambda p: opened.append(p.name) or read_bytes(p))
    with pytest.raises(hw.FormatError, match="--max-size 5`, which keeps 4 of the 6 groups"):
        hw.read_complex(tmp_path)
    assert opened == ["a-nverts.txt"]
    assert len(hw.read_complex(tmp_path, max_size=5).triangles) == 22
