"""Reading a design, ours or anyone's, so that it can be verified."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from netbrace.design import FORMAT, Link
from netbrace.formats import listing as listings
from netbrace.formats.detection import list_source
from netbrace.formats.existing import existing_links
from netbrace.formats.json_document import parse_json
from netbrace.formats.listing import Listing
from netbrace.formats.names import clean_name
from netbrace.formats.options import FilePath, Options
from netbrace.formats.quantities import numbers
from netbrace.formats.records import Records
from netbrace.formats.remarks import Remarks
from netbrace.formats.source import Source
from netbrace.formats.wording import quoted
from netbrace.problem import Problem
from netbrace.report.text import distinct_names, guard_formula
from netbrace.topology import Topology
from solvers.errors import InputError


def read_design(path: FilePath, topology: Topology) -> tuple[Link, ...]:
    """Return the links that a file lists, between sites of `topology`.

    A link's `index` is None, and its `cost` NaN, where the file gives none.
    """
    source = Source.open(path)
    _result(source)
    listing = list_source(source, Options())
    records = listing.links
    sites = _resolve(listing, topology)
    indices = _indices(records)
    key = records.named("cost")
    costs = numbers(records, key).tolist() if key else [math.nan] * len(records)
    existing = existing_links(records, Options(), Remarks()).tolist()
    rows = zip(indices, listing.source.tolist(), listing.target.tolist(), costs, existing, strict=True)
    return tuple(Link(index, sites[u], sites[v], cost, built) for index, u, v, cost, built in rows)


def stored_problem(path: FilePath) -> Problem | None:
    """Return the problem that a JSON result records; None for any other file."""
    source = Source.open(path)
    result = _result(source)
    if result is None or result.get("problem") is None:
        return None
    return listings.stated_problem(result["problem"], source.name)


def _result(source: Source) -> dict[str, Any] | None:
    """Return the document if the file is a JSON result of a format that this version knows."""
    if source.is_workbook or not (text := source.text()).lstrip().startswith("{"):
        return None
    document: dict[str, Any] = parse_json(text, source.name)
    version = document.get("format")
    if not isinstance(version, int | float):
        return None
    if version > FORMAT:
        raise InputError(
            f"{source.name}: this result has format {version}, and this netbrace reads up to format {FORMAT}; "
            "upgrade netbrace"
        )
    return document


def _resolve(listing: Listing, topology: Topology) -> dict[int, Hashable]:
    written = dict(zip(distinct_names(topology.sites), topology.sites, strict=True))
    written = {
        clean_name(spell(name)): site for spell in (str, guard_formula) for name, site in written.items()
    }
    found = {}
    for site in np.unique(np.r_[listing.source, listing.target]).tolist():
        name = listing.sites.names[site]
        found[site] = written[name] if name in written else topology.sites[topology.find(name)]
    return found


def _indices(records: Records) -> Sequence[int | None]:
    key = records.named("index")
    if key is None:
        return [None] * len(records)
    values = numbers(records, key)
    wrong = (values < 0) | (np.floor(values) < values) | np.isinf(values)
    if wrong.any():
        row = int(wrong.argmax())
        raise InputError(
            f"{records.where(row)}: the index must be a link's position in the input, counted from 0, "
            f"not {quoted(records.column(key)[row])}"
        )
    return [None if math.isnan(value) else int(value) for value in values.tolist()]
