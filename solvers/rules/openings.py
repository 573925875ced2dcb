"""Site costs in the LP: a column for each node with a cost, which none of the node's edges may exceed."""

from __future__ import annotations

import numpy as np

from solvers.flows.bisets import Bisets
from solvers.lp.rows import Entries, Rows
from solvers.rules.point import Point
from solvers.runtime.arrays import Ints, among, positions
from solvers.runtime.tolerances import VIOLATION


def add_opening_rows(point: Point, openings: Ints, *, arborescence: bool) -> int:
    """Add the violated rows, and return their number. `openings` are loops, each at the node that it opens.

    In an `arborescence` at most one arc enters a node, so their sum stands for each of them.
    """
    relaxation, site_cost = point.relaxation, point.instance.site_cost
    assert site_cost is not None
    # A column that the search has dropped is 0 in every better design.
    columns, column_of = np.flatnonzero(among(relaxation.edges, openings)), np.full(len(site_cost), -1)
    column_of[relaxation.tail[columns]] = columns
    opened = np.where(site_cost > 0, np.append(relaxation.x, 0)[column_of], np.inf)

    def add(nodes: Ints, entries: Entries) -> int:
        rows = Rows.sums(np.zeros(len(nodes)), 1, np.zeros(len(nodes) + 1, dtype=np.int64), Bisets.of([]))
        own = np.flatnonzero(column_of[nodes] >= 0)
        return point.add(rows, entries.plus(Entries(own, column_of[nodes[own]], np.ones(len(own)))))

    if arborescence:
        arcs = np.flatnonzero(relaxation.tail != relaxation.head)
        entering = np.bincount(relaxation.head[arcs], relaxation.x[arcs], minlength=len(opened))
        if len(nodes := np.flatnonzero(entering > opened + VIOLATION)):
            row = positions(nodes, len(opened))[relaxation.head[arcs]]
            return add(nodes, Entries(row[row >= 0], arcs[row >= 0], -np.ones(np.count_nonzero(row >= 0))))
    ends = np.array(point.instance.network.ends(point.edges))
    side, edge = np.nonzero(np.minimum(point.x, 1) > opened[ends] + VIOLATION)
    entries = Entries(np.arange(len(edge)), np.ascontiguousarray(edge), -np.ones(len(edge)))
    return add(ends[side, edge], point.on_columns(entries)) if len(edge) else 0
