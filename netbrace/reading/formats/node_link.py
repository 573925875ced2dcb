"""networkx's node-link JSON, with the problem in its graph attributes."""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import attrs

from netbrace.model.names import clean_name, loose_name
from netbrace.model.quoting import quoted
from netbrace.reading import limits
from netbrace.reading.language.vocabulary import role_of
from netbrace.reading.listing import Listing, ends, positions, stated_problem
from netbrace.reading.meaning.attributes import Entries, Records
from netbrace.reading.meaning.sites import Sites, describe, in_system
from netbrace.reading.options import Options
from netbrace.reading.reader import Input
from netbrace.reading.remarks import Remarks
from netbrace.reading.tables.ends import named_ends
from netbrace.reading.text.json_document import ItemLines
from solvers.runtime.arrays import Ints, ints
from solvers.runtime.errors import InputError

_NAMING = ("id", "name", "label")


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
    document = _usual_keys(document) if isinstance(document, dict) else {}
    if not {"nodes", "edges", "links"} & document.keys():
        raise InputError(f'{origin}: expected node-link JSON, an object with "nodes" and "edges", or GeoJSON')
    if document.get("edges") and document.get("links"):
        raise InputError(f'{origin}: there are both "edges" and "links"; keep one')
    if "adjacency" in document:
        raise InputError(f"{origin}: this is adjacency JSON; write it with networkx.node_link_data")
    nodes = _entries(document, "nodes", text, origin)
    links = _entries(document, "links" if document.get("links") else "edges", text, origin)
    source_key, target_key = (links.find(role, options.columns) for role in ("source", "target"))
    if not (source_key and target_key):
        source_key, target_key = named_ends(links, options)
    tails, heads = _names(links, source_key or "source"), _names(links, target_key or "target")
    limits.enforce(len(nodes), limits.SITES, "sites", origin)
    if len(nodes):
        sites = describe(_site_names(nodes, options), nodes, options, remarks)
    else:
        named = dict.fromkeys(name for pair in zip(tails, heads, strict=True) for name in pair)
        # A result's names are exact. Elsewhere, accents are composed in either way.
        first: dict[Hashable, Hashable] = {}
        for name in named:
            typed = isinstance(name, str) and not name.isascii() and "format" not in document
            first.setdefault(clean_name(str(name)) if typed else name, name)
        sites = Sites(names=tuple(name for name in first.values() if name is not None))
    sites, source_of, target_of = _linked(sites, nodes, (tails, heads), links, remarks)
    graph, directed = document.get("graph") or {}, document.get("directed")
    if not isinstance(graph, dict):
        raise InputError(f'{origin}: "graph" must be an object, not {quoted(graph)}')
    if directed not in (None, True, False):
        raise InputError(f'{origin}: "directed" must be true or false, not {quoted(directed)}')
    return Listing(
        name=str(graph.get("name") or document.get("name") or source.stem),
        format="node-link JSON",
        sites=in_system(sites, graph),
        source=source_of,
        target=target_of,
        links=links,
        remarks=remarks,
        directed=None if directed is None else bool(directed),
        parallel=not directed,
        sites_declared=bool(len(nodes)),
        problem=stated_problem(graph.get("problem", document.get("problem")), origin),
    )


def _usual_keys(document: dict[str, Any]) -> dict[str, Any]:
    """Return the document with its keys in lower case, and its list of sites under "nodes"."""
    usual = {key.lower(): value for key, value in document.items()} | document
    lists = (usual[key] for key in ("vertices", "sites") if isinstance(usual.get(key), list))
    return (
        usual
        if "nodes" in usual or "format" in usual or not (found := next(lists, None))
        else usual | {"nodes": found}
    )


def _site_names(nodes: Entries, options: Options) -> Sequence[Hashable]:
    key = options.columns.get("site") or next(filter(None, map(nodes.named, _NAMING)), None)
    if key is None:
        return range(len(nodes))
    names = _names(nodes, key)
    if None in names:
        raise InputError(f"{nodes.where(names.index(None))}: a node needs an {quoted(key)}")
    return names


def _linked(
    sites: Sites,
    nodes: Entries,
    named: tuple[list[Hashable], list[Hashable]],
    links: Entries,
    remarks: Remarks,
) -> tuple[Sites, Ints, Ints]:
    """Find the links' ends by the sites' ids, else by another naming field, else by their positions."""
    try:
        known = positions(sites.names, nodes)
        return sites, ends(named[0], known, links), ends(named[1], known, links)
    except InputError:
        used = {*named[0], *named[1]}
        for key in (key for key in nodes.keys if role_of(key) in ("site", "place", "id")):
            labels = tuple(map(str, nodes.column(key)))
            if len(set(labels)) == len(labels) and set(map(loose_name, used)) <= set(map(loose_name, labels)):
                remarks.note(f"{nodes.where()}: sites are named by {quoted(key)}, which the links use")
                known = positions(labels, nodes)
                sites = attrs.evolve(sites, names=labels, ids=sites.names)
                return sites, ends(named[0], known, links), ends(named[1], known, links)
        counted = {str(position): position for position in range(len(nodes))}
        if not counted.keys() >= set(map(loose_name, used)) or len(set(sites.names)) < len(nodes):
            raise
    # Where the ids are numbers too, one slip could look the same.
    tell = (
        remarks.note if set(map(loose_name, used)).isdisjoint(map(loose_name, sites.names)) else remarks.doubt
    )
    tell(f"{links.where()}: the links give their ends by position in the list of nodes, from 0")
    tails, heads = (ints([counted[loose_name(end)] for end in side]) for side in named)
    return sites, tails, heads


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
        # D3 replaces a link's ends by their nodes.
        if isinstance(value, dict) and key in ("source", "target") and "id" in value:
            return name(value["id"], row)
        if isinstance(value, dict) or value != value:
            raise InputError(f"{records.where(row)}: {quoted(value)} cannot be the name of a site")
        return value  # type: ignore[no-any-return]

    return [name(value, row) for row, value in enumerate(records.column(key))]
