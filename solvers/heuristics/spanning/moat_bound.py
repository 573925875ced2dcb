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
from solvers.runtime.arrays import Flags, Floats, FloatsOut, Ints, floats, ints, union
from solvers.runtime.compiled import kernel

_QUICK_STEPS = np.geomspace(0.12, 0.004, 70)
_CAREFUL_STEPS = np.geomspace(0.2, 0.002, 210)
_LIFTS = 3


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
        return _Edges(*map(np.append, attrs.astuple(self), attrs.astuple(other)))

    def forest(self, potential: Floats) -> _Edges:
        return self[cheapest_forest(self.tail, self.head, self.cost, potential)]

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


def _value(tree: _Edges, potential: Floats, k: int, most: Floats) -> float:
    """Return the bound that a minimum spanning tree of all edges proves; `most` limits the degrees."""
    weight = tree.weights(potential)
    if len(weight) < len(potential) - 1:
        return 0.0
    size = 4 * float(
        tree.cost.sum() + np.abs(potential[tree.tail]).sum() + np.abs(potential[tree.head]).sum()
    )
    if k == 1:
        # No potential is positive, so no weight is negative and no design is lighter than the tree.
        return safe_sum(np.append(weight, most * potential), size)
    first = np.full(len(potential), np.inf)
    np.minimum.at(first, tree.tail, weight)
    np.minimum.at(first, tree.head, weight)
    charged = np.minimum(potential + first / 2, 0) * np.maximum(most - 2, 0)
    return safe_sum(np.concatenate([weight, [weight.max()], 2 * potential, charged]), size)


def _ascend(run: Run, edges: _Edges, potential: Floats, steps: Floats, most: Floats) -> Floats:
    """Move each potential against the excess of its node's degree in the tree; return the best seen."""
    nodes, k = len(potential), run.instance.requirement.k
    ends, loose = np.append(edges.tail, edges.head), most > 2
    # Steps are in proportion to a node's own edges, as sites may be dense here and sparse there.
    mean = np.bincount(ends, np.tile(edges.cost, 2), nodes) / np.maximum(
        np.bincount(ends, minlength=nodes), 1
    )
    unit = np.clip(mean, np.median(mean) / 2, 4 * near(run).typical)
    best, most_value, direction = potential, -np.inf, np.zeros(nodes)
    for length in steps.tolist():
        if k == 2 and loose.any():
            _lift(edges.tail, edges.head, edges.cost, loose, potential)
        tree = edges.forest(potential)
        if run.clock.stopped or not len(weight := tree.weights(potential)):
            break
        slope = (2 if k == 2 else most) - np.bincount(np.append(tree.tail, tree.head), minlength=nodes)
        value = tree.cost.sum() + (slope * potential).sum()
        if k == 2:
            value += weight[dearest := np.argmax(weight)]
            slope[[tree.tail[dearest], tree.head[dearest]]] -= 1
        if value > most_value:
            best, most_value = potential, value
        direction = (direction + floats(np.clip(slope, -3, 1))) / 2
        potential = np.minimum(potential + 2 * length * unit * direction, np.inf if k == 2 else 0.0)
    return best


def has_moats(run: Run) -> bool:
    """Tell whether every cut of the instance needs the same one or two edges, with ports to price if one."""
    instance, requirement = run.instance, run.instance.requirement
    everyone = not requirement.directed and (requirement.spanning or requirement.out_connectivity)
    tight = requirement.k == 2 or (requirement.k == 1 and np.median(instance.max_degree) <= 2)
    return bool(everyone and tight and instance.network.nodes > 2)


@once_a_run
def moats(run: Run) -> Moats:
    """Return good potentials, and the bound that they prove over all edges."""
    instance, network, k = run.instance, run.instance.network, run.instance.requirement.k
    listed = Choices.of(instance, union(usable(instance, instance.listed), instance.bought))
    everything, close = (_Edges(part.tail, part.head, part.cost) for part in (listed, near(run)))
    present = by_end(instance, network.degrees(instance.bought))
    most = np.minimum(ports(instance), len(listed.edges) + network.nodes) + present
    potential = degree_potentials(run) / 2 if k == 2 else np.zeros(network.nodes)
    best = Moats(potential, 0.0)
    # Between phases, the edges outside the near ones that the tree would take are brought in.
    for phase in np.array_split(_CAREFUL_STEPS, 3) if run.effort.polish else [_QUICK_STEPS]:
        potential = _ascend(run, close, potential.copy(), phase, most)
        if run.clock.stopped:
            break
        if k == 2:
            _lift(close.tail, close.head, close.cost, most > 2, potential)
        tree = (everything + close).forest(potential)
        if (placed := boxes(run)) is not None and network.geometry is not None:
            tail, head = cheaper_pairs(placed, tree.tail, tree.head, tree.cost, potential)
            tree = (tree + _Edges(tail, head, network.geometry.costs(tail, head))).forest(potential)
        close += tree[np.flatnonzero(~np.isin(_pairs(tree), _pairs(close)))]
        if (bound := _value(tree, potential, k, most)) > best.bound:
            best = Moats(potential, bound)
    return best


def _pairs(edges: _Edges) -> Ints:
    return ints((np.minimum(edges.tail, edges.head) << 32) + np.maximum(edges.tail, edges.head))


def _applies(run: Run) -> bool:
    return run.instance.network.nodes > FEW_NODES and has_moats(run)


MOAT_BOUND = Heuristic("moat bound", Moment.BOUND, _applies, lambda run: run.prove(moats(run).bound))
