"""The listing behind a topology, which answers its questions and takes other options."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import attrs
import numpy as np

from netbrace.model.provenance import Groups, Lengths
from netbrace.model.quoting import quoted, some, suggestion
from netbrace.reading.assembly.lengths import measure
from netbrace.reading.listing import Listing
from netbrace.reading.meaning.attributes import Entries, Records
from netbrace.reading.meaning.quantities import numbers
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from netbrace.reading.text.numerals import is_blank, is_error, text_of
from solvers.runtime.arrays import Floats, Ints
from solvers.runtime.errors import InputError


@attrs.frozen(eq=False)
class Origin:
    """A topology's `Provenance`."""

    listing: Listing
    options: Options
    rows: Ints
    """The listed link behind each link of the topology."""
    all_pairs: bool

    @property
    def format(self) -> str:
        return self.listing.format

    @property
    def site_ids(self) -> Sequence[Hashable]:
        return self.listing.sites.ids

    def site_attributes(self, site: int) -> Mapping[str, Any]:
        return dict(self._sites.row(site))

    def link_attributes(self, link: int) -> Mapping[str, Any]:
        return dict(self.listing.links.row(int(self.rows[link])))

    def site_place(self, site: int) -> str:
        return self._sites.where(site)

    def site_numbers(self, name: str, flag: str) -> Floats:
        key = self._sites.named(name) or self._refuse(name, flag, "site", self._sites.keys)
        if key in self.listing.sites.guessed:
            raise InputError(
                f"{self._sites.where()}: {flag} names {quoted(key)}, which was read as ports or coordinates "
                "for want of another use; give the file of sites together with the problem"
            )
        return numbers(self._sites, key, self.options.decimal)

    def link_numbers(self, name: str, flag: str) -> Floats:
        links = self.listing.links
        key = links.named(name) or self._refuse(name, flag, "link", links.keys)
        return numbers(links, key, self.options.decimal)[self.rows]

    def groups(self, name: str, flag: str) -> tuple[Groups, Groups]:
        sites, links = self._sites, self.listing.links
        if sites.named(name) is None and links.named(name) is None:
            self._refuse(name, flag, "link or site", [*links.keys, *sites.keys])
        listed = _groups(links, name)
        return _groups(sites, name), [listed[row] for row in self.rows.tolist()]

    @property
    def has_own_lengths(self) -> bool:
        """Whether links have other lengths than the distances between their ends."""
        listing = self.listing
        return bool(self.options.length or listing.fields_for("length") or listing.measured is not None)

    def lengths(self) -> Lengths:
        usable = np.zeros(len(self.listing.source), dtype=np.bool_)
        usable[self.rows] = True
        found = measure(self.listing, usable, self.all_pairs, self.options, Remarks())
        return found._replace(values=found.values[self.rows])

    @property
    def _sites(self) -> Records:
        sites = self.listing.sites
        return sites.records or Entries([{}] * len(sites.names), self.listing.links.where(), "site")

    def _refuse(self, name: str, flag: str, noun: str, keys: Sequence[str]) -> str:
        hint = suggestion(name, keys) or (f"; there are {some(dict.fromkeys(keys), 12)}" if keys else "")
        if noun == "site" and self.listing.links.named(name):
            hint = "; only links have it"
        if noun == "site" and not keys:
            hint += "; give the sites' attributes with --sites FILE"
        origin = self.listing.links.where()
        raise InputError(f"{origin}: {flag} names {quoted(name)}, but no {noun} has that attribute{hint}")


def _groups(records: Records, name: str) -> Groups:
    key = records.named(name)
    if key is None:
        return [()] * len(records)
    return [_names(cell, records, row) for row, cell in enumerate(records.column(key))]


def _names(cell: Any, records: Records, row: int) -> tuple[str, ...]:
    """Return a name, a list of names, or, where a field cannot hold lists, those between ";", "," or "|"."""
    if isinstance(cell, Mapping):
        raise InputError(f"{records.where(row)}: expected a name or a list of names, not {quoted(cell)}")
    parts: Iterable[Any] = cell if isinstance(cell, Iterable) else [cell]
    if isinstance(cell, str) and is_error(cell.strip()):
        raise InputError(f"{records.where(row)}: {quoted(cell)} is from a formula, so the groups are unknown")
    if isinstance(cell, str) and records.coded:
        parts = [cell]
    elif isinstance(cell, str):
        text = cell.strip()
        # A list that was saved in a table keeps its brackets and quotes.
        listed = text.startswith("[") and text.endswith("]")
        parts = re.split("[;,|]", text[1:-1] if listed else text)
        parts = [part.strip().strip("'\"") for part in parts] if listed else parts
    elif isinstance(cell, set | frozenset):
        parts = sorted(cell, key=str)
    # pandas writes the whole numbers of a column with blanks as 1.0.
    names = (re.sub(r"^(\d+)\.0$", r"\1", text_of(part)) for part in parts if not is_blank(part))
    return tuple(dict.fromkeys(names))
