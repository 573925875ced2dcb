"""A GNPy topology: ROADMs are sites, and the two chains of fibres and amplifiers between two are one link."""

from __future__ import annotations

import collections
import math
from typing import Any

from netbrace.model.phrases import counted
from netbrace.model.quoting import quoted, suggestion
from netbrace.reading.gis.catalogue import GNPY_MODEL
from netbrace.reading.gis.equipment import Branch, Node, list_equipment
from netbrace.reading.gis.shapes import Sketch
from netbrace.reading.listing import Listing
from netbrace.reading.meaning.quantities import plain_number
from netbrace.reading.reader import Input
from solvers.runtime.errors import InputError

_PER_KM = {"km": 1, "m": 1000}

Elements = dict[str, dict[str, Any]]


def read(given: Input) -> Listing:
    """List a topology. Its links are candidates at their fibres' length in km."""
    origin = given.source.name
    try:
        document = given.json.get(GNPY_MODEL, given.json)
        elements = {str(element["uid"]): element for element in document["elements"]}
        if len(elements) < len(document["elements"]):
            uid = collections.Counter(str(e["uid"]) for e in document["elements"]).most_common(1)[0][0]
            raise InputError(f"{origin}: the element {quoted(uid)} is listed twice")
        joins = list(dict.fromkeys((str(c["from_node"]), str(c["to_node"])) for c in document["connections"]))
        for uid in (uid for join in joins for uid in join if uid not in elements):
            raise InputError(
                f"{origin}: a connection names the unknown element {quoted(uid)}{suggestion(uid, elements)}"
            )
        nodes = _sites(elements, joins, origin)
        chains = _chains(elements, joins, {node.id for node in nodes}, given)
    except InputError:
        raise
    except Sketch.FAULTS as error:
        raise InputError(f"{origin}: not a GNPy topology ({type(error).__name__}: {error})") from None
    return list_equipment(given, "GNPy", nodes, _paired(chains, given), document.get("network_name"))


def _kind(element: dict[str, Any]) -> str:
    return str(element["type"]).rpartition(":")[2].casefold()


def _sites(elements: Elements, joins: list[tuple[str, str]], origin: str) -> list[Node]:
    """Return the ROADMs, and the transceivers that end a line without one."""
    at_roadm = {a for join in joins for a, b in (join, join[::-1]) if _kind(elements[b]) == "roadm"}
    places = {
        uid: (element.get("metadata") or {}).get("location") or {}
        for uid, element in elements.items()
        if _kind(element) == "roadm" or (_kind(element) == "transceiver" and uid not in at_roadm)
    }
    nodes = []
    for uid, location in places.items():
        place = location.get("longitude"), location.get("latitude")
        fields = {"uid": uid, "city": location.get("city"), "region": location.get("region") or None}
        # GNPy writes zeros where it has no place.
        known = None not in place and any(map(float, place))  # type: ignore[arg-type]
        nodes.append(
            Node(f"{origin}, element {quoted(uid)}", uid, fields, fields["city"], place if known else None)
        )
    return nodes


def _chains(elements: Elements, joins: list[tuple[str, str]], sites: set[str], given: Input) -> list[Branch]:
    """Follow the connections from each site to the next."""
    origin, chains = given.source.name, []
    onward: dict[str, list[str]] = collections.defaultdict(list)
    for tail, head in joins:
        onward[tail].append(head)
    unused = {uid for uid, element in elements.items() if _kind(element).endswith("fiber")}
    passed: set[str] = set()
    for site, uid in (join for join in joins if join[0] in sites):
        fibres = []
        while uid not in sites and _kind(elements[uid]) != "transceiver" and onward[uid]:
            if uid in passed or len(onward[uid]) > 1:
                raise InputError(f"{origin}: lines branch or merge at {quoted(uid)}, which is no ROADM")
            if uid not in unused and "length" in (elements[uid].get("params") or {}):
                raise InputError(f"{origin}: {quoted(uid)} has a length, but its type is no kind of Fiber")
            passed.add(uid)
            fibres += [uid] if uid in unused else []
            uid = onward[uid][0]
        if uid in sites:
            unused.difference_update(fibres)
            km = math.fsum(_km(elements[fibre], origin) for fibre in fibres)
            name = fibres[0] if fibres else f"{site} to {uid}"
            fields = {"name": name, "length": km, "length_unit": "km", "spans": len(fibres)}
            chains.append(Branch(f"{origin}, element {quoted(name)}", site, uid, fields, km=km))
    if unused:
        given.remarks.doubt(
            f"{origin}: ignored {counted(len(unused), 'fibre')} on no line between two sites, such as "
            f"{quoted(min(unused))}"
        )
    return chains


def _km(fibre: dict[str, Any], origin: str) -> float:
    where, params = f"{origin}, element {quoted(fibre['uid'])}", fibre.get("params") or {}
    unit = str(params.get("length_units", "km")).casefold()
    if "length" not in params or unit not in _PER_KM:
        raise InputError(f"{where}: a fibre needs a length, with length_units of km or m")
    return plain_number(str(params["length"]), where) / _PER_KM[unit]


def _paired(chains: list[Branch], given: Input) -> list[Branch]:
    """Return one link for each chain and the opposite chain of the nearest length: the longer of the two."""
    links: list[Branch] = []
    waiting: dict[tuple[str, str], list[int]] = collections.defaultdict(list)
    for chain in chains:
        if opposite := waiting[chain.target, chain.source]:
            at = min((abs(links[at].km - chain.km), at) for at in opposite)[1]
            opposite.remove(at)
            links[at] = chain if chain.km > links[at].km * (1 + 1e-9) else links[at]
        else:
            waiting[chain.source, chain.target].append(len(links))
            links.append(chain)
    if single := [links[at] for own in waiting.values() for at in own]:
        given.remarks.warn(
            f"{single[0].where}: {counted(len(single), 'line')} with no fibre back, taken as running "
            "both ways"
        )
    return links
