"""What three terminals need if they are joined by an odd number k of paths.

Cuts alone let the three buy k / 2 paths between each two. But split off the relays of a design (Mader),
and what is left is made of links between the three and of stars. It therefore holds (k - 1) / 2 paths
between each two, and beside them a tree: paths from some median node to all three.

A triangle has two near terminals as its first corners, and a copy of the nodes around them. Its third
corner is all the rest, contracted. Each corner is the sink of one flow, and the three flows add up.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solvers.graph.requirement import Requirement
from solvers.lp.lanes.kernels import RELAXATION, TINY
from solvers.lp.lanes.program import Edges
from solvers.lp.lanes.reach import Reach
from solvers.runtime.arrays import (
    Flags,
    Floats,
    FloatsOut,
    Ints,
    Lanes,
    floats,
    gather,
    ints,
    offsets,
    positions,
)
from solvers.runtime.clock import Clock
from solvers.runtime.compiled import summing_kernel

_PARTNERS, _AROUND = 2, 5
"""A terminal forms a triangle with each of its nearest few. The copy around it holds a few more."""
_MOST_LINKS = 4e6
_RENT = 3


class Triangles(NamedTuple):
    """Triangle t has the copied nodes `start[t]` to `start[t + 1]`, corners first. Links copy edges."""

    start: Ints
    paths: Floats
    """How many paths each two corners have beside the tree."""
    edge: Ints
    tail: Ints
    head: Ints


def triangles_of(requirement: Requirement, edges: Edges, reach: Reach, clock: Clock) -> Triangles | None:
    """Return triangles between near terminals, unless none needs an odd number of paths above one."""
    need, nodes = requirement.needs[0], len(requirement.shared)
    sizes, paths, links, total, count = [], [], [], 0, 0
    for k in np.unique(need[(need > 1) & (need % 2 == 1) & (not requirement.directed)]).tolist():
        for members in requirement.classes(k):
            goal = np.zeros(nodes, dtype=np.bool_)
            goal[members] = True
            balls = {v: reach.ball(v, goal, _AROUND + 1)[0] for v in members.tolist() if len(members) > 2}
            near = {v: ball[goal[ball]].tolist() for v, ball in balls.items()}
            pairs = {(min(u, v), max(u, v)) for u in near if need[u] == k for v in near[u][1 : _PARTNERS + 1]}
            for u, v in sorted(pairs):
                clock.check()
                if count > _MOST_LINKS:
                    break
                rest = next(w for w in reversed(near[u]) if w != v)
                copied = np.append([u, v, rest], np.setdiff1d(np.append(balls[u], balls[v]), [u, v, rest]))
                links.append(_links(copied, total, edges, reach))
                sizes.append(len(copied))
                paths.append(k // 2)
                total, count = total + len(copied), count + links[-1].shape[1]
    return Triangles(offsets(sizes), floats(paths), *np.hstack(links)) if sizes else None


def _links(copied: Ints, first: int, edges: Edges, reach: Reach) -> Ints:
    """Return the edges at the copied nodes, and their ends from `first` on. All else is the third corner."""
    place = positions(copied, len(reach.graph.start) - 1)
    place[place < 0] = 2
    edge = np.unique(reach.graph.edge[gather(reach.graph.start, np.delete(copied, 2))[1]])
    return ints([edge, first + place[edges.tail[edge]], first + place[edges.head[edge]]])


class _State(NamedTuple):
    height: Lanes
    mean: Lanes
    level: Lanes
    rise: FloatsOut
    median: FloatsOut
    threshold: FloatsOut


@summing_kernel
def _push(
    t: Triangles, s: _State, step: Floats, rent_step: Floats, capacity: Floats, flow: Lanes, rent: FloatsOut
) -> None:
    """Move each link's flows downhill against its rent, the last column of `flow`, and then move that."""
    height, level, relaxation = s.height, s.level, np.float32(RELAXATION)
    for i in range(len(t.edge)):
        e, u, v = t.edge[i], t.tail[i], t.head[i]
        rate, price, load = np.float32(step[e]), flow[i, _RENT], np.float32(0)
        friction = rate * max(price, np.float32(0))
        for q in range(3):
            x = flow[i, q] + rate * (height[u, q] - height[v, q])
            x -= min(max(x, -friction), friction)
            change = x - flow[i, q]
            load += abs(x) + abs(x) - abs(flow[i, q])
            flow[i, q] += relaxation * change + np.float32(TINY)
            level[u, q] += x + change
            level[v, q] -= x + change
        flow[i, _RENT] += relaxation * (max(price + (load - capacity[e]) * rent_step[e], TINY) - price)
        rent[e] += flow[i, _RENT]


@summing_kernel
def _answer(t: Triangles, s: _State, stride: float, weight: float) -> None:
    """Move each triangle's median towards its lowest nodes, and then its heights against the levels."""
    height, level, wanted = s.height, s.level, np.empty(len(s.median))
    for g in range(len(t.paths)):
        first, last, threshold = t.start[g], t.start[g + 1], s.threshold[g]
        for v in range(first, last):
            wanted[v] = s.median[v] - stride * (height[v, 0] + height[v, 1] + height[v, 2])
        # Newton's method for the projection on the simplex.
        for _ in range(20):
            over, above = -1.0, 0.0
            for v in range(first, last):
                over += max(wanted[v] - threshold, 0.0)
                above += 1.0 if wanted[v] > threshold else 0.0
            if abs(over) < 1e-6:
                break
            threshold += over / max(above, 1.0)
        s.threshold[g] = threshold
        for q in range(3):
            level[first + (q + 1) % 3, q] -= t.paths[g]
        for v in range(first, last):
            change = max(wanted[v] - threshold, 0.0) - s.median[v]
            supply = s.median[v] + 2 * change
            s.median[v] += RELAXATION * change + TINY
            for q in range(3):
                x = max(height[v, q] + s.rise[v] * (supply - level[v, q]), TINY) if v != first + q else 0.0
                level[v, q] = 0
                s.mean[v, q] += weight * (x - s.mean[v, q])
                height[v, q] += RELAXATION * (x - height[v, q])


@summing_kernel
def _add_values(t: Triangles, heights: Lanes, value: FloatsOut) -> None:
    for i in range(len(t.edge)):
        most = 0.0
        for q in range(3):
            most = max(most, abs(np.float64(heights[t.tail[i], q]) - np.float64(heights[t.head[i], q])))
        value[t.edge[i]] += most


class TriangleFlows:
    """The triangles' part of the first-order method. They rent capacity on the working edges."""

    def __init__(self, triangles: Triangles) -> None:
        self._all, nodes = triangles, int(triangles.start[-1])
        lanes = np.zeros((3, nodes, 4), dtype=np.float32)
        self._state = _State._make((*lanes, *np.zeros((2, nodes)), np.zeros(len(triangles.paths))))
        self._flow, self._working = np.zeros((0, 4), dtype=np.float32), ints()

    @property
    def work(self) -> int:
        return 24 * (len(self._working) + len(self._state.median))

    def move_to(self, chosen: Flags, step: Floats, stride: float, ways: int) -> None:
        """Work on the `chosen` edges, each with its `step`, and a capacity that is a sum of `ways` others."""
        t, working = self._all, np.flatnonzero(chosen[self._all.edge])
        source, self._working = positions(self._working, len(t.edge))[working], working
        self._flow = np.append(self._flow, np.zeros((1, 4), dtype=np.float32), axis=0)[source]
        edge, tail, head = (np.cumsum(chosen) - 1)[t.edge[working]], t.tail[working], t.head[working]
        self._links, self._stride = t._replace(edge=edge, tail=tail, head=head), stride
        # As in a layer, a constraint's step is about the inverse of what its variables' steps add up to.
        self._steps = step, 1 / (step * (6 + 2 * ways * np.bincount(edge, minlength=len(step))))
        spread = np.bincount(np.append(tail, head), np.tile(step[edge], 2), t.start[-1])
        self._state.rise[:] = 1 / (2.5 * spread + 4 * stride)
        self.rent = floats(np.bincount(edge, self._flow[:, _RENT], len(step)))

    def advance(self, capacity: Floats, weight: float) -> None:
        """Make one step in answer to the working edges' `capacity`."""
        self.rent = np.zeros(len(capacity))
        _push(self._links, self._state, *self._steps, capacity, self._flow, self.rent)
        _answer(self._links, self._state, self._stride, weight)

    def bid(self, edges: int) -> tuple[float, Floats]:
        """Return a number and a price for each edge, such that no design costs less at those prices."""
        t, heights, value = self._all, self._state.mean, np.zeros(edges)
        _add_values(t, heights, value)
        sides = sum(floats(heights[t.start[:-1] + (q + 1) % 3, q]) for q in range(3))
        tree = np.minimum.reduceat(heights.sum(axis=1, dtype=np.float64), t.start[:-1])
        return float(np.sum(t.paths * sides + tree)), value
