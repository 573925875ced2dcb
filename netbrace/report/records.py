"""A design as tables of links, sites and figures, which all the data formats are written from."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from netbrace.report.chosen import Chosen
from netbrace.report.tables import Table, cell, csv_bytes, xlsx_bytes
from netbrace.report.text import distinct_names
from netbrace.report.wording import requirement_words

if TYPE_CHECKING:
    from netbrace.design import Design


def design_csv(design: Design) -> bytes:
    """Return the links as CSV."""
    return csv_bytes(link_table(Chosen.of(design)))


def design_xlsx(design: Design) -> bytes:
    """Return a workbook of the links, the sites and the figures of the run."""
    chosen = Chosen.of(design)
    return xlsx_bytes([link_table(chosen), site_table(chosen), summary_table(design)])


def link_table(chosen: Chosen) -> Table:
    """Return source, target, cost, existing and index of each link, then the input's own attributes."""
    names = distinct_names(chosen.design.topology.sites)
    columns: dict[str, Sequence[Any]] = {
        "source": [names[site] for site in chosen.source],
        "target": [names[site] for site in chosen.target],
        "cost": [float(link.cost) for link in chosen.links],
        "existing": [bool(link.existing) for link in chosen.links],
        "index": [link.index for link in chosen.links],
    }
    return _table("Links", columns, chosen.attributes())


def site_table(chosen: Chosen) -> Table:
    """Return the name, place and ports of each site, then the input's own attributes."""
    topology = chosen.design.topology
    columns: dict[str, Sequence[Any]] = {"site": distinct_names(topology.sites)}
    axes = ("lon", "lat") if topology.metric.spherical else ("x", "y", "z")
    for axis, values in zip(axes, topology.coordinates.T.tolist(), strict=False):
        if not all(map(math.isnan, values)):
            columns[axis] = values
    for ports in chosen.ports():
        columns[f"{ports.kind}_used"] = ports.used.tolist()
        columns[f"{ports.kind}_allowed"] = [None if math.isnan(n) else int(n) for n in ports.allowed.tolist()]
    return _table("Sites", columns, [topology.site_attributes(i) for i in range(len(topology.sites))])


def summary_table(design: Design) -> Table:
    """Return the figures of the run, one to a row, under their names in the JSON result."""
    rows = [
        ("name", design.topology.name),
        ("status", design.status),
        ("requirement", requirement_words(design)),
        ("cost", design.cost),
        ("lower_bound", design.lower_bound),
        ("gap", design.gap),
        ("cost_factor", design.guarantee and design.guarantee.cost_factor),
        ("cost_source", design.topology.cost_source),
        ("method", design.method),
        ("stopped", design.stopped),
        ("witness", design.witness and design.witness.message),
    ]
    return Table("Summary", ("figure", "value"), [row for row in rows if row[1] is not None])


def _table(name: str, own: Mapping[str, Sequence[Any]], given: Sequence[Mapping[str, Any]]) -> Table:
    """Join our columns and the input's. One of theirs under a name of ours stays only if it says more."""
    titles, extra = [], []
    for key in dict.fromkeys(key for attributes in given for key in attributes):
        values = [cell(attributes.get(key)) for attributes in given]
        ours = own.get(str(key).strip().lower())
        if ours is None or any(value not in (None, our) for value, our in zip(values, ours, strict=True)):
            titles.append(key if ours is None else f"input_{key}")
            extra.append(values)
    header = (*own, *distinct_names(titles, reserved=own))
    return Table(name, header, list(zip(*own.values(), *extra, strict=True)))
