"""Relays that a path can only pass straight through."""

from __future__ import annotations

import numpy as np

from solvers.graph.instance import Instance
from solvers.presolve import degrees
from solvers.presolve.steiner import Change
from solvers.runtime.arrays import flags, without


def chains(instance: Instance) -> Change:
    """Make one edge of each chain of relays that cost nothing and have the ports for all their edges.

    Under degree bounds or site costs a bought edge is not joined to a new one, since the result would
    count at one end only.
    """
    network = instance.network
    ends = np.column_stack([network.tail, network.head]).ravel()
    paid = np.ones(len(network.tail), dtype=np.bool_)
    paid[instance.bought] = False
    out, into = network.degrees(network.listed)
    ports = np.array([instance.max_degree, instance.max_in_degree])
    through = flags(
        (np.array(network.degrees(without(network.listed, instance.bought))) <= ports).all(axis=0)
    )
    through[instance.requirement.terminals] = False
    if instance.site_cost is not None:
        through &= instance.site_cost == 0
    if np.isfinite(ports).any() or instance.site_cost is not None:
        new = np.bincount(ends, np.repeat(paid, 2), network.nodes)
        through &= (new == 0) | (new == out + into)
    return Change(*degrees.chains(network.directed, network.tail, network.head, through))
