"""SNDlib networks, in the native format and in XML."""

from __future__ import annotations

import math
import re
from typing import Any

import attrs
import numpy as np

from netbrace.model.quoting import quoted
from netbrace.reading import limits
from netbrace.reading.listing import Listing, ends, positions
from netbrace.reading.meaning.attributes import Entries
from netbrace.reading.meaning.quantities import plain_number
from netbrace.reading.meaning.sites import Sites
from netbrace.reading.reader import Input
from netbrace.reading.remarks import Remarks
from netbrace.reading.text.source import Source
from netbrace.reading.text.xml_document import Element
from solvers.graph.metric import Metric
from solvers.runtime.errors import InputError

_SECTION = re.compile(r"([A-Za-z_]+) \( ?(\))?")
_NODE = re.compile(r"([^\s()]+)(?: \( ([^\s,]+),? (\S+) \))?")
_LINK = re.compile(r"(\S+) \( (\S+) (\S+) \) (\S+) (\S+) (\S+) (\S+) \( ((?:[^\s()]+ [^\s()]+ )*)\)")
_LINK_FIELDS = ("installed_capacity", "installed_capacity_cost", "routing_cost", "setup_cost")
_MODULE_FIELDS = ("module_capacity", "module_cost")


@attrs.frozen
class _Rows:
    origin: str
    noun: str
    rows: list[dict[str, Any]] = attrs.field(factory=list)
    lines: list[int] = attrs.field(factory=list)

    def add(self, line: int, names: dict[str, Any], numbers: dict[str, str | None]) -> None:
        where = f"{self.origin}, line {line}"
        limits.enforce(
            len(self.rows) + 1, limits.SITES if self.noun == "node" else limits.LINKS, f"{self.noun}s", where
        )
        self.rows.append(names | {key: plain_number(text, where) for key, text in numbers.items() if text})
        self.lines.append(line)

    def entries(self) -> Entries:
        return Entries(self.rows, self.origin, self.noun, self.lines.__getitem__)


def read(given: Input) -> Listing:
    """Read either of the two forms."""
    if given.is_xml:
        return _read_xml(given.xml, given.source, given.remarks)
    return _read_native(given.text, given.source, given.remarks)


def _read_native(text: str, source: Source, remarks: Remarks) -> Listing:
    origin = source.name
    nodes, links = _Rows(origin, "node"), _Rows(origin, "link")
    section, depth, seen = "", 0, set()
    for number, raw in enumerate(text.split("\n"), 1):
        line = " ".join(raw.partition("#")[0].replace("(", " ( ").replace(")", " ) ").split())
        if not line or line.startswith("?"):
            continue
        if not depth and (opening := _SECTION.fullmatch(line)):
            section = opening[1].upper()
            seen.add(section)
        elif depth and (line == ")" or section not in ("NODES", "LINKS")):
            pass
        elif depth and section == "NODES" and (node := _NODE.fullmatch(line)):
            nodes.add(number, {"id": node[1]}, {"x": node[2], "y": node[3]})
        elif depth and section == "LINKS" and (link := _LINK.fullmatch(line)):
            values = [*link.group(4, 5, 6, 7), *link[8].split()]
            numbers = dict(zip((*_LINK_FIELDS, *_MODULE_FIELDS), values, strict=False))
            links.add(number, {"id": link[1], "source": link[2], "target": link[3]}, {**numbers})
        else:
            expected = f"an entry of {section}" if depth else "a section, as NODES ("
            raise InputError(f"{origin}, line {number}: expected {expected}, not {quoted(raw.strip())}")
        depth += line.count("(") - line.count(")")
    if depth:
        raise InputError(f"{origin}, line {number}: the file ends inside the section {section}")
    if not seen >= {"NODES", "LINKS"}:
        raise InputError(f"{origin}: an SNDlib network needs the sections NODES and LINKS")
    return _listing(nodes.entries(), links.entries(), None, "SNDlib", source, remarks)


def _read_xml(root: Element, source: Source, remarks: Remarks) -> Listing:
    origin, structure = source.name, root.first("networkStructure")
    listed = structure and structure.first("nodes")
    if structure is None or listed is None:
        raise InputError(
            f"{origin}, line {root.line}: an SNDlib network needs <networkStructure> with <nodes>"
        )
    nodes, links = _Rows(origin, "node"), _Rows(origin, "link")
    for node in listed.all("node"):
        if "id" not in node.attributes:
            raise InputError(f"{origin}, line {node.line}: a node needs an id")
        nodes.add(node.line, {"id": node.attributes["id"]}, {axis: _text(node, axis) for axis in "xy"})
    for link in structure.below("link"):
        installed, module = link.first("preInstalledModule"), link.first("addModule")
        values = [
            *(_text(installed, tag) or "0" for tag in ("capacity", "cost")),
            *(_text(link, tag) or "0" for tag in ("routingCost", "setupCost")),
            *(_text(module, tag) for tag in ("capacity", "cost")),
        ]
        names = {
            "id": link.attributes.get("id"),
            "source": _text(link, "source"),
            "target": _text(link, "target"),
        }
        links.add(link.line, names, dict(zip((*_LINK_FIELDS, *_MODULE_FIELDS), values, strict=True)))
    kind = listed.attributes.get("coordinatesType")
    degrees = None if kind is None else kind.lower() == "geographical"
    return _listing(nodes.entries(), links.entries(), degrees, "SNDlib XML", source, remarks)


def _text(parent: Element | None, tag: str) -> str | None:
    child = parent and parent.first(tag)
    return child.text if child else None


def _listing(
    nodes: Entries, links: Entries, degrees: bool | None, format: str, source: Source, remarks: Remarks
) -> Listing:
    origin, names = source.name, tuple(nodes.column("id"))
    known = positions(names, nodes)
    coordinates = np.array([[row.get(axis, math.nan) for axis in "xy"] for row in nodes.rows]).reshape(-1, 2)
    on_globe = not (np.abs(coordinates) > [180, 90]).any()
    if degrees is None:
        taken = "longitude and latitude, as all fit" if on_globe else "pixels, as some are no degrees"
        remarks.note(f"{origin}: the file does not say what its coordinates are; taken as {taken}")
    elif degrees and not on_globe:
        remarks.warn(f"{origin}: the coordinates are called geographical but are no degrees; taken as pixels")
    metric = Metric.GREAT_CIRCLE if on_globe and degrees is not False else Metric.EUCLIDEAN
    tails, heads = (ends(links.column(end), known, links) for end in ("source", "target"))
    remarks.note(
        "demands and capacities are not used; --cost can name setup_cost, routing_cost or module_cost"
    )
    return Listing(
        name=source.stem,
        format=format,
        sites=Sites(names=names, records=nodes).at(coordinates, metric),
        source=tails,
        target=heads,
        links=links,
        remarks=remarks,
    )
