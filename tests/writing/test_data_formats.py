"""What CSV, xlsx, GraphML and GeoJSON hold, as other programs read them."""

import csv
import json

import networkx as nx
import numpy as np
import openpyxl
import pytest

from netbrace import Problem, read
from netbrace.writing.spreadsheets import Table, csv_bytes
from tests.report import designs


def written(design, folder, name):
    design.write(folder / name)
    return folder / name


def test_csv_lists_links_with_the_attributes_of_the_input(tmp_path):
    assert written(designs.square(), tmp_path, "d.csv").read_text().splitlines() == [
        "source,target,cost,existing,index,input_cost,duct",
        "a,b,0,true,0,9,",
        "a,d,100,false,2,100,north",
        "b,c,2.125,false,3,2.125,",
        "c,d,30,false,4,30,",
    ]


def test_columns_of_a_table_are_not_repeated(tmp_path):
    (tmp_path / "in.csv").write_text("Von;Nach;Cost;Existing;Duct\n a ;b;1,5;no;x\nb;c;2;no;y\n")
    assert written(designs.design_of(tmp_path / "in.csv"), tmp_path, "d.csv").read_text().splitlines() == [
        "source,target,cost,existing,index,Duct",
        "a,b,1.5,false,0,x",
        "b,c,2,false,1,y",
    ]


def test_cells_of_any_type():
    row = [np.int64(3), np.float32(0.5), np.True_, float("nan"), float("inf"), 10**20, [1, "é"], -1.0, "-1"]
    content = csv_bytes(Table("", tuple("abcdefghi"), [row])).decode()
    assert (
        content == '\ufeffa,b,c,d,e,f,g,h,i\r\n3,0.5,true,,inf,100000000000000000000,"[1, ""é""]",-1,\'-1\r\n'
    )


@pytest.mark.parametrize("delimiter", [",", ";"])
def test_no_csv_cell_is_a_formula(tmp_path, delimiter):
    path = written(designs.ring_of(designs.AWKWARD_NAMES), tmp_path, "d.csv")
    with path.open(encoding="utf-8-sig", newline="") as file:
        cells = [cell for row in csv.reader(file, delimiter=delimiter) for cell in row]
    assert any("'=1+1" in cell for cell in cells)
    assert [cell for cell in cells if cell.lstrip().startswith(("=", "+", "-", "@"))] == []


def test_names_in_a_workbook_are_text(tmp_path):
    book = openpyxl.load_workbook(written(designs.ring_of(designs.AWKWARD_NAMES), tmp_path, "d.xlsx"))
    assert {cell.data_type for sheet in book for row in sheet.rows for cell in row} == {"s", "n", "b"}
    names = [cell.value for cell in book["Sites"]["A"][1:]]
    assert len(set(names)) == len(designs.AWKWARD_NAMES)
    assert {"=1+1", "007", "7", "7 (2)", "#N/A", "nul\\x00", "東京"} <= set(names)


def test_a_workbook_has_sites_and_figures(tmp_path):
    book = openpyxl.load_workbook(written(designs.square(), tmp_path, "d.xlsx"))
    assert book.sheetnames == ["Links", "Sites", "Summary"]
    assert list(book["Sites"].values)[:3] == [
        ("site", "x", "y", "ports_used", "ports_allowed", "max_degree", "owner"),
        ("a", 0, 0, 2, 2, 2, "Ann"),
        ("b", 40, 0, 2, 3, None, None),
    ]
    figures = dict(book["Summary"].values)
    assert (figures["cost"], figures["gap"], figures["cost_factor"]) == (132.125, pytest.approx(0.25), 4)


def test_networkx_reads_the_graphml(tmp_path):
    graph = nx.read_graphml(written(designs.square(), tmp_path, "d.graphml"))
    assert graph.edges["a", "d"] == {
        "cost": 100,
        "existing": False,
        "index": 2,
        "input_cost": 100,
        "duct": "north",
    }
    assert graph.nodes["c"] == {"x": 40, "y": 30, "ports_used": 2, "ports_allowed": 3}
    assert graph.graph["cost"] == 132.125


def test_directed_ports_are_counted_each_way(tmp_path):
    arcs = nx.MultiDiGraph([("a", "b"), ("a", "b"), ("b", "a")])
    design = designs.design_of(arcs, problem=Problem(k=1, max_degree=2, max_in_degree=5))
    graph = nx.read_graphml(written(design, tmp_path, "d.graphml"))
    assert list(graph.edges()) == [("a", "b"), ("a", "b"), ("b", "a")]
    assert graph.nodes["a"] == {
        "out_ports_used": 2,
        "out_ports_allowed": 2,
        "in_ports_used": 1,
        "in_ports_allowed": 5,
    }


def test_geojson_cuts_lines_at_the_antimeridian_and_keeps_unplaced_sites(tmp_path):
    graph = nx.Graph()
    graph.add_nodes_from([("w", {"lat": 10, "lon": 170}), ("e", {"lat": 40, "lon": -160}), "lost"])
    nx.add_path(graph, ["w", "e", "lost"], cost=1)
    features = json.loads(written(designs.design_of(graph), tmp_path, "d.geojson").read_text())["features"]
    assert [feature["geometry"] for feature in features] == [
        {"type": "Point", "coordinates": [170, 10]},
        {"type": "Point", "coordinates": [-160, 40]},
        None,
        {"type": "MultiLineString", "coordinates": [[[170, 10], [180, 20]], [[-180, 20], [-160, 40]]]},
        None,
    ]
    assert features[4]["properties"] == {
        "source": "e",
        "target": "lost",
        "cost": 1,
        "existing": False,
        "index": 1,
    }


def test_a_workbook_passes_on_only_the_sites_own_limits(tmp_path):
    graph = nx.Graph(["ab", "bc"])
    for own in ([np.nan] * 3, [np.nan, 5, np.nan]):
        graph.nodes["b"]["max_degree"] = None if np.isnan(own[1]) else own[1]
        again = read(written(designs.design_of(graph, problem=Problem(max_degree=3)), tmp_path, "d.xlsx"))
        np.testing.assert_array_equal(again.max_degree, own)
        assert np.isnan(again.coordinates).all()


@pytest.mark.parametrize("name", ["d.csv", "d.xlsx", "d.graphml", "d.geojson"])
def test_a_design_is_an_input_for_the_next_run(tmp_path, name):
    again = read(written(designs.square(), tmp_path, name))
    assert sorted(again.sites) == ["a", "b", "c", "d"]
    assert again.cost.tolist() == [0, 100, 2.125, 30]
    assert again.existing.tolist() == [True, False, False, False]
