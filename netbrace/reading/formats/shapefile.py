"""ESRI Shapefiles: the .shp, and the files of the same name beside it."""

from __future__ import annotations

import codecs
import re
from collections.abc import Mapping
from pathlib import PurePath

import attrs

from netbrace.model.quoting import quoted
from netbrace.reading.gis.catalogue import SHAPEFILE
from netbrace.reading.gis.gdal import copies, read_layer
from netbrace.reading.gis.layers import Layer
from netbrace.reading.gis.network import list_layers
from netbrace.reading.listing import Listing
from netbrace.reading.reader import Input
from netbrace.reading.text.source import Source
from solvers.runtime.errors import InputError

_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_LANGUAGE = 29
"""The byte of a .dbf that names its code page; 0 for none."""


def read(given: Input) -> Listing:
    """List a Shapefile's points and areas as sites, or its lines as links."""
    source = given.source
    if source.path is None:
        raise InputError(
            f"{source.name}: a Shapefile is several files; give the .shp by its path, or zip them all"
        )
    parts = parts_of(Source.open(source.path.parent), source.path.name)
    layer = layer_of(parts, given)
    listing = list_layers(
        [layer], source.stem, "Shapefile", source.name, given.options, given.remarks, given.known
    )
    return attrs.evolve(listing, files=tuple(part.path for part in parts.values() if part.path))


def parts_of(container: Source, member: str) -> dict[str, Source]:
    """Return, by extension, the files in a folder or an archive that make one Shapefile with `member`."""
    stem = member.removesuffix(PurePath(member).suffix)
    # A name in the same case comes last, and so wins.
    names = sorted(container.members, key=lambda name: name.startswith(stem))
    found = {part: name for name in names for part in _PARTS if name.casefold() == stem.casefold() + part}
    return {part: container.member(name) for part, name in found.items()}


def layer_of(parts: Mapping[str, Source], given: Input) -> Layer:
    """Return the layer of a Shapefile's parts."""
    origin = given.source.name
    for part in (".shp", ".shx"):
        if part not in parts or not parts[part].data.startswith(SHAPEFILE):
            raise InputError(
                f"{origin}: this Shapefile's {part} file is missing or damaged; keep all its files together"
            )
    if ".dbf" not in parts:
        given.remarks.doubt(
            f"{origin}: there is no .dbf file beside it, so the features have no names, costs or statuses"
        )
    # GDAL gets no .prj, since a system's definition can name further files.
    files = {f"layer{part}": parts[part].data for part in _PARTS[:3] if part in parts}
    encoding = given.options.encoding or _stated_encoding(parts)
    unstated = not encoding and not any(files.get("layer.dbf", b"")[_LANGUAGE : _LANGUAGE + 1])
    with copies(files, origin) as folder:
        path, name = folder / "layer.shp", given.source.stem
        layer = read_layer(path, None, name, origin, "latin-1" if unstated else encoding)
        if unstated and (encoding := _likely_encoding(layer, given)):
            layer = read_layer(path, None, name, origin, encoding)
    return attrs.evolve(layer, crs=parts[".prj"].text().strip() if ".prj" in parts else None)


def _stated_encoding(parts: Mapping[str, Source]) -> str | None:
    name = parts[".cpg"].data.decode("utf-8-sig", "replace").strip() if ".cpg" in parts else ""
    # ArcGIS writes "1252", "ANSI 1251" and "88591".
    name = re.sub(
        r"^(ANSI|OEM)?\s*(\d+)$", r"cp\2", re.sub(r"^8859-?", "iso8859-", name), flags=re.IGNORECASE
    )
    try:
        return codecs.lookup(name).name if name else None
    except (LookupError, ValueError):
        raise InputError(f"{parts['.cpg'].name}: unknown encoding {quoted(name)}; give --encoding") from None


def _likely_encoding(layer: Layer, given: Input) -> str | None:
    """Return the encoding of fields that were read byte for byte, unless they are plain ASCII."""
    records = layer.records
    cells = (cell for key in records.keys for cell in (key, *records.column(key)) if isinstance(cell, str))
    foreign = [cell for cell in cells if not cell.isascii()]
    try:
        "\n".join(foreign).encode("latin-1").decode()
    except UnicodeError:
        given.remarks.warn(
            f"{given.source.name}: no encoding is stated, so it is read as cp1252; if names look wrong, "
            "give --encoding"
        )
        return "cp1252"
    return "utf-8" if foreign else None
