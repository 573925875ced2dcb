"""Partition and node-partition inequalities.

Terminals that need more than |Z| paths stay connected without the nodes Z. So if the other nodes
are split into p parts with such a terminal each, p - 1 edges run between the parts.
"""

from __future__ import annotations

import numpy as np

from solvers.cuts.protocol import Family, Round
from solvers.flows.bisets import BOTH, Bisets
from solvers.graph.requirement import Requirement
from solvers.lp.relaxation import Relaxation
from solvers.lp.rows import NO_ROWS, Rows
from solvers.runtime.arrays import Flags, Floats, Ints, IntsOut, floats, ints, offsets
from solvers.runtime.compiled import kernel, step
from solvers.runtime.tolerances import ZERO

_LEAST_VIOLATION = 0.02
_MOST_HUBS = 8
_MOST_PARTS = 200
_MOST_VISITS = 400_000
_LINEAR = 2000
"""Beyond so many nodes, the time for one partition grows as their square."""


@step
def _find(label: IntsOut, v: int) -> int:
    while label[v] != v:
        label[v] = label[label[v]]
        v = label[v]
    return v


@kernel
def _partition(tail: Ints, head: Ints, x: Floats, terminal: Flags, label: IntsOut) -> float:
    """Merge parts greedily, and leave the most violated partition on the way in `label`.

    Edges come heaviest first. A merge that takes a whole edge out of the sum loses nothing; when
    none is left, the part of the largest degree swallows its closest neighbour.
    """
    nodes = len(label)
    part, holds = np.arange(nodes), terminal.copy()
    ends, weight = np.empty((len(x), 2), np.int64), x.copy()
    for e in range(len(x)):
        ends[e, 0], ends[e, 1] = tail[e], head[e]
    first, following = np.full(nodes, -1), np.empty(len(x), np.int64)
    slot, degree = np.full(nodes, -1), np.zeros(nodes)
    count, parts, best = len(x), 0, 0.0
    for v in range(nodes):
        parts += terminal[v]
    while parts > 2:
        merged = False
        for e in range(count):
            u, v = _find(part, ends[e, 0]), _find(part, ends[e, 1])
            if u != v and (weight[e] >= 1 - ZERO or not (holds[u] and holds[v])):
                parts -= holds[u] and holds[v]
                part[v], holds[u], merged = u, holds[u] or holds[v], True
        # Add up parallel edges, and drop those inside a part.
        for e in range(count):
            u, v = _find(part, ends[e, 0]), _find(part, ends[e, 1])
            ends[e, 0], ends[e, 1] = min(u, v), max(u, v)
            following[e], first[min(u, v)] = first[min(u, v)], e
        for e in range(count):
            u = ends[e, 0]
            i, first[u] = first[u], -1
            while i >= 0:
                twin = slot[ends[i, 1]]
                if (
                    0 <= twin < count
                    and twin != i
                    and weight[twin] > 0
                    and ends[twin, 0] == u
                    and ends[twin, 1] == ends[i, 1]
                ):
                    weight[twin] += weight[i]
                    weight[i], merged = 0.0, True
                else:
                    slot[ends[i, 1]] = i
                i = following[i]
        kept, total = 0, 0.0
        for e in range(count):
            if weight[e] > 0 and ends[e, 0] != ends[e, 1]:
                ends[kept, 0], ends[kept, 1], weight[kept] = ends[e, 0], ends[e, 1], weight[e]
                degree[ends[e, 0]] = degree[ends[e, 1]] = 0.0
                total += weight[e]
                kept += 1
        count = kept
        if merged:
            continue
        if parts - 1 - total > best and parts <= _MOST_PARTS:
            best = parts - 1 - total
            for v in range(nodes):
                label[v] = _find(part, v)
        if count == 0:
            break
        for e in range(count):
            degree[ends[e, 0]] += weight[e]
            degree[ends[e, 1]] += weight[e]
        pick, score = 0, -1.0
        for e in range(count):
            pull = degree[ends[e, 0]] + degree[ends[e, 1]] + 2 * weight[e]
            if pull > score:
                pick, score = e, pull
        part[ends[pick, 1]] = ends[pick, 0]
        parts -= 1
    return best


def partition_row(label: Ints, terminal: Flags, lost: Ints) -> Rows:
    """Return the inequality of the partition `label` of the nodes other than `lost`."""
    alive = np.ones(len(label), dtype=np.bool_)
    alive[lost] = False
    sizes = np.bincount(label[alive])
    # The largest part has the same cut as all the others together, which are quicker to write.
    rest = np.flatnonzero(alive & (label != np.argmax(sizes)))
    rest = rest[np.argsort(label[rest], kind="stable")]
    parts = [*np.split(rest, np.flatnonzero(np.diff(label[rest])) + 1), rest]
    member = np.concatenate([side for part in parts for side in (2 * part, 2 * lost + 1)])
    start = offsets([len(part) + len(lost) for part in parts])
    bisets = Bisets(start, member, np.ones(len(parts), dtype=np.int64), np.full(len(parts), BOTH))
    return Rows.sums(np.array([len(set(label[terminal].tolist())) - 1.0]), 2, ints([0, len(parts)]), bisets)


def partition_cuts(relaxation: Relaxation, requirement: Requirement) -> Rows:
    """Return violated inequalities for no lost node, for hubs, and for the boundaries of tight cuts."""
    if requirement.directed or (requirement.k > 1 and requirement.uniform and requirement.shared.all()):
        return NO_ROWS
    tail, head, x = relaxation.with_bought(relaxation.x)
    order = np.flatnonzero(x > ZERO)
    order = order[np.argsort(-x[order], kind="stable")]
    tail, head, x = tail[order], head[order], x[order]
    found, nodes = NO_ROWS, relaxation.network.nodes
    degree = np.bincount(np.append(tail, head), np.tile(x, 2), minlength=nodes) * ~requirement.shared
    losses = [ints(), *_hubs(floats(degree), requirement.k), *_boundaries(relaxation, requirement.k - 1)]
    tries = _MOST_VISITS // nodes * _LINEAR // max(nodes, _LINEAR)
    for lost in list({lost.tobytes(): lost for lost in losses}.values())[: 1 + tries]:
        alive = np.ones(nodes, dtype=np.bool_)
        alive[lost] = False
        edges = alive[tail] & alive[head]
        if requirement.uniform:
            classes = [requirement.terminals[alive[requirement.terminals]]]
        else:
            classes = sorted(requirement.classes(len(lost) + 1, lost), key=len, reverse=True)[:3]
        for members in classes:
            terminal, label = np.zeros(nodes, dtype=np.bool_), np.empty(nodes, dtype=np.int64)
            terminal[members] = True
            if _partition(tail[edges], head[edges], x[edges], terminal, label) > _LEAST_VIOLATION:
                found = found.plus(partition_row(label, terminal, lost))
            relaxation.lp.work += 20 + nodes // 10
    return found


def _hubs(degree: Floats, k: int) -> list[Ints]:
    """Return sets of k - 1 nodes on which the LP leans most."""
    hubs = np.argsort(-degree, kind="stable")[: _MOST_HUBS + k - 2]
    hubs = hubs[degree[hubs] >= k + 1 - ZERO]
    return [np.sort(np.append(hubs[: k - 2], hub)) for hub in hubs[k - 2 :]] if k > 1 else []


def _boundaries(relaxation: Relaxation, size: int) -> list[Ints]:
    """Return the distinct boundaries of `size` nodes that several tight cuts have."""
    lp = relaxation.lp
    tight = lp.rows.take(np.flatnonzero((lp.slack <= ZERO) & (lp.rows.divisor == 1) & (lp.rows.rhs > 0)))
    at = np.flatnonzero(tight.member & 1)
    part = np.searchsorted(tight.start, at, side="right")
    at = at[np.bincount(part)[part] == size]
    if not len(at):
        return []
    distinct, counts = np.unique(
        np.sort((tight.member[at] // 2).reshape(-1, size)), axis=0, return_counts=True
    )
    return list(distinct[counts > 1])


def _separate(turn: Round) -> int:
    if not turn.at_root:
        return 0
    return turn.relaxation.add_cuts(partition_cuts(turn.relaxation, turn.instance.requirement))


PARTITIONS = Family("partition cuts", _separate)
