"""What GraphML and GML share: nodes with ids, labels and a place in a drawing."""

from __future__ import annotations

import re
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from netbrace.reading.listing import Listing, ends, labelled, positions
from netbrace.reading.meaning.attributes import Entries
from netbrace.reading.meaning.sites import describe, in_system
from netbrace.reading.options import Options
from netbrace.reading.reader import Input
from netbrace.reading.remarks import Remarks
from netbrace.reading.text.numerals import numeral
from solvers.graph.metric import Metric
from solvers.runtime.errors import InputError

_SERIAL_ID = re.compile(r"n?\d+(::n\d+)*")


@attrs.frozen(kw_only=True)
class DrawnGraph:
    """A parsed graph file."""

    nodes: Entries
    ids: Sequence[Hashable]
    positions: Sequence[tuple[float, float]]
    """On the page, where y grows downwards; NaN where a node is not drawn."""
    links: Entries
    pairs: Sequence[Sequence[Hashable]]
    directed: bool


def list_drawing(graph: DrawnGraph, format: str, fields: Mapping[str, Any], given: Input) -> Listing:
    """List a graph whose own attributes are `fields`."""
    source, options, remarks = given.source, given.options, given.remarks
    if None in graph.ids:
        raise InputError(f"{graph.nodes.where(graph.ids.index(None))}: a node needs an id")
    known = positions(graph.ids, graph.nodes)
    sites = describe(_names(graph, options, remarks), graph.nodes, options, remarks)
    page = np.array(graph.positions).reshape(-1, 2) * [1, -1]
    if not sites.placed.any() and np.isfinite(page).any():
        sites = sites.at(page, Metric.EUCLIDEAN, drawn=True)
    # In a drawing, a cost is often just the number that is written on the line.
    captions = graph.links.column("label")
    numbered = 2 * sum(numeral(caption) is not None for caption in captions) > len(captions)
    return Listing(
        name=str(fields.get("name") or fields.get("label") or source.stem).strip(),
        format=format,
        sites=in_system(attrs.evolve(sites, ids=tuple(graph.ids)), fields),
        source=ends([pair[0] for pair in graph.pairs], known, graph.links),
        target=ends([pair[1] for pair in graph.pairs], known, graph.links),
        links=graph.links,
        remarks=remarks,
        directed=graph.directed,
        spare_numbers=("label",) if numbered else (),
    )


def _names(graph: DrawnGraph, options: Options, remarks: Remarks) -> Sequence[Hashable]:
    nodes = graph.nodes
    if options.columns.get("site") == "id":
        return graph.ids
    if "site" in options.columns:
        key: str | None = nodes.require(options.columns["site"], "--column site")
    else:
        # An id that somebody chose is the name; one that a program counted off is not.
        serial = all(_SERIAL_ID.fullmatch(str(key)) for key in graph.ids)
        key = (nodes.named("label") or nodes.named("name")) if serial else None
    return graph.ids if key is None else labelled(graph.ids, nodes.column(key), nodes.where(), remarks)
