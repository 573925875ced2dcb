"""networkx's node-link JSON, with the problem in its graph attributes."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import Any

from netbrace.model.quoting import quoted
from netbrace.reading.listing import Listing, ends, positions, stated_problem
from netbrace.reading.meaning.attributes import Entries, Records
from netbrace.reading.meaning.sites import Sites, describe
from netbrace.reading.reader import Input
from netbrace.reading.text.json_document import ItemLines
from solvers.runtime.errors import InputError


def read(given: Input) -> Listing:
    """Read the document's graph."""
    document, text, source, options, remarks = (
        given.json,
        given.text,
        given.source,
        given.options,
        given.remarks,
    )
    origin = source.name
    if not isinstance(document, dict) or not {"nodes", "edges", "links"} & document.keys():
        raise InputError(f'{origin}: expected node-link JSON, an object with "nodes" and "edges", or GeoJSON')
    if document.get("edges") and document.get("links"):
        raise InputError(f'{origin}: there are both "edges" and "links"; keep one')
    if "adjacency" in document:
        raise InputError(f"{origin}: this is adjacency JSON; write it with networkx.node_link_data")
    nodes = _entries(document, "nodes", text, origin)
    links = _entries(document, "links" if document.get("links") else "edges", text, origin)
    tails, heads = (_names(links, links.find(role, options.columns) or role) for role in ("source", "target"))
    if len(nodes):
        key = options.columns.get("site") or (
            "id" if "id" in nodes.keys or "name" not in nodes.keys else "name"
        )
        names = _names(nodes, key)
        if None in names:
            raise InputError(f"{nodes.where(names.index(None))}: a node needs an {quoted(key)}")
        sites = describe(names, nodes, options, remarks)
    else:
        named = dict.fromkeys(name for pair in zip(tails, heads, strict=True) for name in pair)
        sites = Sites(names=tuple(name for name in named if name is not None))
    known = positions(sites.names, nodes)
    graph, directed = document.get("graph") or {}, document.get("directed")
    if not isinstance(graph, dict):
        raise InputError(f'{origin}: "graph" must be an object, not {quoted(graph)}')
    if directed not in (None, True, False):
        raise InputError(f'{origin}: "directed" must be true or false, not {quoted(directed)}')
    return Listing(
        name=str(graph.get("name") or document.get("name") or source.stem),
        format="node-link JSON",
        sites=sites,
        source=ends(tails, known, links),
        target=ends(heads, known, links),
        links=links,
        remarks=remarks,
        directed=None if directed is None else bool(directed),
        parallel=not directed,
        sites_declared=bool(len(nodes)),
        problem=stated_problem(graph.get("problem", document.get("problem")), origin),
    )


def _entries(document: Mapping[str, Any], key: str, text: str, origin: str) -> Entries:
    items = document.get(key)
    if not isinstance(items, list | None):
        raise InputError(f'{origin}: "{key}" must be a list, not {quoted(items)}')
    rows = items or []
    if key == "nodes":
        rows = [item if isinstance(item, dict) else {"id": item} for item in rows]
    entries = Entries(rows, origin, key[:-1], ItemLines(text, key), loose=True, coded=True)
    for position, item in enumerate(rows):
        if not isinstance(item, dict):
            raise InputError(f'{entries.where(position)}: expected an object with "source" and "target"')
    return entries


def _names(records: Records, key: str) -> list[Hashable]:
    def name(value: Any, row: int) -> Hashable:
        # networkx writes a tuple as a list.
        if isinstance(value, list):
            return tuple(name(part, row) for part in value)
        if isinstance(value, dict) or value != value:
            raise InputError(f"{records.where(row)}: {quoted(value)} cannot be the name of a site")
        return value  # type: ignore[no-any-return]

    return [name(value, row) for row, value in enumerate(records.column(key))]
