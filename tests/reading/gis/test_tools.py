"""The files of planning tools. Each sample is written after the tool's own documentation."""

import json

import pytest

import netbrace
from tests.reading.files import links, places, read, refusal, warned
from tests.reading.gis.maps import km, zipped

PYPSA = {
    "buses.csv": "name,x,y,carrier\n01,7.125,51,AC\n02,8,51,AC\nlv,7.125,51,AC\nsea,0.0,0.0,DC\n01 "
    "H2,0,0,H2\n",
    "lines.csv": "name,bus0,bus1,x,s_nom,s_nom_extendable,capital_cost,active,length\n"
    "a,01,02,9,5,False,3,True,70\nb,02,01,9,0,True,3,True,70\nc,02,lv,9,5,False,3,False,75\n",
    "transformers.csv": "name,bus0,bus1\nt,01,lv\n",
    "links.csv": "name,bus0,bus1,p_nom,length\nsplit,01,01 H2,1,0\nout,02,sea,1,90\nback,sea,02,1,90\n",
    "network.csv": "name,srid\nToy,4326\n",
}
MATPOWER = """function mpc = toy
%{
mpc.bus = [ 9 1 ];
%}
mpc.baseMVA = 100;
mpc.bus = [ %% Pd in MW; see [1]
    1, 3, 0, 0, 0, 0, 1, 1, 0, 12/sqrt(3)
    20 1 0 0 0 0 1 1 0 12; 3 1 0 0 0 0 1 1 0 12;
    4 4 0 0 0 0 1 1 0 12;
];
mpc.bus_name = {'St John''s'; '50% Farm'; 'C'; 'D'};
mpc.branch = [
    1 20 .1 .1 0 0 0 0 0 0 1;
    20 1 .1 .1 0 ... the second circuit
        0 0 0 0 0 1;
%   1 3 .1 .1 0 0 0 0 0 0 1;
    20 3 .1 .1 0 0 0 0 0 0 0;
    3 4 .1 .1 0 0 0 0 0 0 1;
];
mpc.dcline = [3 1 1 0 0];
"""
EPANET = """[TITLE]
[a draft]
[junctions]
J1 10 ; the mill
"J 2" 10
[RESERVOIRS]
R 50
[PIPES]
P1 R J1 1000 12 100 0 Open
P2 J1 "J 2" 2000 12 100 0 Closed
P3 R "J 2" 3000 12 100
[PUMPS]
U R J1 HEAD 1
[STATUS]
U Closed
P3 closed
[CONTROLS]
LINK U OPEN AT TIME 1
[COORDINATES]
R 0 0
J1 900 0
[VERTICES]
P1 450 100
[END]
"""


def test_a_pypsa_folder(tmp_path):
    for name, text in PYPSA.items():
        (tmp_path / name).write_text(text)
    topology = netbrace.read(tmp_path)
    assert links(topology) == [("01", "02", 70), ("02", "01", 70), ("01", "lv", 0), ("02", "sea", 90)]
    assert not topology.existing.any() and len(topology.forbidden) == 1 and "'01 H2'" in warned(topology)
    assert (
        topology.metric.spherical and topology.name == "Toy" and str(places(topology)["sea"]) == "(nan, nan)"
    )
    assert netbrace.read(tmp_path, upgrade=True).existing.tolist() == [True, False, True, True]
    assert "01 H2" in netbrace.read(tmp_path, layers=["AC", "H2"], cost="hops").sites
    assert str(tmp_path / "lines.csv") in topology.files


def test_pypsa_zipped_resaved_and_projected():
    files = {f"toy/{name.upper()}": text.replace(",", ";").encode("utf-16") for name, text in PYPSA.items()}
    assert links(read(zipped(files))) == links(read(zipped(PYPSA)))
    assert read(zipped(PYPSA | {"network.csv": "name,srid\nToy,3035\n"})).crs == "EPSG:3035"
    assert read(zipped({"buses.csv": "name\nBad Ems\nOld Town\n"})).sites == ("Bad Ems", "Old Town")
    assert "lines.csv, line 2: unknown site '03'" in refusal(
        zipped(PYPSA | {"lines.csv": "name,bus0,bus1\na,01,03\n"})
    )


def pandapower(**tables):
    def frame(rows):
        columns = list(next(iter(rows.values())))
        split = {
            "columns": columns,
            "index": list(rows),
            "data": [list(row.values()) for row in rows.values()],
        }
        return {
            "_module": "pandas.core.frame",
            "_class": "DataFrame",
            "_object": json.dumps(split),
            "orient": "split",
        }

    buses = {
        i: {"name": name, "in_service": name != "off"}
        for i, name in zip((5, 6, 7, 9), ("A", "B", "C", "off"), strict=True)
    }
    net = {name: frame(rows) for name, rows in {"bus": buses, **tables}.items()}
    return json.dumps({"_module": "pandapower.auxiliary", "_class": "pandapowerNet", "_object": net})


def cable(source, target, length, used=True):
    return {"from_bus": source, "to_bus": target, "length_km": length, "in_service": used}


def test_pandapower_switches_and_service():
    content = pandapower(
        line={0: cable(5, 6, 2.5), 1: cable(6, 7, 3), 2: cable(5, 7, 4, False), 3: cable(7, 9, 1)},
        switch={
            0: {"bus": 6, "element": 1, "et": "l", "closed": False},
            1: {"bus": 5, "element": 7, "et": "b", "closed": True},
        },
    )
    topology = read(content)
    assert links(topology) == [("A", "B", 2.5), ("A", "C", 0)] and topology.existing.all()
    assert "'off'" in warned(topology) and "--status 'disabled=existing'" in warned(topology)
    assert ("B", "C", 3) in links(read(content, status={"disabled": "existing"}))
    assert "not a network as pandapower saves it" in refusal(content.replace("to_bus", "to"))


def test_one_transformer_of_three_windings_is_no_ring():
    topology = read(pandapower(trafo3w={0: {"hv_bus": 5, "mv_bus": 6, "lv_bus": 7, "in_service": True}}))
    assert topology.problem.terminals == ("A", "B", "C")
    assert links(topology) == [(bus, "trafo3w 0", 0) for bus in "ABC"]


@pytest.mark.parametrize(("length", "on_globe"), [(80, True), (1, False)])
def test_pandapower_coordinates_are_degrees_if_the_lengths_fit(length, on_globe):
    geodata = {5: {"x": 7.5, "y": 51, "coords": None}, 6: {"x": 8.5, "y": 51, "coords": None}}
    route = {0: {"coords": [[8.5, 51], [8, 51.1], [7.5, 51]]}}
    topology = read(pandapower(line={0: cable(5, 6, length)}, bus_geodata=geodata, line_geodata=route))
    assert topology.metric.spherical == on_globe and topology.route(0).tolist() == route[0]["coords"][::-1]


def test_a_matpower_case():
    topology = read(MATPOWER)
    assert [link[:2] for link in links(topology)] == [("1", "20"), ("20", "1"), ("3", "1")]
    assert topology.existing.all() and topology.sites == ("1", "20", "3")
    assert [topology.site_attributes(site)["bus_name"] for site in (0, 1)] == ["St John's", "50% Farm"]
    assert links(read(MATPOWER.replace("mpc.", ""))) == links(topology)
    assert "not carried out" in warned(read(MATPOWER + "mpc.branch(1, BR_STATUS) = 0;"))
    assert "line 17: unknown site '30'" in refusal(MATPOWER.replace("20 3 .1", "20 30 .1"))
    assert "line 13: a row of the branch matrix needs 11" in refusal(MATPOWER.replace("1 20 .1 .1", "1 20"))
    assert "not closed" in refusal(MATPOWER.replace("0 0];", ""))


def test_an_epanet_network():
    topology = read(EPANET)
    assert links(topology) == [("R", "J1", 1000), ("R", "J1", 0)] and topology.existing.all()
    assert topology.length_unit == "ft" and topology.route(0).tolist() == [[0, 0], [450, 100], [900, 0]]
    assert read(EPANET.replace("[END]", "[OPTIONS]\nUnits LPS")).length_unit == "m"
    rule = "[RULES]\nRULE 1\nIF PIPE P3 STATUS IS OPEN\nTHEN PIPE P2 STATUS IS OPEN"
    assert [cost for _, _, cost in links(read(EPANET.replace("[END]", rule)))] == [1000, 2000, 0]
    assert "line 9: 'far' is not a number" in refusal(EPANET.replace("1000", "far"))


def gnpy(*chains):
    elements = [
        {"uid": f"roadm {city}", "type": "Roadm", "metadata": {"location": {"city": city}}} for city in "AB"
    ]
    elements += [{"uid": name, "type": "Transceiver"} for name in ("trx A", "lone")]
    joins = [("trx A", "roadm A"), ("roadm A", "trx A")]
    for start, *lengths, end in chains:
        for length in lengths:
            fibre, amplifier = f"fibre {len(elements)}", f"amp {len(elements)}"
            params = {"length": length, "length_units": "m" if length > 999 else "km"}
            elements += [
                {"uid": fibre, "type": "Fiber", "params": params},
                {"uid": amplifier, "type": "Edfa"},
            ]
            joins += [(start, fibre), (fibre, amplifier)]
            start = amplifier
        joins.append((start, end))
    return {"elements": elements[::-1], "connections": [{"from_node": u, "to_node": v} for u, v in joins]}


def test_gnpy_chains_pair_up_by_length():
    a, b = "roadm A", "roadm B"
    document = gnpy((a, 40, 20_000, b), (a, 200, b), (b, 201, a), (b, 60, a), (b, 5, "lone"))
    for content in (document, {"gnpy-network-topology:topology": document}):
        topology = read(json.dumps(content))
        assert links(topology) == [("A", "B", 60), ("B", "A", 201), ("B", "lone", 5)]
        assert "no fibre back" in warned(topology) and topology.find("roadm A") == topology.find("A")


def test_a_broken_gnpy_chain_is_reported():
    document = gnpy(("roadm A", 40, "roadm B"))
    assert "unknown element 'roadm C'" in refusal(
        json.dumps(document).replace('node": "roadm B', 'node": "roadm C')
    )
    document["connections"].pop()
    assert "ignored 1 fibre" in warned(read(json.dumps(document)))


def fibre_network(name, east=0):
    nodes = [
        {"id": str(i), "name": f"{name}{i}", "location": {"type": "Point", "coordinates": [east + i, 5]}}
        for i in (1, 2, 3)
    ]
    route = {"type": "LineString", "coordinates": [[east + 2, 5], [east + 2.5, 6], [east + 3, 5]]}
    spans = [
        {"id": "1", "start": "1", "end": "2", "status": "operational", "fibreLength": 120},
        {"id": "2", "status": "underConstruction", "route": route, "fibreLength": 260},
        {"id": "3", "start": "1", "end": "3", "status": "decommissioned", "fibreLength": 300},
    ]
    return {"id": name, "name": name, "nodes": nodes, "spans": spans}


def test_a_package_of_fibre_networks():
    content = json.dumps({"networks": [fibre_network("N"), fibre_network("S", 10)]})
    assert links(read(content)) == [
        ("N1", "N2", 120),
        ("S1", "S2", 120),
        ("N2", "N3", 260),
        ("S2", "S3", 260),
    ]
    topology = read(content, layers=["S"])
    assert topology.existing.tolist() == [True, False] and topology.required.tolist() == [False, True]
    assert topology.length_unit == "km" and len(topology.forbidden) == 1
    assert "span 1: its end is the unknown node '7'" in refusal(content.replace('"end": "2"', '"end": "7"'))
    assert "--directed" in refusal(content.replace('"end": "2"', '"end": "2", "directed": true'))


def test_fibre_spans_carry_their_nodes():
    nodes = fibre_network("N")["nodes"]
    route = {"type": "LineString", "coordinates": [[1.002, 5], [1.5, 6], [2, 5]]}
    span = {"type": "Feature", "geometry": route, "properties": {"start": nodes[0], "end": nodes[1]}}
    topology = read(json.dumps({"type": "FeatureCollection", "features": [span]}))
    assert links(topology) == [("N1", "N2", pytest.approx(km(*route["coordinates"])))]
    assert places(topology) == {"N1": (1, 5), "N2": (2, 5)}


def test_an_inactive_span_is_built():
    content = json.dumps(fibre_network("N")).replace("decommissioned", "inactive")
    assert read(content).existing.sum() == 2 and "--status inactive=out" in warned(read(content))
    assert len(read(content, status={"inactive": "out"}).forbidden) == 1


def test_a_fibre_of_an_unknown_type_is_not_free():
    assert "has a length" in refusal(json.dumps(gnpy(("roadm A", 40, "roadm B"))).replace("Fiber", "Glass"))


def test_fibre_data_as_the_standards_tables():
    spans = (
        "id,spans/0/id,spans/0/name,spans/0/phase/id,spans/0/status,spans/0/start,spans/0/end,spans/0/directed,"
        "spans/0/route,spans/0/supplier/name,spans/0/darkFibre,spans/0/fibreCount,spans/0/fibreLength\n"
        'n,1,One,1,operational,1,2,False,"LINESTRING (1.125 5, 1.5 6, 2 5)",Co,True,24,250\n'
        'n,2,Two,1,planned,2,3,False,"LINESTRING (2 5, 3 5)",Co,False,24,120\n'
    )
    nodes = "id,nodes/0/id,nodes/0/name,nodes/0/phase/id,nodes/0/status,nodes/0/location\n" + "".join(
        f"n,{number},Town {number},1,operational,POINT ({x} 5)\n"
        for number, x in ((1, 1.125), (2, 2), (3, 3))
    )
    topology = read(spans, nodes)
    assert links(topology) == [("1", "2", 250), ("2", "3", 120)] and len(topology.sites) == 3
    assert topology.existing.tolist() == [True, False]
