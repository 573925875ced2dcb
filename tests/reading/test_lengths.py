"""Lengths, their units, prices by length, and attributes that a rule names."""

import json
import math

import numpy as np
import pytest

import netbrace
from netbrace import InputError, Problem
from netbrace.reading.inputs import load
from tests.reading.files import read, refusal, warned

PLANE = "name,x,y\na,0,0\nb,3,4\nc,3,0\n"
EQUATOR = "name,lat,lon\na,0,0\nb,0,1\nc,0,2\n"
DEGREE = 6371 * math.pi / 180


def test_a_length_is_the_named_field_else_a_length_field_else_the_distance():
    content = "from,to,cost,Length,duct\na,b,9,6,7\nb,c,9,,8\n"
    assert read(content, PLANE, length="duct").length.tolist() == [7, 8]
    assert read(content, PLANE).length.tolist() == [6, 4]
    assert read(content, PLANE, all_pairs=True).length.tolist() == [6, 4]
    assert read(content, PLANE, length="distance").length.tolist() == [5, 4]
    assert "--length names 'dcut'" in refusal(content, length="dcut")


def test_a_length_is_never_the_cost():
    topology = read("from,to,cost\na,b,9\n")
    assert np.isnan(topology.length).all()
    with pytest.raises(InputError, match=r"--max-length needs .* no lengths; .*--length NAME"):
        topology.require_length("--max-length")


def test_a_fault_in_lengths_matters_only_when_they_are_needed():
    topology = read("from,to,cost,length\na,b,9,1\nb,c,9,long\n")
    with pytest.raises(InputError, match="line 3: 'long'"):
        topology.require_length("--max-stretch")


@pytest.mark.parametrize(
    ("heading", "cells", "costs"),
    [
        ("length", ("2 km", "400 m"), [2, 0.4]),
        ("length,unit", ("400,m", "2,KM"), [0.4, 2]),
        ("Länge,Einheit", ("2,Kilometer", "400,Meter"), [2, 0.4]),
        ("length_unit,length", ("mi,1", "ft,528"), [1, 0.1]),
        ("length (m),uom", ("400,", "2,km"), [400, 2000]),
        ("length_km,length_m", ("2,2000", "0.4,400"), [2, 0.4]),
        ("Distance (km),Distance (km)", ("2,", "3,3"), [2, 3]),
        ("cost,capacity,unit", ("2,10,Gbit/s", "3,100,Mbit/s"), [2, 3]),
        ("cost,currency", ("2,EUR", "3,€"), [2, 3]),
    ],
)
def test_units_are_reconciled(heading, cells, costs):
    assert read(f"from,to,{heading}\na,b,{cells[0]}\nb,c,{cells[1]}\n").cost.tolist() == pytest.approx(costs)


@pytest.mark.parametrize(
    ("heading", "cells", "message"),
    [
        ("cost,currency", ("2,EUR", "30,SEK"), "line 3: 'cost' mixes the units 'EUR', 'SEK'"),
        ("Währung,Preis", ("chf,2", "EUR,3"), "mixes the units 'CHF', 'EUR'"),
        ("cost,cost unit", ("2,kEUR", "3,EUR"), "mixes the units"),
        ("length,unit", ("2,km", "3,furlong"), "mixes the units"),
        ("Distance,Distance", ("2,2", "3,4"), "could be the cost"),
    ],
)
def test_what_cannot_be_added_up_is_refused(heading, cells, message):
    assert message in refusal(f"from,to,{heading}\na,b,{cells[0]}\nb,c,{cells[1]}\n")


@pytest.mark.parametrize("heading", ["length_m", "length"])
def test_metres_beside_distances_become_kilometres(heading):
    topology = read(f"from,to,cost,{heading}\na,b,1,120000\nb,c,1,\n", EQUATOR)
    assert topology.length.tolist() == pytest.approx([120, DEGREE]) and topology.length_unit == "km"
    assert heading in topology.doubts[0]


def test_a_named_length_as_the_cost_among_all_pairs_is_in_kilometres_too():
    assert read("from,to,length_m\na,b,120000\n", EQUATOR, all_pairs=True, cost="length_m").cost == [120]


def test_prices_apply_to_links_without_a_cost_of_their_own():
    content = "from,to,cost,length\na,b,7,6\nb,c,,5\na,c,,\n"
    topology = read(content, PLANE, cost_per_length=10, cost_per_link=100, all_pairs=True)
    assert topology.cost.tolist() == [7, 150, 130]
    assert (topology.cost_per_link, topology.cost_per_length) == (100, 10)
    assert read(content, cost_per_link=2).cost.tolist() == [7, 2, 2]
    assert read(content, PLANE, cost_per_link=2).cost_per_length == 0
    assert "line 4: the link from 'a' to 'c' has none" in refusal(content, cost_per_length=1)
    assert "must be a number of 0 or more" in refusal(content, cost_per_link=-1)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("from,to,km\na,b,6\n", {}),
        ("from,to,km\na,b,6\n", {"cost": "km"}),
        ("from,to,trench\na,b,6\n", {"length": "trench"}),
        ("a b 6\n", {"length": "3"}),
    ],
)
def test_a_length_is_no_cost_of_its_own(content, options):
    assert read(content, cost_per_length=10, **options).cost.tolist() == [60]


def test_options_are_applied_over_those_of_a_topology():
    topology = read("from,to,km,status\na,b,6,dark\n", status={"dark": "required"}, cost_per_length=10)
    again = load(topology, cost_per_link=1)
    assert again.cost.tolist() == [61] and again.required.all()


def test_a_drawn_route_is_the_length_and_runs_from_source_to_target():
    content = 'from,to,cost,wkt\na,b,1,"LINESTRING (0 0, 300 0, 300 400)"\n'
    topology = read(content, crs="plane")
    assert topology.length.tolist() == [700] and topology.route(0).tolist()[1] == [300, 0]


def test_attributes_as_numbers_and_as_groups():
    content = "from,to,cost,Ducts\na,b,1,D1; D2|D3\nb,b,1,loop\nb,c,1,\nc,a,1,\"['D1', 7]\"\n"
    topology = read(content, "site;need;ducts;x;y\nc;1;flood;0;0\na;;;1;1\nb;2,5;;2;2\n")
    assert np.array_equal(topology.site_numbers("Need", "--site-k"), [np.nan, 2.5, 1], equal_nan=True)
    assert topology.site_place(2).endswith("sites, line 2")
    sites, links = topology.groups("ducts", "--risks")
    assert (list(sites), list(links)) == ([(), (), ("flood",)], [("D1", "D2", "D3"), (), ("D1", "7")])
    with pytest.raises(InputError, match=r"--site-cost names 'neede', but no site .* did you mean 'need'"):
        topology.site_numbers("neede", "--site-cost")
    with pytest.raises(InputError, match="no link or site has"):
        topology.groups("zone", "--risks")


def test_a_list_in_json_is_a_list_of_groups():
    edges = [{"source": 0, "target": 1, "srlg": ["a,b", 3]}, {"source": 1, "target": 2, "srlg": 3}]
    assert list(read(json.dumps({"edges": edges})).groups("srlg", "--risks")[1]) == [("a,b", "3"), ("3",)]


def test_a_column_that_a_rule_names_is_not_guessed_to_be_ports(tmp_path):
    (tmp_path / "links").write_text("from,to,cost\na,b,1\n")
    (tmp_path / "sites").write_text("name,need\na,1\nb,2\n")
    topology = load(tmp_path / "links", Problem(site_k="need"), sites=tmp_path / "sites")
    assert np.isnan(topology.max_degree).all() and topology.site_numbers("need", "").tolist() == [1, 2]
    guessed = netbrace.read(tmp_path / "links", sites=tmp_path / "sites")
    assert "'need' as max_degree" in warned(guessed)
    with pytest.raises(InputError, match="read as ports"):
        guessed.site_numbers("need", "--site-k")
