"""Node-link JSON, GraphML, GML and GeoJSON."""

import math

import pytest

from netbrace import Problem
from solvers.graph.metric import Metric
from tests.reading.files import links, places, read, refusal, warned
from tests.reading.samples import ALL, GEOJSON, GML, GRAPHML, NODE_LINK, POINTS, collection, feature

DEGREE_KM = 6371 * math.pi / 180


@pytest.mark.parametrize("content", ALL.values(), ids=ALL)
def test_every_format_survives_a_windows_editor(content):
    saved = ("\n" + content).replace("\n", " \r\n").encode("utf-16")
    assert links(read(saved)) == links(read(content))
    assert read(saved).sites == read(content).sites


@pytest.mark.parametrize("key", ["edges", "links"])
def test_node_link(key):
    topology = read(NODE_LINK.replace("edges", key))
    assert links(topology) == [("a", 3, 7.5), (3, "a", 2)]
    assert topology.existing.tolist() == [False, True]
    assert topology.problem == Problem(k=1, terminals=["a", 3])
    assert topology.max_degree[0] == 2 and places(topology)[3] == (3, 4)


@pytest.mark.parametrize(
    ("fields", "cost"),
    [
        ('"weight": 2, "cost": 1', 1),
        ('"length": 3, "weight": 2', 2),
        ('"dist": 3', 3),
        ('"price": 9', 9),
        ('"price": 9, "weight": 2', 2),
        ('"setup_cost": 9, "weight": 2', 2),
        ('"speed": 9', 5),
    ],
)
def test_the_order_of_cost_attributes(fields, cost):
    nodes = '"nodes": [{"id": 0, "x": 0, "y": 0}, {"id": 1, "x": 3, "y": 4}]'
    assert read(f'{{{nodes}, "edges": [{{"source": 0, "target": 1, {fields}}}]}}').cost.tolist() == [cost]


@pytest.mark.parametrize(
    ("content", "old", "new", "message"),
    [
        (
            NODE_LINK,
            '"target": "a"',
            '"target": "aa"',
            "line 5, edge 2: unknown site 'aa'; did you mean 'a'?",
        ),
        (NODE_LINK, '"cost": 7.5', '"cost": NaN', "line 4, edge 1: the link from 'a' to 3 has no 'cost'"),
        (NODE_LINK, '"cost": 7.5', '"cost": true', "True in 'cost' is not a number"),
        (NODE_LINK, '"cost": 7.5', '"cost": 1, "cost": 2', "the key 'cost' twice"),
        (NODE_LINK, '"id": 3', '"id": "a"', "line 3, node 2: site 'a' is listed twice"),
        (NODE_LINK, '"k": 1', '"kk": 1', "unknown key 'kk'"),
        (NODE_LINK, "7.5}", "7.5,}", "line 4: not valid JSON"),
        (NODE_LINK, "7.5", "[" * 5000 + "]" * 5000, "levels of nesting are over the limit"),
        (GRAPHML, "<graphml ", '<!DOCTYPE g [<!ENTITY e "x">]>\n<graphml ', "line 2: XML entities are never"),
        (GRAPHML, "Quay", "<a>" * 200 + "</a>" * 200, "levels of nesting are over the limit"),
        (GRAPHML, "</graphml>", "", "not valid XML"),
        (GRAPHML, ">2.5<", ">dear<", "line 12, edge 2: 'dear' in 'Kosten' is not a number"),
        (GRAPHML, 'target="none" />', 'target="standard"/>', "line 11: this edge has no direction"),
        (GML, "target 2", "target 5", "line 9, edge 3: unknown site 5"),
        (GML, "1.0E1 ]", "1.0E1", "the file ends inside the [ of line 3"),
        (GML, "weight 3", "a [ " * 200, "levels of nesting are over the limit"),
        (GEOJSON, "0.0001", "0.01", "line 4, feature 3: the line ends 1.11 km from the nearest site, 'a'"),
        (GEOJSON, "[1, 0, 35]", '["east", 0]', "line 3, feature 2: expected a geometry"),
    ],
    ids=lambda value: value[:20],
)
def test_faults_are_named(content, old, new, message):
    assert message in refusal(content.replace(old, new))


def test_a_yed_drawing():
    topology = read(GRAPHML)
    assert links(topology) == [("Mühle", "Quay", 4), ("Mühle", "Quay", 2.5)]
    assert not topology.directed
    assert places(topology) == {"Mühle": (1, -11), "Quay": (31, -51)}
    assert topology.find("n1::n0") == 1


def test_yed_arrowheads_give_the_direction():
    topology = read(GRAPHML.replace('source="none"', 'source="standard"'))
    assert topology.directed and links(topology)[0] == ("Quay", "Mühle", 4)


def test_a_drawing_prices_by_its_pixels_only_on_request():
    content = GRAPHML.replace("Kosten", "Colour")
    assert read(content).cost.tolist() == [1, 1]
    assert read(content, cost="distance").cost.tolist() == [50, 50]


def test_xml_in_its_declared_encoding():
    assert (
        read(GRAPHML.replace("UTF-8", "ISO-8859-2").replace("Quay", "Łeba").encode("latin2")).sites[1]
        == "Łeba"
    )


def test_gml_with_repeated_labels_and_parallel_links():
    topology = read(GML)
    assert links(topology) == [("Köln", "PoP (1)", 2.5), ("Köln", "PoP (1)", 3), ("PoP (1)", "PoP (2)", 10)]
    assert places(topology)["Köln"] == (6.9, 50.9)
    assert read(GML, columns={"site": "id"}).sites == (0, 1, 2)


def test_geojson_lines_end_at_the_nearest_point():
    topology = read(GEOJSON)
    assert links(topology) == [("a", "b", 8)]
    assert topology.metric is Metric.GREAT_CIRCLE and topology.max_degree[0] == 2


def test_geojson_properties_name_the_ends():
    line = feature("LineString", [[5, 5], [6, 6]], von="b", nach="a")
    assert links(read(collection(*POINTS, line))) == [("b", "a", pytest.approx(DEGREE_KM))]
    assert places(read(collection(line))) == {"b": (5, 5), "a": (6, 6)}


def test_a_bent_line_costs_its_route():
    line = feature("MultiLineString", [[[0, 0], [2, 0]], [[2, 0], [1, 0]]])
    assert read(collection(*POINTS, line)).cost[0] == pytest.approx(3 * DEGREE_KM)


def test_geojson_points_alone_or_as_the_sites_file():
    area = feature("Polygon", [[[0, 0], [1, 1], [1, 0], [0, 0]]])
    topology = read(collection(*POINTS, area))
    assert topology.all_pairs and "ignored 1 feature" in warned(topology)
    assert read("from,to\na,b\n", sites=collection(*POINTS)).cost[0] == pytest.approx(DEGREE_KM)


def test_a_projected_layer_is_planar():
    system = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::25832"}}
    assert read(collection(*POINTS, crs=system)).metric is Metric.EUCLIDEAN
