"""TSPLIB's symmetric and asymmetric instances."""

from __future__ import annotations

import re

import attrs
import numpy as np

from netbrace.model.phrases import counted
from netbrace.model.quoting import quoted
from netbrace.reading import limits
from netbrace.reading.listing import Listing, unlinked
from netbrace.reading.meaning.attributes import Entries
from netbrace.reading.meaning.quantities import plain_count, plain_number
from netbrace.reading.meaning.sites import Sites
from netbrace.reading.reader import Input
from netbrace.reading.remarks import Remarks
from netbrace.reading.tables.matrix import list_costs
from solvers.graph.metric import Metric
from solvers.runtime.arrays import Floats, Ints, floats, ints
from solvers.runtime.errors import InputError

_KEYWORD = re.compile(r"([A-Za-z][A-Za-z_]+)\s*(:?)\s*(.*)")
_METRICS = {
    **{f"{kind}_{axes}D": Metric[kind] for kind in ("EUC", "MAN", "MAX") for axes in (2, 3)},
    "CEIL_2D": Metric.CEIL,
    "ATT": Metric.ATT,
    "GEO": Metric.GEO,
}
_LAYOUT = re.compile(r"(UPPER|LOWER)(_DIAG)?_(ROW|COL)")
_USED = ("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION", "FIXED_EDGES_SECTION")


@attrs.frozen
class _Part:
    """A keyword's value, or a section's rows with their line numbers."""

    where: str
    value: str
    rows: list[tuple[int, list[str]]] = attrs.field(factory=list)

    @property
    def word(self) -> str:
        return self.value.upper().partition(" ")[0]


def read(given: Input) -> Listing:
    """Read coordinates, between which all pairs are candidates, or a matrix. Sites are 1 to n."""
    origin, remarks = given.source.name, given.remarks
    parts = _parse(given.text, origin)

    def need(key: str) -> _Part:
        if key not in parts:
            raise InputError(f"{origin}: {key} is missing")
        return parts[key]

    kind = parts["TYPE"].word if "TYPE" in parts else "TSP"
    if kind not in ("TSP", "ATSP", "CVRP"):
        raise InputError(
            f"{need('TYPE').where}: the type {quoted(kind)} is no network; TSP and ATSP are read"
        )
    size = plain_count(need("DIMENSION").word, need("DIMENSION").where)
    for key in parts:
        if key.endswith("_SECTION") and key not in _USED:
            remarks.warn(f"{parts[key].where}: {key} is not used")
    name = parts["NAME"].value if "NAME" in parts else given.source.stem
    rule = need("EDGE_WEIGHT_TYPE")
    flags = "-k 1 --max-degree 1" if kind == "ATSP" else "-k 2 --max-degree 2"
    remarks.note(f"with {flags}, the cheapest design is the shortest tour")
    if rule.word in _METRICS:
        sites = _placed(
            need("NODE_COORD_SECTION"), size, 3 if "3D" in rule.word else 2, _METRICS[rule.word], origin
        )
        fixed, lines = _fixed(parts, sites, origin, remarks)
        return attrs.evolve(
            unlinked(name, "TSPLIB", sites, origin, remarks),
            directed=kind == "ATSP",
            all_pairs=True,
            source=ints(fixed[:, 0]),
            target=ints(fixed[:, 1]),
            links=Entries([{}] * len(fixed), origin, "fixed edge", lines.tolist().__getitem__),
            required=np.ones(len(fixed), dtype=np.bool_),
        )
    if rule.word != "EXPLICIT":
        raise InputError(f"{rule.where}: {quoted(rule.word)} is none of EXPLICIT, {', '.join(_METRICS)}")
    costs, lines = _matrix(need("EDGE_WEIGHT_SECTION"), need("EDGE_WEIGHT_FORMAT"), size, origin)
    sites = Sites(names=tuple(range(1, size + 1)))
    if display := parts.get("DISPLAY_DATA_SECTION") or parts.get("NODE_COORD_SECTION"):
        sites = attrs.evolve(_placed(display, size, 2, Metric.EUCLIDEAN, origin), drawn=True)
    listing = list_costs(costs, lines, sites, origin, True if kind == "ATSP" else None, remarks)
    fixed = _fixed(parts, sites, origin, remarks)[0]
    wanted = np.sort(fixed) if listing.two_way else fixed
    required = np.isin(listing.source * size + listing.target, wanted[:, 0] * size + wanted[:, 1])
    directed = listing.directed or kind == "ATSP"
    return attrs.evolve(listing, name=name, format="TSPLIB", directed=directed, required=required)


def _fixed(parts: dict[str, _Part], sites: Sites, origin: str, remarks: Remarks) -> tuple[Ints, Ints]:
    """Return the ends of the edges that every tour must have, and their lines."""
    section = parts.get("FIXED_EDGES_SECTION")
    cells = [(line, cell) for line, row in (section.rows if section else ()) for cell in row if cell != "-1"]
    if not cells:
        return ints().reshape(0, 2), ints()
    known = {str(name): position for position, name in enumerate(sites.names)}
    for line, cell in cells:
        if cell not in known:
            raise InputError(f"{origin}, line {line}: a fixed edge ends at {quoted(cell)}, which is no node")
    if len(cells) % 2:
        raise InputError(f"{origin}, line {cells[-1][0]}: a fixed edge needs two nodes")
    remarks.note(f"{origin}: FIXED_EDGES_SECTION marks {counted(len(cells) // 2, 'link')} as required")
    return ints([known[cell] for _, cell in cells]).reshape(-1, 2), ints([line for line, _ in cells[::2]])


def _parse(text: str, origin: str) -> dict[str, _Part]:
    parts: dict[str, _Part] = {}
    section = None
    for number, raw in enumerate(text.split("\n"), 1):
        line = raw.strip()
        if not line or line.startswith("#"):
            continue
        keyword = _KEYWORD.fullmatch(line)
        if keyword is None and section is not None:
            section.rows.append((number, line.split()))
            continue
        key, where = keyword[1].upper() if keyword else "", f"{origin}, line {number}"
        if key == "EOF":
            break
        if keyword is None or not (keyword[2] or key.endswith(("_SECTION", "_EDGES")) or section is None):
            raise InputError(f"{where}: expected KEYWORD: VALUE or a section's numbers, not {quoted(line)}")
        if key in parts and key != "COMMENT":
            raise InputError(f"{where}: {key} is given twice")
        key = "FIXED_EDGES_SECTION" if key == "FIXED_EDGES" else key
        parts[key] = _Part(where, keyword[3])
        if key == "DIMENSION":
            plain_count(parts[key].word, where, limits.SITES, "sites")
        section = parts[key] if key.endswith("_SECTION") else None
        if section and keyword[3]:
            section.rows.append((number, keyword[3].split()))
    return parts


def _placed(section: _Part, size: int, axes: int, metric: Metric, origin: str) -> Sites:
    if len(section.rows) != size:
        raise InputError(
            f"{section.where}: DIMENSION is {size:,}, but the section has {len(section.rows):,} rows"
        )
    names: dict[int, None] = {}
    values = []
    for line, cells in section.rows:
        where = f"{origin}, line {line}"
        if len(cells) != axes + 1:
            raise InputError(f"{where}: expected a node's number and {axes} coordinates")
        name = plain_count(cells[0], where)
        if name in names:
            raise InputError(f"{where}: node {name} is listed twice")
        names[name] = None
        values.append([plain_number(cell, where) for cell in cells[1:]])
    coordinates = floats(values).reshape(size, axes)
    if metric is Metric.GEO:
        # Latitude comes first, as DDD.MM. TSPLIB's text rounds the degrees, but its optima truncate them.
        degrees = np.trunc(coordinates)
        coordinates = floats((degrees + 5 * (coordinates - degrees) / 3)[:, ::-1])
    lines = [line for line, _ in section.rows]
    records = Entries([{}] * size, origin, "node", lines.__getitem__)
    return Sites(names=tuple(names), records=records).at(coordinates, metric)


def _matrix(section: _Part, layout: _Part, size: int, origin: str) -> tuple[Floats, Ints]:
    """Return the weights as a square array, and the line of each."""
    triangle = _LAYOUT.fullmatch(layout.word)
    if not triangle and layout.word != "FULL_MATRIX":
        raise InputError(f"{layout.where}: {quoted(layout.word)} is no layout of a matrix")
    limits.enforce(size * (size - 1) // 2, limits.LINKS, "links", section.where)
    expected = size * (size + (1 if triangle[2] else -1)) // 2 if triangle else size * size
    counts = [len(cells) for _, cells in section.rows]
    if sum(counts) != expected:
        raise InputError(
            f"{section.where}: {layout.word} of {size:,} nodes has {expected:,} weights, not {sum(counts):,}"
        )
    values = [plain_number(cell, f"{origin}, line {line}") for line, cells in section.rows for cell in cells]
    filled = np.ones((size, size), dtype=np.bool_)
    if triangle:
        # One triangle by columns is the other by rows.
        filled = np.tril(filled, 0 if triangle[2] else -1)
        filled = filled.T if (triangle[1] == "UPPER") == (triangle[3] == "ROW") else filled
    costs, lines = np.full((size, size), np.nan), np.zeros((size, size), dtype=np.int64)
    costs[filled], lines[filled] = values, np.repeat(ints([line for line, _ in section.rows]), ints(counts))
    return costs, lines
