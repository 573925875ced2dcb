"""Designs as maps and as frames: what other programs find in them, and what we read back."""

import gc
import json
import resource
import sys
from xml.etree import ElementTree

import attrs
import geopandas
import networkx as nx
import numpy as np
import pandas
import pytest
import shapely

import netbrace
from netbrace import InputError, Problem
from netbrace.design import Design
from netbrace.model.link import Link
from netbrace.reading.designs import read_design
from netbrace.writing.frames import design_frame, design_geoframe
from tests.reading.files import links, read
from tests.reading.gis import maps
from tests.report import designs

MAPS = ["d.geojson", "d.gpkg", "d.kml", "d.kmz"]


def everything(topology, problem=None, **fields):
    edges = tuple(
        attrs.evolve(
            designs.link_at(topology, at), length=topology.length[at], required=topology.required[at]
        )
        for at in range(len(topology.source))
    )
    given = {"status": "feasible", "cost": sum(link.cost for link in edges), "lower_bound": 0, "edges": edges}
    return Design(problem=problem or Problem(k=2), topology=topology, **given, **fields)


@pytest.fixture(scope="module")
def ring():
    return everything(read(maps.frame([*maps.pins(), *maps.ring()]).to_json(na="drop")))


def written_links(path):
    found = geopandas.read_file(path, layer={".gpkg": "links", ".geojson": None}.get(path.suffix, "Links"))
    return found[found.geom_type != "Point"]


@pytest.mark.parametrize("name", MAPS)
def test_gdal_finds_each_links_own_route_and_columns(tmp_path, ring, name):
    ring.write(tmp_path / name)
    found = written_links(tmp_path / name).to_crs(maps.UTM)
    assert found.geom_equals_exact(maps.frame(maps.ring()).geometry, 0.001, align=False).all()
    assert found["duct"].tolist()[:3] == ["south", "east", "Nörd"]
    assert found["cost"].astype(float).tolist() == [0, 20, 30, 40]
    assert found["length"].astype(float).tolist() == pytest.approx([5000] * 4)


@pytest.mark.parametrize("name", [*MAPS, "d.csv", "d.xlsx", "d.graphml", "d.json"])
def test_every_format_reads_back_as_a_design_and_as_an_input(tmp_path, ring, name):
    ring.write(tmp_path / name)
    assert read_design(tmp_path / name, ring.topology) == ring.edges
    again = netbrace.read(tmp_path / name)
    assert links(again) == [("a", "b", 0), *maps.RING[1:]]
    assert again.existing.tolist() == [True, False, False, False]
    assert again.doubts == ()


def test_a_route_runs_from_the_links_source(tmp_path, ring):
    turned = attrs.evolve(ring, edges=(Link(1, "b", "c", 20),))
    expected = maps.frame([maps.line("b", (6000, 1500), "c")]).geometry
    assert design_geoframe(turned).geom_equals_exact(expected, 1e-6).all()


@pytest.mark.parametrize("name", MAPS)
@pytest.mark.parametrize("middle", [(179.5, 1), (181, 1)])
def test_a_route_across_the_antimeridian_keeps_its_length(tmp_path, name, middle):
    route = [(179, 0), middle, (-178, 0)]
    design = everything(maps.network(maps.line(*route, source="w", target="e"), crs=None))
    design.write(tmp_path / name)
    (shape,) = written_links(tmp_path / name).geometry
    assert len(shape.geoms) == 2 and shape.length < 5
    assert netbrace.read(tmp_path / name, cost="route length").cost[0] == pytest.approx(
        maps.km(*route), rel=1e-4
    )


def test_names_and_values_stay_text_in_kml(tmp_path):
    graph = nx.Graph(name="<b>")
    graph.add_nodes_from(
        (name, {"lon": i % 7, "lat": i // 7}) for i, name in enumerate(designs.AWKWARD_NAMES)
    )
    nx.add_cycle(graph, designs.AWKWARD_NAMES, cost=1.5, description="<img src=x>")
    design = designs.design_of(graph)
    design.write(path := tmp_path / "d.kml")
    assert read_design(path, design.topology) == design.edges
    for balloon in ElementTree.parse(path).iterfind(".//{*}description"):
        assert {element.tag for element in ElementTree.fromstring(balloon.text).iter()} == {
            "table",
            "tr",
            "th",
            "td",
        }


def test_a_plane_is_refused_as_kml_and_stays_a_plane_in_a_geopackage(tmp_path):
    design = everything(read("from,to\na,b\n", sites="site,x,y\na,1.2345,2\nb,4.2345,6\n"))
    with pytest.raises(InputError, match=r"KML needs longitude and latitude.*written: .*gpkg"):
        design.write(tmp_path / "d.kml", tmp_path / "d.gpkg")
    assert netbrace.read(tmp_path / "d.gpkg", cost="distance").cost.tolist() == pytest.approx([5])


def test_a_geopackage_takes_any_column_names(tmp_path):
    design = everything(
        maps.network(maps.line("a", "b", fid=7, geom="x", Duct="A", duct="b", **{'q"; --': 1.5}))
    )
    design.write(tmp_path / "d.gpkg")
    row = written_links(tmp_path / "d.gpkg").iloc[0]
    assert [row[key] for key in ("fid", "geom", "Duct", "duct_2", 'q"; --')] == [7, "x", "A", "b", 1.5]


@pytest.mark.parametrize("name", MAPS)
def test_no_design_leaves_the_sites(tmp_path, ring, name):
    attrs.evolve(ring, status="no_design", edges=(), cost=None).write(tmp_path / name)
    assert read_design(tmp_path / name, ring.topology) == ()
    assert netbrace.read(tmp_path / name).sites == tuple("abcd")


def test_the_rules_are_written(tmp_path):
    topology = read(
        "from,to,cost,required\na,b,1,yes\nb,c,2,\n", sites="site,x,y,fee\na,0,0,\nb,3,4,7\nc,3,9,\n"
    )
    problem = Problem(k=1, hubs=["a"], site_cost="fee", max_length=[20, None])
    everything(topology, problem, site_costs={"b": 7.0}).write(path := tmp_path / "d.xlsx")
    sheets = pandas.read_excel(path, sheet_name=None, engine="openpyxl")
    assert sheets["Links"][["required", "length"]].values.tolist() == [[True, 5], [False, 5]]
    assert sheets["Sites"][["hub", "opened", "paid"]].values.tolist() == [[1, 0, 0], [0, 1, 7], [0, 0, 0]]
    summary = dict(sheets["Summary"].values)
    assert (json.loads(summary["hubs"]), summary["site_costs"], summary["max_length_intact"]) == (
        ["a"],
        7,
        20,
    )
    assert netbrace.read(path).required.tolist() == [True, False]


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("name", ["d.gpkg", "d.kml", "d.xlsx"])
def test_a_full_disk_is_named_and_leaves_the_old_file(tmp_path, ring, name):
    (path := tmp_path / name).write_text("old")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (2000, limits[1]))
    try:
        with pytest.raises(InputError) as caught:
            ring.write(path)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert caught.match(f"cannot write .*{name}: (file too large|.*may be full)")
    del caught
    gc.collect()
    assert [(file, file.read_text()) for file in tmp_path.iterdir()] == [(path, "old")]


@pytest.mark.parametrize("drawn", ["route", "pieces", "wkt"])
def test_bare_lines_are_laid_over_the_inputs_sites(tmp_path, ring, drawn):
    lines = [maps.line((4000, 3003), (6000, 1500)), maps.line("b", (6000, 1500))]
    lines = lines if drawn == "pieces" else [maps.line((4000, 3003), (6000, 1500), "b")]
    path = maps.saved(tmp_path / "theirs.gpkg", lines, "EPSG:4326")
    if drawn == "wkt":
        path.write_text(f'geom\n"SRID=4326;{maps.frame(lines, 4326).geometry[0].wkt}"\n')
    assert [(link.source, link.target) for link in read_design(path, ring.topology)] == [("c", "b")]


def test_a_frame_has_a_row_for_each_link_and_reads_back():
    design = everything(read("from;to;cost;fibres;code\n007;b;1,5;48;01\nb;=c;2;1,5;02\n"))
    design = attrs.evolve(design, edges=(*design.edges, Link(None, "=c", "007", 9.0)))
    frame = design_frame(design)
    assert frame["target"].tolist() == ["b", "=c", "007"] and frame["cost"].sum() == 12.5
    assert frame["index"].tolist() == [0, 1, pandas.NA] and frame["code"].tolist()[:2] == ["01", "02"]
    np.testing.assert_array_equal(frame["fibres"], [48, 1.5, np.nan])
    assert read_design(frame, design.topology) == design.edges
    assert design_frame(attrs.evolve(design, edges=())).dtypes["existing"] == np.bool_


def test_a_frame_keeps_sites_that_are_no_text():
    design = designs.ring_of(designs.AWKWARD_NAMES[:8])
    assert design_frame(design)["source"].tolist() == [link.source for link in design.edges]
    assert read_design(design_frame(design), design.topology) == design.edges


def test_a_geoframe_is_in_the_inputs_system(ring):
    frame = design_geoframe(ring)
    assert frame.crs == maps.UTM and frame.geometry.length.tolist() == pytest.approx([5000] * 4)
    assert read_design(frame, ring.topology) == ring.edges
    assert design_geoframe(designs.square()).geometry[0] == shapely.LineString([(0, 0), (40, 0)])


def test_a_missing_pandas_is_named(monkeypatch, ring):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        design_frame(ring)
