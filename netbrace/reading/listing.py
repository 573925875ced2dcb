"""What a reader found, before costs and options are applied."""

from __future__ import annotations

import collections
import re
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from netbrace.model.names import clean_name, loose_name, unambiguous
from netbrace.model.polylines import Polylines
from netbrace.model.problem import Problem
from netbrace.model.quoting import quoted, some, suggestion
from netbrace.reading.language.vocabulary import Fit
from netbrace.reading.meaning.attributes import Records
from netbrace.reading.meaning.sites import Sites
from netbrace.reading.options import FilePath
from netbrace.reading.priced_links import Weights
from netbrace.reading.remarks import Remarks
from netbrace.reading.text.numerals import is_blank
from solvers.runtime.arrays import Flags, Floats, Ints, ints
from solvers.runtime.errors import InputError


@attrs.frozen(eq=False, kw_only=True)
class Listing:
    """Sites and links as the input lists them. `links` has a row for each of `source`."""

    name: str
    format: str
    sites: Sites
    source: Ints
    target: Ints
    links: Records
    remarks: Remarks
    directed: bool | None = None
    """None where the format does not say."""
    two_way: bool = False
    """Whether each link stands for both directions, as in a symmetric matrix."""
    sites_declared: bool = True
    """False where the sites are only known as the ends of links."""
    spare_numbers: tuple[str, ...] = ()
    """Columns of numbers whose headings say nothing known."""
    cost_key: str | None = None
    """The costs' field, where its position and not its name shows it."""
    problem: Problem = attrs.field(factory=Problem)
    all_pairs: bool = False
    """Whether the format makes every pair a candidate, beside the listed links."""
    parallel: bool = False
    """Whether the format means two links wherever it lists two, so that none is another's mirror."""
    required: Flags | None = None
    """The links that the format itself, and no field, puts in every design."""
    routes: Polylines | None = None
    """Each link as it is drawn, from its source to its target, in the sites' coordinates."""
    measured: Floats | None = None
    """The length along each route; NaN where none is drawn."""
    measured_unit: str = ""
    units: Mapping[str, str] = attrs.field(factory=dict)
    """The units of the links' fields, where the format fixes them."""
    files: tuple[FilePath, ...] = ()
    """The further files that were read."""
    with_sites: Callable[[Sites], Listing] | None = None
    """Takes in a file of sites, where that is more than matching their names."""

    def link_at(self, row: int) -> str:
        """Return the place and the ends of a link, to begin a message."""
        tail, head = (quoted(self.sites.names[side[row]]) for side in (self.source, self.target))
        return f"{self.links.where(row)}: the link from {tail} to {head}"

    def fields_for(self, role: str, worst: Fit = Fit.PARTIAL) -> list[str]:
        """Return the links' fields that fit a role best; more than one if the choice is the user's."""
        keys = self.links.candidates(role, worst)
        if role in keys and (self.links.coded or not self.links.loose):
            return [role]
        # A heading that stands twice has its column's number added.
        keys += [k for k in self.links.keys if k not in keys and re.sub(r" \(\d+\)$", "", k) in keys]
        if len(keys) > 1:
            keys = [key for key in keys if not all(map(is_blank, self.links.column(key)))] or keys
        return keys


def unlinked(name: str, format: str, sites: Sites, origin: str, remarks: Remarks) -> Listing:
    """Return a listing of sites alone."""
    return Listing(
        name=name,
        format=format,
        sites=sites,
        source=ints(),
        target=ints(),
        links=Weights(origin),
        remarks=remarks,
    )


def positions(names: Sequence[Hashable], records: Records) -> dict[Hashable, int]:
    """Return each site's position, and refuse a name that is declared twice."""
    found: dict[Hashable, int] = {}
    for row, name in enumerate(names):
        if found.setdefault(name, row) != row:
            raise InputError(f"{records.where(row)}: site {quoted(name)} is listed twice")
    return found


def ends(names: Sequence[Any], known: Mapping[Hashable, int], links: Records) -> Ints:
    """Return the position of each link's end. The number 3 and the text "3" name the same site."""
    try:
        return np.fromiter(map(known.__getitem__, names), np.int64, len(names))
    except KeyError:
        by_text = {str(name): position for name, position in known.items()}
    found = [known.get(name, by_text.get(str(name), -1)) for name in names]
    if -1 in found:
        alike = unambiguous(map(loose_name, known), known.values())
        found = [
            alike.get(loose_name(name), -1) if at < 0 else at for name, at in zip(names, found, strict=True)
        ]
    if -1 in found:
        row = found.index(-1)
        if names[row] is None:
            raise InputError(f"{links.where(row)}: a link needs a source and a target")
        raise InputError(
            f"{links.where(row)}: unknown site {quoted(names[row])}{suggestion(names[row], known)}"
        )
    return np.array(found, dtype=np.int64)


def labelled(ids: Sequence[Hashable], labels: Sequence[Any], origin: str, remarks: Remarks) -> list[Hashable]:
    """Name sites by their labels; where a label is absent or repeats, the id tells them apart."""
    texts = ["" if label is None else clean_name(str(label)) for label in labels]
    if not any(texts):
        return list(ids)
    uses = collections.Counter(texts)
    names: list[Hashable] = [
        text if text and uses[text] == 1 else f"{text} ({key})" if text else str(key)
        for key, text in zip(ids, texts, strict=True)
    ]
    if len(set(names)) < len(names):
        remarks.note(f"{origin}: sites are named by their ids, because their labels do not tell them apart")
        return list(ids)
    repeated = [text for text, count in uses.items() if text and count > 1]
    repeats = f"; the id is added to {some(repeated)}, which repeat" if repeated else ""
    remarks.note(f"{origin}: sites are named by their labels{repeats}")
    return names


def stated_problem(fields: Any, origin: str) -> Problem:
    """Return the problem that a graph carries, if any."""
    if fields is None or isinstance(fields, Problem):
        return fields or Problem()
    try:
        return Problem.from_dict(fields)
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None
