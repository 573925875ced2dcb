"""The formats of maps and planning tools, in the order in which they are tried."""

from netbrace.reading.signs import Format, json_with

FORMATS = (Format("geojson", "formats.geojson", json_with("features", "geometry")),)
