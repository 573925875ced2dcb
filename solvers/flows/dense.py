"""A quick proof that a graph of high degree is k-node-connected: Even's test, on rows of bits.

The general flows scan every arc for every path, and k paths are sought about k * k / 2 times.
"""

from __future__ import annotations

import numpy as np

from solvers.runtime.arrays import Ints, IntsOut, ints, positions
from solvers.runtime.compiled import kernel, step

_LEAST_K = 12
_NODES_PER_PATH = 100
"""With more nodes than so many times k, rows of bits are mostly empty."""
_BITS = 62
_BIT_AT = ints([{(1 << bit) % 67: bit for bit in range(_BITS)}.get(rest, 0) for rest in range(67)])
"""Powers of two differ modulo 67."""
_FREE = -1


@step
def _fan(rows: Ints, source: int, sinks: IntsOut, k: int, scratch: IntsOut) -> bool:
    """Tell whether k paths that share only `source` lead to distinct `sinks`, and use those up."""
    words, nodes = len(sinks), len(rows) // len(sinks)
    # `scratch` has each node's predecessor on its path; the node from which the search came to its out
    # half, and the in half by which it did; the queue; and the in halves that are not seen yet.
    came, by, queue, unseen = nodes, 2 * nodes, 3 * nodes, 4 * nodes
    for v in range(nodes):
        scratch[v] = _FREE
    for _ in range(k):
        for w in range(words):
            scratch[unseen + w] = -1
        scratch[unseen + source // _BITS] ^= 1 << source % _BITS
        scratch[queue], done, count, end, x = source, 0, 1, -1, source
        while end < 0:
            if done == count:
                return False
            x = scratch[queue + done]
            done += 1
            for w in range(words):
                bits = rows[x * words + w] & sinks[w]
                end = w * _BITS + _BIT_AT[(bits & -bits) % 67] if bits else end
            for w in range(words if end < 0 else 0):
                bits = rows[x * words + w] & scratch[unseen + w]
                scratch[unseen + w] ^= bits
                while bits:
                    y = w * _BITS + _BIT_AT[(bits & -bits) % 67]
                    bits &= bits - 1
                    onward = y if scratch[y] == _FREE else scratch[y]
                    if onward != source and onward != x:
                        scratch[came + onward], scratch[by + onward], scratch[queue + count] = x, y, onward
                        count += 1
        sinks[end // _BITS] ^= 1 << end % _BITS
        scratch[end] = x
        while x != source:
            y, x = scratch[by + x], scratch[came + x]
            scratch[y] = _FREE if y == x else x
    return True


@kernel
def _even(rows: Ints, columns: Ints, nodes: int, k: int) -> bool:
    """Test the first k nodes in pairs, and each other against all before it. A row has its own node too."""
    words = len(rows) // nodes
    sinks, scratch = np.empty(words, np.int64), np.empty(4 * nodes + words, np.int64)
    for v in range(nodes):
        for u in range(v if v < k else 1):
            if v < k and rows[v * words + u // _BITS] >> u % _BITS & 1:
                continue
            for w in range(words):
                earlier = (1 << min(max(v - w * _BITS, 0), _BITS)) - 1
                sinks[w] = columns[u * words + w] if v < k else earlier
            if v < k:
                sinks[u // _BITS] ^= 1 << u % _BITS
            if not _fan(rows, v, sinks, k, scratch):
                return False
    return True


def _rows(nodes: int, tail: Ints, head: Ints) -> Ints:
    words = -(-nodes // _BITS)
    rows = np.zeros(nodes * words, dtype=np.int64)
    np.bitwise_or.at(rows, tail * words + head // _BITS, 1 << head % _BITS)
    return rows


def is_k_connected(nodes: int, directed: bool, tail: Ints, head: Ints, k: int) -> bool:
    """Tell whether there are more than k nodes, and no k - 1 of them part the others."""
    one, other = np.concatenate([tail, np.arange(nodes)]), np.concatenate([head, np.arange(nodes)])
    if not directed:
        one, other = np.append(one, head), np.append(other, tail)
    # Adjacent nodes need no test, so the first are those with the most neighbours in common with node 0.
    common = np.bincount(other[np.isin(one, other[one == 0])], minlength=nodes)
    number = positions(np.argsort(-common, kind="stable"), nodes)
    rows, columns = _rows(nodes, number[one], number[other]), _rows(nodes, number[other], number[one])
    return nodes > k and _even(rows, columns, nodes, k) and (not directed or _even(columns, rows, nodes, k))


def surely_connected(nodes: int, directed: bool, tail: Ints, head: Ints, k: int) -> bool:
    """Tell, where k is high enough for this test to pay, that all pairs have k node-disjoint paths."""
    pays = k >= _LEAST_K and nodes <= _NODES_PER_PATH * k and 2 * len(tail) >= k * nodes
    return pays and is_k_connected(nodes, directed, tail, head, k)
