"""From lines to links: by the names of their ends where they have those, else by where they run."""

from __future__ import annotations

from collections.abc import Callable

import attrs
import numpy as np

from netbrace.model.phrases import counted
from netbrace.model.polylines import Polylines
from netbrace.model.quoting import quoted, some
from netbrace.reading.gis import joining
from netbrace.reading.gis.cutting import cut, find_cuts
from netbrace.reading.gis.pieces import Pieces, strung
from netbrace.reading.gis.reach import Reach
from netbrace.reading.gis.snapping import snap
from netbrace.reading.meaning.attributes import Records
from netbrace.reading.meaning.sites import Sites
from netbrace.reading.remarks import Remarks
from solvers.runtime.arrays import Flags, Floats, Ints, Points, positions
from solvers.runtime.errors import InputError


@attrs.frozen(eq=False)
class Traced:
    """Links, and the stretches of features that they are made of."""

    ends: Ints
    routes: Polylines
    lengths: Floats
    link: Ints
    """The link of each stretch, in rising order."""
    feature: Ints
    stretch: Floats
    """The length of each stretch."""
    spots: Points
    """The places beyond the sites at which links end."""

    def followed_by(self, other: Traced) -> Traced:
        """Return the links of both, with the other's spots."""
        return Traced(
            np.concatenate([self.ends, other.ends]),
            self.routes.followed_by(other.routes),
            np.concatenate([self.lengths, other.lengths]),
            np.concatenate([self.link, other.link + len(self.ends)]),
            np.concatenate([self.feature, other.feature]),
            np.concatenate([self.stretch, other.stretch]),
            other.spots,
        )


def whole_routes(pieces: Pieces, count: int) -> tuple[Polylines, Floats]:
    """Return each of `count` features as one line, and its length; NaN where nothing is drawn."""
    chains = joining.by_feature(pieces, count)
    return chains.routes(pieces), np.where(np.diff(chains.starts) > 0, chains.lengths(pieces), np.nan)


def from_source_to_target(routes: Polylines, ends: Points, reach: Reach) -> tuple[Polylines, Flags]:
    """Turn the routes that are drawn backwards, and tell which stop far short of their two `ends`."""
    drawn = np.flatnonzero(np.diff(routes.starts))
    system = reach.system
    first, last = (
        system.embedded(routes.points[at]) for at in (routes.starts[drawn], routes.starts[drawn + 1] - 1)
    )
    source, target = (system.embedded(ends[drawn, side]) for side in (0, 1))
    forwards = system.distances(first, source) + system.distances(last, target)
    backwards = system.distances(first, target) + system.distances(last, source)
    turned, astray = np.zeros((2, len(routes)), dtype=np.bool_)
    turned[drawn] = backwards < forwards
    astray[drawn] = np.minimum(forwards, backwards) > 2 * reach.far + system.distances(source, target) / 4
    if turned.any():
        routes = strung(routes, np.arange(len(routes)), turned, np.arange(len(routes) + 1))
    return routes, astray


def trace(
    pieces: Pieces,
    sites: Sites,
    reach: Reach,
    records: Records,
    remarks: Remarks,
    alike: Callable[[Ints], Flags],
    declared: bool,
) -> Traced:
    """Snap, cut and join lines. `alike` tells which pairs of ends, as 2 x feature + side, can be one link.

    Where sites are `declared`, a link runs from one to another, or to a junction of lines.
    Otherwise every feature's ends become sites.
    """
    count, origin = len(sites.names), records.where()
    snapped = snap(pieces, sites, reach, records, remarks)
    ends, coordinates = snapped.ends, snapped.coordinates
    free = np.arange(len(coordinates)) >= count
    cuts = find_cuts(pieces, snapped, count, reach)
    if len(cuts.place):
        first = records.where(int(pieces.feature[pieces.holding(cuts.vertex[:1])[0]]))
        passed = dict.fromkeys(sites.names[place] for place in cuts.place[cuts.place < count])
        remarks.warn(
            f"{first}: cut lines at {counted(len(cuts.place), 'place')} where they run through a site or "
            "meet "
            f"another line's end{f' ({some(passed)})' if passed else ''}; the properties source and target "
            "keep a line whole"
        )
        pieces, ends = cut(pieces, ends, cuts)
    if declared:
        _refuse_loose_ends(pieces, ends, free, sites, reach, records)
    joints = joining.meetings(ends, free)
    owners = pieces.feature[joints // 2]
    joints = joints[alike(2 * owners + joints % 2) if declared else owners[:, 0] == owners[:, 1]]
    chains = joining.through(len(pieces), joints)
    if len(lost := np.flatnonzero(np.bincount(chains.piece, minlength=len(pieces)) == 0)):
        place = records.where(int(pieces.feature[lost[0]]))
        remarks.doubt(f"{place}: ignored {counted(len(lost), 'line')} in a ring that reaches no site")
    if (sizes := np.diff(chains.starts)).max(initial=0) > 1:
        made = (
            f"{counted(int(sizes[sizes > 1].sum()), 'piece')} into {counted(int((sizes > 1).sum()), 'link')}"
        )
        remarks.note(f"{origin}: joined {made}, where they meet end to end away from any site")
    ends = chains.ends(ends)
    kept = np.flatnonzero(~free | (np.bincount(ends.ravel(), minlength=len(free)) > 0))
    return Traced(
        positions(kept, len(free))[ends],
        chains.routes(pieces),
        chains.lengths(pieces),
        chains.chain,
        pieces.feature[chains.piece],
        pieces.lengths[chains.piece],
        coordinates[kept[count:]],
    )


def _refuse_loose_ends(
    pieces: Pieces, ends: Ints, free: Flags, sites: Sites, reach: Reach, records: Records
) -> None:
    loose = (free & (np.bincount(ends.ravel(), minlength=len(free)) == 1))[ends]
    if not loose.any():
        return
    piece, side = divmod(int(loose.argmax()), 2)
    place, system = records.where(int(pieces.feature[piece])), reach.system
    if not sites.placed.any():
        raise InputError(
            f"{place}: the sites need coordinates, or the links the properties source and target"
        )
    gaps = system.distances(system.embedded(sites.coordinates), pieces.space[pieces.tips[piece, side], None])
    nearest, others = int(np.nanargmin(gaps)), int(loose.sum()) - 1
    raise InputError(
        f"{place}: the line ends {system.span(gaps[nearest])} from the nearest site, "
        f"{quoted(sites.names[nearest])}"
        f"{f', and {others:,} more ends are loose' if others else ''}; move the end, add a site there, "
        "give a longer reach with --snap METRES, or add the properties source and target"
    )
