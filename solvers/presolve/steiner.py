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
    toll: Floats
    """What each relay costs a tree that holds it. It is 0 at terminals."""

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
    def limited(self) -> Flags:
        """The nodes whose degree bound can bind."""
        return np.isfinite(self.ports)

    @cached_property
    def bounded(self) -> bool:
        return bool(self.limited.any())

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
        return ints(self.out.edge + self.size * (self.head[self.out.edge] != self.out.to))

    @cached_property
    def arcs_into(self) -> Ints:
        """The arc at each position of `into`."""
        return ints(self.into.edge + self.size * (self.tail[self.into.edge] != self.into.to))

    @cached_property
    def arc_cost(self) -> Floats:
        """What each arc costs, with the toll of the node that it enters."""
        entered = [self.head] if self.directed else [self.head, self.tail]
        return np.concatenate([self.cost + self.toll[nodes] for nodes in entered])

    @cached_property
    def length(self) -> Floats:
        """The same at each position of `out`."""
        return self.cost[self.out.edge] + self.toll[self.out.to]

    @cached_property
    def markup(self) -> Floats:
        """What each edge of a path that rejoins a tree adds at most beyond its cost.

        That is half the tolls of its ends, or infinity if it needs a port that may be lacking.
        """
        tight = (self.limited[self.tail] | self.limited[self.head]) & ~self.free
        return np.where(tight, np.inf, (self.toll[self.tail] + self.toll[self.head]) / 2)

    @cached_property
    def passable(self) -> Flags:
        """The relays through which two edges may be joined into one.

        Under degree bounds a bought edge is not joined to a new one: that would take a port at one end only.
        """
        passable = ~self.terminal & ~self.limited
        if self.bounded and self.free.any():
            bought, new = (self.degrees(np.flatnonzero(edges)) for edges in (self.free, ~self.free))
            passable &= (bought == 0) | (new == 0)
        return passable

    def total(self, edges: Ints) -> float:
        """Return what `edges` cost, with the tolls of their ends."""
        return float(self.cost[edges].sum() + self.toll[self.degrees(edges) > 0].sum())

    def degrees(self, edges: Ints) -> Ints:
        """Return how many of `edges` touch each node."""
        return np.bincount(np.append(self.tail[edges], self.head[edges]), minlength=self.nodes)

    def loads(self, edges: Ints) -> Ints:
        """Return the ports that `edges` take at each node."""
        paid = edges[~self.free[edges]]
        return np.bincount(self.tail[paid], minlength=self.nodes) if self.directed else self.degrees(paid)

    def excess(self, edges: Ints) -> int:
        return int(np.maximum(self.loads(edges) - self.ports, 0).sum()) if self.bounded else 0

    def unbounded(self) -> SteinerGraph:
        return attrs.evolve(self, ports=np.full(self.nodes, np.inf))

    def slackened(self) -> SteinerGraph:
        """Return the graph without the degree bounds that all its edges together meet."""
        if not self.bounded:
            return self
        binding = self.loads(np.arange(self.size)) > self.ports
        return attrs.evolve(self, ports=np.where(binding, self.ports, np.inf))

    def changed(self, change: Change) -> tuple[SteinerGraph, Step]:
        """Return the graph after a change, and the way back. Fixed edges must end at no limited node."""
        kept = np.ones(self.size, dtype=np.bool_)
        kept[change.dropped] = False
        edges, fixed, added = np.flatnonzero(kept), change.fixed, change.added
        paths = Paths.single(self.tail[edges], self.head[edges], edges).plus(added)
        tolls = added.sums(self.toll[self.tail[added.edge]] + self.toll[self.head[added.edge]])
        passed = (tolls - self.toll[added.tail] - self.toll[added.head]) / 2
        cost = np.append(self.cost[edges], added.sums(self.cost[added.edge]) + passed)
        free = np.append(self.free[edges], added.sums(~self.free[added.edge]) + passed == 0)
        label = component_labels(self.nodes, self.tail[fixed], self.head[fixed])
        terminal = np.zeros(self.nodes, dtype=np.bool_)
        # An edge of no cost is merged whether or not a tree needs it.
        needed = fixed[self.cost[fixed] + self.toll[self.tail[fixed]] + self.toll[self.head[fixed]] > 0]
        terminal[label[self.terminals]] = terminal[label[self.tail[needed]]] = True
        tail, head = label[paths.tail], label[paths.head]
        distinct = np.arange(len(cost))
        if len(fixed) or len(added.tail):
            distinct = _distinct(self.directed, tail, head, cost, free)
        tail, head, used = tail[distinct], head[distinct], terminal.copy()
        used[tail] = used[head] = True
        number = np.cumsum(used) - 1
        edge_fields = number[tail], number[head], cost[distinct], free[distinct]
        root = int(number[label[self.root]])
        node_fields = terminal[used], root, self.ports[used], (self.toll * ~terminal)[used]
        return SteinerGraph(self.directed, *edge_fields, *node_fields).slackened(), Step(
            paths.take(distinct), fixed
        )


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
    if requirement.k != 1 or not instance.but(site_cost=None).plain:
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
    tail, head, free = tail[kept], head[kept], free[kept]
    toll = np.zeros(network.nodes)
    if instance.site_cost is not None:
        # A hub is tied to the root, and pays only if the tree goes on from it.
        tied = head[free & (tail == root)], tail[free & (head == root) & (not network.directed)]
        terminal[np.concatenate(tied)] = False
        # A tree may pass a node on two bought edges for nothing. Leaving a cost out keeps all bounds valid.
        bought = np.bincount(np.append(tail[free], head[free]), minlength=network.nodes)
        toll = instance.site_cost * (~terminal & (bought < 2))
    node_fields = terminal, root, instance.max_degree, toll
    return SteinerGraph(network.directed, tail, head, cost[kept], free, *node_fields).slackened(), ids[kept]
