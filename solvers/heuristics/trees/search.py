"""Building a tree under some weights, and improving it under the real costs."""

from __future__ import annotations

import math

import attrs
import numpy as np

from solvers.heuristics.trees.growing import grow
from solvers.heuristics.trees.moves import INSERTION, LOG_PER_NODE, descend
from solvers.heuristics.trees.rooted import Rooted
from solvers.presolve.steiner import SteinerGraph
from solvers.runtime.arrays import Flags, Floats, Ints, ints
from solvers.runtime.clock import Clock

PASSES = 8
_SOURCES = 60
"""How much of a loose piece looks for another way in. More finds little."""
_BITS = 36
"""Moves compare whole costs, whose sum over the tree has so many bits. Sums of fines then stay exact too."""
_HELD = 1e-12


@attrs.frozen(eq=False)
class TreeSearch:
    """Makes trees, as sorted edges. They may exceed degree bounds that the moves could not meet."""

    graph: SteinerGraph
    random: np.random.Generator
    clock: Clock

    def merit(self, tree: Ints) -> tuple[int, float]:
        return self.graph.excess(tree), self.graph.total(tree)

    def some_root(self) -> int:
        graph = self.graph
        return (
            graph.root if graph.directed else int(graph.terminals[self.random.integers(len(graph.terminals))])
        )

    def build(self, weight: Floats, root: int | None = None, *, passes: int = PASSES) -> Ints | None:
        """Return a tree, grown under a weight for each position of `out` and improved, if there is one."""
        graph = self.graph
        if graph.bounded and not graph.directed and (leaf := graph.ports < 2).any():
            # A node with one port pays this once as a leaf, and twice if the tree passes it.
            ends = (leaf[graph.tail] * 1.0 + leaf[graph.head]) * ~graph.free
            weight = weight + (ends * weight[np.isfinite(weight)].sum())[graph.out.edge]
        if (grown := grow(graph, weight, self.some_root() if root is None else root)) is None:
            return None
        up, via = grown
        if passes:
            self._descend(up, via, graph.cost, passes)
        return np.sort(via[via >= 0])

    def around(self, edges: Ints, *, passes: int = PASSES) -> Ints | None:
        """Return a tree that uses `edges` as far as it can, if there is any."""
        length = self.graph.length
        weight = np.where(self._marked(edges), length * _HELD, length + length.max(initial=0.0) * _HELD)
        return self.build(weight, passes=passes)

    def within(self, edges: Ints, *, passes: int = 0) -> Ints:
        """Return a tree grown from `edges` alone, which must hold one."""
        tree = self.build(np.where(self._marked(edges), self.graph.length, np.inf), passes=passes)
        assert tree is not None
        return tree

    def shaken(self, strength: float) -> Floats:
        """Return weights that stray from the costs by up to `strength`."""
        return self.graph.length * self._noise(strength)[self.graph.out.edge]

    def wander(self, tree: Ints, turns: int, strength: float) -> Ints:
        """Return where a tree ends up that is improved under freshly shaken costs, ever less shaken.

        This crosses the plateaus of equally cheap trees on which local search alone stops.
        """
        graph = self.graph
        grown = grow(graph, np.where(self._marked(tree), 0.0, np.inf), self.some_root())
        assert grown is not None
        up, via = grown
        for turn in range(turns):
            if not self.clock.stopped:
                self._descend(up, via, graph.cost * self._noise(strength * (1 - turn / turns)), 1)
        self._descend(up, via, graph.cost, PASSES)
        return np.sort(via[via >= 0])

    def _marked(self, edges: Ints) -> Flags:
        """Tell which positions of `out` belong to `edges`."""
        marked = np.zeros(self.graph.size, dtype=np.bool_)
        marked[edges] = True
        return marked[self.graph.out.edge]

    def _noise(self, strength: float) -> Floats:
        """Return a factor for each edge, most of which comes from its ends."""
        graph, draw = self.graph, self.random.random
        by_node = draw(graph.nodes)
        return 1 + strength * (by_node[graph.tail] + by_node[graph.head] + draw(graph.size)) / 3

    def _descend(self, up: Ints, via: Ints, cost: Floats, passes: int) -> None:
        graph, tree = self.graph, via[via >= 0]
        excess, total = self.merit(tree)
        # A repair may need edges far dearer than the tree. None dearer than the fine is told apart.
        scale = math.ldexp(
            1.0, _BITS - max(math.frexp(total + (graph.length.max() if excess else 0))[1], -900)
        )
        fine = 2.0 ** (_BITS + 4)
        cost, toll = (np.rint(np.minimum(each, fine / 8 / scale) * scale) for each in (cost, graph.toll))
        room = ints(np.minimum(graph.ports, graph.size + 1)) - graph.loads(tree)
        log = np.empty(LOG_PER_NODE * graph.nodes, dtype=np.int64)
        state = up, via, graph.degrees(tree), room, log, np.zeros(1)
        rooted = Rooted(*state, cost, toll, ints(~graph.free), graph.terminal, int(not graph.directed), fine)
        sources = 1 if graph.directed else _SOURCES
        kinds = INSERTION if graph.directed else INSERTION + 1
        order = self.random.permutation(graph.nodes)
        descend(
            rooted,
            graph.out,
            graph.into,
            order,
            kinds,
            passes * (4 if excess else 1),
            sources,
            self.clock.flag,
        )
