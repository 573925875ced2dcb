"""An EPANET input file: junctions, reservoirs and tanks are sites; pipes, pumps and valves are links."""

from __future__ import annotations

import collections
import re
from typing import Any

from netbrace.reading.gis.equipment import IN_SERVICE, SWITCHED_OFF, Branch, Node, list_equipment
from netbrace.reading.language.units import METRES
from netbrace.reading.listing import Listing
from netbrace.reading.meaning.quantities import plain_number
from netbrace.reading.reader import Input
from solvers.runtime.errors import InputError

_NODES = {"JUNCTIONS": ("elevation", "demand"), "RESERVOIRS": ("water_level",), "TANKS": ("elevation",)}
_LINKS = {"PIPES": ("length", "diameter", "roughness"), "PUMPS": (), "VALVES": ("diameter",)}
_FEET = ("CFS", "GPM", "MGD", "IMGD", "AFD")
"""With these units of flow, lengths are in feet; with all others, in metres."""
_MAP_UNITS = {"DEGREES": "EPSG:4326", "METERS": "metres", "FEET": "feet"}
_WORD = re.compile(r'"([^"]*)"|(\S+)')

Sections = dict[str, list[tuple[str, list[str]]]]


def read(given: Input) -> Listing:
    """List a network. A link that is closed, and that no control or rule opens, cannot be used."""
    sections = _sections(given.text, given.source.name)
    places = {words[0]: _position(where, words) for where, words in sections["COORDINATES"]}
    nodes = [
        Node(where, words[0], _fields(section, columns, words[1:], where), place=places.get(words[0]))
        for section, columns in _NODES.items()
        for where, words in sections[section]
    ]
    bends = collections.defaultdict(list)
    for where, words in sections["VERTICES"]:
        bends[words[0]].append(_position(where, words))
    unit, closed, branches = (
        "ft" if _setting(sections["OPTIONS"], "GPM") in _FEET else "m",
        _closed(sections),
        [],
    )
    for section, columns in _LINKS.items():
        for where, words in sections[section]:
            if len(words) < 3 + (section == "PIPES"):
                raise InputError(
                    f"{where}: expected an id and two nodes{', then a length' * (section == 'PIPES')}"
                )
            name, source, target = words[:3]
            fields = {
                "name": name,
                "length": 0.0,
                **_fields(section, columns, words[3:], where),
                "length_unit": unit,
            }
            fields["status"] = SWITCHED_OFF if name in closed else IN_SERVICE
            drawn = name in bends and source in places and target in places
            route = [places[source], *bends[name], places[target]] if drawn else ()
            branches.append(
                Branch(where, source, target, fields, route, fields["length"] * METRES[unit] / 1000)
            )
    if (
        any(words[-1].upper() == "CV" for _, words in sections["PIPES"])
        or sections["PUMPS"]
        or sections["VALVES"]
    ):
        given.remarks.warn(
            f"{given.source.name}: pumps, valves and check valves are taken as passing water both ways"
        )
    return list_equipment(
        given, "EPANET", nodes, branches, crs=_MAP_UNITS.get(_setting(sections["BACKDROP"], "NONE"))
    )


def _sections(text: str, origin: str) -> Sections:
    sections: Sections = collections.defaultdict(list)
    section = ""
    for number, line in enumerate(text.split("\n"), 1):
        words = [quoted or bare for quoted, bare in _WORD.findall(line.partition(";")[0])]
        if words and words[0].startswith("["):
            section = words[0].strip("[]").upper()
            if section == "END":
                break
        elif words:
            sections[section].append((f"{origin}, line {number}", words))
    return sections


def _fields(section: str, columns: tuple[str, ...], words: list[str], where: str) -> dict[str, Any]:
    values = {key: plain_number(word, where) for key, word in zip(columns, words, strict=False)}
    return {"component": section.lower()[:-1], **values}


def _position(where: str, words: list[str]) -> tuple[float, float]:
    if len(words) < 3:
        raise InputError(f"{where}: expected an id, x and y")
    return plain_number(words[1], where), plain_number(words[2], where)


def _setting(rows: list[tuple[str, list[str]]], default: str) -> str:
    """Return a section's UNITS."""
    return next((words[-1].upper() for _, words in rows[::-1] if words[0].upper() == "UNITS"), default)


def _closed(sections: Sections) -> set[str]:
    state = {words[0]: words[-1].upper() for section in ("PIPES", "STATUS") for _, words in sections[section]}
    opened, acting = set(), False
    for _, words in sections["CONTROLS"]:
        if len(words) > 2 and words[2].upper() != "CLOSED":
            opened.add(words[1])
    for _, words in sections["RULES"]:
        acting = words[0].upper() in ("THEN", "ELSE") or (acting and words[0].upper() == "AND")
        if acting and len(words) > 3 and words[-1].upper() != "CLOSED":
            opened.add(words[2])
    return {name for name, word in state.items() if word == "CLOSED"} - opened
