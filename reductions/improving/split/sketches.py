"""A small stand-in for the edges that stay as they are while a design changes in one place.

In the sketch a chain of edges is one edge, and the far nodes are contracted, a node for each of their
components. A tour or a tree loses nothing by that. For other designs a change may cost a far pair its
paths, and so may two changes together: whoever merges them has to verify.
"""

from __future__ import annotations

import numpy as np

from reductions.improving.split.parts import Links, carried_over
from solvers.graph.instance import Instance
from solvers.graph.requirement import Requirement
from solvers.runtime.arrays import Flags, Ints, ints, union

_HOPS = 12


def components(nodes: int, tail: Ints, head: Ints) -> Ints:
    """Number the components from 0, in linear time even along a tour."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    graph = coo_array((np.ones(len(tail)), np.array([tail, head], dtype=np.int32)), shape=(nodes, nodes))
    return ints(connected_components(graph, directed=False)[1])


def _unchained(tail: Ints, head: Ints, passed: Flags) -> tuple[Ints, Ints]:
    """Return the edges with one in place of each chain through nodes that are only `passed`."""
    inner = passed[tail] & passed[head]
    chain = components(len(passed), tail[inner], head[inner])
    # Each chain has two outer edges, and the one that enters it sorts first.
    enters, leaves = ~passed[tail] & passed[head], passed[tail] & ~passed[head]
    outer = np.append(tail[enters], head[leaves])
    outer = outer[np.argsort(chain[np.append(head[enters], tail[leaves])], kind="stable")]
    plain = ~passed[tail] & ~passed[head]
    return np.append(tail[plain], outer[::2]), np.append(head[plain], outer[1::2])


def sketch(instance: Instance, fixed: Ints, inside: Flags, around: int) -> tuple[Links, Requirement]:
    """Return what stands for the `fixed` edges and the requirement, on the nodes `inside` and some more.

    About `around` nodes near those inside are not contracted.
    """
    network, requirement, nodes = instance.network, instance.requirement, np.flatnonzero(inside)
    out, into = network.degrees(fixed)
    needed = np.zeros(network.nodes, dtype=np.bool_)
    needed[requirement.terminals] = not requirement.spanning
    passed = ((out == 1) & (into == 1) if network.directed else out == 2) & ~inside & ~needed
    tail, head = _unchained(*network.ends(fixed), passed)
    seen = inside.copy()
    for _ in range(_HOPS):
        if seen.sum() < len(nodes) + around:
            touching = seen[tail] | seen[head]
            seen[tail[touching]] = seen[head[touching]] = True
    far = ~seen[tail] & ~seen[head]
    component, image = components(network.nodes, tail[far], head[far]), np.zeros(network.nodes, np.int64)
    others = union(tail, head, np.flatnonzero(needed))
    others = others[~inside[others]]
    _, number, size = np.unique(component[others], return_inverse=True, return_counts=True)
    image[nodes], image[others] = np.arange(len(nodes)), len(nodes) + number
    shared = np.append(requirement.shared[nodes], size > 1)
    shared[image[others]] |= requirement.shared[others]
    apart = image[tail] != image[head]
    more = Links(
        image[tail[apart]], image[head[apart]], np.zeros(apart.sum()), np.ones(apart.sum(), np.bool_)
    )
    return more, carried_over(requirement, shared, image.__getitem__, np.arange(len(requirement.paths)))
