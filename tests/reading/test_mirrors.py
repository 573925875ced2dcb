"""Links that are listed once in each direction."""

import json

import networkx as nx
import pytest

import netbrace
from tests.reading.files import links, read, refusal, warned

BOTH_WAYS = "from,to,cost\na,b,1\nb,c,2\nc,b,2\nb,a,1\n"


def test_mirrored_rows_are_one_link_at_the_first_index():
    topology = read(BOTH_WAYS)
    assert links(topology) == [("a", "b", 1), ("b", "c", 2)] and topology.index.tolist() == [0, 1]
    assert "--mirrored keep" in topology.doubts[0]
    assert len(read(BOTH_WAYS, mirrored="keep").cost) == len(read(BOTH_WAYS, directed=True).cost) == 4


def test_parallel_links_that_are_each_mirrored_stay_two():
    assert links(read("from,to,cost\na,b,5\na,b,1\nb,a,1\nb,a,5\n")) == [("a", "b", 5), ("a", "b", 1)]


@pytest.mark.parametrize("more", ["a,c,3\n", "a,c,3\nc,a,4\n", "a,c,3\nc,d,3\nd,a,3\n"])
def test_one_row_without_its_mirror_leaves_all_parallel_with_a_warning(more):
    topology = read(BOTH_WAYS + more)
    assert len(topology.cost) == 4 + more.count("\n") and "--mirrored merge" in warned(topology)


def test_merging_on_request_takes_the_higher_cost():
    assert links(read("from,to,cost\na,b,3\nb,a,4\nb,c,1\n", mirrored="merge")) == [
        ("a", "b", 4),
        ("b", "c", 1),
    ]


@pytest.mark.parametrize(
    ("heading", "ids", "costs"),
    [
        ("Link ID", ("L1", "L1", "L2", "L3", "L4"), [2, 3, 3, 5]),
        ("osmid", ("7", "8", '"[1, 2]"', '"[2, 1]"', "9"), [1, 2, 3, 5]),
        ("osmid", ("7", "7", "7", "7", "8"), [1, 2, 3, 5]),
        ("id", ("net", "net", "net", "net", "net"), [1, 2, 3, 3, 5]),
        ("id", ("", "", "", "", "x"), [1, 2, 3, 3, 5]),
    ],
)
def test_opposite_rows_that_share_an_id(heading, ids, costs):
    rows = ("a,b,1", "b,a,2", "b,c,3", "c,b,3", "c,a,5")
    content = f"from,to,cost,{heading}\n" + "".join(map("{},{}\n".format, rows, ids))
    assert read(content).cost.tolist() == costs


def test_a_status_in_either_row_holds_for_the_link():
    content = "from,to,cost,status\na,b,1,\nb,a,1,existing\nb,c,2,\nc,b,2,forbidden\n"
    topology = read(content)
    assert topology.existing.tolist() == [True] and len(topology.forbidden) == 1
    assert "forbidden one way" in refusal(content.replace("b,c,2,", "b,c,2,required"))


def test_multigraphs_keep_their_parallel_links_and_opposite_arcs_are_one():
    edges = [{"source": u, "target": v} for u, v in ("ab", "ba")]
    assert len(read(json.dumps({"nodes": ["a", "b"], "edges": edges})).cost) == 2
    assert len(netbrace.read(nx.MultiGraph(["ab", "ba"])).cost) == 2
    assert len(netbrace.read(nx.MultiDiGraph(["ab", "ba"]), directed=False).cost) == 1
