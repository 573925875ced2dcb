"""Finds the place at which each end of a line lies: a site, or a spot where there is none."""

from __future__ import annotations

from typing import Any

import attrs
import numpy as np

from netbrace.model.phrases import counted
from netbrace.model.quoting import quoted
from netbrace.reading.gis.pieces import Pieces
from netbrace.reading.gis.places import Grounds, site_of_area
from netbrace.reading.gis.reach import Reach
from netbrace.reading.meaning.attributes import Records
from netbrace.reading.meaning.sites import Sites
from netbrace.reading.remarks import Remarks
from solvers.runtime.arrays import Flags, Floats, Ints, Points, component_labels, ints
from solvers.runtime.errors import InputError

_NEIGHBOURS = 12


@attrs.frozen(eq=False)
class Snapped:
    """The places of a map are its sites, and after them the free spots."""

    ends: Ints
    """The two places of each piece."""
    coordinates: Points


@attrs.frozen(eq=False)
class _Spots:
    """The distinct points at which lines end, in the order in which they first do."""

    of_end: Ints
    first_end: Ints
    space: Points
    degree: Ints
    shortest: Floats


def tree_of(space: Points) -> Any:
    """Return a tree that is quick to build, as it is asked only once or twice."""
    from scipy.spatial import KDTree  # Slow to import, and lines with named ends need none.

    return KDTree(space, balanced_tree=False, compact_nodes=False)


def snap(pieces: Pieces, sites: Sites, reach: Reach, records: Records, remarks: Remarks) -> Snapped:
    """Join ends to each other where they are nearer than any site, and then to the sites."""
    spots, span = _spots(pieces), reach.system.span
    points = pieces.lines.points[pieces.tips.ravel()[spots.first_end]]
    gaps, nearest = _nearest_sites(spots.space, sites, reach)
    group, crossed, missed = _groups(spots, gaps[:, 0], reach)
    site, passed = _site_of_group(spots, group, gaps[:, 0], nearest, reach)

    def line_at(spot: int) -> str:
        return records.where(int(pieces.feature[spots.first_end[spot] // 2]))

    if (
        torn := (site == nearest) & (site >= 0) & (gaps[:, 1] <= 2 * gaps[:, 0]) & (gaps[:, 0] <= reach.far)
    ).any():
        spot = int(torn.argmax())
        raise InputError(
            f"{line_at(spot)}: the line ends at several sites, one {quoted(sites.names[site[spot]])}; "
            "move its end, or add the properties source and target"
        )
    moved = np.where((site >= 0) & (site == nearest), gaps[:, 0], crossed)
    if isinstance(sites.records, Grounds) and len(sites.records.areas.kind):
        loose = np.flatnonzero((site < 0) & (group == np.arange(len(group))))
        inside = site_of_area(sites.records.areas, points[loose], reach.on_map)
        # A point with lines drawn exactly to it needs no help from the district around it.
        site[loose] = np.where(
            np.isin(inside, nearest[gaps[:, 0] <= reach.exact]) & (spots.degree[loose] > 1), -1, inside
        )
        site = site[group]
    if count := int(spots.degree[moved > reach.exact].sum()):
        far = int(moved.argmax())
        tell = remarks.warn if site[far] < 0 and moved[far] > reach.near else remarks.note
        to = "another line" if site[far] < 0 else quoted(sites.names[site[far]])
        tell(
            f"{records.where()}: joined {counted(count, 'end')} of lines across a gap, the widest "
            f"{span(moved[far])} ({line_at(far)}, to {to}); --snap METRES sets the reach"
        )
    if (unsure := (site < 0) & (passed | (missed & (not sites.names)))).any():
        remarks.doubt(
            f"{line_at(int(unsure.argmax()))}: this line's end is within {span(reach.far)} of a site or "
            "another "
            f"end but was not joined to it ({counted(int(unsure.sum()), 'such place')}); see --snap METRES"
        )
    free = (site < 0) & (group == np.arange(len(group)))
    place = np.where(site >= 0, site, (len(sites.names) + np.cumsum(free) - 1)[group])
    return Snapped(
        place[spots.of_end].reshape(-1, 2), np.concatenate([sites.coordinates[:, :2], points[free]])
    )


def _spots(pieces: Pieces) -> _Spots:
    tips = pieces.tips.ravel()
    points = pieces.lines.points[tips]
    _, first, spot = np.unique(points.view(np.complex128).ravel(), return_index=True, return_inverse=True)
    opens = np.zeros(len(tips), dtype=np.bool_)
    opens[first] = True
    spot, first = (np.cumsum(opens) - 1)[first][spot], np.flatnonzero(opens)
    shortest = np.full(len(first), np.inf)
    np.minimum.at(shortest, spot, np.repeat(np.where(pieces.lengths > 0, pieces.lengths, np.inf), 2))
    return _Spots(spot, first, pieces.space[tips[first]], np.bincount(spot), shortest)


def _nearest_sites(space: Points, sites: Sites, reach: Reach) -> tuple[Floats, Ints]:
    """Return the gaps to the two nearest sites, and the nearest; -1 if none is near."""
    usable = sites.placed
    if not usable.any():
        return np.full((len(space), 2), np.inf), np.full(len(space), -1)
    tree = tree_of(reach.system.embedded(sites.coordinates[usable, :2]))
    gaps, nearest = map(np.asarray, tree.query(space, k=2, distance_upper_bound=2 * reach.far))
    return gaps, np.append(np.flatnonzero(usable), -1)[nearest[:, 0]]


def _groups(spots: _Spots, to_site: Floats, reach: Reach) -> tuple[Ints, Floats, Flags]:
    """Return each spot's first spot among those it joins, the gap it crosses, and if it is left loose."""
    count = len(to_site)
    group, crossed, missed = np.arange(count), np.zeros(count), np.zeros(count, dtype=np.bool_)
    off = np.flatnonzero(to_site > np.clip(reach.share**2 * spots.shortest, reach.exact, reach.near))
    if len(off) < 2:
        return group, crossed, missed
    tree = tree_of(spots.space[off])
    allowed = np.minimum(reach.share * spots.shortest, to_site / 2)
    crowded = off[
        np.asarray(tree.query(spots.space[off], k=[2], distance_upper_bound=reach.far)[1])[:, 0] < len(off)
    ]
    gaps, others = map(
        np.asarray, tree.query(spots.space[crowded], k=_NEIGHBOURS, distance_upper_bound=reach.far)
    )
    row, column = np.nonzero(others < len(off))
    one, other, gaps = crowded[row], off[others[row, column]], gaps[row, column]
    settled = (spots.degree[one] > 1) & (spots.degree[other] > 1)
    limit = np.minimum(np.minimum(allowed[one], allowed[other]), np.where(settled, reach.near, reach.far))
    joins = (gaps <= np.maximum(limit, reach.exact)) & (one != other)
    group = component_labels(count, one[joins], other[joins])
    crossed[:] = np.inf
    np.minimum.at(crossed, one[joins], gaps[joins])
    # A short spur always ends near the line that it leaves.
    spur = (spots.degree[one] == 1) & (2 * gaps < np.minimum(spots.shortest[one], spots.shortest[other]))
    missed[one[spur & (one != other) & np.isinf(crossed[one])]] = True
    return group, np.where(np.isinf(crossed), 0, crossed), missed


def _site_of_group(
    spots: _Spots, group: Ints, gap: Floats, nearest: Ints, reach: Reach
) -> tuple[Ints, Flags]:
    """Return each spot's site or -1, and whether it only just fails to be that site's.

    A loose end takes the nearest site in reach. Where lines meet, they may instead be passing by,
    which shows in a piece that is too short to span the gap, or in a site that is drawn to exactly.
    """
    near = np.flatnonzero(gap <= reach.far)
    site, passed = np.full(len(group), -1), np.zeros(len(group), dtype=np.bool_)
    if len(near):
        least = np.full(nearest.max() + 1, np.inf)
        np.minimum.at(least, nearest[near], gap[near])
        own, closest = gap[near], least[nearest[near]]
        loose = np.bincount(group, spots.degree)[group[near]] == 1
        spanned = 2 * own <= spots.shortest[near]
        passing = (closest <= reach.exact) & (own > reach.near)
        joins = near[loose | (own <= closest) | (spanned & ~passing)]
        site[group[joins]] = nearest[joins]
        passed[near] = spanned & passing
    return ints(site[group]), passed
