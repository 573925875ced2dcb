"""Rows from which the zero-half search can make combs.

The cuts of a set's nodes and the cut of the set itself count each edge twice or not at all, so half
their sum is a whole row. It never cuts anything off. But modulo 2 it says something new, which the
set's own cut does not: it is the tooth of a comb.
"""

from __future__ import annotations

import numpy as np

from solvers.flows.bisets import BOTH, Bisets
from solvers.graph.instance import Instance
from solvers.lp.relaxation import Relaxation
from solvers.lp.rows import NO_ROWS, Rows
from solvers.runtime.arrays import Floats, Ints, floats, gather, ints, offsets, ranks
from solvers.runtime.tolerances import ZERO

_NEARLY_TIGHT = 0.2
_MOST_SLACK = 0.6

Sets = tuple[Ints, Ints]
"""Offsets, and the nodes of each set in a run."""


def teeth(instance: Instance, relaxation: Relaxation, random: np.random.Generator, most: int) -> Rows:
    """Return the rows, which count bought edges too, of nearly tight sets of up to `most` nodes."""
    requirement, model, nodes = instance.requirement, relaxation.model, instance.network.nodes
    plain = model.undirected is None and not len(model.loops) and not requirement.directed
    if most < 3 or not (plain and requirement.spanning and requirement.k > 1):
        return NO_ROWS
    k, most = requirement.k, min(most, nodes // 2)
    tail, head, x = relaxation.with_bought(relaxation.x)
    on = (x > ZERO) & (tail != head)
    tail, head, x = tail[on], head[on], x[on]
    degree = _degrees(tail, head, x, nodes)
    found = [*_shrunk(tail, head, x, nodes, k, most, random), *_pooled(relaxation, most)]
    size = np.concatenate([ints(), *(np.diff(start) for start, _ in found)])
    member, owner = np.concatenate([ints(), *(m for _, m in found)]), np.repeat(np.arange(len(size)), size)

    # A node gives its least degree, or its ports if the LP is nearer to those.
    ports = np.floor(instance.max_degree) + instance.network.degrees(instance.bought)[0]
    sign = np.where(ports - degree < degree - k, -1, 1)
    right = np.where(sign > 0, k, -ports)
    slack = np.bincount(owner, (sign * degree - right)[member], len(size))
    name = np.bincount(owner, random.integers(2**32, size=nodes)[member], len(size))
    first = np.unique(name, return_index=True)[1]
    start, at = gather(offsets(size), first[slack[first] <= _MOST_SLACK])
    return _halved(start, member[at], sign, floats(right), k)


def _degrees(tail: Ints, head: Ints, x: Floats, nodes: int) -> Floats:
    return floats(np.bincount(tail, x, nodes) + np.bincount(head, x, nodes))


def _shrunk(
    tail: Ints, head: Ints, x: Floats, nodes: int, k: int, most: int, random: np.random.Generator
) -> list[Sets]:
    """Merge neighbours whose union is tight, in rounds, and return the unions that several edges join."""
    part, links, found = np.arange(nodes), floats(np.ones(len(x))), list[Sets]()
    while True:
        apart = tail != head
        pairs, pair = np.unique(
            (np.minimum(tail, head) * nodes + np.maximum(tail, head))[apart], return_inverse=True
        )
        tail, head = np.divmod(pairs, nodes)
        x, links = (floats(np.bincount(pair, a[apart])) for a in (x, links))
        size, degree = np.bincount(part, minlength=nodes), _degrees(tail, head, x, nodes)
        union = size[tail] + size[head]
        tight = np.flatnonzero((degree[tail] + degree[head] - 2 * x <= k + _NEARLY_TIGHT) & (union <= most))
        if not len(tight):
            return found
        # With one edge between them, the union's row is the sum of the two parts' and that edge's bound.
        news = tight[links[tight] > 1]
        _, at = gather(offsets(size), np.column_stack([tail[news], head[news]]).ravel())
        found.append((offsets(union[news]), np.argsort(part, kind="stable")[at]))
        tight = tight[np.argsort(union[tight] * random.uniform(1, 2, len(tight)))]
        rank, best, merged = np.arange(len(tight)), np.full(nodes, len(tight)), np.arange(nodes)
        np.minimum.at(best, np.append(tail[tight], head[tight]), np.tile(rank, 2))
        matched = tight[(best[tail[tight]] == rank) & (best[head[tight]] == rank)]
        merged[head[matched]] = tail[matched]
        part, tail, head = merged[part], merged[tail], merged[head]


def _pooled(relaxation: Relaxation, most: int) -> list[Sets]:
    """Return the sides of the pool's nearly tight cuts, with their boundaries and without."""
    lp = relaxation.lp
    single = (np.diff(lp.rows.parts) == 1) & (lp.rows.divisor == 1) & (lp.rows.rhs > 0)
    cuts = lp.rows.take(np.flatnonzero(single & (lp.slack < _NEARLY_TIGHT)))
    owner, found = np.repeat(np.arange(cuts.size), np.diff(cuts.start)), []
    for inside in (cuts.member >= 0, cuts.member & 1 == 0):
        size = np.bincount(owner[inside], minlength=cuts.size)
        fits = (size > 2) & (size <= most)
        found.append((offsets(size[fits]), cuts.member[inside & fits[owner]] >> 1))
    return found


def _halved(start: Ints, member: Ints, sign: Ints, right: Floats, k: int) -> Rows:
    """Return for each set half the sum of its cut and its nodes' degree rows."""
    size = np.diff(start)
    owner, parts = np.repeat(np.arange(len(size)), size), offsets(size + 1)
    # A row's parts are its nodes one by one, and then all of them.
    weight, lengths = np.ones(parts[-1], dtype=np.int64), np.ones(parts[-1], dtype=np.int64)
    weight[parts[owner] + ranks(owner)], lengths[parts[1:] - 1] = sign[member], size
    twice = member[gather(start, np.repeat(np.arange(len(size)), 2))[1]]
    bisets = Bisets(offsets(lengths), 2 * twice, weight, np.full(len(weight), BOTH))
    return Rows.sums(np.ceil((np.bincount(owner, right[member], len(size)) + k) / 2), 2, parts, bisets)
