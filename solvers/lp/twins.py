"""Twins: two opposite columns that share one undirected edge."""

from __future__ import annotations

import numpy as np

from solvers.flows.bisets import Bisets
from solvers.lp.model import Model
from solvers.lp.rows import Entries, Rows
from solvers.runtime.arrays import Floats, Ints
from solvers.runtime.tolerances import VIOLATION


def _twins(model: Model, columns: Ints, x: Floats) -> Ints:
    """Return, in two rows, the positions of the twins that x uses both of."""
    if model.undirected is None or not model.paired:
        return np.empty((2, 0), dtype=np.int64)
    on = np.flatnonzero(x > 0)
    edge = model.undirected.edge_of_each(columns[on])
    order = np.argsort(edge, kind="stable")
    at = np.flatnonzero(np.diff(edge[order]) == 0)
    return on[order[[at, at + 1]]]


def totals(model: Model, columns: Ints, x: Floats) -> Floats:
    """Return x, with their sum in the place of both twins where it uses both."""
    total, twins = x.copy(), _twins(model, columns, x)
    total[twins] = x[twins].sum(axis=0)
    return total


def twin_cuts(model: Model, columns: Ints, x: Floats) -> tuple[Rows, Entries]:
    """Return the rows x(uv) + x(vu) <= 1 that x violates. They have no parts, as no other edge is in them."""
    twins = _twins(model, columns, x)
    twins = twins[:, x[twins].sum(axis=0) > 1 + VIOLATION]
    count = twins.shape[1]
    rows = Rows.sums(-np.ones(count), 1, np.zeros(count + 1, dtype=np.int64), Bisets.of([]))
    return rows, Entries(np.tile(np.arange(count), 2), twins.ravel(), -np.ones(2 * count))
