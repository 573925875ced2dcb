"""The flow formulation of a forest that connects several classes of terminals.

Order the classes, give each a root, and direct every tree of a design towards its first root. A share
says that a class lies in a certain root's tree; all its terminals then send that much to that root.

Trees have no edge in common, so each root should have a layer of its own (Schmidt, Zey and Margot). The
widest classes, which come first, get one. All later roots share a last layer (Magnanti and Raghavan).
That alone would let half of each class ride along on the tree of another, but hardly pays any more
once the widest classes have been connected at their own expense.
"""

from __future__ import annotations

import itertools

import numpy as np

from solvers.graph.requirement import Requirement
from solvers.lp.lanes.program import Layer, Program, Way, entries, padded
from solvers.lp.lanes.reach import Reach
from solvers.runtime.arrays import Ints, floats

_OWN_LAYERS = 2
_FEW_LANES = 128
"""More roots get a layer of their own as long as all lanes stay below this."""


def forest_program(requirement: Requirement, reach: Reach, most_lanes: int) -> Program | None:
    """Return the formulation, unless it needs more than `most_lanes`."""
    nodes, lanes = len(requirement.shared), padded(len(requirement.terminals))
    own = min(max(_OWN_LAYERS, _FEW_LANES // lanes - 1), most_lanes // lanes - 1)
    if own < 0:
        return None
    classes = sorted(requirement.classes(1), key=lambda members: -_width(members, nodes, reach))
    own = min(own, len(classes) - 1)
    pairs = itertools.combinations_with_replacement(range(len(classes)), 2)
    # share[j, l] puts class l in the tree of root j, and share[-1, l] in any tree of the last layer.
    share = {pair: i for i, pair in enumerate([*pairs, *((-1, c) for c in range(own, len(classes)))])}
    rows: list[tuple[int, list[tuple[int, int]]]] = []
    for c in range(len(classes)):
        homes = [*range(min(c + 1, own)), *[-1] * (c >= own)]
        rows.append((1, [(share[j, c], 1) for j in homes]))
        rows += [(0, [(share[j, j], 1), (share[j, c], -1)]) for j in range(1, c)]
        if c >= own:
            rows.append((0, [(share[-1, c], 1), *((share[j, c], -1) for j in range(own, c + 1))]))
    layers = [_own_layer(nodes, classes, j, share) for j in range(own)]
    layers.append(_last_layer(nodes, classes, own, share))
    matrix = entries([(i, *term) for i, (_, terms) in enumerate(rows) for term in terms])
    return Program(tuple(layers), shares=len(share), rows=matrix, rhs=floats([rhs for rhs, _ in rows]))


def _width(members: Ints, nodes: int, reach: Reach) -> float:
    goal = np.zeros(nodes, dtype=np.bool_)
    goal[members] = True
    return reach.ball(int(members[0]), goal, len(members))[2]


def _own_layer(nodes: int, classes: list[Ints], j: int, share: dict[tuple[int, int], int]) -> Layer:
    """An earlier terminal of the same class is as good a sink as the root, for it has the same share."""
    senders = [(c, i) for c in range(j, len(classes)) for i in range(c == j, len(classes[c]))]
    layer = Layer.empty(Way.ORIENTED, nodes, len(senders))
    for lane, (c, i) in enumerate(senders):
        layer.conserves[:, lane] = True
        layer.conserves[np.append(classes[c][:i], classes[j][0]), lane] = False
    cells = [(classes[c][i] * layer.lanes + lane, share[j, c], 1) for lane, (c, i) in enumerate(senders)]
    layer.supplied = entries(cells)
    return layer


def _last_layer(nodes: int, classes: list[Ints], own: int, share: dict[tuple[int, int], int]) -> Layer:
    senders = [(c, v) for c in range(own, len(classes)) for v in classes[c].tolist()]
    layer, cells = Layer.empty(Way.ORIENTED, nodes, len(senders)), []
    layer.conserves[:, : len(senders)] = True
    for lane, (c, v) in enumerate(senders):
        cells.append((v * layer.lanes + lane, share[-1, c], 1))
        cells += [(classes[j][0] * layer.lanes + lane, share[j, c], -1) for j in range(own, c + 1)]
    layer.supplied = entries(cells)
    return layer
