"""Array types, and the set operations on sorted edge ids that every floor uses."""

from __future__ import annotations

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Points: TypeAlias = NDArray[np.float64]
"""One row per node."""

# A compiled kernel may write only to arguments of these types.
IntsOut: TypeAlias = NDArray[np.int64]
FloatsOut: TypeAlias = NDArray[np.float64]
Lanes: TypeAlias = NDArray[np.float32]
"""One row per node or edge, and one column per flow."""


def ints(values: Any = ()) -> Ints:
    """Return `values` as a contiguous int64 array."""
    return np.ascontiguousarray(values, dtype=np.int64)


def floats(values: Any = ()) -> Floats:
    """Return `values` as a contiguous float64 array."""
    return np.ascontiguousarray(values, dtype=np.float64)


def flags(values: Any) -> Flags:
    """Return `values` as a contiguous boolean array."""
    return np.ascontiguousarray(values, dtype=np.bool_)


def id_set(values: Any = ()) -> Ints:
    """Return `values` sorted, without repeats."""
    ordered = np.sort(ints(values))
    keep = np.ones(len(ordered), dtype=np.bool_)
    keep[1:] = ordered[1:] != ordered[:-1]
    return ordered[keep]


def union(*parts: Any) -> Ints:
    """Return the ids that are in any of `parts`."""
    return id_set(np.concatenate([ints(), *map(ints, parts)]))


def among(values: Ints, ordered: Ints) -> Flags:
    """Tell for each of `values` whether the sorted array `ordered` holds it."""
    if not len(ordered):
        return np.zeros(len(values), dtype=np.bool_)
    found: Flags = ordered[np.searchsorted(ordered, values) % len(ordered)] == values
    return found


def without(values: Ints, removed: Any) -> Ints:
    """Return `values`, in their order, less those in `removed`."""
    return values[~among(values, id_set(removed))]


def offsets(sizes: Any) -> Ints:
    """Return the start of each of consecutive runs of the given sizes, then the end of the last."""
    starts = np.zeros(len(sizes) + 1, dtype=np.int64)
    np.cumsum(sizes, out=starts[1:])
    return starts


def gather(starts: Ints, picked: Ints) -> tuple[Ints, Ints]:
    """Return the offsets of the `picked` runs laid end to end, and the positions of their items."""
    sizes = starts[picked + 1] - starts[picked]
    packed = offsets(sizes)
    return packed, np.repeat(starts[picked] - packed[:-1], sizes) + np.arange(packed[-1])


def component_labels(nodes: int, tail: Ints, head: Ints) -> Ints:
    """Label each node with the lowest node that the edges connect it to."""
    label = np.arange(nodes)
    while (label[tail] != label[head]).any():
        np.minimum.at(label, np.maximum(label[tail], label[head]), np.minimum(label[tail], label[head]))
        while (label[label] != label).any():
            label = label[label]
    return label


def ranks(group: Ints) -> Ints:
    """Return how many earlier items are in each item's group."""
    order, rank = np.argsort(group, kind="stable"), np.empty(len(group), dtype=np.int64)
    rank[order] = np.arange(len(group)) - offsets(np.bincount(group))[group[order]]
    return rank


def positions(picked: Ints, size: int) -> Ints:
    """Return the position in `picked` of each of 0..size-1, or -1."""
    position = np.full(size, -1)
    position[picked] = np.arange(len(picked))
    return position
