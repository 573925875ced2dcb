"""A folder or a zip archive of maps, such as a KMZ or zipped Shapefiles. Its layers make one network."""

from __future__ import annotations

import re

import attrs

from netbrace.reading.formats import geojson, geopackage, kml, shapefile
from netbrace.reading.gis.catalogue import MAP_FILE
from netbrace.reading.gis.layers import Layer, chosen_names
from netbrace.reading.gis.network import list_layers
from netbrace.reading.listing import Listing
from netbrace.reading.reader import Input
from netbrace.reading.text.source import Source
from solvers.runtime.errors import InputError

_KINDS = {
    "shp": "Shapefile",
    "gpkg": "GeoPackage",
    "kml": "KML",
}


def read(given: Input) -> Listing:
    """List the layers of every map file in it."""
    source, options = given.source, given.options
    members = [name for name in source.members if re.fullmatch(MAP_FILE, name, re.IGNORECASE)]
    if not members:
        raise InputError(f"{source.name}: expected a folder or a zip archive with maps in it")
    found: list[Layer] = []
    files: list[Source] = []
    kinds = [name.rpartition(".")[2].casefold() for name in members]
    for name, kind in zip(members, kinds, strict=True):
        member = attrs.evolve(given, source=source.member(name), options=attrs.evolve(options, layers=None))
        files.append(member.source)
        if kind == "shp":
            parts = shapefile.parts_of(source, name)
            files += parts.values()
            found.append(shapefile.layer_of(parts, member))
        elif kind == "kmz":
            raise InputError(
                f"{member.source.name}: an archive in a folder or an archive is not opened; name it alone"
            )
        else:
            found += {"gpkg": geopackage.layers, "kml": kml.layers}.get(kind, geojson.layers)(member)
    wanted = chosen_names([layer.name for layer in found], options, source.name, given.remarks)
    found = [layer for layer in found if layer.name in wanted]
    format = " and ".join(dict.fromkeys(_KINDS.get(kind, "GeoJSON") for kind in kinds))
    listing = list_layers(found, source.stem, format, source.name, options, given.remarks, given.known)
    return attrs.evolve(listing, files=tuple(file.path for file in files if file.path))
