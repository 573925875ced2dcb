"""Road networks in the TNTP layout: metadata in angle brackets, then a table of one-way links."""

from __future__ import annotations

import re

import attrs

from netbrace.reading import limits
from netbrace.reading.listing import Listing
from netbrace.reading.meaning.quantities import plain_count
from netbrace.reading.reader import Input
from netbrace.reading.tables.cells import Grid
from netbrace.reading.tables.link_table import list_links
from netbrace.reading.tables.named_columns import Table
from solvers.runtime.errors import InputError

_COLUMNS = ("init_node", "term_node", "capacity", "length", "free_flow_time", "b", "power", "speed", "toll")
_TAG = re.compile(r"<([^>]*)>\s*(\S*)")


def read(given: Input) -> Listing:
    """Read the links. Their headings are in the last comment above them."""
    origin, tags, header, lines = given.source.name, {}, "", []
    rows: list[list[str]] = []
    for number, raw in enumerate(given.text.split("\n"), 1):
        line = raw.strip().rstrip("; \t")
        if tag := _TAG.match(line):
            tags[tag[1].upper()] = tag[2]
        elif line.startswith("~"):
            header = header if rows else line[1:].strip()
        elif line:
            rows.append(line.split())
            lines.append(number)
    if "NUMBER OF LINKS" not in tags or not rows:
        raise InputError(
            f"{origin}: this TNTP file lists no links; give the one whose name ends in _net.tntp"
        )
    if (claimed := plain_count(tags["NUMBER OF LINKS"], origin, limits.LINKS, "links")) != len(rows):
        raise InputError(f"{origin}: {claimed:,} links are announced, but {len(rows):,} are listed")
    if tags.get("FIRST THRU NODE", "1") not in ("0", "1"):
        given.remarks.warn(f"{origin}: routes may pass through every node, also below FIRST THRU NODE")
    body = Grid.of_rows(origin, rows, lines, " ")
    headings = re.split(r"\s*\t\s*" if "\t" in header else r"\s+", header)
    if len(set(headings)) != len(body.columns) or len(headings) != len(body.columns):
        headings = [*_COLUMNS, *(f"column {n + 1}" for n in range(len(_COLUMNS), len(body.columns)))]
    table = Table(body, tuple(headings[: len(body.columns)]), headed=True)
    listing = list_links(table, given.source.stem, given.options, given.remarks)
    return attrs.evolve(listing, format="TNTP", directed=True)
