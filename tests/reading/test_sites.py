"""Tables of sites, alone and beside links, and the candidates that their coordinates give."""

import math

import numpy as np
import pytest

from netbrace.reading.inputs import load
from solvers.graph.metric import Metric
from tests.reading.files import links, places, read, refusal, warned

SITES = "name,x,y,ports\na,0,0,2\nb,3,4,\nc,3,0,0\n"
LINKS = "from,to\na,b\nb,c\n"


def test_sites_alone_make_every_pair_a_candidate_without_storing_any():
    topology = read(SITES)
    assert topology.all_pairs and not len(topology.source)
    assert places(topology) == {"a": (0, 0), "b": (3, 4), "c": (3, 0)}
    np.testing.assert_equal(topology.max_degree, [2, np.nan, 0])


@pytest.mark.parametrize(
    "content",
    [
        "Site,Latitude,Longitude\nLima,-12.5,-77.25\n",
        "Ort;Breite;Länge\nLima;-12,500;-77,250\n",
        "id,city,lng,lat\n1,Lima,77.25 W,12.5 S\n",
        "name\tlat (°N)\tlon (°E)\nLima\t12°30'S\t77° 15' 0\" W\n",
        "Whatever,GPS lat,GPS long,x,y\nLima,\u221212.5,-77.25,1,2\n",
    ],
)
def test_latitude_and_longitude(content):
    topology = read(content)
    assert topology.metric is Metric.GREAT_CIRCLE
    assert places(topology) == {"Lima": (-77.25, -12.5)}


def test_coordinates_by_position_are_announced():
    topology = read("a 0.5 1\nb 3 4\n")
    assert places(topology) == {"a": (0.5, 1), "b": (3, 4)}
    assert "by position" in warned(topology)
    assert read("a 0.5 1\nb 3 4\n", columns={"lat": 2, "lon": 3}).metric is Metric.GREAT_CIRCLE


def test_a_row_of_totals_is_no_site_but_a_site_can_be_called_total():
    assert read(SITES + "Total,6,4,2\n").sites == ("a", "b", "c")
    assert read(SITES + "Total,9,9,9\n").sites == ("a", "b", "c", "Total")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (SITES + "a,1,1,1\n", "line 5: site 'a' is listed twice"),
        (SITES + "d,1,,1\n", "line 5: site 'd' has only one of its coordinates"),
        (SITES + "d,1,1,2.5\n", "line 5: 'ports' must be a whole number"),
        ("name,lat,lon\na,151.2,-33.9\n", "line 2: site 'a' is not on the globe"),
        ("name,lat,foo\na,1,2\n", "--column lon=NAME"),
        ("name,ports\na,2\n", "this file as --sites"),
    ],
)
def test_faults_are_named(content, message):
    assert message in refusal(content)


def test_links_without_costs_cost_their_distance():
    topology = read(LINKS, sites=SITES)
    assert links(topology) == [("a", "b", 5), ("b", "c", 4)]
    assert topology.site_attributes(0)["ports"] == "2"
    assert read(LINKS, sites=SITES, cost="hops").cost.tolist() == [1, 1]
    on_globe = read("from,to\na,b\n", sites="name,lat,lon\na,0,0\nb,90,0\n")
    assert on_globe.cost[0] == pytest.approx(6371 * math.pi / 2)


def test_the_column_of_names_is_the_one_that_the_links_use():
    sites = "id,name,x,y\n1,Ash,0,0\n2,Elm,0,7\n"
    assert links(read("from,to\n1,2\n", sites=sites)) == [("1", "2", 7)]
    assert links(read("from,to\nASH,Elm\n", sites=sites)) == [("ASH", "Elm", 7)]


def test_a_slip_in_either_file_gets_a_suggestion():
    register = "name,x,y\nLeeds,0,0\nYork,1,1\n"
    message = refusal("from,to\nLeeds,York\nYrok,Leeds\n", sites=register)
    assert "line 3: site 'Yrok' is not in" in message and "did you mean 'York'?" in message
    message = refusal("from,to\nLeeds,York\n", sites="name,ports\nYrok,2\n")
    assert "line 2: unknown site 'Yrok'" in message and "did you mean 'York'?" in message


def test_limits_can_cover_some_sites():
    np.testing.assert_equal(read(LINKS, sites="site,max degree\nb,3\n").max_degree, [np.nan, 3, np.nan])
    np.testing.assert_equal(read(LINKS, sites="c,1\n").max_degree, [np.nan, np.nan, 1])


def test_a_site_without_links_is_kept():
    topology = read(LINKS, sites=SITES + "d,9,9,\n")
    assert topology.sites == ("a", "b", "c", "d")
    assert "no listed link reaches 1 site: 'd'" in warned(topology)


def test_all_pairs_keeps_quotes_and_reprices_lengths():
    quoted = read("from,to,cost\na,b,99\nb,c,\n", sites=SITES, all_pairs=True)
    assert quoted.cost.tolist() == [99, 4]
    assert "units are mixed" in warned(quoted)
    measured = read("from,to,km\na,b,99\nb,c,98\n", sites=SITES, all_pairs=True)
    assert measured.cost.tolist() == [5, 4] and not measured.warnings


def test_an_upgrade_needs_no_costs_and_names_the_unplaced():
    topology = read("from,to,cost\na,b,\nc,d,\n", sites=SITES + "d,,,\n", upgrade=True)
    assert topology.all_pairs and topology.existing.all()
    assert "1 site without coordinates" in warned(topology) and "'d'" in warned(topology)
    assert "no site has coordinates" in refusal(LINKS, upgrade=True)


def test_distances_and_ones_are_never_mixed():
    sites = "name,x,y\na,0,0\nb,3,4\nc,,\n"
    topology = read(LINKS, sites=sites)
    assert topology.cost.tolist() == [1, 1] and "every link costs 1" in warned(topology)
    assert "cannot measure" in refusal(LINKS, sites=sites, cost="distance")


def test_options_are_applied_anew_to_a_topology():
    topology = read("from,to,km,capex\na,b,1,50\nb,c,2,60\n", sites=SITES, directed=True)
    assert load(topology) is topology
    again = load(topology, cost="capex")
    assert again.cost.tolist() == [50, 60] and again.directed
    assert load(again, upgrade=True).existing.all()
    assert topology.cost.tolist() == [1, 2]


@pytest.mark.parametrize("header", ["from,to,from_x,from_y,to_x,to_y", "Site A,Site B,x1,y1,x2,y2"])
def test_a_table_of_links_can_place_their_ends(header):
    content = f"{header}\na,b,0,0,3,4\nb,c,3,4,3,0\n"
    assert links(read(content)) == [("a", "b", 5), ("b", "c", 4)]
    assert "line 4: 'c' has other coordinates on line 3" in refusal(content + "c,a,9,9,0,0\n")


def test_a_source_and_a_height_do_not_make_sites_links():
    assert places(read("name,x,y,z,source\na,1,2,30,survey\n")) == {"a": (1, 2)}
