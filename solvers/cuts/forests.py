"""Inequalities on which trees of a forest merge, for the bidirected LP of several classes.

Each tree points away from its first root. So the number z of arcs that enter a class's root is 1 if the
class hangs in an earlier root's tree, and 0 if it starts its own. A set with a terminal of the class is then
entered z times if it has no earlier root, and 1 - z times if it lacks the class's own.
"""

from __future__ import annotations

import numpy as np

from solvers.cuts.protocol import Family, Round
from solvers.flows.bisets import ENTERING, Bisets
from solvers.flows.max_flows import FlowGraph
from solvers.graph.requirement import sweeps_of
from solvers.lp.relaxation import Relaxation
from solvers.lp.rows import NO_ROWS, Rows
from solvers.runtime.arrays import Floats, Ints, ints, offsets

_MOST_CLASSES = 100
_LEAST_VIOLATION = 0.05
_TRICKLE = 1e-4
_NESTED_CUTS = 2


def merging(relaxation: Relaxation) -> dict[int, float]:
    """Return z for each later class whose root has no bought edge, by which it might be entered."""
    model, nodes = relaxation.model, relaxation.network.nodes
    if len(model.classes) < 2:
        return {}
    entering = np.bincount(
        relaxation.head, relaxation.x * (relaxation.tail != relaxation.head), minlength=nodes
    )
    tied = relaxation.network.degrees(model.bought)[0] > 0
    classes = enumerate(model.classes[:_MOST_CLASSES])
    return {j: float(entering[members[0]]) for j, members in classes if j and not tied[members[0]]}


def forest_cuts(relaxation: Relaxation) -> Rows:
    """Return inequalities that x violates."""
    found, model = NO_ROWS, relaxation.model
    if not (merges := merging(relaxation)):
        return found
    tail, head, x = relaxation.with_bought(relaxation.x, arcs=True)
    for j, z in merges.items():
        members = model.classes[j]
        for sources, targets, need, sign in (
            (model.roots[:j], members, z, -1),
            (members[:1], members[1:], 1 - z, 1),
        ):
            if need > _LEAST_VIOLATION:
                share = np.minimum(x / (need - _LEAST_VIOLATION) + _TRICKLE, 1)
                sets = _unreached(relaxation.network.nodes, tail, head, share, sources, targets)
                found = found.plus(_with_root(sets, members[:1], sign))
                relaxation.lp.work += 20 + len(x) // 20
        relaxation.clock.check()
    return found


def _unreached(nodes: int, tail: Ints, head: Ints, x: Floats, sources: Ints, targets: Ints) -> Bisets:
    """Return cuts below 1 between `sources` and any of `targets`."""
    graph = FlowGraph(True, np.ones(nodes, dtype=np.bool_), tail, head, x)
    need = np.repeat([0, 1], [len(sources), len(targets)])
    return graph.cuts(sweeps_of([(True, np.append(sources, targets), need)]), nested=_NESTED_CUTS)


def _with_root(sets: Bisets, root: Ints, sign: int) -> Rows:
    """Return for each set the row x(in) - z >= 0 if `sign` is -1, and x(in) + z >= 1 if it is 1."""
    count = sets.size
    sizes = np.column_stack([np.diff(sets.start), np.ones(count, dtype=np.int64)]).ravel()
    ways = np.column_stack([sets.way, np.full(count, ENTERING)]).ravel()
    member = np.insert(sets.member, sets.start[1:], 2 * root[0])
    parts = Bisets(offsets(sizes), member, ints(np.tile([1, sign], count)), ways)
    return Rows.sums(np.full(count, float(sign > 0)), 1, 2 * np.arange(count + 1), parts)


def _separate(turn: Round) -> int:
    return turn.relaxation.add_cuts(forest_cuts(turn.relaxation))


FORESTS = Family("forest cuts", _separate)
