"""Local search for designs in which hubs, or a root, must reach every node within a hop limit."""

from __future__ import annotations

import numpy as np

from solvers.flows.adjacency import Adjacency
from solvers.graph.instance import Instance
from solvers.heuristics.protocol import Heuristic, Moment
from solvers.heuristics.ruled.benches import mended, nearby, origins
from solvers.heuristics.ruled.lateness import HUB, RANDOM, Access, Probe
from solvers.heuristics.ruled.rewiring import MOST_CHANGES, Ledger, rewire
from solvers.heuristics.run import Run
from solvers.rules.draft import FIXED, ON
from solvers.rules.terms import limits_of
from solvers.rules.terrain import Terrain
from solvers.runtime.arrays import Ints, among, ints, offsets, union, without

_NEAR = 14
_WORK_PER_SQUARED_NODE, _MOST_WORK = 8000, 2e9
_LEAST_ROUNDS, _MOST_ROUNDS, _ROUND_WORK = 20, 400, 1e5
_TEMPERATURES, _PRICES = (0.2, 0.02), (0.2, 0.8)
"""From the first round to the last, as shares of the mean cost of a design's edge."""
_FINE_GROWTH, _FINE_DECAY, _MOST_FINE = 1.2, 0.95, 1e6
"""A node that stays late is fined ever more, until others make room for it."""


def _hazards(instance: Instance, edges: Ints) -> tuple[Ints, Ints]:
    """Return the failures of each part, less those of the source and those that a worse one covers."""
    terrain, fragile = Terrain.of(instance, edges, by_length=False), ~instance.requirement.shared
    part = np.repeat(np.arange(terrain.parts), np.diff(terrain.first_hazard))
    fragile[source := instance.requirement.source[0]] = False
    covered = terrain.nodes + np.flatnonzero(fragile[terrain.tail] & fragile[terrain.head])
    kept = ~among(terrain.hazard, union(covered, terrain.hazard[part == source]))
    return offsets(np.bincount(part[kept], minlength=terrain.parts)), terrain.hazard[kept]


def access_of(instance: Instance, edges: Ints, design: Ints) -> Access:
    """Return the tables of `edges`, which are sorted and hold the design and the real bought edges."""
    network, requirement, nodes = instance.network, instance.requirement, instance.network.nodes
    k = ints(requirement.needs[0]).copy()
    k[origins(instance)] = HUB
    (tail, head), cost = network.ends(edges), network.costs(edges)
    state = ints(among(edges, design) * ON + among(edges, instance.bought) * FIXED)
    start, to, edge = Adjacency.of(nodes, tail, head, directed=False)
    node = np.repeat(np.arange(nodes), np.diff(start))
    by_cost, by_state = np.lexsort((cost[edge], node)), np.lexsort((state[edge] == 0, node))
    degree = np.bincount(node[state[edge] > 0], minlength=nodes)
    most_degree = instance.max_degree + np.bincount(node[state[edge] == FIXED], minlength=nodes)
    first_hazard, hazard = _hazards(instance, edges)
    intact_hops, failed_hops = (int(min(hops, nodes)) for hops in limits_of(instance).hops)
    arcs = start, to[by_cost], edge[by_cost], to[by_state], edge[by_state], degree
    return Access(
        *arcs,
        tail,
        head,
        cost,
        state,
        most_degree,
        k,
        first_hazard,
        hazard,
        intact_hops,
        failed_hops,
        np.ones(nodes),
    )


def _applies(run: Run) -> bool:
    instance, requirement, limits = run.instance, run.instance.requirement, limits_of(run.instance)
    fit = requirement.root is not None and requirement.k <= 2 and limits.any and not limits.by_length
    return fit and not (instance.network.directed or instance.lenient) and run.effort.polish > 0


def _attempt(run: Run) -> None:
    assert run.best is not None
    instance, nodes = run.instance, run.instance.network.nodes
    edges = without(union(nearby(instance, _NEAR, 1), run.best, instance.bought), instance.virtual)
    access = access_of(instance, edges, run.best)
    probe = Probe.of(nodes, len(edges), int(access.hazard.max(initial=0)) + 1)
    probe.counts[RANDOM] = run.random.integers(1 << 62)
    ledger = Ledger(probe.counts, np.zeros(3 * MOST_CHANGES, dtype=np.int64), *np.zeros((2, nodes)))
    typical = instance.network.total(run.best) / max(len(run.best), 1)
    work = run.effort.polish * min(_WORK_PER_SQUARED_NODE * nodes**2, _MOST_WORK)
    rounds = int(np.clip(work / _ROUND_WORK, _LEAST_ROUNDS, _MOST_ROUNDS))
    first, last = np.transpose([_TEMPERATURES, _PRICES])
    for temperature, price in typical * np.geomspace(first, last, rounds):
        if run.settled or not price > 0:
            return
        run.clock.check()
        rewire(access, probe, ledger, int(work / rounds), temperature, price)
        fine = np.where(ledger.late > 0, access.fine * _FINE_GROWTH, 1 + (access.fine - 1) * _FINE_DECAY)
        fine = np.minimum(fine, _MOST_FINE)
        ledger.late[:] *= fine / access.fine
        access.fine[:] = fine
        design = edges[access.state == ON]
        if not ledger.late.any() and instance.cost(design) < run.value and instance.met_by(design):
            run.keep(design)
    if ledger.late.any() and (bench := mended(run, design, edges)):
        run.keep(bench.design)


HOP_SEARCH = Heuristic("exchanges under a hop limit", Moment.IMPROVE, _applies, _attempt, knows_rules=True)
