"""The quick reasons why an instance has no design, sought before any method starts."""

from __future__ import annotations

import contextlib

import numpy as np

from pipeline.cuts import Cut, deficient_cut, pair_cut
from solvers.graph.instance import Instance
from solvers.rules.checking import unmeetable
from solvers.rules.findings import Breach
from solvers.runtime.arrays import Ints, ints, union
from solvers.runtime.clock import Clock, Stopped


def short_cut(instance: Instance, clock: Clock) -> Cut | None:
    """Return a cut that all candidates together leave short; None if there is none, or the clock stops."""
    rooted = instance.rooted()
    if not len(instance.hubs) and (cut := _around_one_node(instance)):
        return cut
    if _complete(instance):
        return None
    certificate = rooted.certificate
    if rooted.quick_verdict(certificate):
        return None
    if not rooted.graph(certificate).cuts(rooted.requirement.plan, most=1, stop=clock.flag).size:
        return None
    return deficient_cut(instance, instance.certificate)


def unmet_rule(instance: Instance, clock: Clock) -> Breach | None:
    """Return a case that all candidates together break; None if there is none, or the clock stops."""
    with contextlib.suppress(Stopped):
        return next(iter(unmeetable(instance, 1, clock)), None)
    return None


def lacks_ports(instance: Instance) -> bool:
    """Tell whether some node has more edges in every design, or needs more paths, than its bounds allow."""
    lacking = np.subtract(instance.requirement.needs, instance.network.degrees(instance.bought))
    # The one source of a requirement from hubs stands for any of them.
    lacking[:, instance.hubs] = 0
    least = np.maximum(lacking, instance.network.degrees(instance.required))
    return bool((least > [instance.max_degree, instance.max_in_degree]).any())


def _complete(instance: Instance) -> bool:
    """Tell whether every pair is a generated edge, which gives each as many paths as it has other nodes."""
    network = instance.network
    if not instance.generates or network.geometry is None or len(network.shadowed):
        return False
    if (
        0 < len(hubs := instance.hubs) < instance.requirement.k
        and not instance.requirement.shared[hubs].all()
    ):
        return False
    return len(network.geometry.placed) == network.nodes > instance.requirement.k


def _around_one_node(instance: Instance) -> Cut | None:
    """Return the cut of a node with fewer edges than paths. It takes no plan of flows, however large k is."""
    network, requirement = instance.network, instance.requirement
    edges, placed = union(instance.bought, instance.listed), ints()
    degrees = np.array(network.degrees(edges))
    if instance.generates and network.geometry is not None:
        degrees[:, placed := network.geometry.placed] += len(network.geometry.placed) - 1
    lack = np.subtract(requirement.needs, degrees)
    side, node = map(int, np.unravel_index(np.argmax(lack), lack.shape))
    if lack[side, node] <= 0:
        return None
    need = int(requirement.needs[side][node])
    other = _partner(instance, node, need, entering=side == 1)
    u, v = (other, node) if side else (node, other)
    if not len(placed):
        return pair_cut(instance, edges, instance.graph(edges), u, v, need)
    # Among all pairs a flow could be too large, and the node's own edges are a cut already.
    if node in placed:
        edges = union(edges, network.generated(np.full(len(placed), node), placed))
    tail, head = network.ends(edges)
    at_node = (tail, head)[side] == node if network.directed else (tail == node) | (head == node)
    return Cut(u, v, need, ints(), edges[at_node])


def _partner(instance: Instance, node: int, need: int, *, entering: bool) -> int:
    """Return a node to which `node` needs so many paths, or from which if they are `entering` it."""
    requirement = instance.requirement
    ends = [(requirement.source, requirement.target), (requirement.target, requirement.source)]
    ways = [ends[entering]] if requirement.directed else ends
    found: list[Ints] = [far[(near == node) & (requirement.paths == need)] for near, far in ways]
    found += [g.members[g.members != node] for g in requirement.groups if g.k == need and node in g.members]
    return int(np.concatenate(found)[0])
