"""Edges that no cheapest tree holds, and relays at which none branches: `extension` applied to a graph."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from solvers.presolve.extension import WIDEST, Prices, rule_out
from solvers.presolve.postsolve import Paths
from solvers.presolve.reduced_costs import Ascent
from solvers.presolve.special_distance import walks
from solvers.presolve.steiner import Change, SteinerGraph
from solvers.runtime.arrays import Floats, Ints, flags, ints, without
from solvers.runtime.clock import Clock

_BITS = np.array([bin(choice).count("1") for choice in range(1 << WIDEST)])
_CHOICES = np.argsort(-_BITS, kind="stable")[: np.count_nonzero(_BITS > 1)]
_CHOICES = _CHOICES[np.argsort(np.where(_BITS[_CHOICES] > 2, _BITS[_CHOICES], WIDEST + 1), kind="stable")]
"""The sets of two or more edges at a node: triples first, since they stand most often, and pairs last."""


class Reach(NamedTuple):
    """How far the tests look: extensions in a row and in all, and near nodes whose distance is known."""

    depth: int
    patience: int
    width: int


def _untied(graph: SteinerGraph, random: np.random.Generator) -> tuple[Floats, float]:
    """Return whole costs with few ties, under which every cheapest tree is also one under the real costs.

    All tests are strict under these, so their findings hold together. Each edge gets a discount, which
    favours a path over a single edge. Also return by what factor they exceed the real costs.
    """
    scale = 2.0 ** (47 - math.frexp(max(graph.cost.max(), graph.toll.max()))[1])
    if (most := int(scale // graph.nodes)) < 1 or graph.cost.min() == 0:
        return graph.cost, 1.0
    return graph.cost * scale - random.integers(most // 2, most + 1, graph.size), scale


def _prices(graph: SteinerGraph, ascent: Ascent | None, upper: float) -> Prices:
    if ascent is None or upper == math.inf:
        on_arcs, on_nodes = np.zeros(2 * graph.size), np.zeros(graph.nodes)
        return Prices(on_arcs, on_arcs, on_nodes, on_nodes, math.inf)
    gap = upper - ascent.bound
    # Capped, so that sums stay exact. No tree enters the root, so it cannot be a leaf that leads on.
    onward, reduced = np.minimum(ascent.onward, gap), np.minimum(ascent.reduced, gap)
    onward[ascent.root] = gap
    return Prices(
        reduced[graph.arcs_out], reduced[graph.arcs_into], np.minimum(ascent.from_root, gap), onward, gap
    )


def alternatives(
    graph: SteinerGraph,
    reach: Reach,
    random: np.random.Generator,
    clock: Clock,
    spared: Ints,
    ascent: Ascent | None = None,
    upper: float = math.inf,
) -> Change:
    """Drop edges of an undirected graph, and bypass relays, keeping an optimum if it is below `upper`.

    The tree `spared` stays whole.
    """
    (cost, scale), (start, to, edge) = _untied(graph, random), graph.out
    detours = walks(graph, cost + scale * graph.markup, reach.width, clock)
    tables = graph.out, cost, ints(~graph.terminal), detours
    prices, alive = _prices(graph, ascent, upper), np.ones(graph.size, dtype=np.int64)

    def stand(centres: Ints, choices: Ints) -> np.ndarray:
        verdict = np.zeros(len(centres), dtype=np.int64)
        rule_out(*tables, prices, centres, choices, reach.depth, reach.patience, alive, verdict, clock.flag)
        return flags(verdict == 0)

    held = np.zeros(graph.size, dtype=np.bool_)
    held[spared] = True
    forward = np.flatnonzero((graph.arcs_out < graph.size) & ~held[edge])
    stand(graph.tail[edge[forward]], -1 - forward)

    degree = np.diff(start)
    relays = np.flatnonzero(graph.passable & (degree > 2) & (degree <= WIDEST) & (graph.degrees(spared) < 3))
    row, column = np.nonzero(1 << degree[relays, None] > _CHOICES)
    centre, choice = relays[row], _CHOICES[column]
    standing = stand(centre, choice)
    branching = np.zeros(graph.nodes, dtype=np.bool_)
    branching[centre[standing & (_BITS[choice] > 2)]] = True
    pair = (_BITS[choice] == 2) & ~branching[centre]
    centre, choice, standing = centre[pair], choice[pair], standing[pair]
    lowest = choice & -choice
    first, second = (start[centre] + _BITS[bit - 1] for bit in (lowest, choice - lowest))
    standing |= held[edge[first]] & held[edge[second]]
    gone = _apart(graph, without(relays, np.flatnonzero(branching)), centre[standing], alive)
    first, second = first[standing & gone[centre]], second[standing & gone[centre]]
    edges = np.column_stack([edge[first], edge[second]]).ravel()
    added = Paths(to[first], to[second], 2 * np.arange(len(first) + 1), edges)
    return Change(np.flatnonzero((alive == 0) | gone[graph.tail] | gone[graph.head]), added)


def _apart(graph: SteinerGraph, relays: Ints, bypasses: Ints, alive: Ints) -> np.ndarray:
    """Mark `relays` of which no two are neighbours, and whose `bypasses` are no more than their edges."""
    edges = np.flatnonzero(alive)
    saved = graph.degrees(edges) - np.bincount(bypasses, minlength=graph.nodes)
    open_, gone = np.zeros((2, graph.nodes), dtype=np.bool_)
    open_[relays[saved[relays] >= 0]] = True
    rank = saved * 2**32 + np.arange(graph.nodes) * 2654435761 % 2**32
    tail, head = graph.tail[edges], graph.head[edges]
    while open_.any():
        both = open_[tail] & open_[head]
        tail, head, winning = tail[both], head[both], open_.copy()
        winning[np.where(rank[tail] < rank[head], tail, head)] = False
        gone |= winning
        open_[winning] = open_[tail[winning[head]]] = open_[head[winning[tail]]] = False
    return gone
