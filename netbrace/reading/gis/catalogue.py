"""The formats of maps and planning tools, in the order in which they are tried."""

from netbrace.reading.reader import Input
from netbrace.reading.signs import Format, has_line, holds, json_with, magic, xml_root

SHAPEFILE, GEOPACKAGE = b"\x00\x00\x27\x0a", b"SQLite format 3\x00"
GNPY_MODEL = "gnpy-network-topology:topology"
MAP_FILE = r"(?!(.*/)?(\.|__MACOSX/)).*\.(shp|gpkg|kml|kmz|geojson[ls]?)"
"""A map's file in a folder or an archive, and not the hidden twin that macOS adds."""

# A record separator, or a whole object on the first line and the start of another on the next.
is_sequence = has_line(r'\A\s*(\x1e|\{(?=[^\n]*"geometry")[^\n]*\}[ \t]*\n\s*\{)')


def _is_fibre_data(given: Input) -> bool:
    if json_with("features")(given):
        return has_line(r'"featureType"\s*:\s*"(node|span)"|"(start|end)"\s*:\s*\{\s*"')(given)
    return json_with("networks", "spans")(given) and not json_with("edges", "graph")(given)


def _is_geojson(given: Input) -> bool:
    first = given.json[0] if given.is_json and isinstance(given.json, list) and given.json else None
    return json_with("features", "geometry")(given) or (
        isinstance(first, dict) and first.get("type") == "Feature"
    )


def _is_pandapower(given: Input) -> bool:
    return json_with("_object")(given) or (json_with("bus")(given) and json_with("line")(given))


def _is_gnpy(given: Input) -> bool:
    return json_with(GNPY_MODEL)(given) or (json_with("elements")(given) and json_with("connections")(given))


FORMATS = (
    Format("pypsa", "formats.pypsa", holds(r"(.*/)?buses\.csv")),
    Format("layers", "formats.bundle", holds(MAP_FILE)),
    Format("shapefile", "formats.shapefile", magic(SHAPEFILE)),
    Format("geopackage", "formats.geopackage", magic(GEOPACKAGE)),
    Format("kml", "formats.kml", xml_root("kml")),
    Format("geojson", "formats.geojson", is_sequence),
    Format("ofds", "formats.ofds", _is_fibre_data),
    Format("geojson", "formats.geojson", _is_geojson),
    Format("pandapower", "formats.pandapower", _is_pandapower),
    Format("gnpy", "formats.gnpy", _is_gnpy),
    Format("matpower", "formats.matpower", has_line(r"^[ \t]*(\w+\.)?(baseMVA[ \t]*=|bus[ \t]*=[ \t]*\[)")),
    Format("epanet", "formats.epanet", has_line(r"^[ \t]*\[(JUNCTIONS|RESERVOIRS|PIPES)\]")),
)
