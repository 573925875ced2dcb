"""What the files of planning tools have in common: nodes with ids, and branches that name them."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from typing import Any

import attrs
import numpy as np

from netbrace.model.phrases import counted
from netbrace.model.problem import Problem
from netbrace.model.quoting import quoted, some
from netbrace.options.checks import LARGEST_COUNT
from netbrace.reading import limits
from netbrace.reading.gis.layers import Layer, merged
from netbrace.reading.gis.pieces import Pieces
from netbrace.reading.gis.places import placed
from netbrace.reading.gis.reach import Reach
from netbrace.reading.gis.shapes import Kind, Shapes, Sketch
from netbrace.reading.gis.systems import DEGREES, look_like_degrees
from netbrace.reading.gis.tracing import from_source_to_target, whole_routes
from netbrace.reading.listing import Listing, ends, labelled, positions
from netbrace.reading.meaning.attributes import Entries
from netbrace.reading.meaning.sites import with_ports
from netbrace.reading.reader import Input
from solvers.runtime.arrays import Ints, Points
from solvers.runtime.errors import InputError

IN_SERVICE, OUT_OF_SERVICE, SWITCHED_OFF = "in service", "out of service", "disabled"
"""The statuses that a tool's flags become. The last two differ so that --status can tell them apart."""

_DIAGRAM = 5
"""No branch is shorter than the distance between its ends, but places can be rough."""


@attrs.frozen
class Node:
    """A site. `where` is its place in the input, for a message."""

    where: str
    id: str
    fields: dict[str, Any]
    label: Any = None
    place: Sequence[Any] | None = None
    junction: bool = False
    """Whether it is only the inside of a device, and so needs no paths."""


@attrs.frozen
class Branch:
    """A link between the ids of two nodes."""

    where: str
    source: str
    target: str
    fields: dict[str, Any]
    route: Sequence[Sequence[Any]] = ()
    km: float = math.nan
    """Its length, by which coordinates can be checked."""


@attrs.frozen(eq=False, slots=False)
class _Parts(Entries):
    places: Sequence[str] = ()

    def where(self, position: int | None = None) -> str:
        return self.origin if position is None else self.places[position]


def list_equipment(
    given: Input,
    format: str,
    nodes: list[Node],
    branches: list[Branch],
    name: Any = None,
    crs: str | None = None,
) -> Listing:
    """List a tool's network. Without `crs`, coordinates are degrees if they fit the branches' lengths."""
    origin, options, remarks = given.source.name, given.options, given.remarks
    limits.enforce(len(branches), limits.LINKS, "links", origin)
    site_records, links = _records(nodes, origin), _records(branches, origin)
    ids: list[Hashable] = [node.id for node in nodes]
    known = positions(ids, site_records)
    pairs = np.column_stack(
        [ends([b.source for b in branches], known, links), ends([b.target for b in branches], known, links)]
    )
    dots = _shapes(nodes, Kind.POINT, [[] if node.place is None else [node.place] for node in nodes])
    lines = _shapes(
        branches, Kind.LINE, [branch.route if len(branch.route) > 1 else [] for branch in branches]
    )
    drawn = not (crs or options.crs) and _is_diagram(_coordinates(dots), pairs, branches)
    if drawn:
        remarks.note(
            f"{origin}: the coordinates do not fit the lengths, so they are taken as a diagram; see --crs"
        )
    stated = options.crs or ("plane" if drawn else crs or _evident(dots, branches))
    layers = [Layer("", site_records, dots, stated), Layer("", links, lines, stated)]
    _, shapes, system = merged(layers, origin, options, remarks)
    coordinates = _coordinates(shapes.take(np.arange(len(nodes))))
    lines = shapes.take(len(nodes) + np.arange(len(branches)))
    routes, lengths = whole_routes(Pieces(lines.parts, lines.feature, system), len(branches))
    routes = from_source_to_target(routes, coordinates[pairs], Reach.of(system, shapes.parts.points, None))[0]
    labels = [node.label for node in nodes]
    if "site" in options.columns:
        labels = list(site_records.column(site_records.require(options.columns["site"], "--column site")))
    elif given.known and sum(node.id in given.known for node in nodes) > sum(
        str(label) in given.known for label in labels
    ):
        labels = [None] * len(nodes)
    names = labelled(ids, labels, origin, remarks)
    sites = placed(with_ports(names, site_records, options, remarks), coordinates, system)
    junction = np.array([node.junction for node in nodes], dtype=np.bool_)
    _report_unused(branches, given)
    return Listing(
        name=str(name or given.source.stem),
        format=format,
        sites=attrs.evolve(
            sites,
            ids=tuple(ids) if names != ids else (),
            drawn=drawn,
            max_degree=np.where(junction, LARGEST_COUNT, sites.max_degree),
        ),
        source=pairs[:, 0].copy(),
        target=pairs[:, 1].copy(),
        links=links,
        remarks=remarks,
        directed=False,
        two_way=True,
        parallel=True,
        problem=Problem(
            terminals=[names[site] for site in np.flatnonzero(~junction)] if junction.any() else None
        ),
        routes=routes if len(routes.points) else None,
        measured=lengths if len(routes.points) and not drawn else None,
        measured_unit=system.unit,
    )


def without_nodes(
    nodes: list[Node], branches: list[Branch], gone: set[str], reason: str, given: Input
) -> tuple[list[Node], list[Branch]]:
    """Leave out some nodes, and the branches at them, and say so."""
    if not gone:
        return nodes, branches
    kept = [branch for branch in branches if branch.source not in gone and branch.target not in gone]
    names = [node.label or node.id for node in nodes if node.id in gone]
    given.remarks.doubt(
        f"{given.source.name}: left out {counted(len(names), 'site')} ({some(names)}) and "
        f"{counted(len(branches) - len(kept), 'link')} at them: {reason}"
    )
    return [node for node in nodes if node.id not in gone], kept


def _records(items: Sequence[Node | Branch], origin: str) -> _Parts:
    rows = [{key: cell for key, cell in item.fields.items() if cell is not None} for item in items]
    return _Parts(rows, origin, "", loose=True, coded=True, places=[item.where for item in items])


def _shapes(items: Sequence[Node | Branch], kind: Kind, parts: Sequence[Sequence[Sequence[Any]]]) -> Shapes:
    sketch = Sketch()
    for number, part in enumerate(parts):
        try:
            sketch.add(number, kind, part)
        except Sketch.FAULTS:
            raise InputError(f"{items[number].where}: expected numbers for coordinates") from None
    return sketch.shapes(len(items))


def _coordinates(dots: Shapes) -> Points:
    coordinates = np.full((dots.count, 2), np.nan)
    coordinates[dots.feature] = dots.parts.points
    return coordinates


def _evident(dots: Shapes, branches: Sequence[Branch]) -> str | None:
    """Lengths that fit degrees settle what the coordinates are."""
    measured = any(branch.km > 0 for branch in branches)
    return DEGREES.crs if measured and look_like_degrees(dots.parts.points, 0) else None


def _is_diagram(coordinates: Points, pairs: Ints, branches: Sequence[Branch]) -> bool:
    """Tell whether coordinates, as degrees, set nodes much further apart than their branches are long."""
    km = np.array([branch.km for branch in branches], dtype=np.float64)
    if np.isnan(coordinates).all() or (np.abs(coordinates) > (360, 90)).any():
        return False
    distances = DEGREES.distances(*(DEGREES.embedded(coordinates[side]) for side in pairs.T))
    both = (km > 0) & (distances > 0)
    return bool(both.any() and np.median(distances[both] / km[both]) > _DIAGRAM)


def _report_unused(branches: Sequence[Branch], given: Input) -> None:
    for word in (OUT_OF_SERVICE, SWITCHED_OFF):
        idle = [branch for branch in branches if branch.fields.get("status") == word]
        if idle and word not in given.options.status and "status" not in given.options.columns:
            given.remarks.doubt(
                f"{idle[0].where}: {counted(len(idle), 'link')} with the status {quoted(word)} cannot be "
                "used; "
                "if such a link can be switched in after a failure, give --status "
                f"{quoted(f'{word}=existing')}"
            )
