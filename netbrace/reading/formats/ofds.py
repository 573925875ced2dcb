"""The Open Fibre Data Standard, as a package or as GeoJSON: nodes are sites, and spans are links."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

import attrs

from netbrace.model.quoting import quoted
from netbrace.reading.formats import geojson
from netbrace.reading.gis.layers import Layer, chosen_names
from netbrace.reading.gis.network import list_layers
from netbrace.reading.gis.shapes import Sketch
from netbrace.reading.listing import Listing, labelled
from netbrace.reading.meaning.attributes import Entries
from netbrace.reading.reader import Input
from solvers.runtime.errors import InputError

_ENDS = {"start": "source", "end": "target"}


class _Item(NamedTuple):
    """A node or a span. An id holds only within its network."""

    network: str
    fields: dict[str, Any]
    geometry: Any


def read(given: Input) -> Listing:
    """List all networks, or those that --layer names. A span without ends joins what its route does."""
    origin = given.source.name
    try:
        name, nodes, spans = _from_features(given) if "features" in given.json else _from_package(given)
        layers = _layers(nodes, spans, given)
    except InputError:
        raise
    except Sketch.FAULTS as error:
        raise InputError(f"{origin}: not Open Fibre Data ({type(error).__name__}: {error})") from None
    options = given.options
    if nodes and "site" not in options.columns:
        options = attrs.evolve(options, columns={**options.columns, "site": _site_key(layers[0], given)})
    listing = list_layers(
        layers, name or given.source.stem, "Open Fibre Data", origin, options, given.remarks, given.known
    )
    ways = {span.fields.get("directed") is True for span in spans}
    if len(ways) > 1 and options.directed is None:
        raise InputError(
            f"{origin}: some spans are directed and others are not; give --directed or --undirected"
        )
    return attrs.evolve(listing, directed=ways == {True}, two_way=True not in ways, parallel=True not in ways)


def _from_package(given: Input) -> tuple[str, list[_Item], list[_Item]]:
    networks = given.json.get("networks", [given.json])
    titles = [str(network.get("name") or network.get("id") or "") for network in networks]
    wanted = chosen_names(titles, given.options, given.source.name, given.remarks)
    nodes: list[_Item] = []
    spans: list[_Item] = []
    for number, (title, network) in enumerate(zip(titles, networks, strict=True)):
        if title not in wanted:
            continue
        if any(link.get("rel", "").endswith(("API", "File")) for link in network.get("links", ())):
            given.remarks.doubt(
                f"{given.source.name}: the nodes or spans that {quoted(title)} links to are never fetched"
            )
        for items, key, shape in ((nodes, "nodes", "location"), (spans, "spans", "route")):
            for fields in map(dict, network.get(key) or ()):
                items.append(_Item(str(number), fields, fields.pop(shape, None)))
    return wanted[0] if len(wanted) == 1 else "", nodes, spans


def _from_features(given: Input) -> tuple[str, list[_Item], list[_Item]]:
    nodes: list[_Item] = []
    spans: list[_Item] = []
    for feature in given.json["features"]:
        fields, geometry = dict(feature.get("properties") or {}), feature.get("geometry")
        network = str((fields.get("network") or {}).get("id", ""))
        is_span = (
            fields.get("featureType") == "span"
            or _ENDS.keys() <= fields.keys()
            or "Line" in (geometry or {}).get("type", "")
        )
        (spans if is_span else nodes).append(_Item(network, fields, geometry))
    if len({node.network for node in nodes} | {span.network for span in spans} - {""}) < 2:
        nodes, spans = ([item._replace(network="") for item in items] for items in (nodes, spans))
    return str(given.json.get("name") or ""), [*nodes, *_nested(nodes, spans)], spans


def _nested(nodes: list[_Item], spans: list[_Item]) -> Iterator[_Item]:
    """Yield the nodes that are only known as the start or the end of a span."""
    seen = {(node.network, _id(node.fields)) for node in nodes}
    for span in spans:
        for end in map(span.fields.get, _ENDS):
            if isinstance(end, dict) and (span.network, _id(end)) not in seen:
                seen.add((span.network, _id(end)))
                fields = dict(end)
                yield _Item(span.network, fields, fields.pop("location", None))


def _id(node: Any) -> str:
    return str(node.get("id", node.get("name")) if isinstance(node, dict) else node)


def _layers(nodes: list[_Item], spans: list[_Item], given: Input) -> list[Layer]:
    origin = given.source.name
    several = len({node.network for node in nodes}) > 1
    ids = [f"{node.network}/{_id(node.fields)}" if several else _id(node.fields) for node in nodes]
    names = labelled(ids, [node.fields.get("name") for node in nodes], origin, given.remarks)
    if "site" in given.options.columns:
        names = [node.fields.get(given.options.columns["site"]) for node in nodes]
    named = {(node.network, _id(node.fields)): name for node, name in zip(nodes, names, strict=True)}
    if len(named) < len(nodes):
        raise InputError(f"{origin}: two nodes of one network have the same id")
    for node, name in zip(nodes, names, strict=True):
        node.fields.setdefault(given.options.columns.get("site", "site"), name)
    for number, span in enumerate(spans, 1):
        for key, role in _ENDS.items():
            if (end := span.fields.pop(key, None)) is not None:
                if nodes and (span.network, _id(end)) not in named:
                    raise InputError(
                        f"{origin}, span {number}: its {key} is the unknown node {quoted(_id(end))}"
                    )
                span.fields[role] = named.get((span.network, _id(end)), _id(end))
        if span.fields.get("status") == "inactive" and "inactive" not in given.options.status:
            span.fields["status"] = "built (inactive)"
            given.remarks.warn(
                f"{origin}: the standard's 'inactive' spans are built but not yet lit, so they count as "
                "existing; to leave them out, give --status inactive=out"
            )
        span.fields["fibreLength_unit"] = "km" if "fibreLength" in span.fields else None
    return [_layer(items, noun, given) for items, noun in ((nodes, "node"), (spans, "span"))]


def _layer(items: list[_Item], noun: str, given: Input) -> Layer:
    sketch = Sketch()
    for number, item in enumerate(items):
        try:
            sketch.add_geojson(number, item.geometry)
        except Sketch.FAULTS:
            raise InputError(
                f"{given.source.name}, {noun} {number + 1}: expected a geometry with numbers for coordinates"
            ) from None
    rows = [{key: cell for key, cell in item.fields.items() if cell is not None} for item in items]
    crs = geojson.stated_crs(given.json.get("crs")) if "features" in given.json else None
    return Layer(
        noun,
        Entries(rows, given.source.name, noun, loose=True),
        sketch.shapes(len(items)),
        crs,
        usually_degrees=True,
    )


def _site_key(nodes: Layer, given: Input) -> str:
    """As a file of sites, nodes go by their ids if the input names them so."""
    by_id = "id" in nodes.records.keys and set(given.known).isdisjoint(map(str, nodes.records.column("site")))
    return "id" if by_id and not set(given.known).isdisjoint(map(str, nodes.records.column("id"))) else "site"
