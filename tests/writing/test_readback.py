"""Reading designs back: our own, and those that others save."""

import json
import math

import attrs
import networkx as nx
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from netbrace import InputError, Problem
from netbrace.design import Link
from netbrace.reading.designs import read_design, stored_problem
from tests.report import designs

DATA = ["d.json", "d.csv", "d.xlsx", "d.graphml", "d.geojson", "d.gpkg"]


def round_trip(design, path):
    design.write(path)
    return read_design(path, design.topology)


def read(folder, content, design=None):
    (path := folder / "theirs").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_design(path, (design or designs.square()).topology)


def ends(links):
    return [(link.source, link.target) for link in links]


def parallel_arcs():
    graph = nx.MultiDiGraph()
    graph.add_nodes_from([(0, {"Latitude": 1, "Longitude": 179}), (1, {"Latitude": 2, "Longitude": -179}), 2])
    graph.add_weighted_edges_from([(0, 1, 1e-9), (0, 1, 1234.567), (1, 0, 1e15), (1, 2, 0)], "cost")
    design = designs.design_of(graph)
    return attrs.evolve(design, edges=(*design.edges, Link(None, 1, 0, 0.1 + 0.2)))


def misleading_labels():
    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, {i: {"label": str((i + 1) % 3), "x": i, "y": 500} for i in graph})
    return designs.design_of(graph)


def awkward_names():
    return designs.ring_of(designs.AWKWARD_NAMES)


@pytest.mark.parametrize("name", DATA)
@pytest.mark.parametrize("build", [designs.square, parallel_arcs, misleading_labels, awkward_names])
def test_our_files_give_back_the_links(tmp_path, build, name):
    design = build()
    assert round_trip(design, tmp_path / name) == design.edges


@settings(max_examples=25, derandomize=True, deadline=None, database=None)
@given(
    st.lists(
        st.text("a1 =-'\";,#\\<&\n\x00\u200b\xa0()2", max_size=5) | st.integers(-2, 2),
        min_size=3,
        max_size=8,
        unique=True,
    )
)
def test_any_names_come_back(tmp_path_factory, names):
    design, folder = designs.ring_of(names), tmp_path_factory.mktemp("names")
    for name in DATA:
        assert round_trip(design, folder / name) == design.edges


@pytest.mark.parametrize(
    "content",
    [
        "source,target\na,b\nd,c\n",
        "a b\nd c\n",
        "Plan\r\n\r\nVon;Nach\r\n a ;b\r\nd;c\r\n".encode("utf-16"),
        '{"nodes": ["a", "b", "c", "d"], '
        '"links": [{"source": "a", "target": "b"}, {"source": "d", "target": "c"}]}',
        '[{"from": "a", "to": "b"}, {"from": "d", "to": "c"}]',
        "\n".join(nx.generate_graphml(nx.Graph(["ab", "dc"]))),
        "\n".join(nx.generate_gml(nx.Graph(["ab", "dc"]))),
    ],
)
def test_a_bare_list_of_links(tmp_path, content):
    links = read(tmp_path, content)
    assert ends(links) == [("a", "b"), ("d", "c")]
    assert all(link.index is None and math.isnan(link.cost) and not link.existing for link in links)


def test_costs_as_a_spreadsheet_saves_them(tmp_path):
    assert read(tmp_path, "From;To;Cost (EUR);Existing\nb;c;2,50;no\na;b;0;yes\n") == (
        Link(None, "b", "c", 2.5),
        Link(None, "a", "b", 0, existing=True),
    )


def test_text_finds_numbered_sites(tmp_path):
    assert ends(read(tmp_path, "source,target\n2,0\n", designs.design_of(nx.cycle_graph(3)))) == [(2, 0)]


def test_a_drawing_names_its_sites_in_labels(tmp_path):
    drawing = nx.Graph([("n0", "n1")])
    nx.set_node_attributes(drawing, {"n0": "d", "n1": "a"}, "label")
    assert ends(read(tmp_path, "\n".join(nx.generate_graphml(drawing)))) == [("d", "a")]


def test_bare_lines_find_their_sites_by_place(tmp_path):
    line = {
        "type": "Feature",
        "geometry": {"type": "LineString", "coordinates": [[40, 30], [20, 9], [0.001, 0]]},
    }
    assert ends(read(tmp_path, json.dumps({"type": "FeatureCollection", "features": [line]}))) == [("c", "a")]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("source,target\na,b\nb,cc\n", r"theirs, line 3: unknown site 'cc'.*did you mean 'c'"),
        ("source,target,cost\na,b,1\nb,,1\n", "line 3: a link needs a source and a target"),
        ("source,target,index\na,b,-1\n", "line 2: the index must be a link's position"),
        ("source,target,cost\na,b,dear\n", "line 2: 'dear' in 'cost' is not a number"),
        ('{"format": 2, "rows": []}', "has format 2, but this netbrace reads up to format 1"),
        ('{"features": [{"properties": {"source": {}, "target": "a"}}]}', "link 1: unknown site {}"),
        ('{"edges": [', "not valid JSON"),
        ("", "there is nothing in it"),
    ],
)
def test_a_fault_is_named_with_its_place(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, content)


def test_only_a_json_result_stores_its_problem(tmp_path):
    problem = Problem(k=1, connectivity="edge", requirements=[((0, 0), (1, 1), 2)], max_degree=3)
    designs.design_of(nx.grid_2d_graph(2, 2), problem=problem).write(*(tmp_path / name for name in DATA[:4]))
    assert [stored_problem(tmp_path / name) for name in DATA[:4]] == [problem, None, None, None]
