"""Held and Karp's bound, for undirected instances in which every cut needs one or two edges.

Under node potentials, Kruskal's algorithm grows a moat around each component, and no edge costs less
than the moats that it crosses. With two edges out of every set, the moats are worth the spanning tree,
its dearest edge once more, and twice the potentials. The moat of a single node may be negative. It is
then charged for all the node's ports, which keeps the bound valid for designs that are no tours.
"""

from __future__ import annotations

import attrs
import numpy as np

from solvers.heuristics.protocol import Heuristic, Moment
from solvers.heuristics.run import Run
from solvers.heuristics.spanning.choices import (
    FEW_NODES,
    Choices,
    boxes,
    by_end,
    near,
    once_a_run,
    ports,
    usable,
)
from solvers.heuristics.spanning.degree_bound import degree_potentials, safe_sum
from solvers.heuristics.spanning.forest import cheaper_pairs, cheapest_forest
from solvers.runtime.arrays import Flags, Floats, FloatsOut, Ints, among, floats, id_set, ints, union
from solvers.runtime.compiled import kernel

_QUICK_STEPS = np.geomspace(0.12, 0.004, 70)
_CAREFUL_STEPS = np.geomspace(0.2, 0.002, 210)
_LIFTS = 3
_DEPTH = 1.5
"""In a cell, potentials start this many times their median higher, to leave room for the moats."""


@attrs.frozen(eq=False)
class Moats:
    potential: Floats
    bound: float


@attrs.frozen(eq=False)
class _Edges:
    tail: Ints
    head: Ints
    cost: Floats

    def __getitem__(self, picked: Ints) -> _Edges:
        return _Edges(self.tail[picked], self.head[picked], self.cost[picked])

    def __add__(self, other: _Edges) -> _Edges:
        return _Edges(
            np.append(self.tail, other.tail),
            np.append(self.head, other.head),
            np.append(self.cost, other.cost),
        )

    def forest(self, potential: Floats) -> _Edges:
        return self[cheapest_forest(self.tail, self.head, self.cost, potential)]

    def parted(self, node: int) -> tuple[_Edges, _Edges]:
        """Return the edges that avoid a node, and those at it."""
        at = (self.tail == node) | (self.head == node)
        return self[np.flatnonzero(~at)], self[np.flatnonzero(at)]

    def weights(self, potential: Floats) -> Floats:
        return self.cost - potential[self.tail] - potential[self.head]


@kernel
def _lift(tail: Ints, head: Ints, cost: Floats, loose: Flags, potential: FloatsOut) -> None:
    """Raise the potentials of `loose` nodes until their own moats are not negative."""
    for _ in range(_LIFTS):
        raised = False
        for e in range(len(tail)):
            if abs(potential[tail[e]] - potential[head[e]]) > cost[e]:
                u, v = (tail[e], head[e]) if potential[tail[e]] > potential[head[e]] else (head[e], tail[e])
                if loose[v]:
                    potential[v], raised = potential[u] - cost[e], True
        if not raised:
            return


@attrs.frozen(eq=False)
class _Demand:
    """What a design is held to."""

    k: int
    most: Floats
    """The highest degree that each node can have."""
    exits: _Edges | None
    """If the last node stands for all that lies outside a cell, the edges to it. No moat grows around that
    node, and the others stop at weight 0."""

    def taken(self, tree: _Edges, potential: Floats) -> _Edges:
        """Return the edges that the moats pay for, given a minimum spanning forest."""
        if self.exits is not None:
            return (both := tree + self.exits)[np.flatnonzero(both.weights(potential) < 0)]
        return tree + tree[ints([np.argmax(tree.weights(potential))])] if self.k == 2 else tree

    def bound(self, tree: _Edges, potential: Floats) -> float:
        """Return what a minimum spanning forest of all edges proves."""
        if self.exits is None and len(tree.cost) < len(potential) - 1:
            return 0.0
        weight = (taken := self.taken(tree, potential)).weights(potential)
        size = 4 * float(taken.cost.sum() + np.abs(potential[np.append(taken.tail, taken.head)]).sum())
        if self.k == 1:
            # No potential is positive, so no weight is negative and no design is lighter than the tree.
            return safe_sum(np.append(weight, self.most * potential), size)
        first = np.full(len(potential), np.inf if self.exits is None else 0.0)
        np.minimum.at(first, np.append(tree.tail, tree.head), np.tile(tree.weights(potential), 2))
        charged = np.minimum(potential + first / 2, 0) * np.maximum(self.most - 2, 0)
        return safe_sum(np.concatenate([weight, 2 * potential, charged]), size + np.abs(charged).sum())


def _ascend(run: Run, edges: _Edges, potential: Floats, steps: Floats, demand: _Demand) -> Floats:
    """Move each potential against the excess of its node's degree in the tree; return the best seen."""
    nodes, k = len(potential), demand.k
    ends, loose = np.append(edges.tail, edges.head), demand.most > 2
    # Steps are in proportion to a node's own edges, as sites may be dense here and sparse there.
    degree = np.bincount(ends, minlength=nodes)
    mean = np.bincount(ends, np.tile(edges.cost, 2), nodes) / np.maximum(degree, 1)
    unit = np.clip(mean, np.median(mean) / 2, 4 * near(run).typical)
    unit[-1] *= demand.exits is None
    best, most_value, direction = potential, -np.inf, np.zeros(nodes)
    for length in steps.tolist() if len(ends) else ():
        if k == 2 and loose.any():
            _lift(edges.tail, edges.head, edges.cost, loose, potential)
        taken = demand.taken(edges.forest(potential), potential)
        slope = (2 if k == 2 else demand.most) - np.bincount(
            np.append(taken.tail, taken.head), minlength=nodes
        )
        if (value := taken.cost.sum() + (slope * potential).sum()) > most_value:
            best, most_value = potential, value
        if run.clock.stopped:
            break
        direction = (direction + floats(np.clip(slope, -3, 2))) / 2
        potential = np.minimum(potential + 2 * length * unit * direction, np.inf if k == 2 else 0.0)
    return best


def has_moats(run: Run) -> bool:
    """Tell whether every cut of the instance needs the same one or two edges, with ports to price if one."""
    instance, requirement = run.instance, run.instance.requirement
    everyone = not requirement.directed and (requirement.spanning or requirement.out_connectivity)
    tight = requirement.k == 2 or (requirement.k == 1 and np.median(instance.max_degree) <= 2)
    return bool(everyone and tight and instance.network.nodes > 2)


def grown_moats(run: Run, *, in_cell: bool = False) -> Moats:
    """Return good potentials, and the bound that they prove over all edges.

    `in_cell`, every cut needs two edges, and the last node has no place and may have any degree.
    """
    instance, network, k = run.instance, run.instance.network, run.instance.requirement.k
    listed = Choices.of(instance, union(usable(instance, instance.listed), instance.bought))
    everything, close = (_Edges(part.tail, part.head, part.cost) for part in (listed, near(run)))
    present = by_end(instance, network.degrees(instance.bought))
    demand = _Demand(k, np.minimum(ports(instance), len(listed.edges) + network.nodes) + present, None)
    potential = degree_potentials(run) / 2 if k == 2 else np.zeros(network.nodes)
    if in_cell:
        (everything, exits), (close, _) = (part.parted(network.nodes - 1) for part in (everything, close))
        demand = attrs.evolve(demand, exits=exits)
        potential = np.append(potential[:-1] + _DEPTH * np.median(potential), 0.0)
    best = Moats(potential, 0.0)
    # Between phases, the edges outside the near ones that the tree would take are brought in.
    for phase in np.array_split(_CAREFUL_STEPS, 3) if run.effort.polish else [_QUICK_STEPS]:
        potential = _ascend(run, close, potential.copy(), phase, demand)
        if run.clock.stopped:
            break
        if k == 2:
            _lift(close.tail, close.head, close.cost, demand.most > 2, potential)
        tree = (everything + close).forest(potential)
        if (placed := boxes(run)) is not None and network.geometry is not None:
            tail, head = cheaper_pairs(placed, tree.tail, tree.head, tree.cost, potential)
            tree = (tree + _Edges(tail, head, network.geometry.costs(tail, head))).forest(potential)
        close += tree[np.flatnonzero(~among(_pairs(tree), id_set(_pairs(close))))]
        if (bound := demand.bound(tree, potential)) > best.bound:
            best = Moats(potential, bound)
    return best


moats = once_a_run(grown_moats)


def _pairs(edges: _Edges) -> Ints:
    return ints((np.minimum(edges.tail, edges.head) << 32) + np.maximum(edges.tail, edges.head))


def _applies(run: Run) -> bool:
    return run.instance.network.nodes > FEW_NODES and has_moats(run)


MOAT_BOUND = Heuristic("moat bound", Moment.BOUND, _applies, lambda run: run.prove(moats(run).bound))
