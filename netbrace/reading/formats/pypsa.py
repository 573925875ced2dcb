"""A PyPSA folder of CSV files, or a zip of one: buses are sites; lines, transformers and links are links."""

from __future__ import annotations

import math
import re
from pathlib import PurePosixPath
from typing import Any

import attrs

from netbrace.model.names import clean_name
from netbrace.model.phrases import counted
from netbrace.model.quoting import quoted, some
from netbrace.reading.gis.equipment import OUT_OF_SERVICE, Branch, Node, list_equipment, without_nodes
from netbrace.reading.gis.layers import chosen_names
from netbrace.reading.language.statuses import answer
from netbrace.reading.listing import Listing
from netbrace.reading.meaning.quantities import numbers
from netbrace.reading.reader import Input
from netbrace.reading.tables.opening import read_table
from netbrace.reading.text.source import Source
from solvers.runtime.errors import InputError

_TABLES = {
    "buses": ("x", "y"),
    "lines": ("length", "s_nom", "num_parallel"),
    "transformers": ("s_nom", "num_parallel"),
    "links": ("length", "p_nom", "p_min_pu"),
    "network": ("srid",),
}
"""The files that are read, and the numbers that are needed from each."""

Row = tuple[str, str, dict[str, Any]]
"""A row's place in its file, its name and its fields."""


def read(given: Input) -> Listing:
    """List the electrical part of a network, or the carriers that --layer names."""
    source = given.source
    members = {name.casefold(): name for name in source.members}
    homes = [name.removesuffix("buses.csv") for name in members if PurePosixPath(name).name == "buses.csv"]
    if len(homes) != 1:
        raise InputError(f"{source.name}: expected a PyPSA folder with one buses.csv")
    files = {
        table: source.member(name) for table in _TABLES if (name := members.get(f"{homes[0]}{table}.csv"))
    }
    rows = {table: _rows(files[table], _TABLES[table], given) if table in files else [] for table in _TABLES}
    facts = rows["network"][0][2] if rows["network"] else {}
    nodes = _buses(rows["buses"])
    branches = [
        _branch(table[:-1], *row) for table in ("lines", "transformers", "links") for row in rows[table]
    ]
    nodes, branches = without_nodes(
        nodes,
        branches,
        _other_carriers(nodes, branches, given),
        "they are of other carriers; --layer CARRIER chooses",
        given,
    )
    srid = int(facts.get("srid", 4326))
    # 4326 is also what PyPSA writes when nobody has set it.
    off_globe = any(abs(node.place[0]) > 360 or abs(node.place[1]) > 90 for node in nodes if node.place)
    crs = None if srid == 4326 and off_globe else f"EPSG:{srid}"
    listing = list_equipment(given, "PyPSA", nodes, _two_way(branches, given), facts.get("name"), crs)
    return attrs.evolve(listing, files=tuple(file.path for file in files.values() if file.path))


def _rows(file: Source, numeric: tuple[str, ...], given: Input) -> list[Row]:
    # Nothing shows the delimiter of a table that has only names.
    delimiter = given.options.delimiter or (None if re.search(rb"[,;\t|]", file.data) else ",")
    options = attrs.evolve(given.options, header=True, columns=None, delimiter=delimiter)
    table = read_table(file, options, given.remarks)
    keys = {key.casefold(): key for key in table.keys}
    values = {
        key: numbers(table, keys[key], options.decimal, given.remarks).tolist()
        for key in numeric
        if key in keys
    }
    rows = []
    for row, name in enumerate(table.names(keys.get("name", table.keys[0]))):
        fields = {key.casefold(): cell for key, cell in table.row(row).items()}
        fields |= {key: column[row] for key, column in values.items()}
        rows.append(
            (table.where(row), name, {key: cell for key, cell in fields.items() if not _is_nan(cell)})
        )
    return rows


def _is_nan(cell: Any) -> bool:
    return isinstance(cell, float) and math.isnan(cell)


def _buses(rows: list[Row]) -> list[Node]:
    places = [(fields.get("x", 0.0), fields.get("y", 0.0)) for _, _, fields in rows]
    # A bus without a place is at (0, 0), and only a diagram in whole numbers means that.
    meant = places.count((0, 0)) == 1 and all(value.is_integer() for place in places for value in place)
    return [
        Node(where, name, fields, place=place if meant or any(place) else None)
        for (where, name, fields), place in zip(rows, places, strict=True)
    ]


def _branch(kind: str, where: str, name: str, fields: dict[str, Any]) -> Branch:
    if not {"bus0", "bus1"} <= fields.keys():
        raise InputError(f"{where}: the {kind} {quoted(name)} needs a bus0 and a bus1")
    rating = "p_nom" if kind == "link" else "s_nom"
    if answer(str(fields.pop("active", True))) is False:
        fields["status"] = OUT_OF_SERVICE
    elif answer(str(fields.get(f"{rating}_extendable"))) and not fields.get(rating):
        fields.setdefault("status", "candidate")
    # A length of 0 is PyPSA's default, and says nothing.
    length = 0.0 if kind == "transformer" else fields.get("length") or None
    fields |= {
        "name": name,
        "component": kind,
        "length": length,
        "length_unit": None if length is None else "km",
    }
    return Branch(
        where, clean_name(str(fields["bus0"])), clean_name(str(fields["bus1"])), fields, km=length or math.nan
    )


def _other_carriers(nodes: list[Node], branches: list[Branch], given: Input) -> set[str]:
    """Return the buses of hydrogen, heat or batteries, whose links are converters and no routes."""
    carrier = {node.id: str(node.fields.get("carrier", "AC")) for node in nodes}
    if given.options.layers:
        wanted = set(chosen_names(list(carrier.values()), given.options, given.source.name, given.remarks))
    else:
        wired = (bus for b in branches if b.fields["component"] != "link" for bus in (b.source, b.target))
        wanted = {"AC", "DC", "ac", "dc", *(carrier.get(bus, "") for bus in wired)} & set(carrier.values())
    return {bus for bus, own in carrier.items() if wanted and own not in wanted}


def _two_way(branches: list[Branch], given: Input) -> list[Branch]:
    """Take two opposite one-way links as one, and any other as if it ran both ways."""
    kept: list[Branch] = []
    waiting: dict[tuple[str, str], list[Branch]] = {}
    for branch in branches:
        if branch.fields["component"] == "link" and branch.fields.get("p_min_pu", 0) >= 0:
            if opposite := waiting.get((branch.target, branch.source)):
                opposite.pop()
                continue
            waiting.setdefault((branch.source, branch.target), []).append(branch)
        kept.append(branch)
    origin = given.source.name
    if pairs := len(branches) - len(kept):
        given.remarks.warn(
            f"{origin}: took {counted(pairs, 'pair')} of opposite one-way links as one link each"
        )
    if single := [branch.fields["name"] for own in waiting.values() for branch in own]:
        given.remarks.warn(f"{origin}: the one-way links {some(single)} are taken as running both ways")
    if any(branch.fields.get("num_parallel", 1) > 1 for branch in kept):
        given.remarks.doubt(
            f"{origin}: a line of several circuits (num_parallel) is one link, as they fail together"
        )
    return kept
