"""Round trips through other programs' writers, and damaged input."""

import csv
import io
import json
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import netbrace
from netbrace.model.names import clean_name
from netbrace.reading.tables import delimited
from netbrace.reading.text import spans
from tests.reading.files import links, read, workbook
from tests.reading.samples import ALL, GEOJSON, NODE_LINK

SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=40)

LETTERS = "abAB01 .,;|'\"<&=-éж東"
NAMES = st.text(LETTERS, min_size=1, max_size=12).filter(lambda name: clean_name(name) == name)
COSTS = st.floats(0, 1e12) | st.integers(0, 10**6)
ROWS = st.lists(st.tuples(NAMES, NAMES, COSTS).filter(lambda row: row[0] != row[1]), min_size=1, max_size=6)


def as_table(rows, **dialect):
    csv.writer(stream := io.StringIO(), **dialect).writerows([("source", "target", "cost"), *rows])
    return stream.getvalue()


@SEEDED
@given(ROWS, st.sampled_from(",;\t|"), st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]), st.booleans())
def test_tables_come_back(rows, delimiter, encoding, quote_all):
    text = as_table(rows, delimiter=delimiter, quoting=csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL)
    assert links(read(text.encode(encoding), decimal=".")) == rows


@pytest.mark.parametrize(
    "write",
    [
        lambda graph: json.dumps(nx.node_link_data(graph, edges="edges")),
        lambda graph: "\n".join(nx.generate_graphml(graph)),
        lambda graph: "\n".join(nx.generate_gml(graph)),
    ],
    ids=["json", "graphml", "gml"],
)
@SEEDED
@given(rows=ROWS, directed=st.booleans())
def test_graph_files_come_back(write, rows, directed):
    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    graph.add_weighted_edges_from(rows, weight="cost")
    topology = read(write(graph))
    assert links(topology) == list(graph.edges(data="cost")) and topology.directed == directed


def outcome(content):
    try:
        topology = read(content)
    except netbrace.InputError as error:
        return str(error).partition("input")[2]
    return links(topology), topology.index.tolist(), topology.link_attributes(len(topology.cost) - 1)


@SEEDED
@given(
    rows=st.lists(st.tuples(*[st.text('abé .,"#', max_size=20)] * 2, COSTS | st.just("")), max_size=3),
    delimiter=st.sampled_from(",; "),
    quoting=st.sampled_from([csv.QUOTE_ALL, csv.QUOTE_MINIMAL]),
)
def test_cutting_a_long_table_as_arrays_changes_nothing(rows, delimiter, quoting):
    filler = [(f"a-rather-long-name-{n % 7}", f"s{n}", n / 4) for n in range(60)]
    text = "Title\n\n" + as_table([*filler, (), *rows], delimiter=delimiter, quoting=quoting)
    parsed = outcome(text)
    with mock.patch.object(delimited, "LONG", 0):
        assert outcome(text) == parsed


def test_a_long_table_is_cut_as_arrays_even_if_all_hashes_collide():
    rows = [(f"site-number-{n % 90}", f"ö, {n % 70}", n / 2) for n in range(5000)]
    with mock.patch.object(spans, "_MIX", np.uint64(0)):
        topology = read(as_table(rows))
    assert isinstance(topology.provenance.listing.links.column("cost"), spans.Spans)
    assert links(topology) == rows


def read_or_refuse(content):
    """Any other exception fails the test, and so does a topology that breaks its promises."""
    try:
        topology = read(content)
    except netbrace.InputError as error:
        assert "input" in str(error) and "\n" not in str(error)
        return
    assert np.isfinite(topology.cost).all() and (topology.cost >= 0).all()
    assert (topology.source != topology.target).all()
    assert len(set(topology.sites)) == len(topology.sites) == len(topology.coordinates)


SPLINTERS = [b"", b"\n", b'"', b"-", b",", b" ", b"[", b"]", b"\xff", b"\0", b"nan", b"1e999", b"9" * 30]
DAMAGE = st.tuples(
    st.randoms(use_true_random=True), st.lists(st.sampled_from(SPLINTERS), min_size=1, max_size=3)
)


@pytest.mark.parametrize("name", [*ALL, "workbook"])
@SEEDED
@given(damage=DAMAGE)
def test_damaged_files_only_give_our_own_error(name, damage):
    content = ALL[name].encode() if name in ALL else workbook(Links=[["from", "to"], ["a", "b"]])
    random, splinters = damage
    for splinter in splinters:
        start = random.randrange(len(content) + 1)
        content = content[:start] + splinter + content[start + random.choice([0, 1, 2, 8, 40, 10_000]) :]
    read_or_refuse(content)


def slots(value):
    for key in range(len(value)) if isinstance(value, list) else value if isinstance(value, dict) else ():
        yield value, key
        yield from slots(value[key])


@pytest.mark.parametrize("content", [NODE_LINK, GEOJSON], ids=["node-link", "geojson"])
@pytest.mark.parametrize("wrong", [None, True, -1, 10**400, "", "x", [], [[1]], {}, {"a": []}], ids=range(10))
def test_a_value_of_the_wrong_type_anywhere_only_gives_our_own_error(content, wrong):
    document = json.loads(content)
    for holder, key in list(slots(document)):
        right, holder[key] = holder[key], wrong
        read_or_refuse(json.dumps(document))
        holder[key] = right
