"""Whether edges meet a requirement, in the cases that need no general max-flow."""

from __future__ import annotations

import numpy as np

from solvers.flows.adjacency import Adjacency
from solvers.flows.blocks import Blocks, blocks
from solvers.flows.dense import surely_connected
from solvers.graph.requirement import Requirement
from solvers.runtime.arrays import Flags, Ints, ints
from solvers.runtime.compiled import kernel


def quick_verdict(requirement: Requirement, tail: Ints, head: Ints) -> bool | None:
    """Tell whether the edges give every pair its paths, or return None if it takes flows to know."""
    if not (len(requirement.paths) or any(g.k > 0 and len(g.members) > 1 for g in requirement.groups)):
        return True
    if not len(tail):
        return False
    nodes, directed = len(requirement.shared), requirement.directed
    if requirement.k <= 2 and not directed:
        return _one_path(requirement, tail, head) and _two_paths(requirement, tail, head)
    if requirement.k == 1 and (requirement.uniform or requirement.root is not None):
        return _reaches_all(requirement, tail, head) and (
            not requirement.uniform or _reaches_all(requirement, head, tail)
        )
    return surely_connected(nodes, directed, tail, head, requirement.k) or None


@kernel
def _first_to_reach(arcs: Adjacency, sources: Ints) -> Ints:
    """Return for each node the first of `sources` that has a path to it, or -1."""
    label, queue = np.full(len(arcs.start) - 1, -1), np.empty(len(arcs.start), np.int64)
    for source in sources:
        if label[source] < 0:
            label[source], queue[0], done, count = source, source, 0, 1
            while done < count:
                for a in range(arcs.start[queue[done]], arcs.start[queue[done] + 1]):
                    if label[arcs.to[a]] < 0:
                        label[arcs.to[a]], queue[count] = source, arcs.to[a]
                        count += 1
                done += 1
    return label


def _reaches_all(requirement: Requirement, tail: Ints, head: Ints) -> bool:
    """Tell whether arcs lead to all terminals from the root, or else from the first of them."""
    source = requirement.terminals[0] if requirement.root is None else requirement.root
    arcs = Adjacency.of(len(requirement.shared), tail, head, directed=True)
    return bool((_first_to_reach(arcs, ints([source]))[requirement.terminals] >= 0).all())


def _one_path(requirement: Requirement, tail: Ints, head: Ints) -> bool:
    """Tell whether each group and pair that needs just one path lies in one component."""
    single, nodes = requirement.paths == 1, len(requirement.shared)
    groups = [group.members for group in requirement.groups if group.k == 1]
    if not (groups or single.any()):
        return True
    label = _first_to_reach(Adjacency.of(nodes, tail, head, directed=False), requirement.terminals)
    apart = label[requirement.source[single]] != label[requirement.target[single]]
    return not apart.any() and all((label[members] == label[members[:1]]).all() for members in groups)


def _two_paths(requirement: Requirement, tail: Ints, head: Ints) -> bool:
    """Tell whether each group and pair that needs two paths lies in one block."""
    if requirement.k < 2:
        return True
    home, top, _ = _cyclic_blocks(requirement.shared, tail[tail != head], head[tail != head])
    u, v = (ends[requirement.paths == 2] for ends in (requirement.source, requirement.target))
    # Of the nodes of a block, all but its top have it as their home, and the top's home comes earlier.
    within = [(np.append(u, v), np.tile(np.maximum(home[u], home[v]), 2))]
    within += [(g.members, home[g.members].max(initial=0)) for g in requirement.groups if g.k == 2]
    return all(((home[nodes] == block) | (nodes == top[block])).all() for nodes, block in within)


def _cyclic_blocks(shared: Flags, tail: Ints, head: Ints) -> Blocks:
    """Return the blocks that are no bridges, with those that meet in a `shared` node as one."""
    found = blocks(tail, head, np.ones_like(shared), ints())
    sizes = np.bincount(found.of_edge)
    cyclic = sizes[found.of_edge] > 1
    if cyclic.all() and (np.count_nonzero(sizes) == 1 or not shared.any()):
        return found
    return blocks(tail[cyclic], head[cyclic], ~shared, ints())
