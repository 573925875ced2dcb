"""Tables and graphs as other programs write them."""

import json
import math

import networkx as nx
import numpy as np
import pytest

import netbrace
from netbrace.reading import limits
from netbrace.reading.tables import delimited
from solvers.graph.metric import Metric
from tests.reading.files import links, read, refusal, warned

TRIANGLE = [("1", "2", 10), ("2", "3", 20), ("1", "3", 30), ("1", "4", 40), ("4", "2", 50)]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("name,bus0,bus1,x,r,b,length", "{n},{u},{v},0.1,0.2,0.3,{c}"),
        ("branch,TBUS,FBUS,rateA,cost", "{n},{v},{u},100,{c}"),
        ("l_id,v_id_1,v_id_2,cables,length_m", "{n},{u},{v},3,{c}"),
        (",name,from_bus,to_bus,length_km,x_ohm_per_km", "{n},Line {n},{u},{v},{c},0.1"),
        ("Node 1,Node 2,r,x,b,length", "{u},{v},0.1,0.2,0.3,{c}"),
        ("Line Name,kV,From Substation,To Substation,Length (km)", "L{n},150,{u},{v},{c}"),
        ("Nr,Von Schacht,Nach Schacht,Kosten", "{n},{u},{v},{c}"),
        ("id,spans/0/id,spans/0/start/id,spans/0/end/id,spans/0/fibreLength", "net,s{n},{u},{v},{c}"),
        ("type,properties.from,properties.to,properties.weight", "Feature,{u},{v},{c}"),
        ("Source,Tower A,Tower B,cost", "survey,{u},{v},{c}"),
        ("row,p1,p2,cost", "{n},{u},{v},{c}"),
        ("u,v,cap1,cap2,cost", "{u},{v},5,5,{c}"),
        ("strecke,dings,bums,cost", "{n},{u},{v},{c}"),
    ],
)
def test_the_ends_are_found_among_other_columns(header, row):
    rows = [row.format(n=n, u=u, v=v, c=c) for n, (u, v, c) in enumerate(TRIANGLE, 1)]
    assert links(read("\n".join([header, *rows]))) == TRIANGLE


def test_twin_headings_do_not_turn_sites_into_links():
    assert read("name 1,name 2,x,y\nAsh,Esche,0,0\nElm,Ulme,3,4\n").all_pairs
    assert read("bus0,bus1\nAsh,Elm\nElm,Oak\n").sites == ("Ash", "Elm", "Oak")
    assert read("bus0,bus1\nbus2,bus3\n").sites == ("bus0", "bus1", "bus2", "bus3")


@pytest.mark.parametrize(
    ("content", "first"),
    [
        ("from,to,cost\n'Ash, East',Elm,4\nElm,Oak,5\n", ("Ash, East", "Elm", 4)),
        ("'from';'to';'cost'\n'O''Hare';'Elm';4\n'Elm';'Oak';5\n", ("O'Hare", "Elm", 4)),
        ("from,to,cost\n's-Hage,'t Zand,4\n't Zand,Elm,5\n", ("'s-Hage", "'t Zand", 4)),
        ("'New Ash' Elm 4\nElm Oak 5\n", ("New Ash", "Elm", 4)),
        ("Ash,Elm,{'weight': 4, 'kind': \"a,b\"}\nElm,Oak,{'weight': 5, 'kind': 1}\n", ("Ash", "Elm", 4)),
        ("Ash Elm {'weight': 4, 'n': 1}\nElm Oak {'weight': 5, 'n': 2}\n", ("Ash", "Elm", 4)),
        ("Ash\tElm\t{'Cost': np.float64(4.0), 'existing': np.False_}\n", ("Ash", "Elm", 4)),
        ("(0, 0) (0, 1) {'weight': 4}\n(0, 1) (1, 1) {'weight': 5}\n", ("(0, 0)", "(0, 1)", 4)),
        ("(0, 0),(0, 1),4\n(0, 1),(1, 1),5\n", ("(0, 0)", "(0, 1)", 4)),
        ("from,to,cost\n(a,b),4\nb),c,5\n", ("(a", "b)", 4)),
        (
            "hier,dort,length,volts\nAsh,Elm,4,1;2\nElm,Oak,5,1;2\n" + "Oak,Ash,6,3;4\n" * 20,
            ("Ash", "Elm", 4),
        ),
        ("Ash,Elm,4,a;b\nElm,Oak,5,a;c\n", ("Ash", "Elm", 4)),
        ("3 4\n1 2\n2 3\n1 3\n1 2\n", ("1", "2", 1)),
        ("3\t2\n0\t1\t4\t9\n1\t2\t5\t9\n", ("0", "1", 4)),
        ("1 2\n2 3\n3 4\n", ("1", "2", 1)),
    ],
)
def test_what_holds_a_cell_together(content, first):
    assert links(read(content))[0] == first


def test_a_cell_may_be_longer_than_the_csv_module_likes():
    assert len(read(f'from,to,cost,note\na,b,1,"{"long, " * 40_000}"\n').cost) == 1


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("Elm", "\u202aElm\u202c"),
        ("Elm", "\u2066E\u200dlm\u2069"),
        ("St John's", "St John\u2019s"),
        ("Ash-East", "Ash\u2013East"),
        ("P1", "\uff30\uff11"),
    ],
)
def test_one_site_in_two_spellings(one, other):
    assert read(f"from,to\na,{one}\n{other},b\n").sites == ("a", one, "b")
    assert len(read(f"from,to,cost\na,{one},1\n", f"name,x,y\na,0,0\n{other},1,1\n").sites) == 2
    document = {"nodes": ["a", one], "edges": [{"source": "a", "target": other}]}
    assert links(read(json.dumps(document))) == [("a", one, 1)]


def test_a_column_of_ids_that_was_written_as_floats():
    assert read("source,target,weight\n1,2.0,5\n2,3.0,5\n").sites == ("1", "2", "3")
    mixed = read("source,target,weight\n1,1.0,5\n1.0,2,5\n")
    assert len(mixed.sites) == 3 and "different sites" in mixed.doubts[0]


def test_ids_tell_sites_of_one_name_apart():
    content = "From ID,From,To ID,To,Cost\n1,Ash,2,Elm,5\n2,Elm,3,Ash,6\n"
    for header in ("From,To ID,To", "From name,To ID,To name"):
        sites = read(content.replace("From,To ID,To", header) + "2,Elm,1,Ash,7\n").sites
        assert sites == ("Ash (1)", "Elm", "Ash (3)")
    assert read("From ID,From name,To name,To ID\n1,Ash,Elm,2\n").sites == ("1", "2")
    unique = read(content.replace("3,Ash", "3,Oak"), "id,x,y\n3,6,0\n1,0,0\n2,3,0\n")
    assert unique.sites == ("Ash", "Elm", "Oak") and unique.coordinates[:, 0].tolist() == [0, 3, 6]
    assert "id of both" in read(content.replace("2,Elm,3,Ash", "2,Elms,3,Oak")).doubts[0]


def test_the_column_that_matches_the_links_names_the_sites():
    assert links(read("from,to\nAsh,Elm\n", "id,kiosk,x,y\nK1,Elm,3,4\nK2,Ash,0,0\n")) == [("Ash", "Elm", 5)]


def test_files_of_sites_are_joined(tmp_path):
    files = {"links": "from,to\na,b\n", "ports": "name,ports\na,1\n", "places": "name,x,y\na,0,0\nb,3,4\n"}
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    topology = netbrace.read(tmp_path / "links", sites=[tmp_path / "ports", tmp_path / "places"])
    assert topology.max_degree[0] == 1 and topology.cost.tolist() == [5] and len(topology.files) == 3


@pytest.mark.parametrize(
    ("nodes", "ends"),
    [
        ([{"id": 7, "name": "Ash"}, {"id": 9, "name": "Elm"}], ("Ash", "Elm")),
        ([{"id": "Ash"}, {"id": "Elm"}], (0, 1)),
        ([{"name": "Ash"}, {"name": "Elm"}], (0, 1)),
        ([{"id": "Ash"}, {"id": "Elm"}], ({"id": "Ash", "x": 1}, {"id": "Elm"})),
    ],
)
def test_how_links_in_json_refer_to_their_nodes(nodes, ends):
    document = {"nodes": nodes, "links": [dict(zip(("source", "target"), ends, strict=True))]}
    assert links(read(json.dumps(document))) == [("Ash", "Elm", 1)]


@pytest.mark.parametrize(
    "header", ["~\tinit_node\tterm_node\tcapacity\tlength\tb\t;", "~ Init node Term node ;"]
)
def test_a_road_network_in_the_tntp_layout(header):
    rows = "\t1\t2\t900\t7\t0.15\t;\n 2 1 900 7 0.15;\n"
    content = f"<NUMBER OF NODES> 2\n<NUMBER OF LINKS> 2\n<END OF METADATA>\n\n{header}\n{rows}"
    assert read(content).directed and links(read(content, directed=False)) == [("1", "2", 7)]
    assert "3 links are announced" in refusal(content.replace("LINKS> 2", "LINKS> 3"))


@pytest.mark.parametrize(
    ("header", "more", "options", "degrees"),
    [
        ("x,y", "", {}, False),
        ("x,y", "", {"crs": "EPSG:4326"}, True),
        ("x (deg),y (deg)", "", {}, True),
        ("x,y,SRID", ",4326", {}, True),
        ("x,y,v_nom", ",380", {}, True),
        ("x,y,v_nom", ",380", {"crs": "plane"}, False),
    ],
)
def test_x_and_y_are_planar_without_evidence_of_degrees(header, more, options, degrees):
    rows = "".join(f"s{n},10.123{n},60.45{n}{more}\n" for n in range(3))
    topology = read(f"name,{header}\n{rows}", **options)
    assert topology.metric.spherical is degrees
    assert ("--crs EPSG:4326" in warned(topology)) is (header == "x,y" and not options)


def test_a_graph_names_its_coordinate_system():
    graph = nx.Graph([(0, 1)], crs="epsg:4326")
    nx.set_node_attributes(graph, {0: {"x": 0, "y": 0}, 1: {"x": 1, "y": 0}})
    for topology in (netbrace.read(graph), read("\n".join(nx.generate_graphml(graph)))):
        assert topology.metric is Metric.GREAT_CIRCLE
        assert topology.cost[0] == pytest.approx(6371 * math.pi / 180)


def test_a_nested_graph_has_its_own_direction():
    inner = '<node id="a"/><node id="b"/><edge source="a" target="b"/>'
    group = f'<node id="g"><graph edgedefault="undirected">{inner}</graph></node>'
    content = f'<graphml><graph edgedefault="directed">{group}MORE</graph></graphml>'
    assert not read(content.replace("MORE", "")).directed
    assert "--undirected" in refusal(content.replace("MORE", '<edge source="b" target="a"/>'))


@pytest.mark.parametrize(
    "content",
    [
        "name,x,y\na,0,0\nb,1,1\nc,oops,2\n",
        "from,to,cost\na,b,1\nb,c,oops\n",
        '<graphml><graph><node id="a"/><node id="b"/><node id="c"/><oops',
        '{"nodes": [1, 2, {"id": 3, "x": "oops", "y": 0}]}',
        "TYPE: TSP\nDIMENSION: 3\n!oops\n",
        "SECTION Graph\nNodes 3\nSECTION oops\n",
        "NODES (\n a\n b\n c\n ( oops\n",
        "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] oops",
        '{"features": [' + '{"geometry": {"type": "Point"}}, ' * 3 + "oops",
        '{"geometry": {"type": "Point"}}\n' * 3 + "oops",
        "<kml>" + "<Placemark><Point></Point></Placemark>" * 3 + "<oops",
    ],
)
def test_too_many_sites_are_refused_before_the_rest_is_looked_at(content, monkeypatch):
    monkeypatch.setattr(limits, "SITES", 2)
    assert "over the limit of 2" in refusal(content)


@pytest.mark.parametrize("mark", ".,")
def test_decimals_of_a_long_table_are_rounded_as_float_rounds(mark, monkeypatch):
    monkeypatch.setattr(delimited, "LONG", 0)
    random = np.random.default_rng(0)
    cells = [f"{random.uniform(0, 1e5):.{places}f}" for places in random.integers(0, 10, 500)] + [".5", "5."]
    rows = "".join(f"a{n};b;{cell.replace('.', mark)}\n" for n, cell in enumerate(cells))
    assert read("from;to;cost\n" + rows).cost.tolist() == list(map(float, cells))
