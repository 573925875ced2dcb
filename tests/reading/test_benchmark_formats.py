"""TSPLIB, SteinLib and SNDlib, on small files and on the published ones."""

import itertools
import math
import re

import numpy as np
import pytest

import netbrace
from netbrace import Problem
from solvers.graph.geometry import Geometry
from tests.reading.files import links, places, read, refusal, shared, warned
from tests.reading.samples import SNDLIB, SNDLIB_XML, STEINLIB, TSPLIB, TSPLIB_MATRIX


def distances(topology):
    """Return the distance of every pair, in the order of itertools.combinations."""
    tails, heads = np.triu_indices(len(topology.sites), 1)
    return Geometry.of(topology.coordinates, topology.metric).distances(tails, heads).tolist()


@pytest.mark.parametrize(
    ("rule", "expected"),
    [("EUC_2D", 5), ("CEIL_2D", 6), ("MAN_2D", 7), ("MAX_2D", 4), ("ATT", 2), ("EUC_3D", 13), ("MAN_3D", 19)],
)
def test_tsplib_distance_rules(rule, expected):
    content = TSPLIB.replace("EUC_2D", rule)
    if "3D" in rule:
        content = content.replace("0 0\n", "0 0 0\n").replace("4.4", "4.4 12").replace("-1 1", "-1 1 1")
    topology = read(content)
    assert topology.all_pairs and topology.sites == (1, 2, 3) and not len(topology.source)
    assert distances(topology)[0] == expected


@pytest.mark.parametrize(
    ("layout", "weights"),
    [
        ("FULL_MATRIX", "0 1 2 3 1 0 4 5 2 4 0 6 3 5 6 0"),
        ("UPPER_ROW", "1 2 3 4\n5 6"),
        ("LOWER_COL", "1 2 3 4 5 6"),
        ("LOWER_ROW", "1 2 4 3 5 6"),
        ("UPPER_COL", "1 2 4 3 5 6"),
        ("UPPER_DIAG_ROW", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_COL", "0 1 2 3 0 4 5 0 6 0"),
        ("LOWER_DIAG_ROW", "0 1 0 2 4 0 3 5 6 0"),
        ("UPPER_DIAG_COL", "0 1 0 2 4 0 3 5 6 0"),
    ],
)
def test_tsplib_matrix_layouts(layout, weights):
    head = f"DIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\nEDGE_WEIGHT_SECTION\n"
    pairs = itertools.combinations([1, 2, 3, 4], 2)
    assert links(read(head + weights)) == [(u, v, cost) for cost, (u, v) in enumerate(pairs, 1)]


def test_atsp_keeps_free_arcs_and_drops_the_diagonal():
    topology = read(TSPLIB_MATRIX)
    assert topology.directed and links(topology) == [(1, 2, 0), (2, 1, 5)] and not topology.warnings


def test_steinlib():
    topology = read(STEINLIB)
    assert links(topology) == [(1, 2, 4), (2, 3, 0.5)] and places(topology)[2] == (1, 5)
    assert topology.problem == Problem(k=1, terminals=[1, 3])
    assert links(read(STEINLIB.partition("\n")[2])) == links(topology)


def test_steinlib_arcs_and_root():
    content = re.sub("(?im)^e ", "A ", STEINLIB).replace("Edges", "Arcs").replace("T 1", "Root 1\nT 1")
    topology = read(content)
    assert topology.directed and topology.problem == Problem(k=1, root=1, terminals=[3])


def test_sndlib():
    assert links(read(SNDLIB)) == [("West", "East", 500)]
    assert read(SNDLIB, cost="module_cost").cost.tolist() == [7]
    assert links(read(SNDLIB_XML)) == [("West", "East", 50)]
    assert read(SNDLIB_XML, cost="setupCost").cost.tolist() == [12.5]


@pytest.mark.parametrize(
    ("content", "old", "new", "message"),
    [
        (TSPLIB, "DIMENSION: 3", "DIMENSION: 1000000000", "line 3: 1,000,000,000 sites are over the limit"),
        (TSPLIB, "DIMENSION: 3", "DIMENSION: 4", "DIMENSION is 4, but the section has 3 rows"),
        (TSPLIB, "4.4", "4,4", "line 7: '4,4' is not a number"),
        (TSPLIB, "EUC_2D", "XRAY1", "line 4: 'XRAY1' is none of"),
        (TSPLIB_MATRIX, "DIMENSION: 2", "DIMENSION: 1000000", "links are over the limit"),
        (TSPLIB_MATRIX, "5 9999", "5", "has 4 weights, not 3"),
        (TSPLIB_MATRIX, "5 9999", "-5 9999", "line 7: the link from 2 to 1 has a negative cost"),
        (STEINLIB, "Nodes 3", "Nodes 1000000000", "line 3: 1,000,000,000 sites are over the limit"),
        (STEINLIB, "Edges 2", "Edges 3", "line 4: 3 links are announced, but 2 are listed"),
        (STEINLIB, "T 3", "T 4", "line 12: there is no node 4"),
        (STEINLIB, "END\nEOF", "", "ends inside a section"),
        (SNDLIB, "L1 ( West East", "L1 ( West Esat", "line 7, link 1: unknown site 'Esat'; did you mean"),
        (SNDLIB, "UNLIMITED\n)", "", "ends inside the section DEMANDS"),
    ],
    ids=lambda value: value[:20],
)
def test_faults_are_named(content, old, new, message):
    assert message in refusal(content.replace(old, new))


@pytest.mark.parametrize("path", shared("data/tsplib/*sp"))
def test_published_tsplib_files_are_read_whole(path):
    topology = netbrace.read(path)
    size = int(re.search(r"DIMENSION *: *(\d+)", path.read_text())[1])
    pairs = size * (size - 1) // (1 if path.suffix == ".atsp" else 2)
    assert len(topology.sites) == size and not topology.warnings
    assert len(topology.cost) == (0 if topology.all_pairs else pairs)


@pytest.mark.parametrize("path", [*shared("data/tsplib/gr96.tsp"), *shared("data/tsplib/ulysses22.tsp")])
def test_geo_distances_follow_the_published_formula(path):
    def radians(text):
        return 3.141592 * (int(float(text)) + 5 * (float(text) - int(float(text))) / 3) / 180

    def published(one, other):
        q1, q2, q3 = math.cos(one[1] - other[1]), math.cos(one[0] - other[0]), math.cos(one[0] + other[0])
        return int(6378.388 * math.acos(0.5 * ((1 + q1) * q2 - (1 - q1) * q3)) + 1)

    rows = re.findall(r"(?m)^ *\d+ +(\S+) +(\S+)", path.read_text())
    points = [tuple(map(radians, row)) for row in rows]
    assert distances(netbrace.read(path)) == [published(*pair) for pair in itertools.combinations(points, 2)]


@pytest.mark.parametrize("path", [*shared("data/steinlib/*.stp"), *shared("data/steinlib/*.gr")])
def test_published_steiner_files_are_read_whole(path):
    text, topology = path.read_text(), netbrace.read(path)
    rows = [line.split() for line in text.splitlines()]
    assert links(topology) == [(int(r[1]), int(r[2]), float(r[3])) for r in rows if r[:1] == ["E"]]
    assert topology.problem.terminals == tuple(int(row[1]) for row in rows if row[:1] == ["T"])


@pytest.mark.parametrize("path", shared("data/sndlib/*.xml"))
def test_both_forms_of_an_sndlib_network_agree(path):
    marked, native = netbrace.read(path), netbrace.read(path.with_suffix(".txt"))
    assert len(netbrace.read(path, mirrored="keep").cost) == path.read_text("latin-1").count("<link ")
    assert links(marked) == links(native) and marked.metric is native.metric


@pytest.mark.parametrize("path", shared("data/zoo/*.gml"))
def test_both_forms_of_a_zoo_network_agree(path):
    gml, graphml, text = netbrace.read(path), netbrace.read(path.with_suffix(".graphml")), path.read_text()
    loops = sum(u == v for u, v in re.findall(r"source (\d+)\s+target (\d+)", text))
    assert (len(gml.sites), len(gml.cost)) == (text.count("node ["), text.count("edge [") - loops)
    assert sorted(links(gml)) == sorted(links(graphml))
    if "Latitude" in text:
        unplaced = text.count("node [") - text.count("Latitude")
        assert (f"reach {unplaced} site" in warned(netbrace.read(path, upgrade=True))) == bool(unplaced)
    else:
        assert "no site has coordinates" in refusal(text, upgrade=True)
