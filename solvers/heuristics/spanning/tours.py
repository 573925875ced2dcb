"""Designs from a tour of the terminals: the tour itself, a path, or the tour thickened to k paths.

They give no node more edges than it needs, so they meet the tightest ports that any design can.
"""

from __future__ import annotations

import numpy as np

from solvers.heuristics.protocol import Heuristic, Moment
from solvers.heuristics.pruning import prune
from solvers.heuristics.routing.rerouting import routed
from solvers.heuristics.run import Run
from solvers.heuristics.spanning.choices import FEW_NODES, by_end, ports
from solvers.heuristics.spanning.circulants import thickened
from solvers.heuristics.spanning.greedy import greedy_tour
from solvers.heuristics.spanning.lin_kernighan import shortened
from solvers.heuristics.spanning.moat_bound import has_moats, moats
from solvers.heuristics.spanning.stops import stops
from solvers.runtime.arrays import Floats, Ints, id_set, ints, union, without

_HASTY_KICKS = 0.2
_KICKS, _TOUR_KICKS = 2.0, 8.0
"""For each terminal: where the ports leave room for other designs, and where they do not."""
_MOST_KICKS = 40_000
_MANY_NODES, _NEAR = 2000, 1.02
"""A tour this near the moats leaves the LP, which is slow at this size, too little to add."""
_FEW_MISSING = 0.05


def is_thin(run: Run) -> bool:
    """Tell whether a plain tour has enough paths."""
    return run.instance.requirement.k <= 2 - run.instance.network.directed


def only_tours(run: Run) -> bool:
    """Tell whether the ports allow little else than a plain tour, or a path."""
    instance = run.instance
    room = ports(instance)[by_end(instance, instance.requirement.needs) > 0]
    return is_thin(run) and bool(room.max() <= 2 - instance.network.directed)


def _ring(run: Run, wanted: Ints, potential: Floats, kicks: int) -> Ints:
    """Return the edges of a thickened tour that starts out with those `wanted`; -1 for a missing one."""
    instance, places = run.instance, stops(run)
    requirement, prices = instance.requirement, places.guided(potential)
    order, seed = greedy_tour(places, places.pairs(instance, wanted)), int(run.random.integers(1 << 62))
    visits = places.visits(shortened(order, prices, places.neighbours(prices), kicks, seed, run.clock.flag))
    if not places.opened:
        # The first position may get an edge more than the others.
        visits = np.roll(visits, -int(np.argmax(instance.max_degree[places.members[visits]])))
    tail, head = (visits[at] for at in thickened(len(visits), requirement.k, directed=requirement.directed))
    needed = places.members[head] != (requirement.root if requirement.directed else None)
    return places.edges(instance, tail[needed], head[needed])


def _keep(run: Run, ring: Ints) -> None:
    instance, edges = run.instance, without(id_set(ring[ring >= 0]), run.instance.bought)
    if (ring >= 0).all():
        run.keep(prune(instance, edges, clock=run.clock) if len(instance.bought) else edges)
    elif np.mean(ring < 0) <= _FEW_MISSING and (router := routed(instance, edges, run.random, run)):
        run.keep(router.design)


def _applies(run: Run) -> bool:
    instance, requirement = run.instance, run.instance.requirement
    count, k = len(requirement.terminals), requirement.k
    if not run.whole_problem or count <= max(k, 2):
        return False
    if k == 1 and not requirement.directed and np.median(instance.max_degree[requirement.terminals]) > 2:
        return run.best is None and instance.generates
    return instance.generates or 2 * count > instance.network.nodes


def _build(run: Run) -> None:
    _keep(run, _ring(run, ints(), np.zeros(0), 0))


def _searches(run: Run) -> bool:
    requirement = run.instance.requirement
    needs = by_end(run.instance, requirement.needs)
    level = requirement.k == needs[needs > 0].min() and len(requirement.classes(1)) == 1
    if not (_applies(run) and is_thin(run) and level and len(requirement.terminals) > FEW_NODES):
        return False
    return only_tours(run) or requirement.k == 2 or requirement.spanning


def _search(run: Run) -> None:
    assert run.best is not None
    each = max(run.effort.polish * (_TOUR_KICKS if only_tours(run) else _KICKS), _HASTY_KICKS)
    kicks = min(each * len(stops(run).members), _MOST_KICKS * max(run.effort.polish, 1))
    potential = moats(run).potential if has_moats(run) else np.zeros(0)
    _keep(run, _ring(run, union(run.best, run.instance.bought), potential, int(kicks)))
    if has_moats(run) and run.instance.network.nodes > _MANY_NODES and run.value <= _NEAR * run.bound:
        run.content = True


RING = Heuristic("ring", Moment.BUILD, _applies, _build)
TOUR_SEARCH = Heuristic("tour search", Moment.IMPROVE, _searches, _search)
