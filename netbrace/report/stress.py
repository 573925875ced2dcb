"""A drawing of a graph in which distances on the page follow distances along the links.

Pivot MDS (Brandes and Pich) gives the overall shape, and stress majorization refines it. Large
graphs keep only the terms for links and pivots, so that the work grows linearly.
"""

from __future__ import annotations

import math

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from solvers.runtime.arrays import Floats, Ints, Points, ints

_ALL_PIVOTS_UP_TO = 250
_PIVOTS = 40
_MOST_ROUNDS = 200
_TERM_BUDGET = 8_000_000
_MARGIN = 1.0


def spread(lengths: csr_array) -> Points:
    """Draw the graph with this symmetric matrix of lengths near 1, its separate parts side by side."""
    size = lengths.shape[0]
    points = np.zeros((size, 2))
    if not size:
        return points
    _, part = connected_components(lengths, directed=False)
    parts = np.split(np.argsort(part, kind="stable"), np.cumsum(np.bincount(part))[:-1])
    parts.sort(key=len, reverse=True)
    for members in parts:
        if len(members) > 2:
            drawn = _draw_connected(lengths[members][:, members], _TERM_BUDGET * len(members) // size)
            points[members] = drawn - drawn.min(axis=0)
        else:
            points[members, 0] = np.arange(len(members))
    boxes = np.array([points[members].max(axis=0) + _MARGIN for members in parts])
    width = max(boxes[:, 0].max(), 1.5 * math.sqrt(boxes.prod(axis=1).sum()))
    left = top = shelf = 0.0
    for members, (wide, high) in zip(parts, boxes, strict=True):
        if left + wide > width:
            left, top, shelf = 0.0, top - shelf, 0.0
        points[members] += (left, top - high)
        left, shelf = left + wide, max(shelf, high)
    return points


def _draw_connected(lengths: csr_array, budget: int) -> Points:
    size = lengths.shape[0]
    pivots, far = _pivots(lengths)
    squares = far**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    axes, strengths, _ = np.linalg.svd(centred, full_matrices=False)
    points: Points = axes[:, :2] * np.sqrt(strengths[:2])
    points *= far.mean() / np.linalg.norm(points[:, None] - points[pivots], axis=2).mean()
    # Sites with the same neighbours start at one point, and would never part.
    points += np.random.default_rng(0).normal(scale=0.05, size=points.shape)

    links = lengths.tocoo()
    site = np.r_[np.repeat(np.arange(size), len(pivots)), links.row]
    other = np.r_[np.tile(pivots, size), links.col]
    wanted = np.r_[far.ravel(), links.data]
    # A pivot stands for all the sites around it.
    share = np.r_[np.full(far.size, math.sqrt(size / len(pivots))), np.ones(links.nnz)]
    apart = site != other
    site, other, wanted = site[apart], other[apart], wanted[apart]
    weight = share[apart] / wanted**2
    total = np.bincount(site, weight)
    at = points[:, 0] + 1j * points[:, 1]
    for _ in range(min(_MOST_ROUNDS, budget // len(site))):
        offset = at[site] - at[other]
        goal = weight * (at[other] + offset * (wanted / np.maximum(np.abs(offset), 1e-9)))
        at = 0.2 * at + 0.8 * (np.bincount(site, goal.real) + 1j * np.bincount(site, goal.imag)) / total
    return np.column_stack([at.real, at.imag])


def _pivots(lengths: csr_array) -> tuple[Ints, Floats]:
    """Return sites that lie far apart, and a column of the distances from each."""
    size = lengths.shape[0]
    if size <= _ALL_PIVOTS_UP_TO:
        return np.arange(size), dijkstra(lengths)
    pivots, columns, nearest = [], [], np.full(size, np.inf)
    for _ in range(_PIVOTS):
        pivots.append(int(np.argmax(nearest)))
        columns.append(dijkstra(lengths, indices=pivots[-1:])[0])
        nearest = np.minimum(nearest, columns[-1])
    return ints(pivots), np.column_stack(columns)
