"""Whether a link exists, may be built, must be built or is ruled out."""

import json

import networkx as nx
import pytest

import netbrace
from netbrace.reading.language import status_words
from netbrace.reading.language.statuses import Status, status_of
from tests.reading.files import links, read, refusal, warned

SITES = "name,x,y\na,0,0\nb,3,4\nc,6,0\nd,9,9\n"


def table(heading, *cells):
    return f"from,to,cost,{heading}\n" + "".join(f"{u},{v},1,{c}\n" for u, v, c in zip("abcd", "bcda", cells))  # noqa: B905


def standing(topology):
    """A letter for each row of the input: e, r, c or - for a link that is left out."""
    rows = zip(topology.index.tolist(), topology.existing, topology.required, strict=True)
    kinds = {index: "e" if built else "r" if needed else "c" for index, built, needed in rows}
    return "".join(kinds.get(row, "-") for row in range(len(kinds) + len(topology.forbidden)))


@pytest.mark.parametrize(
    ("heading", "words"),
    [
        ("Status", ("operational", "Planned", "MANDATORY", "retired")),
        ("Link status", ("in_operation", "", "underConstruction", "Not allowed")),
        ("construction status", ("existing fibre", "not built", "committed (2027)", "out of service")),
        ("Zustand", ("in Betrieb", "geplant", "im Bau", "stillgelegt")),
        ("État", ("existante", "prévue", "obligatoire", "interdites")),
        ("Estado", ("construida", "propuesta", "obligatoria", "prohibida")),
        ("Статус", ("действующая", "планируемая", "обязательная", "запрещена")),
        ("状态", ("现有", "规划", "必建", "禁止")),
        ("Kind", ("built", "optional", "required", "prohibited")),
    ],
)
def test_the_four_statuses(heading, words):
    topology = read(table(heading, *words))
    assert standing(topology) == "ecr-"
    assert [topology.sites[end] for end in topology.forbidden[0]] == ["d", "a"]


@pytest.mark.parametrize(
    ("listed", "status"),
    [
        (status_words.EXISTING, Status.EXISTING),
        (status_words.CANDIDATE + status_words.ALLOWED, Status.CANDIDATE),
        (status_words.REQUIRED, Status.REQUIRED),
        (status_words.OUT, Status.OUT),
    ],
    ids=["existing", "candidate", "required", "out"],
)
def test_no_word_has_two_meanings(listed, status):
    assert [word for word in listed.split() if status_of(word) is not status] == []


@pytest.mark.parametrize("text", ["not required", "no longer existing", "closed", "active 0", "unplanned"])
def test_a_phrase_around_a_known_word_is_not_guessed(text):
    assert status_of(text) is None


@pytest.mark.parametrize(
    ("heading", "cells", "expected"),
    [
        ("required", ("1", "0", "", "TRUE"), "rccr"),
        ("is_forbidden", ("yes", "no", "", "x"), "-cc-"),
        ("Mandatory?", ("ja", "nein", "nein", "nein"), "rccc"),
        ("new_build_allowed", ("1", "0", "", "1.0"), "c-cc"),
        ("Permitted", ("no", "yes", "yes", "yes"), "-ccc"),
        ("existing,allowed", ("1,0", "0,0", "0,1", "1,1"), "e-ce"),
        ("existing,required", ("1,1", "0,1", "0,0", "1,0"), "erce"),
        ("State", ("TX", "TX", "OK", "OK"), "cccc"),
        ("Status", ("1", "1", "1", "1"), "cccc"),
        ("Required fibres", ("1", "12", "24", "1"), "cccc"),
    ],
)
def test_fields_of_yes_and_no(heading, cells, expected):
    assert standing(read(table(heading, *cells))) == expected


def test_an_unknown_word_is_the_users_to_explain():
    content = table("Status", "Dark", "planned", "on hold", "dark")
    message = refusal(content)
    assert "line 2: 'Dark'" in message and "'on hold'" in message and "--status WORD=" in message
    assert standing(read(content, status={"dark": "existing", "On-Hold": "out"})) == "ec-e"
    assert standing(read(content, columns={"status": "none"})) == "cccc"
    assert standing(read(table("Status", "1", "0", "1", "1"), status={1: "existing", 0: "out"})) == "e-ee"
    assert "meaning must be one of" in refusal(content, status={"dark": "lit"})


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (table("existing,forbidden", "0,0", "1,1"), "line 3: the link from 'b' to 'c' is both existing and"),
        (table("forbidden,status", "no,", "yes,mandatory"), "is both required and forbidden"),
        (table("required", "yes", "2"), "line 3: 'required' must be yes or no"),
        (table("Status", "planned", "#N/A"), "line 3: '#N/A' in 'Status'"),
        (table("Status", "1", "0"), "--status"),
    ],
)
def test_faults(content, message):
    assert message in refusal(content)


def test_a_link_that_is_ruled_out_needs_no_cost_and_is_not_generated():
    topology = read("from,to,cost,status\na,b,,retired\nb,c,inf,forbidden\na,c,2,\n", SITES, all_pairs=True)
    assert links(topology) == [("a", "c", 2)] and topology.index.tolist() == [2]
    assert sorted(zip(*map(list, topology.listed_pairs()), strict=True)) == [(0, 1), (0, 2), (1, 2)]


@pytest.mark.parametrize(
    ("heading", "cells", "expected", "told"),
    [
        ("Status", ("existing", "planned", "", "retired"), "ece-", True),
        ("built", ("yes", "no", "yes", "yes"), "ecee", True),
        ("existing", ("no", "no", "no", "no"), "eeee", False),
        ("required", ("yes", "no", "no", "no"), "eeee", False),
    ],
)
def test_an_upgrade_keeps_to_what_a_column_says(heading, cells, expected, told):
    topology = read(table(heading, *cells), SITES, upgrade=True)
    assert standing(topology) == expected
    assert (heading in "".join(topology.doubts)) is told


def test_a_graphs_attributes_are_understood_as_headings_are():
    graph = nx.Graph()
    for u, v, status in zip("abc", "bcd", ("Operational", "mandatory", "forbidden"), strict=True):
        graph.add_edge(u, v, **{"Cost (EUR)": "1,200.50", "Status": status, "length": 3})
    graph.nodes["a"]["Ports"] = 2
    for topology in (netbrace.read(graph), read(json.dumps(nx.node_link_data(graph, edges="edges")))):
        assert standing(topology) == "er-" and topology.cost.tolist() == [1200.5] * 2
        assert topology.max_degree[0] == 2


def test_a_site_that_is_called_retired_is_not_kept_in_silence():
    assert "'Status' is 'retired' still count" in warned(read("name,x,y,Status\na,0,0,live\nb,1,1,retired\n"))


@pytest.mark.parametrize(
    "body",
    [
        "EDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n3 6 0\n",
        "EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: UPPER_ROW\nEDGE_WEIGHT_SECTION\n5 6 5\n",
    ],
)
def test_fixed_edges_are_required(body):
    topology = read(f"TYPE: TSP\nDIMENSION: 3\n{body}FIXED_EDGES_SECTION\n3 1\n-1\nEOF\n")
    fixed = [link for link, required in zip(links(topology), topology.required, strict=True) if required]
    assert [({u, v}, cost) for u, v, cost in fixed] == [({1, 3}, 6)]
    assert topology.all_pairs is ("COORD" in body)
