"""The same kinds of file in other words: none may be misread in silence."""

import json

import networkx as nx
import pytest

import netbrace
from tests.reading.files import links, read, refusal, warned, workbook

ROWS = [("1", "2", 3.5), ("2", "3", 4.5), ("1", "3", 5.5)]


def table(header, row):
    lines = (row.format(n=n, u=u, v=v, c=c) for n, (u, v, c) in enumerate(ROWS, 1))
    return "\n".join([header, *lines])


def with_column(heading, cells, before="cost"):
    rows = (f"{u},{v},{cost},{cell}" for (u, v, cost), cell in zip(ROWS, cells, strict=True))
    return "\n".join([f"from,to,{before},{heading}", *rows])


@pytest.mark.parametrize(
    "ends",
    [
        "BUS0,BUS1",
        "hv_bus,lv_bus",
        "US Node,DS Node",
        "Startpunkt,Endpunkt",
        "Poste de départ,Poste d'arrivée",
        "u,v",
        "I,J",
        "Honnan indul,Hova tart",
    ],
)
def test_the_ends_among_electrical_quantities(ends):
    assert links(read(table(f"line,kv,{ends},r,x,b,length", "L{n},110,{u},{v},.1,.2,.3,{c}"))) == ROWS


def test_ends_that_only_their_values_show_are_a_doubt():
    topology = read(table("trace,kv,feeds,fed,cost", "L{n},110,{u},{v},{c}"))
    assert links(topology) == ROWS and "values in common" in topology.doubts[0]


def test_letters_before_a_number_are_a_name_unless_they_are_a_currency():
    assert links(read("AMS1,FRA2,EUR5\nFRA2,LON1,SEK 0\n")) == [("AMS1", "FRA2", 5), ("FRA2", "LON1", 0)]
    assert "'POP1' in 'cost' is not a number" in refusal("from,to,cost\na,b,POP1\n")


@pytest.mark.parametrize(
    "attributes",
    [
        "{{'weight': {c}, 'loss': nan, 'limit': -inf}}",
        "{{'weight': Decimal('{c}'), 'laid': datetime.date(2020, 1, 2)}}",
        "{{'weight': {c}, 'geometry': <LINESTRING (1 2, 3 4)>, 'note': 'a <b>'}}",
        '{{"weight": {c}, "buried": true, "owner": null}}',
        "{{'at': array([1., 2.]), 'weight': np.float32({c}), 'buried': np.True_}}",
    ],
)
def test_attributes_as_python_prints_them(attributes):
    assert links(read(table("", "{u} {v} " + attributes))) == ROWS


def test_a_printed_dictionary_is_never_run(tmp_path):
    call = f"open({str(tmp_path / 'made')!r}, 'w')"
    assert read(f"a b {{'weight': 1, 'note': {call}}}").link_attributes(0)["note"] == call
    assert not list(tmp_path.iterdir())


def test_names_with_spaces_before_a_dictionary_are_refused():
    assert "more than two names" in refusal(table("", "St {u} St {v} {{'weight': {c}}}"))


@pytest.mark.parametrize(
    ("heading", "out", "usable"),
    [
        *(
            (heading, "no", "yes")
            for heading in ("Can be built", "Bau erlaubt", "usable", "Active", "include")
        ),
        *((heading, "TRUE", "FALSE") for heading in ("no_go", "Digging prohibited", "not allowed")),
    ],
)
def test_a_column_that_rules_a_link_out(heading, out, usable):
    topology = read(with_column(heading, [out, usable, usable]))
    assert links(topology) == ROWS[1:] and not topology.existing.any()


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("aerial allowed", ["no", "yes", "yes"]),
        ("candidate", ["no", "yes", "yes"]),
        ("allowed", ["", "x", "x"]),
        ("type", ["existing", "new", "leased"]),
        ("notes", ["forbidden", "", "by the river"]),
        ("fixed", ["0", "1", "1200"]),
    ],
)
def test_a_column_that_may_be_a_status_is_named(heading, cells):
    topology = read(with_column(heading, cells))
    assert links(topology) == ROWS and repr(heading) in topology.doubts[0]
    assert not (topology.existing | topology.required).any()


def test_a_chosen_column_keeps_the_sense_of_its_heading():
    cells = ["no", "yes", "yes"]
    for heading, kept in (("aerial allowed", ROWS[1:]), ("aerial not allowed", ROWS[:1]), ("wet", ROWS[:1])):
        assert links(read(with_column(heading, cells), columns={"forbidden": heading})) == kept
    topology = read(with_column("available", cells), columns={"existing": "available"})
    assert topology.existing.tolist() == [False, True, True]


@pytest.mark.parametrize("cells", [["0", "12", "1"], ["core", "access", "core"]])
def test_a_switch_over_other_values_means_nothing(cells):
    topology = read(with_column("available", cells))
    assert links(topology) == ROWS and not topology.warnings


@pytest.mark.parametrize("heading", ["UoM", "measure", ""])
def test_units_and_currencies_under_any_heading(heading):
    topology = read(with_column(heading, ["km", "m", "KM"], before="length"))
    assert topology.cost.tolist() == [3.5, 0.0045, 5.5]
    assert "'EUR', 'USD'" in refusal(with_column(heading, ["EUR", "usd", "€"]))
    assert links(read(with_column(heading, ["EUR", "eur", "€"]))) == ROWS


@pytest.mark.parametrize(
    ("one", "other"), [("St. Ives", "St Ives"), ("Köln", "Koln"), ("007", "7"), ("Ash", "\u0410sh")]
)
def test_names_that_may_be_one_are_a_doubt(one, other):
    topology = read(f"from,to,cost\n{one},b,1\nb,{other},1\n")
    assert len(topology.sites) == 3 and "are different sites" in topology.doubts[0]


def test_numbered_names_are_no_doubt():
    assert not read("from,to,cost\n1-12,11-2,1\n10,1,1\n0,-1,1\nA10,A1,1\n").warnings


@pytest.mark.parametrize("heading", ["Circuit ID", "way_id", "Segment Nr"])
def test_mirrors_that_share_the_id_of_a_link(heading):
    rows = "\n1,a,b,1\n1,b,a,1\n2,c,a,3\n"
    assert len(read(f"{heading},from,to,cost{rows}").cost) == 2
    assert len(read(f"owner id,from,to,cost{rows}").cost) == 3


def test_files_that_each_place_some_sites(tmp_path):
    texts = {"ports": "name,ports\nc,2\n", "west": "name,x,y\na,0,0\nb,3,4\n", "east": "name,x,y\nc,6,8\n"}
    for name, text in (texts | {"links": "from,to\na,b\nb,c\n"}).items():
        (tmp_path / name).write_text(text)
    topology = netbrace.read(tmp_path / "links", sites=[tmp_path / name for name in texts])
    assert topology.cost.tolist() == [5, 5] and topology.max_degree[2] == 2 and not topology.warnings


@pytest.mark.parametrize(
    "document",
    [
        {"Nodes": [{"ID": "a"}, {"ID": "b"}], "Edges": [{"Source": "a", "Target": "b", "Cost": 3}]},
        {
            "sites": [{"name": "a", "x": 0, "y": 0}, {"name": "b", "x": 3, "y": 0}],
            "links": [{"from": "a", "to": "b"}],
        },
        {"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"source": "0", "target": 1.0, "weight": 3}]},
        {"nodes": [{"id": "a"}, {"id": "b"}], "links": [{"bus0": "a", "bus1": "b", "length": 3}]},
    ],
)
def test_node_link_json_in_other_words(document):
    assert links(read(json.dumps(document))) == [("a", "b", 3)]


def test_json_in_a_code_page_whose_second_bytes_look_like_escapes():
    text = '{"edges": [{"source": "表ソ町", "target": "b"}]}'
    assert read(text.encode("cp932")).sites == ("表ソ町", "b")


def test_sheets_of_equipment_and_services_are_not_the_links():
    content = workbook(
        Eqpt=[["Node A", "Node Z", "amp type"], ["a", "b", "low"]],
        Links=[["Node A", "Node Z", "Distance (km)"], ["a", "b", 80]],
        Fuses=[["name", "x_total"], ["HV 100A", 3]],
    )
    topology = read(content)
    assert links(topology) == [("a", "b", 80)] and "'Eqpt', 'Fuses'" in topology.doubts[0]


def test_a_price_per_megawatt_is_not_taken_in_silence():
    assert "per MW" in warned(read(table("bus0,bus1,capital_cost,length", "{u},{v},7,{c}")))


def test_risk_groups_as_programs_write_them():
    assert list(read(with_column("duct", ["1.0", "1", ""])).groups("duct", "")[1]) == [("1",), ("1",), ()]
    with pytest.raises(netbrace.InputError, match="line 3: '#N/A' is from a formula"):
        read(with_column("duct", ["1", "#N/A", ""])).groups("duct", "")


def test_text_in_a_graph_is_one_group():
    graph = nx.Graph([(0, 1, {"duct": "Bridge, north"})], problem={"k": 1, "risks": "duct"})
    topology = netbrace.read(graph)
    assert list(topology.groups("duct", "")[1]) == [("Bridge, north",)] and "as a list" in warned(topology)


def test_numbered_ducts_are_no_costs_once_a_rule_names_them():
    topology = read("from,to,duct\na,b,7\nb,c,8\n")
    assert netbrace.solve(topology, netbrace.Problem(k=1, risks="duct")).cost == 2
