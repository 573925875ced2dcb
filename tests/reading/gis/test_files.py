"""The formats of maps, their coordinate systems, and what they must never make us open."""

import contextlib
import socket
import sqlite3
import subprocess
import sys

import pyproj
import pytest
import shapely

import netbrace
from netbrace import InputError
from netbrace.reading import limits
from tests.reading.files import links, read, refusal, warned
from tests.reading.gis.maps import (
    EAST,
    NORTH,
    RING,
    UTM,
    frame,
    geojson,
    km,
    line,
    network,
    pins,
    point,
    ring,
    saved,
    zipped,
)

PLAN = """<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Plan</name>
<Folder><name>Sites</name>
<Placemark><name>Köln</name><Point><coordinates>7, 51, 0</coordinates></Point></Placemark>
<Placemark><name>Ulm</name><MultiGeometry><Point><coordinates>8,51</coordinates></Point>
<Polygon><outerBoundaryIs>
<LinearRing><coordinates>7.9,50.9 8.1,50.9 8,51.1</coordinates></LinearRing></outerBoundaryIs></Polygon>
</MultiGeometry></Placemark></Folder>
<Folder><name>Existing ducts</name><Placemark><description><![CDATA[<table><tr><td>Cost</td><td>5</td></tr>
</table>]]></description><LineString><coordinates>7,51 8,50.95</coordinates></LineString></Placemark></Folder>
<Folder><name>Quotes</name><Placemark><ExtendedData><SchemaData><SimpleData name="cost">7</SimpleData>
</SchemaData>
</ExtendedData><LineString><coordinates>8,51,9 7.5,52,9 7,51,9</coordinates></LineString></Placemark></Folder>
</Document></kml>"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """Two Shapefiles in different systems, and a GeoPackage beside their folder."""
    (home := tmp_path_factory.mktemp("maps") / "shapes").mkdir()
    saved(home / "sites.shp", pins(), "EPSG:4326")
    saved(home / "routes.shp", ring())
    for layer, features in (("routes", ring()), ("sites", pins()), ("rivers", [line((9, 900), (900, 900))])):
        saved(home.parent / "plan.gpkg", features, layer=layer)
    return home


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def altered(folder, tmp_path, script):
    (path := tmp_path / "altered").write_bytes((folder.parent / "plan.gpkg").read_bytes())
    with contextlib.closing(sqlite3.connect(path)) as database:
        database.executescript(script)
    return path


def test_shapefiles_as_two_files_a_folder_or_an_archive(folder):
    two = netbrace.read(folder / "routes.shp", sites=folder / "sites.shp")
    assert links(two) == RING and two.crs == UTM and two.link_attributes(2)["duct"] == "Nörd"
    assert str(folder / "sites.dbf") in two.files
    assert links(netbrace.read(folder)) == RING
    archive = {f"Export/{name.upper()}": data for name, data in files(folder).items()}
    assert links(read(zipped(archive | {"__MACOSX/Export/._ROUTES.SHP": b"junk"}))) == RING


@pytest.mark.parametrize(("encoding", "stated"), [("cp1252", None), ("utf-8", None), ("cp1251", "ANSI 1251")])
def test_a_shapefiles_encoding(tmp_path, encoding, stated):
    name = "Тверь" if stated else "Köln"
    saved(tmp_path / "s.shp", [point(0, 0, name=name)], encoding=encoding)
    (tmp_path / "s.cpg").write_text(stated or "")
    assert netbrace.read(tmp_path / "s.shp").sites == (name,)


def test_a_shapefile_that_lacks_a_part(folder):
    def without(extension):
        return zipped({name: data for name, data in files(folder).items() if not name.endswith(extension)})

    assert ".shx file is missing" in refusal(without("shx"))
    assert "no .dbf file" in warned(read(without("dbf")))
    assert "name it with --crs" in refusal(without("routes.prj"))
    assert links(read(without("routes.prj"), crs=UTM)) == RING


def test_a_geopackages_layers_are_chosen(folder):
    path = folder.parent / "plan.gpkg"
    with pytest.raises(InputError, match="layer 'rivers', feature 1: the line ends"):
        netbrace.read(path)
    topology = netbrace.read(path, layers=["Sites", "routes"])
    assert links(topology) == RING and topology.existing.tolist() == [True, False, False, False]
    assert topology.length.tolist() == pytest.approx([5000] * 4) and topology.length_unit == "m"
    with pytest.raises(InputError, match="no layer 'route'; did you mean 'routes'"):
        netbrace.read(path, layers=["route"])


@pytest.mark.parametrize("form", ["heights", "one part", "two parts", "an empty one"])
def test_every_form_of_a_line_gives_the_same_route(tmp_path, form):
    route = [(0, 0), (2000, -1500), (4000, 0)]
    shape = {
        "heights": shapely.force_3d(shapely.LineString(route), 80),
        "two parts": shapely.MultiLineString([route[:2], route[:0:-1]]),
    }.get(form, shapely.MultiLineString([route]))
    others = [(shapely.LineString(), {"cost": 2})] if form == "an empty one" else []
    topology = netbrace.read(saved(tmp_path / "a.gpkg", [(shape, {"cost": 1}), *others]))
    assert (topology.route(0) - (EAST, NORTH)).tolist() == list(map(list, route)) and len(topology.cost) == 1


def test_edits_in_an_open_geopackage_count(folder, tmp_path):
    path = altered(folder, tmp_path, "PRAGMA journal_mode=WAL")
    with contextlib.closing(sqlite3.connect(path)) as database:
        database.executescript("DELETE FROM gpkg_contents WHERE table_name = 'rivers'")
        assert links(netbrace.read(path)) == RING


@pytest.mark.parametrize("name", ["plan.gpkg", "shapes/routes.shp"])
def test_a_cut_off_file_is_an_error(folder, name):
    content = (folder.parent / name).read_bytes()
    others = {} if name.endswith("gpkg") else files(folder)
    message = refusal(zipped(others | {name.rpartition("/")[2]: content[: len(content) * 2 // 3]}))
    assert "not a readable GeoPackage" in message or "damaged" in message


def test_kml_as_people_and_programs_save_it():
    topology = read(PLAN)
    assert links(topology) == [("Köln", "Ulm", 5), ("Ulm", "Köln", 7)] and topology.name == "Plan"
    assert "'Existing ducts' are candidates" in topology.doubts[0]
    assert read(PLAN.replace("Quotes", "Planned").replace(" ducts", "")).existing.tolist() == [True, False]
    assert links(read(zipped({"files/pin.png": b"", "Plan.KML": PLAN}), layers=["sites", "quotes"])) == [
        ("Ulm", "Köln", 7)
    ]
    assert "line 3, placemark 1: expected coordinates" in refusal(PLAN.replace("7, 51, 0", "7,1, 51,2"))


@pytest.mark.parametrize(
    ("crs", "unit"),
    [
        ("urn:ogc:def:crs:EPSG::4647", "m"),
        ("http://www.opengis.net/def/crs/EPSG/0/2263", "ft"),
        ("+proj=utm +zone=32 +datum=WGS84", "m"),
        ("EPSG:7415", "m"),
        ("epsg:7844", "km"),
        (pyproj.CRS(4258).to_wkt("WKT1_ESRI"), "km"),
        ("what we always use", ""),
    ],
    ids=lambda value: value[:20],
)
def test_pyproj_says_what_a_system_is(crs, unit):
    route = [(0, 0), (3, 4), (3, 5)]
    topology = network(line(*route), crs=crs) if unit else read(geojson([line(*route)], crs), crs="plane")
    assert topology.length_unit == unit and topology.cost[0] == pytest.approx(
        km(*route) if unit == "km" else 6
    )


def test_grads_become_degrees():
    topology = network(line((0, 50), (0, 51), (0, 52)), crs="EPSG:4807")
    assert topology.coordinates[0].tolist() == pytest.approx([2.337, 45], abs=0.01)


@pytest.mark.parametrize(
    "spell", [str, str.lower, "SRID=4326;{}".format, lambda text: shapely.from_wkt(text).wkb_hex]
)
def test_geometries_in_a_table(spell):
    route = [(7.125, 51), (7.5, 52), (8, 51)]
    shapes = [shapely.Point(route[0]), shapely.Point(route[2]), shapely.force_3d(shapely.LineString(route))]
    rows = [f'{name}\t"{spell(shape.wkt)}"' for name, shape in zip("abr", shapes, strict=True)]
    assert links(read("\n".join(["Name\tShape", *rows]))) == [("a", "b", pytest.approx(km(*route)))]


def test_wkt_is_in_degrees_only_on_evidence():
    table = 'WKT,cost\n"LINESTRING (0 0, 3.125 4)",1\n'
    assert "look like degrees" in warned(read(table)) and not read(table, crs="plane").metric.spherical
    assert not read(table.replace(".125", "")).metric.spherical
    assert links(read("from,to,middle\na,b,POINT (1 2)\n")) == [("a", "b", 1)]
    assert "line 3" in refusal(table + '"LINESTRING (0 0, x 4)",1\n')
    assert "mixes the SRIDs" in refusal("geom\nSRID=4326;POINT(1 2)\nSRID=3857;POINT(1 2)\n")


def test_geoframes_are_inputs_and_files_of_sites():
    topology = netbrace.read(frame(ring()), sites=frame(pins(), 4326).set_index("name"))
    assert links(topology) == RING and topology.crs == UTM and "duct" not in topology.link_attributes(3)


def test_an_archive_may_not_unpack_beyond_the_limit(monkeypatch):
    monkeypatch.setattr(limits, "BYTES", 10_000)
    assert "unpacked bytes are over the limit" in refusal(zipped({"doc.kml": PLAN + " " * 10_000}))


@pytest.fixture
def url():
    """An address of our own, to which nothing may connect."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield f"http://127.0.0.1:{server.getsockname()[1]}/x"
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_links_in_kml_and_geojson_are_not_followed(url):
    linked = PLAN.replace(
        "</Document>", f"<NetworkLink><Link><href>{url}</href></Link></NetworkLink></Document>"
    )
    assert "never opened" in warned(read(linked))
    assert "no known coordinate system" in warned(network(*pins(), *ring(), crs=url))


@pytest.mark.parametrize("name", ["routes.shp", "routes.gpkg", "routes.kml", "routes.geojson"])
def test_a_virtual_layer_under_another_name_is_not_opened(folder, url, name):
    for target in (folder / "routes.shp", f"/vsicurl/{url}.shp"):
        layer = f'<OGRVRTLayer name="routes"><SrcDataSource>{target}</SrcDataSource></OGRVRTLayer>'
        text = f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>"
        assert name in refusal(zipped({name: text, "routes.shx": files(folder)["routes.shx"]}))


def test_a_system_may_name_no_file(folder, tmp_path, url):
    definition = f"+proj=utm +zone=32 +ellps=GRS80 +nadgrids={url}.tif"
    assert "refers to another file" in warned(network(*pins(), *ring(), crs=definition))
    path = altered(folder, tmp_path, f"UPDATE gpkg_spatial_ref_sys SET definition = '{definition}'")
    with pytest.raises(InputError, match="refers to another file"):
        netbrace.read(path)


@pytest.mark.parametrize(
    "script",
    [
        "DROP TABLE rivers; CREATE VIEW rivers AS SELECT * FROM routes",
        "ALTER TABLE rivers ADD COLUMN cost AS (fid + 1)",
        "DROP TABLE rivers; PRAGMA writable_schema=ON; INSERT INTO sqlite_master VALUES "
        "('table', 'rivers', 'rivers', 0, 'CREATE VIRTUAL TABLE rivers USING VirtualOGR(''{}'')')",
    ],
    ids=["view", "column", "module"],
)
def test_a_geopackage_may_compute_no_layer(folder, tmp_path, script):
    path = altered(folder, tmp_path, script.format(folder / "routes.shp"))
    before, topology = path.read_bytes(), netbrace.read(path)
    assert links(topology) == RING and "'rivers' are not read" in warned(topology)
    assert path.read_bytes() == before


def test_a_table_loads_no_gis_library(tmp_path):
    (path := tmp_path / "links.csv").write_text("from,to,cost\na,b,1\n")
    program = f"import sys, netbrace; netbrace.read({str(path)!r}); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    ).stdout
    assert {"pyogrio", "pyproj", "shapely", "netbrace.reading.gis.network"}.isdisjoint(loaded.split())


def test_a_lone_column_of_geometries():
    assert read("WKT\nLINESTRING (0 0, 3 4)\nLINESTRING (3 4, 3 0)\n").cost.tolist() == [5, 4]
    assert read("geom\nPOINT(0 0)\nPOINT(3 4)\n").coordinates.tolist() == [[0, 0], [3, 4]]


def test_a_column_names_the_system_of_geometries():
    assert read("name,geom,srid\na,POINT (10 60),4326\nb,POINT (11 61),4326\n").metric.spherical


def test_lines_reach_the_points_of_several_files(tmp_path):
    (ports := tmp_path / "ports.csv").write_text("name,ports\nd,2\n")
    halves = [saved(tmp_path / f"{names}.geojson", pins(names)) for names in ("ab", "cd")]
    topology = netbrace.read(frame(ring()), sites=[ports, *halves])
    assert links(topology) == RING and topology.max_degree[3] == 2
    with pytest.raises(InputError, match="has lines and no points; give it as the input"):
        netbrace.read(halves[0], sites=frame(ring()))


def test_sites_that_no_line_reaches_are_in_another_system():
    assert "no line reaches any site" in refusal(geojson(ring()), sites="name,x,y\na,9e5,49\nb,9e5,50\n")


def test_a_line_that_was_pasted_twice_is_named():
    assert "feature 9: this line repeats another's route" in warned(network(*pins(), *ring(), ring()[1]))
    assert not network(*pins(), *ring(), line("a", (2000, 1500), "b", cost=1, status="planned")).warnings


@pytest.mark.parametrize("name", ["pins.gpkg", "pins.shp"])
def test_a_layer_of_too_many_points_is_refused_unread(tmp_path, monkeypatch, name):
    path = saved(tmp_path / name, pins())
    monkeypatch.setattr(limits, "SITES", 3)
    monkeypatch.delattr("pyogrio.raw.read")
    with pytest.raises(InputError, match="4 sites are over the limit of 3"):
        netbrace.read(path)
