"""SteinLib's STP files, and those of PACE 2018, which lack the first line."""

from __future__ import annotations

import attrs
import numpy as np

from netbrace.model.phrases import counted
from netbrace.model.problem import Problem
from netbrace.model.quoting import quoted
from netbrace.reading import limits
from netbrace.reading.listing import Listing
from netbrace.reading.meaning.quantities import plain_count, plain_number
from netbrace.reading.meaning.sites import Sites
from netbrace.reading.priced_links import Weights
from netbrace.reading.reader import Input
from netbrace.reading.remarks import Remarks
from solvers.graph.metric import Metric
from solvers.runtime.arrays import floats, ints
from solvers.runtime.errors import InputError

_MAGIC = "33d32945"
_USED = ("comment", "comments", "graph", "terminals", "coordinates", "maximumdegrees")


@attrs.frozen
class _Row:
    origin: str
    line: int
    keyword: str
    cells: list[str]

    @property
    def where(self) -> str:
        return f"{self.origin}, line {self.line}"

    def take(self, count: int) -> list[str]:
        if len(self.cells) != count:
            raise InputError(f"{self.where}: {self.keyword.upper()} takes {counted(count, 'value')}")
        return self.cells

    def site(self, cell: str, size: int) -> int:
        number = plain_count(cell, self.where)
        if not 1 <= number <= size:
            raise InputError(f"{self.where}: there is no node {number}; they run from 1 to {size}")
        return number


def read(given: Input) -> Listing:
    """Read the graph and its terminals. Sites are 1 to n."""
    origin, remarks = given.source.name, given.remarks
    sections = _parse(given.text, origin, remarks)
    graph = _by_keyword(sections.get("graph", []), ("nodes", "edges", "arcs", "e", "a"))
    if len(graph["nodes"]) != 1:
        raise InputError(f"{origin}: expected SECTION Graph with one line Nodes")
    size = plain_count(graph["nodes"][0].take(1)[0], graph["nodes"][0].where)
    _check_count(graph["edges"], graph["e"] or graph["a"], "links")
    _check_count(graph["arcs"], graph["a"], "links")
    if graph["e"] and graph["a"]:
        raise InputError(f"{graph['a'][0].where}: arcs and edges are mixed; write each edge as two arcs")
    rows = graph["e"] or graph["a"]
    pairs = ints([[row.site(cell, size) - 1 for cell in row.take(3)[:2]] for row in rows]).reshape(-1, 2)
    costs = floats([plain_number(row.cells[2], row.where) for row in rows])
    comments = [*sections.get("comment", []), *sections.get("comments", [])]
    name = next((" ".join(row.cells).strip('"') for row in comments if row.keyword == "name"), "")
    return Listing(
        name=name or given.source.stem,
        format="SteinLib",
        sites=_sites(sections, size),
        source=ints(pairs[:, 0]),
        target=ints(pairs[:, 1]),
        links=Weights(origin, costs, ints([row.line for row in rows])),
        remarks=remarks,
        directed=bool(graph["a"]),
        problem=_problem(sections.get("terminals"), size, bool(graph["a"]), remarks),
    )


def _parse(text: str, origin: str, remarks: Remarks) -> dict[str, list[_Row]]:
    sections: dict[str, list[_Row]] = {}
    current = None
    for number, line in enumerate(text.split("\n"), 1):
        first, *cells = line.partition("#")[0].split() or [""]
        row = _Row(origin, number, first.lower(), cells)
        if row.keyword == "eof":
            break
        if row.keyword == "section" and current is None:
            title = "".join(cells).lower()
            current = sections.setdefault(title, [])
            if title not in _USED:
                remarks.warn(f"{row.where}: the section {quoted(' '.join(cells))} is not used")
        elif row.keyword == "end" and current is not None:
            current = None
        elif row.keyword and current is not None and row.keyword != "section":
            current.append(row)
            if row.keyword == "nodes":
                plain_count(row.take(1)[0], row.where, limits.SITES, "sites")
        elif row.keyword not in ("", _MAGIC):
            expected = "SECTION" if current is None else "END"
            raise InputError(f"{row.where}: expected {expected}, not {quoted(line.strip())}")
    if current is not None:
        raise InputError(f"{origin}, line {number}: the file ends inside a section, before its END")
    return sections


def _by_keyword(rows: list[_Row], keywords: tuple[str, ...]) -> dict[str, list[_Row]]:
    found: dict[str, list[_Row]] = {keyword: [] for keyword in keywords}
    for row in rows:
        if row.keyword not in found:
            known = ", ".join(map(str.capitalize, keywords))
            raise InputError(
                f"{row.where}: {quoted(row.keyword.upper())} is not read; this section takes {known}"
            )
        found[row.keyword].append(row)
    return found


def _check_count(claims: list[_Row], rows: list[_Row], what: str) -> None:
    for claim in claims:
        count = plain_count(claim.take(1)[0], claim.where, limits.LINKS, what)
        if count != len(rows):
            raise InputError(f"{claim.where}: {count:,} {what} are announced, but {len(rows):,} are listed")


def _sites(sections: dict[str, list[_Row]], size: int) -> Sites:
    sites = Sites(names=tuple(range(1, size + 1)))
    if degrees := _by_keyword(sections.get("maximumdegrees", []), ("md",))["md"]:
        if len(degrees) != size:
            raise InputError(f"{degrees[0].where}: expected one line MD for each of the {size:,} nodes")
        sites = attrs.evolve(
            sites, max_degree=floats([plain_count(row.take(1)[0], row.where) for row in degrees])
        )
    # Further dimensions are of no use for a map, and the links have their costs.
    places = [row for row in sections.get("coordinates", []) if row.keyword in ("dd", "ddd")]
    axes = len(places[0].keyword) if places else 2
    coordinates = np.full((size, axes), np.nan)
    for row in places:
        node, *values = row.take(axes + 1)
        coordinates[row.site(node, size) - 1] = [plain_number(value, row.where) for value in values]
    return sites.at(coordinates, Metric.EUCLIDEAN)


def _problem(rows: list[_Row] | None, size: int, directed: bool, remarks: Remarks) -> Problem:
    if rows is None:
        return Problem()
    found = _by_keyword(rows, ("terminals", "t", "root"))
    _check_count(found["terminals"], found["t"], "terminals")
    terminals, roots = ([row.site(row.take(1)[0], size) for row in found[key]] for key in ("t", "root"))
    remarks.note(f"the file's {counted(len(terminals), 'terminal')} and k = 1 make it a Steiner tree problem")
    if directed and roots:
        return Problem(k=1, root=roots[0], terminals=[site for site in terminals if site != roots[0]])
    return Problem(k=1, terminals=[*roots, *terminals])
