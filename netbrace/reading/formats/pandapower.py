"""pandapower's JSON: buses are sites; lines, transformers, impedances and bus switches are links."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import Any

from netbrace.reading.gis.equipment import (
    IN_SERVICE,
    OUT_OF_SERVICE,
    SWITCHED_OFF,
    Branch,
    Node,
    list_equipment,
    without_nodes,
)
from netbrace.reading.gis.shapes import Sketch
from netbrace.reading.listing import Listing
from netbrace.reading.reader import Input
from netbrace.reading.text.json_document import parse_json
from netbrace.reading.text.numerals import text_of
from solvers.runtime.errors import InputError

_ENDS = {
    "line": ("from_bus", "to_bus"),
    "trafo": ("hv_bus", "lv_bus"),
    "impedance": ("from_bus", "to_bus"),
    "tcsc": ("from_bus", "to_bus"),
    "dcline": ("from_bus", "to_bus"),
    "line_dc": ("from_bus_dc", "to_bus_dc"),
    "vsc": ("bus", "bus_dc"),
}
_SWITCHED = {"l": "line", "t": "trafo", "t3": "trafo3w"}

Rows = dict[str, dict[str, Any]]


def read(given: Input) -> Listing:
    """List a network as `pandapower.to_json` writes it, in version 2 or 3."""
    origin = given.source.name
    try:
        net = _unwrapped(given.json, origin)
        tables = {
            name: _table(net.get(name), origin)
            for name in ("bus_dc", "switch", "trafo3w", "bus_geodata", "line_geodata", *_ENDS)
        }
        tables["bus"] = _table(net["bus"], origin)
        nodes = [*_buses(tables, origin)]
        branches = [*_branches(tables, origin)]
    except InputError:
        raise
    except Sketch.FAULTS as error:
        raise InputError(
            f"{origin}: not a network as pandapower saves it ({type(error).__name__}: {error})"
        ) from None
    if any(branch.fields.get("parallel") not in (None, 0, 1) for branch in branches):
        given.remarks.doubt(
            f"{origin}: a branch of several circuits ('parallel') is one link, as they fail together"
        )
    idle = {node.id for node in nodes if node.fields.pop("in_service", True) in (False, 0)}
    nodes, branches = without_nodes(nodes, branches, idle, "the buses are out of service", given)
    return list_equipment(given, "pandapower", nodes, branches, net.get("name"))


def _unwrapped(value: Any, origin: str) -> Any:
    """Return what pandapower's encoder has wrapped. Nothing that the wrapper names is imported."""
    if isinstance(value, dict) and "_object" in value:
        value = value["_object"]
    return parse_json(value, origin) if isinstance(value, str) else value


def _table(wrapped: Any, origin: str) -> Rows:
    frame = _unwrapped(wrapped, origin) or {}
    if "data" in frame:
        rows = zip(frame["index"], frame["data"], strict=True)
        return {text_of(index): dict(zip(frame["columns"], row, strict=True)) for index, row in rows}
    if "features" in frame:
        return {text_of(f["id"]): {**f["properties"], "geo": f["geometry"]} for f in frame["features"]}
    indices = dict.fromkeys(index for column in frame.values() for index in column)
    return {index: {key: column.get(index) for key, column in frame.items()} for index in indices}


def _geometry(fields: dict[str, Any], older: dict[str, Any], origin: str) -> Any:
    """Take out the coordinates, which version 2 keeps in a table of their own."""
    if geo := _unwrapped(fields.pop("geo", None) or older.get("geo"), origin):
        return geo["coordinates"]
    return (
        (older["x"], older["y"])
        if older.get("x") is not None
        else older.get("coords")
        if "x" not in older
        else None
    )


def _bus(column: str, index: Any) -> str:
    return f"dc {text_of(index)}" if column.endswith("_dc") else text_of(index)


def _buses(tables: dict[str, Rows], origin: str) -> Iterator[Node]:
    for table in ("bus", "bus_dc"):
        for index, fields in tables[table].items():
            place = _geometry(fields, tables["bus_geodata"].get(index, {}) if table == "bus" else {}, origin)
            label = None if fields.get("name") is None else text_of(fields["name"])
            yield Node(
                f"{origin}, {table} {index}", _bus(table, index), {"id": index, **fields}, label, place
            )
    # The three windings meet in a star, so that one transformer gives no second path.
    for index, fields in tables["trafo3w"].items():
        if fields.get("in_service", True):
            yield Node(f"{origin}, trafo3w {index}", f"trafo3w {index}", {}, junction=True)


def _branches(tables: dict[str, Rows], origin: str) -> Iterator[Branch]:
    switches = tables["switch"]
    opened = [s for s in switches.values() if s["et"] in _SWITCHED and not s["closed"]]
    off = {(_SWITCHED[s["et"]], text_of(s["element"]), text_of(s["bus"])) for s in opened}

    def branch(table: str, index: str, source: str, target: str, fields: dict[str, Any]) -> Branch:
        fields = dict(fields)
        route = _geometry(fields, tables["line_geodata"].get(index, {}) if table == "line" else {}, origin)
        closed = fields.pop("closed", True) and off.isdisjoint(
            [(table, index, source), (table, index, target)]
        )
        status = (
            OUT_OF_SERVICE if not fields.pop("in_service", True) else IN_SERVICE if closed else SWITCHED_OFF
        )
        km = fields.get("length_km", None if table == "dcline" else 0.0)
        fields = {"component": table, "id": index, **fields, "length_km": km, "status": status}
        return Branch(
            f"{origin}, {table} {index}", source, target, fields, route or (), float(km or math.nan)
        )

    for table, columns in _ENDS.items():
        for index, fields in tables[table].items():
            source, target = (_bus(column, fields[column]) for column in columns)
            yield branch(table, index, source, target, fields)
    for index, fields in tables["trafo3w"].items():
        for winding in ("hv_bus", "mv_bus", "lv_bus") if fields.get("in_service", True) else ():
            yield branch("trafo3w", index, text_of(fields[winding]), f"trafo3w {index}", fields)
    for index, fields in switches.items():
        if fields["et"] == "b":
            yield branch("switch", index, text_of(fields["bus"]), text_of(fields["element"]), fields)
