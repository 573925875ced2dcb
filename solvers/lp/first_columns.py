"""The small set of edges with which an LP starts. Pricing brings in any other that it needs."""

from __future__ import annotations

from solvers.graph.neighbours import cheapest_per_node, near_pairs
from solvers.lp.model import Model
from solvers.runtime.arrays import Ints, union, without

_ASCENT_PER_NODE = 14


def first_columns(model: Model) -> Ints:
    """Return each node's cheapest edges and, among generated ones, some that bridge clusters."""
    network, edges = model.network, model.listed
    per_node = model.k + 4
    # Dual ascent does best when it sees every arc that may matter.
    if len(edges) > (_ASCENT_PER_NODE if len(model.roots) else per_node) * network.nodes:
        edges = cheapest_per_node(network, edges, per_node)
    if model.generates:
        edges = union(edges, without(near_pairs(network, per_node), model.bought))
    return edges
