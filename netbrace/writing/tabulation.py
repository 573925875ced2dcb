"""A design as tables of links, sites and figures, which all the data formats are written from."""

from __future__ import annotations

import itertools
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from netbrace.model.escaping import distinct_names, name_key
from netbrace.model.requirement_words import requirement_words
from netbrace.model.result import Result
from netbrace.reading.language.vocabulary import meaning, role_of
from netbrace.reading.text.numerals import numeral, text_of
from netbrace.writing.chosen import Chosen, whole_numbers
from netbrace.writing.spreadsheets import Table, cell

_UNHEADED = re.compile(r"column \d+")


def link_table(chosen: Chosen) -> Table:
    """Return a row for each link."""
    return _table("Links", link_columns(chosen))


def link_columns(chosen: Chosen, *, complete: bool = False) -> dict[str, Sequence[Any]]:
    """Return source, target, cost, existing and index of each link, then the input's own attributes.

    `required` and `length` stand between those where they matter, or always if `complete`.
    """
    topology, problem, given = chosen.design.topology, chosen.design.problem, chosen.attributes()
    names = distinct_names(topology.sites)
    columns: dict[str, Sequence[Any]] = {
        "source": [names[site] for site in chosen.source],
        "target": [names[site] for site in chosen.target],
        "cost": [float(link.cost) for link in chosen.links],
        "existing": [bool(link.existing) for link in chosen.links],
        "index": [link.index for link in chosen.links],
    }
    if complete or any(link.required for link in chosen.links):
        columns["required"] = [bool(link.required) for link in chosen.links]
    lengths = [link.length for link in chosen.links]
    stated = any(role_of(str(key)) == "length" for key in set(itertools.chain.from_iterable(given)))
    matters = not stated and (topology.routes or problem.max_length or problem.max_stretch)
    if (complete or matters) and any(lengths):
        columns["length"] = lengths
    return _with_given(columns, given)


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
    columns |= _rule_columns(chosen.design)
    return _table(
        "Sites", _with_given(columns, list(map(topology.site_attributes, range(len(topology.sites)))))
    )


def pin_table(chosen: Chosen) -> Table:
    """Return the sites for a map, whose programs label a point by its "name"."""
    sites = site_table(chosen)
    others = [f"input_{title}" if title.casefold() == "name" else title for title in sites.header[1:]]
    return Table(sites.name, ("name", *distinct_names(others)), sites.rows)


def _rule_columns(design: Result) -> dict[str, Sequence[Any]]:
    sites, problem = design.topology.sites, design.problem
    columns: dict[str, Sequence[Any]] = {}
    if problem.hubs:
        hubs = set(problem.hubs)
        columns["hub"] = [site in hubs for site in sites]
    if problem.site_k:
        columns["paths_needed"] = [design.needs.get(site, 0) for site in sites]
    if problem.site_cost:
        columns["opened"] = [site in design.site_costs for site in sites]
        columns["paid"] = [float(design.site_costs.get(site, 0)) for site in sites]
    return columns


def summary_table(design: Result) -> Table:
    """Return the figures of the run, one to a row, under their names in the JSON result."""
    rows = [
        ("name", design.topology.name),
        ("status", design.status),
        ("requirement", requirement_words(design)),
        ("cost", design.cost),
        ("site_costs", math.fsum(design.site_costs.values()) if design.problem.site_cost else None),
        ("lower_bound", design.lower_bound),
        ("gap", design.gap),
        ("cost_factor", design.guarantee and design.guarantee.cost_factor),
        ("cost_source", design.topology.cost_source),
        *_rule_figures(design),
        ("method", design.method),
        ("stopped", design.stopped),
        ("witness", design.witness and design.witness.message),
    ]
    return Table("Summary", ("figure", "value"), [row for row in rows if row[1] is not None])


def _rule_figures(design: Result) -> Iterator[tuple[str, Any]]:
    """Yield the rules that are set, and beside each limit the worst route that the design has."""
    problem = design.problem
    for rule in ("hubs", "site_k", "site_cost", "risks"):
        yield rule, getattr(problem, rule)
    for measure in ("hops", "length", "stretch"):
        if getattr(problem, f"max_{measure}") is not None:
            for case, limit in zip(
                ("intact", "after_failure"), problem.limits(f"max_{measure}"), strict=True
            ):
                yield f"max_{measure}_{case}", limit
                yield f"{measure}_{case}", getattr(getattr(design.routes, case, None), measure, None)
    if any(link.length for link in design.edges):
        yield "length_unit", design.topology.length_unit or None


def _table(name: str, columns: Mapping[str, Sequence[Any]]) -> Table:
    return Table(name, tuple(columns), list(zip(*columns.values(), strict=True)))


def _with_given(
    own: Mapping[str, Sequence[Any]], given: Sequence[Mapping[str, Any]]
) -> dict[str, Sequence[Any]]:
    """Join our columns and those of the input that say more."""
    titles, extra = [], []
    for key in dict.fromkeys(key for attributes in given for key in attributes):
        title, values = str(key), [attributes.get(key) for attributes in given]
        ours = _counterpart(title, own)
        rivals = list(own) if _UNHEADED.fullmatch(title) else [ours] if ours else []
        # However the input spells yes and no, our column says the same.
        if ours not in ("existing", "required") and not any(
            all(map(_says, values, own[rival])) for rival in rivals
        ):
            # Under its own name, a reader could take it for ours.
            titles.append(f"input_{title}" if ours and (ours != "site" or title == ours) else title)
            extra.append(values)
    return {**own, **dict(zip(distinct_names(titles, reserved=own), extra, strict=True))}


def _counterpart(title: str, own: Mapping[str, Sequence[Any]]) -> str | None:
    """Return our column that a heading of the input stands for, as "Latitude" does for "lat"."""
    sense = meaning(title)
    names = [title.strip().lower(), *([sense.role] if sense and not sense.doubtful else [])]
    # A length keeps its own heading, which tells its unit and what was measured.
    return next((name for name in names if name in own and (name != "length" or name == names[0])), None)


def _says(given: Any, ours: Any) -> bool:
    """Tell whether a value of the input, which in a table is text, is the one that we write."""
    value = cell(given)
    if value is None or value == ours:
        return True
    if isinstance(ours, str):
        return name_key(text_of(value)) == name_key(ours)
    number = numeral(value)
    return number is not None and ours in (number.point, number.comma)
