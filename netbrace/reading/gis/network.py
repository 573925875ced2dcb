"""The one step from any layers to a network."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Collection, Sequence

import attrs
import numpy as np

from netbrace.model.phrases import counted
from netbrace.model.problem import Problem
from netbrace.model.quoting import quoted, some
from netbrace.options.checks import LARGEST_COUNT
from netbrace.reading.gis.fields import Selection, rows_of
from netbrace.reading.gis.implied_sites import at_named_ends, spot_names, with_spots
from netbrace.reading.gis.layers import Layer, merged
from netbrace.reading.gis.line_fields import end_names, warn_of_layer_names, without_map_lengths
from netbrace.reading.gis.pieces import Pieces
from netbrace.reading.gis.places import drawn_sites, placed, taken_over
from netbrace.reading.gis.reach import Reach
from netbrace.reading.gis.shapes import Kind, Shapes
from netbrace.reading.gis.sharing import can_be_one, link_records
from netbrace.reading.gis.tracing import Traced, from_source_to_target, trace, whole_routes
from netbrace.reading.listing import Listing, ends, positions, unlinked
from netbrace.reading.meaning.attributes import Records
from netbrace.reading.meaning.sites import Sites
from netbrace.reading.options import Options
from netbrace.reading.overlay import overlay
from netbrace.reading.remarks import Remarks
from solvers.runtime.arrays import Ints, flags
from solvers.runtime.errors import InputError

_ROUTE_LENGTH = "route length"
"""What --cost calls the length along each line."""


def list_layers(
    layers: Sequence[Layer],
    name: str,
    format: str,
    origin: str,
    options: Options,
    remarks: Remarks,
    known: Collection[str] = (),
) -> Listing:
    """List points and areas as sites, and lines as links. With `known`, only the sites matter."""
    records, shapes, system = merged(layers, origin, options, remarks)
    is_link, names = end_names(records, shapes, options)
    rows = np.flatnonzero(is_link)
    lines = shapes.take(rows, Kind.LINE)
    pieces = Pieces(lines.parts, lines.feature, system)
    reach = Reach.of(system, shapes.parts.points, options.snap)
    # Beside points, a feature without a geometry is a site without a place; among lines, it is lost.
    of_lines = [len(layer.shapes.kind) and (layer.shapes.kind == Kind.LINE).all() for layer in layers]
    lost = ~is_link & np.repeat(flags(of_lines), [layer.shapes.count for layer in layers])
    if lost.any():
        remarks.doubt(
            f"{records.where(int(lost.argmax()))}: ignored {counted(int(lost.sum()), 'feature')} with no "
            "geometry "
            "and no named ends"
        )
    others = np.flatnonzero(~is_link & ~lost)
    tips = lines.parts.points[pieces.tips.ravel()]
    sites = drawn_sites(
        records, shapes, others, tips, reach, options, remarks, {*known, *itertools.chain(*names)} - {""}
    )
    if not len(rows) or (known and sites.names):
        return unlinked(name, format, sites, origin, remarks)
    links = without_map_lengths(rows_of(records, rows), pieces, options, remarks)
    warn_of_layer_names(links, options, remarks)
    drawing = Drawing(name, format, links, lines, names, reach, options, remarks.copy())
    if sites.names:
        return drawing.listing(sites, remarks)
    # What the lines alone suggest is withdrawn if a file of sites follows.
    return attrs.evolve(drawing.listing(sites, remarks), with_sites=drawing.with_sites)


@attrs.frozen(eq=False)
class Drawing:
    """The lines of a map, which become links once it is known where the sites are."""

    name: str
    format: str
    records: Records
    lines: Shapes
    names: Sequence[Sequence[str]]
    """The sources and the targets, "" where a line names none; empty if no line does."""
    reach: Reach
    options: Options
    remarks: Remarks

    def with_sites(self, given: Sites) -> Listing:
        """List the lines between the sites of another file."""
        remarks, system = self.remarks.copy(), self.reach.system
        origin = given.records.where() if given.records else "the sites"
        given = taken_over(given, system, origin, remarks)
        if given.placed.any() and len(self._named()) < len(self.records):
            return self.listing(given, remarks)
        own = self.listing(placed(Sites(names=()), np.empty((0, 2)), system), remarks)
        return overlay(own, given, origin, remarks)

    def listing(self, sites: Sites, remarks: Remarks) -> Listing:
        """List the lines between these sites; without any, between their own ends."""
        origin, declared, named = self.records.where(), bool(sites.names), self._named()
        if declared and len(named) and self._names_are_foreign(sites):
            remarks.warn(
                f"{origin}: the lines' named ends, such as {quoted(self.names[0][named[0]])}, are no "
                "sites, so each line joins the sites that it is drawn to"
            )
            named = named[:0]
        if not declared:
            remarks.note(f"{origin}: there are no points, so the ends of the lines are the sites")
        traced = None
        if len(named):
            sites, traced = self._by_name(named, sites, remarks)
        if len(rest := np.setdiff1d(np.arange(len(self.records)), named, assume_unique=True)):
            lines = self.lines.take(rest)
            pieces = Pieces(lines.parts, rest[lines.feature], self.reach.system)
            alike = functools.partial(can_be_one, self.records, self.options)
            drawn = trace(pieces, sites, self.reach, self.records, remarks, alike, declared)
            traced = traced.followed_by(drawn) if traced else drawn
        assert traced is not None
        if declared and not (traced.ends < len(sites.names)).any():
            raise InputError(
                f"{origin}: no line reaches any site; if the sites are in another coordinate system, "
                "name it with --crs"
            )
        self._report_unreached(sites, traced, remarks)
        junctions = declared and len(traced.spots)
        if junctions:
            remarks.warn(
                f"{origin}: lines branch, or change their status, away from any site, at "
                f"{some(spot_names(traced.spots))}; routes may pass these junctions, which need no paths "
                "themselves; put a point on one that is a site"
            )
        bent = len(traced.routes.points) > 2 * np.count_nonzero(np.diff(traced.routes.starts))
        if bent:
            self._report_copies(traced, remarks)
        links = link_records(self.records, traced, self.options, remarks)
        if self.options.cost == _ROUTE_LENGTH and not links.named(_ROUTE_LENGTH):
            links = Selection(links, changed={_ROUTE_LENGTH: traced.lengths.tolist()})
        return Listing(
            name=self.name,
            format=self.format,
            sites=with_spots(
                sites, traced.spots, LARGEST_COUNT if junctions else np.nan, origin, self.reach.system
            ),
            source=traced.ends[:, 0].copy(),
            target=traced.ends[:, 1].copy(),
            links=links,
            remarks=remarks,
            problem=Problem(terminals=sites.names if junctions else None),
            routes=traced.routes,
            # Straight lines only show what is joined, and their sites give the distance.
            measured=traced.lengths if bent else None,
            measured_unit=self.reach.system.unit,
        )

    def _named(self) -> Ints:
        return np.flatnonzero(list(map(any, zip(*self.names, strict=True))))

    def _names_are_foreign(self, sites: Sites) -> bool:
        """Tell whether fields such as "start" and "end" hold something else, such as dates."""
        drawn = sites.placed.all() and self.lines.kinds().all() and "source" not in self.options.columns
        return bool(drawn) and set(map(str, sites.names)).isdisjoint(itertools.chain(*self.names))

    def _by_name(self, rows: Ints, sites: Sites, remarks: Remarks) -> tuple[Sites, Traced]:
        lines, records = self.lines.take(rows), rows_of(self.records, rows)
        named = np.bincount(rows, minlength=len(self.records)).tolist()
        routes, lengths = whole_routes(Pieces(lines.parts, lines.feature, self.reach.system), len(rows))
        names = [[name or None for name in itertools.compress(side, named)] for side in self.names]
        if not sites.names:
            sites = placed(*at_named_ends(names, routes, records.where()), self.reach.system)
        known = positions(sites.names, sites.records or records)
        pairs = np.column_stack([ends(side, known, records) for side in names])
        routes, astray = from_source_to_target(routes, sites.coordinates[pairs, :2], self.reach)
        if astray.any():
            remarks.doubt(
                f"{records.where(int(astray.argmax()))}: the line stops far from the sites that it names "
                f"({counted(int(astray.sum()), 'line')} in all); each is taken as a whole link between those"
            )
        return sites, Traced(
            pairs, routes, lengths, np.arange(len(rows)), rows, np.ones(len(rows)), np.empty((0, 2))
        )

    def _report_copies(self, traced: Traced, remarks: Remarks) -> None:
        """A line that was pasted twice looks like one, but counts as a second path."""
        ordered = np.sort(traced.lengths)
        if not (ordered[1:] == ordered[:-1]).any():
            return
        routes = traced.routes
        bent = np.flatnonzero(np.diff(routes.starts) > 2)
        marks = np.column_stack(
            [traced.ends[bent], traced.lengths[bent], routes.points[routes.starts[bent] + 1]]
        )
        order = np.lexsort(marks.T)
        if len(copies := bent[order[1:][(marks[order[1:]] == marks[order[:-1]]).all(axis=1)]]):
            place = self.records.where(int(traced.feature[np.searchsorted(traced.link, copies.min())]))
            remarks.warn(
                f"{place}: this line repeats another's route ({counted(len(copies), 'such line')}), and "
                "counts as a parallel link; remove it, or give both one risk group and --risks"
            )

    def _report_unreached(self, sites: Sites, traced: Traced, remarks: Remarks) -> None:
        degree = np.bincount(traced.ends.ravel(), minlength=len(sites.names))[: len(sites.names)]
        if not degree.all() and not (self.options.all_pairs or self.options.upgrade):
            alone = [sites.names[site] for site in np.flatnonzero(degree == 0)]
            remarks.doubt(
                f"{self.records.where()}: no line reaches {counted(len(alone), 'site')}: {some(alone)}"
            )
