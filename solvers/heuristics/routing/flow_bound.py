"""A bound from a flow formulation, and designs routed along its solution.

Among relays the simplex takes hundreds of rounds of cuts, and its formulations for forests and for
mixed needs are weak. A first-order method gets near the value of stronger ones in a few seconds.
"""

from __future__ import annotations

import numpy as np

from solvers.graph.neighbours import cheapest_per_node
from solvers.heuristics.protocol import Heuristic, Moment
from solvers.heuristics.routing.rerouting import follow, sparse, suits
from solvers.heuristics.run import Run
from solvers.lp.lanes.descent import Descent
from solvers.lp.lanes.fan_program import fan_program
from solvers.lp.lanes.forest_program import forest_program
from solvers.lp.lanes.program import Edges
from solvers.lp.lanes.reach import Reach
from solvers.lp.lanes.triangles import triangles_of
from solvers.runtime.arrays import among, union

_LEAST_NODES = 100
"""Below this the simplex is quicker."""
_MOST_EDGES, _MOST_CELLS, _MOST_LANES = 1e6, 4e6, 640
_NEAR_PER_NODE = 8
_MOST_WORK = 8e9
_CHECK_STEPS = 50
_OF_GAP, _OF_COST, _HASTE = 0.08, 0.002, 4
"""The descent ends once it can gain only these shares; for a first design, so many times as much."""
_CANDIDATE_SLACK = 0.3
_STARTS = 3


def descent_of(run: Run) -> Descent | None:
    """Return the first-order method on the run's strongest flow formulation, unless that is too large."""
    instance, requirement, network = run.instance, run.instance.requirement, run.instance.network
    if len(instance.listed) + instance.generates * network.nodes**2 / 2 > _MOST_EDGES:
        return None
    count = requirement.k + _NEAR_PER_NODE
    kept = union(instance.bought, () if run.best is None else run.best)
    near = union(kept, cheapest_per_node(network, instance.candidates(count), count))
    lanes = min(int(_MOST_CELLS / (len(near) + network.nodes)), _MOST_LANES)
    edges = Edges.of(instance)
    reach = Reach(network.nodes, edges)
    if requirement.k == 1 and not requirement.directed:
        program = forest_program(requirement, reach, lanes)
    else:
        program = fan_program(requirement, reach, lanes, run.clock)
    if program is None:
        return None
    triangles = triangles_of(requirement, edges, reach, run.clock)
    return Descent(instance, edges, program, triangles, among(edges.ids, near), among(edges.ids, kept))


def _descend(run: Run, descent: Descent) -> bool:
    """Raise the run's bound; tell whether the descent came near its end."""
    haste = 1 if run.effort.polish else _HASTE
    while descent.work < _MOST_WORK * max(run.effort.polish, 0.3) and not run.settled:
        # Where most edges are not in the working set, a check costs many steps.
        until = descent.work + 5 * descent.check_work
        for _ in range(_CHECK_STEPS):
            descent.advance()
        while descent.work < until:
            descent.advance()
        run.prove(bound := descent.check())
        run.clock.check()
        if descent.doubt <= haste * max(_OF_GAP * (run.value - bound), _OF_COST * run.value):
            return True
    return run.settled


def _applies(run: Run) -> bool:
    requirement = run.instance.requirement
    slow = sparse(run) or not requirement.uniform
    return run.instance.network.nodes >= _LEAST_NODES and slow and suits(run)


def _attempt(run: Run) -> None:
    if (descent := descent_of(run)) is None:
        return
    run.content = _descend(run, descent)
    x, edges = descent.x, descent.edges
    likely = np.flatnonzero((x > 0) | (descent.slack <= _CANDIDATE_SLACK * edges.cost))
    for _ in range(_STARTS):
        if not run.settled:
            follow(run, edges.ids[likely], x[likely], 0.5 / _STARTS)


FLOW_BOUND = Heuristic("flow bound", Moment.IMPROVE, _applies, _attempt)
