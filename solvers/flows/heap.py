"""A binary heap for kernels, in two arrays that the caller owns. The caller keeps its size too."""

from __future__ import annotations

from solvers.runtime.arrays import FloatsOut, IntsOut
from solvers.runtime.compiled import step


@step
def push(keys: FloatsOut, items: IntsOut, size: int, key: float, item: int) -> int:
    """Add an item, for which there must be room, and return the new size."""
    at = size
    while at > 0 and keys[(at - 1) >> 1] > key:
        parent = (at - 1) >> 1
        keys[at], items[at] = keys[parent], items[parent]
        at = parent
    keys[at], items[at] = key, item
    return size + 1


@step
def pop(keys: FloatsOut, items: IntsOut, size: int) -> int:
    """Remove the least entry, which is `keys[0]` and `items[0]`, and return the new size."""
    size -= 1
    key, item, at = keys[size], items[size], 0
    while 2 * at + 1 < size:
        child = 2 * at + 1
        if child + 1 < size and keys[child + 1] < keys[child]:
            child += 1
        if keys[child] >= key:
            break
        keys[at], items[at] = keys[child], items[child]
        at = child
    keys[at], items[at] = key, item
    return size
