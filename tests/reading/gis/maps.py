"""Small maps, written by other code than the readers'."""

import io
import json
import warnings
import zipfile

import geopandas
import pyproj
import shapely

from tests.reading.files import read

UTM = "EPSG:32632"
EAST, NORTH = 500_000, 5_500_000
CORNERS = {"a": (0, 0), "b": (4000, 0), "c": (4000, 3000), "d": (0, 3000)}
SPHERE = pyproj.Geod(a=6_371_000, f=0)


def point(x, y, **fields):
    return shapely.Point(x, y), fields


def line(*positions, **fields):
    """A line through positions, or through the corners that letters name."""
    return shapely.LineString([CORNERS.get(position, position) for position in positions]), fields


def area(x, y, half, **fields):
    return shapely.box(x - half, y - half, x + half, y + half), fields


def pins(names="abcd"):
    return [point(*CORNERS[name], name=name) for name in names]


def ring():
    """Four bent routes around the corners, of which the first exists."""
    return [
        line("a", (2000, -1500), "b", cost=10, status="operational", duct="south"),
        line("c", (6000, 1500), "b", cost=20, status="planned", duct="east"),
        line("c", (2000, 4500), "d", cost=30, status="planned", duct="Nörd"),
        line("d", (-2000, 1500), "a", cost=40, status="planned", duct=None),
    ]


RING = [("a", "b", 10), ("c", "b", 20), ("c", "d", 30), ("d", "a", 40)]


def geojson(features, crs=UTM):
    """Write features as they are; in the default system their unit is a metre."""
    items = [
        {"type": "Feature", "properties": fields, "geometry": shape and shapely.geometry.mapping(shape)}
        for shape, fields in features
    ]
    system = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return json.dumps({"type": "FeatureCollection", **system, "features": items})


def network(*features, crs=UTM, **options):
    return read(geojson(features, crs), **options)


def frame(features, crs=UTM):
    """Put features on the earth, in any system."""
    shapes, fields = zip(*features, strict=True)
    placed = geopandas.GeoSeries(shapes, crs=UTM).translate(EAST, NORTH)
    return geopandas.GeoDataFrame(list(fields), geometry=placed).to_crs(crs)


def saved(path, features, crs=UTM, **options):
    with warnings.catch_warnings(action="ignore"):
        frame(features, crs).to_file(path, **options)
    return path


def zipped(files):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return stream.getvalue()


def km(*positions):
    return SPHERE.line_length(*zip(*positions, strict=True)) / 1000


def noted(topology):
    return "\n".join(topology.notes)
