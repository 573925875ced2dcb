"""Edges that lie on no path between two terminals."""

from __future__ import annotations

import numpy as np

from solvers.flows.adjacency import Adjacency
from solvers.flows.blocks import blocks
from solvers.graph.instance import Instance
from solvers.presolve.nearest import nearest
from solvers.presolve.steiner import Change
from solvers.runtime.arrays import Flags, Ints, union


def dead_ends(instance: Instance) -> Change:
    """Drop loops, new edges at a node without ports, and the blocks behind which no terminal lies.

    In a directed network, also drop the arcs that no source reaches, or that reach no target.
    """
    network, requirement = instance.network, instance.requirement
    at_head = instance.max_in_degree if network.directed else instance.max_degree
    usable = (instance.max_degree[network.tail] >= 1) & (at_head[network.head] >= 1)
    usable[instance.bought] = True
    edges = np.flatnonzero(usable & (network.tail != network.head))
    if network.directed:
        members = [group.members for group in requirement.groups]
        tail, head = network.ends(edges)
        ahead = _reached(network.nodes, tail, head, union(requirement.source, *members))
        behind = _reached(network.nodes, head, tail, union(requirement.target, *members))
        edges = edges[ahead[tail] & behind[head]]
    home, top, of_edge = blocks(
        *network.ends(edges), np.ones(network.nodes, dtype=np.bool_), requirement.terminals
    )
    needed, above = np.zeros(len(top) + 1, dtype=np.bool_), np.where(top < 0, -1, home[top])
    needed[home[requirement.terminals]] = True
    # Doubling: after i turns, the blocks up to 2^i above a terminal are marked.
    above = np.append(above, -1)
    while (above >= 0).any():
        needed[above[needed]], above = True, above[above]
    dead = np.ones(len(network.tail), dtype=np.bool_)
    dead[edges[needed[of_edge]]] = False
    return Change(np.flatnonzero(dead))


def _reached(nodes: int, tail: Ints, head: Ints, sources: Ints) -> Flags:
    arcs = Adjacency.of(nodes, tail, head, directed=True)
    reached: Flags = nearest(arcs, np.zeros(len(tail)), sources, 1).source[:, 0] >= 0
    return reached
