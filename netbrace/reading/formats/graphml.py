"""GraphML, as networkx, yEd, Gephi and the Topology Zoo write it."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Iterator
from typing import Any

import attrs

from netbrace.model.phrases import counted
from netbrace.reading.formats.drawings import DrawnGraph, list_drawing
from netbrace.reading.listing import Listing, stated_problem
from netbrace.reading.meaning.attributes import Entries
from netbrace.reading.options import Options
from netbrace.reading.reader import Input
from netbrace.reading.remarks import Remarks
from netbrace.reading.text.json_document import parse_json
from netbrace.reading.text.xml_document import Element
from solvers.runtime.errors import InputError

_GEPHI_LAYOUT = {"x", "y", "size", "r", "g", "b"}


@attrs.frozen
class _Key:
    name: str
    kind: str
    domain: str
    default: str | None

    def value(self, text: str) -> Any:
        """Return text as the declared type. What does not fit stays text, for its user to refuse."""
        with contextlib.suppress(ValueError, KeyError):
            if self.kind in ("int", "long", "integer"):
                return int(text)
            if self.kind in ("float", "double"):
                return float(text)
            if self.kind == "boolean":
                return {"true": True, "1": True, "false": False, "0": False}[text.lower()]
        return text


def read(given: Input) -> Listing:
    """Read the document's graph, with any graphs that are nested in its nodes."""
    root, origin, options, remarks = given.xml, given.source.name, given.options, given.remarks
    if root.tag != "graphml":
        raise InputError(
            f"{origin}, line {root.line}: <{root.tag[:40]}> is neither GraphML nor SNDlib nor KML; "
            "export it as GraphML, GeoJSON or CSV"
        )
    graphs = root.all("graph")
    if len(graphs) != 1:
        raise InputError(
            f"{origin}, line {(graphs or [root])[-1].line}: expected one graph, not {len(graphs)}"
        )
    graph, keys = graphs[0], _keys(root)
    if hyperedge := graph.first("hyperedge"):
        raise InputError(f"{origin}, line {hyperedge.line}: a hyperedge is no link; replace it by a site")
    edges = list(graph.below("edge"))
    defaults = dict(_defaults(graph, False))
    nodes = _sites(graph, edges, origin, remarks)
    arrows = [_arrow(edge, defaults[edge]) for edge in edges]
    pairs = [
        (edge.attributes.get("source"), edge.attributes.get("target"))[:: arrow or 1]
        for edge, arrow in zip(edges, arrows, strict=True)
    ]
    fields = _fields(graph, keys)
    drawing = DrawnGraph(
        nodes=Entries(
            [_fields(n, keys) for n in nodes], origin, "node", [n.line for n in nodes].__getitem__, True
        ),
        ids=[node.attributes.get("id") for node in nodes],
        positions=[_position(node) for node in nodes],
        links=Entries(
            [_fields(e, keys) for e in edges], origin, "edge", [e.line for e in edges].__getitem__, True
        ),
        pairs=pairs,
        directed=_directed(graph, edges, arrows, origin, options, remarks),
    )
    listing = list_drawing(drawing, "GraphML", fields, given)
    problem = str(fields.get("problem"))
    return attrs.evolve(
        listing,
        sites=attrs.evolve(listing.sites, drawn=True)
        if set(drawing.nodes.keys) >= _GEPHI_LAYOUT and not listing.sites.metric.spherical
        else listing.sites,
        problem=stated_problem(parse_json(problem, origin) if problem.startswith("{") else None, origin),
    )


def _keys(root: Element) -> dict[str, _Key]:
    keys = {}
    for key in root.all("key"):
        given, default = key.attributes, key.first("default")
        keys[given.get("id", "")] = _Key(
            given.get("attr.name") or given.get("id", ""),
            given.get("attr.type", "string"),
            given.get("for", "all"),
            default.text if default else None,
        )
    return keys


def _fields(element: Element, keys: dict[str, _Key]) -> dict[str, Any]:
    fields = {
        k.name: k.value(k.default) for k in keys.values() if k.default and k.domain in (element.tag, "all")
    }
    for data in element.all("data"):
        name = data.attributes.get("key", "")
        if data.children:
            # yEd shows a name only in its graphics.
            captions = (
                label
                for tag in ("NodeLabel", "EdgeLabel", "Label.Text", "Label")
                for label in data.below(tag)
            )
            if caption := next(filter(None, (c.text or c.attributes.get("Text") for c in captions)), None):
                fields.setdefault("label", caption)
        elif data.text:
            key = keys.get(name) or _Key(name, "string", "all", None)
            fields[key.name] = key.value(data.text)
    return fields


def _sites(graph: Element, edges: list[Element], origin: str, remarks: Remarks) -> list[Element]:
    """Return the nodes, less the frames that only group others."""
    linked = {edge.attributes.get(end) for edge in edges for end in ("source", "target")}
    nodes = list(graph.below("node"))
    sites = [node for node in nodes if not node.all("graph") or node.attributes.get("id") in linked]
    if len(sites) < len(nodes):
        remarks.note(
            f"{origin}: read the contents of {counted(len(nodes) - len(sites), 'group')}, which are no sites"
        )
    return sites


def _position(node: Element) -> tuple[float, float]:
    for box in (box for data in node.all("data") for box in data.below("Geometry")):
        with contextlib.suppress(ValueError):
            x, y, width, height = (
                float(box.attributes.get(side, 0)) for side in ("x", "y", "width", "height")
            )
            return x + width / 2, y + height / 2
    return math.nan, math.nan


def _defaults(element: Element, directed: bool) -> Iterator[tuple[Element, bool]]:
    """Yield each edge with whether the nearest graph around it that says so is directed."""
    if "edgedefault" in element.attributes:
        directed = element.attributes["edgedefault"].lower() == "directed"
    for child in element.children:
        if child.tag == "edge":
            yield child, directed
        if child.children:
            yield from _defaults(child, directed)


def _arrow(edge: Element, default: bool) -> int:
    """Return 1 if an edge runs from source to target, -1 if it is drawn the other way, else 0."""
    if heads := edge.first("Arrows"):
        at_source, at_target = (heads.attributes.get(end, "none") != "none" for end in ("source", "target"))
        return at_target - at_source
    if "directed" in edge.attributes:
        return int(edge.attributes["directed"].lower() in ("true", "1"))
    return int(default)


def _directed(
    graph: Element, edges: list[Element], arrows: list[int], origin: str, options: Options, remarks: Remarks
) -> bool:
    declared = graph.attributes.get("edgedefault", "").lower() == "directed"
    if not edges:
        return declared
    if any(arrows) and not all(arrows):
        place = f"{origin}, line {edges[arrows.index(0)].line}: this edge has no direction, but others have"
        if options.directed is None:
            raise InputError(f"{place}; give --undirected, or --directed to run each from source to target")
        if options.directed:
            remarks.warn(f"{place}; it runs from source to target")
    if declared and not any(arrows):
        remarks.note(f"{origin}: declared directed, but no edge has a direction, so links are undirected")
    return any(arrows)
