"""A design as tables of links, sites and figures, which all the data formats are written from."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any

from netbrace.model.escaping import distinct_names, name_key
from netbrace.model.requirement_words import requirement_words
from netbrace.model.result import Result
from netbrace.reading.language.vocabulary import meaning
from netbrace.reading.tables.cells import text_of
from netbrace.reading.text.numerals import numeral
from netbrace.writing.chosen import Chosen, whole_numbers
from netbrace.writing.spreadsheets import Table, cell

_UNHEADED = re.compile(r"column \d+")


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
        columns[f"{ports.kind}_allowed"] = whole_numbers(ports.allowed)
    # The sites' own limits are what a later run that reads this file should keep.
    columns["max_degree"] = whole_numbers(topology.max_degree)
    if topology.directed:
        columns["max_in_degree"] = whole_numbers(topology.max_in_degree)
    return _table("Sites", columns, [topology.site_attributes(i) for i in range(len(topology.sites))])


def summary_table(design: Result) -> Table:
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
    """Join our columns and those of the input that say more."""
    titles, extra = [], []
    for key in dict.fromkeys(key for attributes in given for key in attributes):
        title, values = str(key), [attributes.get(key) for attributes in given]
        ours = _counterpart(title, own)
        rivals = list(own) if _UNHEADED.fullmatch(title) else [ours] if ours else []
        # However the input spells yes and no, our column says the same.
        if ours != "existing" and not any(all(map(_says, values, own[rival])) for rival in rivals):
            # Under its own name, a reader could take it for ours.
            titles.append(f"input_{title}" if ours and (ours != "site" or title == ours) else title)
            extra.append(values)
    header = (*own, *distinct_names(titles, reserved=own))
    return Table(name, header, list(zip(*own.values(), *extra, strict=True)))


def _counterpart(title: str, own: Mapping[str, Sequence[Any]]) -> str | None:
    """Return our column that a heading of the input stands for, as "Latitude" does for "lat"."""
    sense = meaning(title)
    names = [title.strip().lower(), *([sense.role] if sense and not sense.doubtful else [])]
    return next((name for name in names if name in own), None)


def _says(given: Any, ours: Any) -> bool:
    """Tell whether a value of the input, which in a table is text, is the one that we write."""
    value = cell(given)
    if value is None or value == ours:
        return True
    if isinstance(ours, str):
        return name_key(text_of(value)) == name_key(ours)
    number = numeral(value)
    return number is not None and ours in (number.point, number.comma)
