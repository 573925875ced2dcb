"""The edges from which the heuristics of this folder choose, and what they work out once for a run."""

from __future__ import annotations

import functools
import weakref
from collections.abc import Callable
from typing import TypeVar

import attrs
import numpy as np

from solvers.graph.boxes import Boxes
from solvers.graph.instance import Instance
from solvers.graph.neighbours import cheapest_per_node
from solvers.heuristics.run import Run
from solvers.heuristics.spanning.forest import cheapest_forest
from solvers.runtime.arrays import Floats, Ints, among, ints, union, without

Result = TypeVar("Result")

FEW_NODES = 100
"""Up to so many nodes the LP is as quick as local search, and only a first design and bound are of use."""
_RESOLUTION = 2.0**20
DEAREST = 1 << 42
"""No whole cost is higher. Penalties are multiples of it."""


def once_a_run(function: Callable[[Run], Result]) -> Callable[[Run], Result]:
    """Keep the function's result for as long as the run lives."""
    known: weakref.WeakKeyDictionary[Run, Result] = weakref.WeakKeyDictionary()

    @functools.wraps(function)
    def recall(run: Run) -> Result:
        if run not in known:
            known[run] = function(run)
        return known[run]

    return recall


@attrs.frozen(eq=False)
class Choices:
    """Edges between ends. An end is a node, but the arcs into node v have an end of their own, nodes + v."""

    edges: Ints
    tail: Ints
    head: Ints
    cost: Floats
    """Bought edges cost nothing."""

    @classmethod
    def of(cls, instance: Instance, edges: Ints) -> Choices:
        network = instance.network
        tail, head = network.ends(edges)
        cost = np.where(among(edges, instance.bought), 0.0, network.costs(edges))
        return cls(edges, tail, head + network.nodes * network.directed, cost)

    @property
    def typical(self) -> float:
        """A positive cost that is usual among these edges."""
        positive = self.cost[self.cost > 0]
        return float(np.median(positive)) if len(positive) else 1.0

    @property
    def scale(self) -> float:
        """The factor that turns costs into whole numbers, whose sums are exact, so that searches end."""
        return _RESOLUTION / self.typical


def whole(costs: Floats, scale: float) -> Ints:
    """Return scaled costs as whole numbers."""
    return ints(np.clip(costs, -DEAREST / scale, DEAREST / scale) * scale)


def by_end(instance: Instance, pair: tuple[Floats, Floats] | tuple[Ints, Ints]) -> Floats:
    """Lay out values for the nodes' outgoing and incoming edges, such as degrees, by end."""
    return np.concatenate(pair[: 1 + instance.network.directed], dtype=np.float64)


def ports(instance: Instance) -> Floats:
    """Return how many new edges each end may get."""
    return np.floor(by_end(instance, (instance.max_degree, instance.max_in_degree)))


def usable(instance: Instance, edges: Ints) -> Ints:
    """Return those of the new `edges` that join two nodes with a port each."""
    tail, head = instance.network.ends(edges)
    at_head = instance.max_in_degree if instance.network.directed else instance.max_degree
    return ints(edges[(tail != head) & (instance.max_degree[tail] >= 1) & (at_head[head] >= 1)])


def between(instance: Instance, tail: Ints, head: Ints) -> Ints:
    """Return the generated edges that may be bought between pairs of placed nodes."""
    return usable(instance, without(instance.network.generated(tail, head), instance.bought))


@once_a_run
def boxes(run: Run) -> Boxes | None:
    """Return the nodes between which edges are generated, if there are any."""
    geometry = run.instance.network.geometry
    return Boxes.of(geometry) if geometry is not None and run.instance.generates else None


@once_a_run
def near(run: Run) -> Choices:
    """Return the bought edges, each node's cheapest others, and enough to bridge clusters."""
    instance = run.instance
    network, count = instance.network, instance.requirement.k + 6
    edges = usable(instance, instance.candidates())
    if len(edges) > 2 * count * network.nodes:
        forest = cheapest_forest(*network.ends(edges), network.costs(edges), np.zeros(network.nodes))
        edges = union(edges[forest], cheapest_per_node(network, edges, count))
    return Choices.of(instance, union(edges, instance.bought))
