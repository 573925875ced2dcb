"""The sites that no point shows: the named ends of lines, and the spots at which lines meet."""

from __future__ import annotations

from collections.abc import Hashable, Sequence

import numpy as np

from netbrace.model.polylines import Polylines
from netbrace.reading.gis.fields import Columns, stacked
from netbrace.reading.gis.places import placed
from netbrace.reading.gis.systems import System
from netbrace.reading.meaning.sites import Sites
from solvers.runtime.arrays import Points


def at_named_ends(
    names: Sequence[Sequence[str | None]], routes: Polylines, origin: str
) -> tuple[Sites, Points]:
    """Make a site of each name, and place it where the lines that name it end."""
    site_of: dict[Hashable, int] = {}
    pairs = np.array(
        [
            [site_of.setdefault(name, len(site_of)) if name else -1 for name in pair]
            for pair in zip(*names, strict=True)
        ]
    )
    drawn = np.flatnonzero((np.diff(routes.starts) > 0) & (pairs >= 0).all(axis=1))
    tips = routes.points[np.column_stack([routes.starts[drawn], routes.starts[drawn + 1] - 1])]
    coordinates = np.full((len(site_of), 2), np.nan)
    site, first = np.unique(pairs[drawn], return_index=True)
    # A line may be drawn backwards, so its first say on a site is checked against the site's next line.
    line, other = first // 2, np.full(len(site_of), -1)
    np.maximum.at(other, pairs[drawn].ravel(), np.repeat(np.arange(len(drawn)), 2))
    gaps = np.linalg.norm(tips[line][:, :, None] - tips[other[site]][:, None], axis=3).min(axis=2)
    said, unsaid = gaps[np.arange(len(site)), first % 2], gaps[np.arange(len(site)), 1 - first % 2]
    turned = np.zeros(len(drawn), dtype=np.bool_)
    turned[line[4 * unsaid < said]] = True
    coordinates[site] = tips[line, (first % 2) ^ turned[line]]
    return Sites(names=tuple(site_of), records=Columns({}, len(site_of), origin, "site")), coordinates


def spot_names(spots: Points) -> list[str]:
    """Name spots by their coordinates."""
    return [f"{x:.10g} {y:.10g}" for x, y in zip(*spots.T.tolist(), strict=True)]


def with_spots(sites: Sites, spots: Points, ports: float, origin: str, system: System) -> Sites:
    """Add sites that are named by their coordinates."""
    if not len(spots):
        return sites
    names = spot_names(spots)
    if len({*names, *sites.names}) < len(names) + len(sites.names):
        names = [f"{name} ({number})" for number, name in enumerate(names, 1)]
    own = [sites.records or Columns({}, len(sites.names), origin, "site")] if sites.names else []
    more = Sites(
        names=(*sites.names, *names),
        records=stacked([*own, Columns({}, len(spots), origin, "site")], origin),
        max_degree=np.append(sites.max_degree, np.full(len(spots), ports)),
        max_in_degree=np.append(sites.max_in_degree, np.full(len(spots), ports)),
    )
    return placed(more, np.concatenate([sites.coordinates[:, :2], spots]), system)
