"""Reading a design, ours or anyone's, so that it can be verified."""

from __future__ import annotations

import math
import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from netbrace.model.link import Link
from netbrace.model.problem import Problem
from netbrace.model.quoting import quoted, some
from netbrace.model.result import FORMAT
from netbrace.model.topology import Topology
from netbrace.reading.design_sites import Directory, Listed
from netbrace.reading.detection import format_of, list_input, opened
from netbrace.reading.gis.catalogue import is_sequence
from netbrace.reading.gis.wkt import geometry_key
from netbrace.reading.language.vocabulary import Fit
from netbrace.reading.listing import stated_problem
from netbrace.reading.meaning.attributes import Entries, Records
from netbrace.reading.meaning.quantities import numbers
from netbrace.reading.meaning.statuses import existing_links
from netbrace.reading.options import FilePath, Options
from netbrace.reading.reader import Input
from netbrace.reading.remarks import Remarks
from netbrace.reading.tables.ends import end_keys, named_ends
from netbrace.reading.tables.opening import read_table
from netbrace.reading.text.json_document import ItemLines
from netbrace.reading.text.source import Source
from solvers.runtime.errors import InputError


def read_design(design: Any, topology: Topology) -> tuple[Link, ...]:
    """Return the links that a file or a frame lists, between sites of `topology`.

    A link's `index` is None, and its `cost` NaN, where the file gives none.
    """
    directory = Directory(topology)
    if isinstance(design, str | os.PathLike):
        in_plane = not topology.metric.spherical and topology.crs is None
        options = Options(crs="plane" if in_plane else None)
        records, ends = _in_file(opened(Source.open(design), options), directory)
    else:
        records, ends = _in_frame(design, directory)
    if not len(records):
        return ()
    existing = existing_links(records, Options(), Remarks()).tolist()
    return tuple(
        Link(index, topology.sites[u], topology.sites[v], cost, built)
        for index, (u, v), cost, built in zip(_indices(records), ends, _costs(records), existing, strict=True)
    )


def stored_problem(path: FilePath) -> Problem | None:
    """Return the problem that a JSON result records; None for any other file."""
    given = opened(Source.open(path))
    document = _json_object(given)
    if "format" not in document or document.get("problem") is None:
        return None
    return stated_problem(document["problem"], given.source.name)


def _in_file(given: Input, directory: Directory) -> Listed:
    source, options, remarks = given.source, given.options, given.remarks
    if format_of(given).name == "table":
        table = read_table(source, options, remarks)
        if not geometry_key(table) or all(named_ends(table, options)):
            tails, heads = map(table.names, end_keys(table, options, remarks))
            return table, directory.of_cells(table, tails, heads)
    if (document := _json_object(given)) and (lines := _named_lines(document, given.text, source.name)):
        return lines, directory.of_names(lines, lines.column("source"), lines.column("target"))
    return directory.of_listing(list_input(given))


def _in_frame(frame: Any, directory: Directory) -> Listed:
    from netbrace.reading.gis.frames import frame_columns, list_geoframe  # Files need none of it.

    links = frame_columns(frame, "the design")
    source, target = named_ends(links, Options())
    if source and target:
        return links, directory.of_names(links, links.column(source), links.column(target))
    if hasattr(frame, "crs"):
        return directory.of_listing(list_geoframe(frame, Options(), Remarks()))
    raise InputError(f"the design needs the columns source and target, and has {some(links.keys) or 'none'}")


def _json_object(given: Input) -> dict[str, Any]:
    """Return the document if it is a JSON object, and refuse a result from a later netbrace."""
    is_json = format_of(given).name in ("json", "geojson") and not is_sequence(given)
    if not is_json or not isinstance(given.json, dict):
        return {}
    version = given.json.get("format")
    if isinstance(version, int | float) and version > FORMAT:
        raise InputError(
            f"{given.source.name}: this result has format {version}, but this netbrace reads up to format "
            f"{FORMAT}; "
            "upgrade netbrace"
        )
    return given.json


def _named_lines(document: dict[str, Any], text: str, name: str) -> Entries | None:
    """Return the links of a GeoJSON layer if all name their ends; its geometry then does not matter."""
    features = document.get("features")
    rows, items = [], []
    for item, feature in enumerate(features if isinstance(features, list) else ()):
        if not isinstance(feature, dict):
            return None
        fields, geometry = feature.get("properties"), feature.get("geometry")
        kind = geometry.get("type") if isinstance(geometry, dict) else None
        if kind != "Point" and isinstance(fields, dict) and {"source", "target"} <= fields.keys():
            rows.append(fields)
            items.append(item)
        elif kind not in ("Point", None):
            return None
    return Entries(rows, name, "link", ItemLines(text, "features", items), loose=True)


def _costs(records: Records) -> Sequence[float]:
    """Read only what is called a cost: a weight or a length may be anything that a tool has added."""
    keys = records.candidates("cost", Fit.PADDED) or records.candidates("price", Fit.PADDED)
    key = records.named("cost") or (keys[0] if len(keys) == 1 else None)
    costs: list[float] = numbers(records, key).tolist() if key else [math.nan] * len(records)
    return costs


def _indices(records: Records) -> Sequence[int | None]:
    key = records.named("index")
    if key is None:
        return [None] * len(records)
    values = numbers(records, key)
    wrong = (values < 0) | (np.floor(values) < values) | np.isinf(values)
    if wrong.any():
        row = int(wrong.argmax())
        raise InputError(
            f"{records.where(row)}: the index must be a link's position in the input, counted from 0, "
            f"not {quoted(records.column(key)[row])}"
        )
    return [None if math.isnan(value) else int(value) for value in values.tolist()]
