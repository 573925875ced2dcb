"""ESRI Shapefiles: the .shp, and the files of the same name beside it."""

from __future__ import annotations

import codecs
import re
import struct
from collections.abc import Mapping
from pathlib import PurePath

import attrs

from netbrace.model.quoting import quoted
from netbrace.reading.gis.catalogue import SHAPEFILE
from netbrace.reading.gis.fields import Columns
from netbrace.reading.gis.gdal import copies, read_layer
from netbrace.reading.gis.layers import Layer
from netbrace.reading.gis.network import list_layers
from netbrace.reading.listing import Listing
from netbrace.reading.meaning.attributes import Records
from netbrace.reading.reader import Input
from netbrace.reading.text.source import Source
from solvers.runtime.errors import InputError

_PARTS = (".shp", ".shx", ".dbf", ".prj", ".cpg")
_LANGUAGE = 29
"""The byte of a .dbf that can name its code page."""
_NO_LANGUAGE = (b"", b"\x00", b"\x57")
"""The last means whichever code page its writer's Windows had."""
_BYTES = "ISO-8859-1"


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
    # GDAL gets no .prj, since a system's definition can name further files.
    files = {part: parts[part].data for part in _PARTS[:3] if part in parts}
    for part in _PARTS[:3]:
        if part == ".dbf" and part not in files:
            given.remarks.doubt(
                f"{origin}: there is no .dbf file beside it, so the features have no names, costs or statuses"
            )
        elif not _is_whole(part, files.get(part, b"")):
            raise InputError(
                f"{origin}: this Shapefile's {part} file is missing or damaged; keep all its files together"
            )
    encoding = given.options.encoding or _stated_encoding(parts)
    coded = not encoding and files.get(".dbf", b"")[_LANGUAGE : _LANGUAGE + 1] not in _NO_LANGUAGE
    with copies({f"layer{part}": data for part, data in files.items()}, origin) as folder:
        layer = read_layer(folder / "layer.shp", None, given.source.stem, origin, None if coded else _BYTES)
    return attrs.evolve(
        layer,
        records=layer.records if coded else _decoded(layer.records, encoding, given),
        crs=parts[".prj"].text().strip() if ".prj" in parts else None,
    )


def _is_whole(part: str, data: bytes) -> bool:
    """Tell whether a file is as long as its header says. GDAL would read what is left in silence."""
    if len(data) < 32:
        return False
    if part == ".dbf":
        rows, header, width = struct.unpack_from("<IHH", data, 4)
        return bool(len(data) >= header + rows * width)
    return data.startswith(SHAPEFILE) and len(data) >= 2 * int.from_bytes(data[24:28], "big")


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


def _decoded(records: Records, encoding: str | None, given: Input) -> Records:
    """Decode fields that were read byte for byte."""
    cells = (cell for key in records.keys for cell in (key, *records.column(key)))
    foreign = {cell: cell.encode(_BYTES) for cell in cells if isinstance(cell, str) and not cell.isascii()}
    if not foreign:
        return records
    # A field's width counts bytes, so a long value can end in half a character.
    texts = {
        cell: data.decode(encoding or "utf-8", "replace").rstrip("\ufffd") for cell, data in foreign.items()
    }
    if not encoding and any("\ufffd" in text or text.isascii() for text in texts.values()):
        given.remarks.warn(
            f"{given.source.name}: no encoding is stated, so it is read as cp1252; if names look wrong, "
            "give --encoding"
        )
        return _decoded(records, "cp1252", given)
    columns = {
        texts.get(key, key): [texts.get(cell, cell) for cell in records.column(key)] for key in records.keys
    }
    return Columns(columns, len(records), records.where())
