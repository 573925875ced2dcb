"""The problem of one tree that reaches all terminals from a root, as plain arrays."""

from __future__ import annotations

from functools import cached_property

import attrs
import numpy as np

from solvers.flows.adjacency import Adjacency
from solvers.graph.instance import Instance
from solvers.presolve.postsolve import NO_PATHS, Paths, Step
from solvers.runtime.arrays import Flags, Floats, Ints, among, component_labels, ints, union

_NONE = ints()


@attrs.frozen(eq=False)
class Change:
    """What a test has found: edges to drop, paths to add as edges, and edges that an optimum holds."""

    dropped: Ints = _NONE
    added: Paths = NO_PATHS
    fixed: Ints = _NONE

    def __bool__(self) -> bool:
        return bool(len(self.dropped) or len(self.fixed))


@attrs.frozen(eq=False, slots=False)
class SteinerGraph:
    """A graph without loops or parallel edges. If undirected, edge e is the arcs e and e + `size`."""

    directed: bool
    tail: Ints
    head: Ints
    cost: Floats
    free: Flags
    """The edges that are bought already, and take no port."""
    terminal: Flags
    root: int
    """A terminal. Any will do if the graph is undirected."""
    ports: Floats
    """Bounds on degrees, or on out-degrees; infinite where they cannot bind."""

    @property
    def nodes(self) -> int:
        return len(self.terminal)

    @property
    def size(self) -> int:
        return len(self.tail)

    @cached_property
    def terminals(self) -> Ints:
        return np.flatnonzero(self.terminal)

    @cached_property
    def classic(self) -> bool:
        """Whether it is undirected and without degree bounds, so that any tree may replace any other."""
        return not self.directed and bool(np.isinf(self.ports).all())

    @cached_property
    def out(self) -> Adjacency:
        return Adjacency.of(self.nodes, self.tail, self.head, directed=self.directed)

    @cached_property
    def into(self) -> Adjacency:
        """The arcs that enter each node; `to` holds where they come from."""
        return Adjacency.of(self.nodes, self.head, self.tail, directed=True) if self.directed else self.out

    @cached_property
    def arcs_out(self) -> Ints:
        """The arc at each position of `out`."""
        return self.out.edge + self.size * (self.head[self.out.edge] != self.out.to)

    @cached_property
    def arcs_into(self) -> Ints:
        """The arc at each position of `into`."""
        return self.into.edge + self.size * (self.tail[self.into.edge] != self.into.to)

    def degrees(self, edges: Ints) -> Ints:
        """Return how many of `edges` touch each node."""
        return np.bincount(np.append(self.tail[edges], self.head[edges]), minlength=self.nodes)

    def loads(self, edges: Ints) -> Ints:
        """Return the ports that `edges` take at each node."""
        paid = edges[~self.free[edges]]
        return np.bincount(self.tail[paid], minlength=self.nodes) if self.directed else self.degrees(paid)

    def excess(self, edges: Ints) -> int:
        return 0 if self.classic else int(np.maximum(self.loads(edges) - self.ports, 0).sum())

    def unbounded(self) -> SteinerGraph:
        return attrs.evolve(self, ports=np.full(self.nodes, np.inf))

    def changed(self, change: Change) -> tuple[SteinerGraph, Step]:
        """Return the graph after a change, and the way back. Only a classic graph may have edges fixed."""
        kept = np.ones(self.size, dtype=np.bool_)
        kept[change.dropped] = False
        edges, fixed, added = np.flatnonzero(kept), change.fixed, change.added
        paths = Paths.single(self.tail[edges], self.head[edges], edges).plus(added)
        cost = np.append(self.cost[edges], added.sums(self.cost[added.edge]))
        free = np.append(self.free[edges], added.sums(~self.free[added.edge]) == 0)
        label = component_labels(self.nodes, self.tail[fixed], self.head[fixed])
        terminal = np.zeros(self.nodes, dtype=np.bool_)
        # An edge of no cost is merged whether or not a tree needs it.
        terminal[label[self.terminals]] = terminal[label[self.tail[fixed[self.cost[fixed] > 0]]]] = True
        tail, head = label[paths.tail], label[paths.head]
        distinct = np.arange(len(cost))
        if len(fixed) or len(added.tail):
            distinct = _distinct(self.directed, tail, head, cost, free)
        tail, head, used = tail[distinct], head[distinct], terminal.copy()
        used[tail] = used[head] = True
        number = np.cumsum(used) - 1
        edge_fields = number[tail], number[head], cost[distinct], free[distinct]
        root = int(number[label[self.root]])
        graph = SteinerGraph(self.directed, *edge_fields, terminal[used], root, self.ports[used])
        return graph, Step(paths.take(distinct), fixed)


def _distinct(directed: bool, tail: Ints, head: Ints, cost: Floats, free: Flags) -> Ints:
    """Return the edges that are no loops, and the cheapest among their parallels."""
    pair = tail << 32 | head if directed else np.minimum(tail, head) << 32 | np.maximum(tail, head)
    order = np.argsort(pair)
    repeats = np.flatnonzero(np.diff(pair[order]) == 0)
    rivals = order[union(repeats, repeats + 1)]
    rivals = rivals[np.lexsort((rivals, ~free[rivals], cost[rivals], pair[rivals]))]
    kept = tail != head
    kept[rivals[1:][np.diff(pair[rivals]) == 0]] = False
    return np.flatnonzero(kept)


def asks_for_tree(instance: Instance) -> bool:
    """Tell whether the minimal designs of the instance, with its bought edges, are single trees."""
    requirement = instance.requirement
    if requirement.k != 1 or not instance.plain:
        return False
    if requirement.root is not None:
        return True
    return not requirement.directed and (requirement.uniform or len(requirement.classes(1)) == 1)


def steiner_graph(instance: Instance, edges: Ints) -> tuple[SteinerGraph, Ints]:
    """Return the graph of `edges` and the bought ones, on the same nodes, and the id of each of its edges."""
    network, requirement = instance.network, instance.requirement
    ids = union(edges, instance.bought)
    (tail, head), free = network.ends(ids), among(ids, instance.bought)
    cost = np.where(free, 0.0, network.costs(ids))
    at_head = instance.max_in_degree if network.directed else instance.max_degree
    usable = np.flatnonzero(free | ((instance.max_degree[tail] >= 1) & (at_head[head] >= 1)))
    kept = usable[_distinct(network.directed, tail[usable], head[usable], cost[usable], free[usable])]
    terminal = np.zeros(network.nodes, dtype=np.bool_)
    terminal[requirement.terminals] = True
    root = int(requirement.terminals[0]) if requirement.root is None else requirement.root
    edge_fields = tail[kept], head[kept], cost[kept], free[kept]
    graph = SteinerGraph(network.directed, *edge_fields, terminal, root, instance.max_degree)
    binding = graph.loads(np.arange(graph.size)) > graph.ports
    return attrs.evolve(graph, ports=np.where(binding, graph.ports, np.inf)), ids[kept]
