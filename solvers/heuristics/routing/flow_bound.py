"""A bound from a flow formulation, and designs routed along its solution.

Among relays the simplex takes hundreds of rounds of cuts, and its formulations for forests and for
mixed needs are weak. A first-order method gets near the value of stronger ones in a few seconds.
"""

from __future__ import annotations

from solvers.graph.neighbours import cheapest_per_node
from solvers.heuristics.protocol import Heuristic, Moment
from solvers.heuristics.routing.kinds import listable, quick_lp, sparse, suits
from solvers.heuristics.routing.rerouting import follow
from solvers.heuristics.run import Run
from solvers.lp.guide import Guide
from solvers.lp.lanes.descent import Descent
from solvers.lp.lanes.fan_program import fan_program
from solvers.lp.lanes.forest_program import forest_program
from solvers.lp.lanes.program import Edges
from solvers.lp.lanes.reach import Reach
from solvers.lp.lanes.triangles import triangles_of
from solvers.runtime.arrays import among, union

_MOST_CELLS, _MOST_LANES = 2e7, 1024
_NEAR_PER_NODE = 8
_ROUND_WORK, _ROUND_STEPS = 3.5e9, 400
"""A round of the descent ends after this much work, though not before so many steps."""
_CHECK_STEPS = 50
_OF_GAP, _OF_COST, _HASTE = 0.08, 0.002, 4
"""The first round ends once it can gain only these shares; for a first design, so many times as much."""
_GAPS = 0.0, 0.01, 0.015, 0.02
"""Each round is made only if the gap is still wider than this."""
_CANDIDATE_SLACK = 0.3
_SOME, _WHOLE = 0.02, 0.98


def descent_of(run: Run) -> Descent | None:
    """Return the first-order method on the run's strongest flow formulation, unless that is too large."""
    instance, requirement, network = run.instance, run.instance.requirement, run.instance.network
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


def _descend(run: Run, descent: Descent, haste: float) -> bool:
    """Raise the run's bound for a round; tell whether the descent came near its end."""
    work, steps = descent.work + _ROUND_WORK, descent.steps + _ROUND_STEPS
    while (descent.work < work or descent.steps < steps) and not run.settled:
        # Where most edges are not in the working set, a check costs many steps.
        until, least = descent.work + 5 * descent.check_work, descent.steps + _CHECK_STEPS
        while (descent.work < until or descent.steps < least) and not run.clock.stopped:
            descent.advance()
        run.prove(bound := descent.check())
        run.clock.check()
        if descent.doubt <= haste * max(_OF_GAP * (run.value - bound), _OF_COST * run.value):
            return True
    return run.settled


def _follow(run: Run, descent: Descent) -> None:
    """Route designs along the descent's solution, and leave that as the run's guide."""
    x, edges = descent.x, descent.edges
    likely = (x > 0) | (descent.slack <= _CANDIDATE_SLACK * edges.cost)
    run.guide = Guide(*(edges.ids[taken & ~edges.bought] for taken in (x > _SOME, x > _WHOLE, likely)))
    for share, afresh in ((0.2, True), (0.2, True), (0.1, False)):
        if not run.settled:
            follow(run, edges.ids[likely], x[likely], share, afresh=afresh)


def _applies(run: Run) -> bool:
    slow = sparse(run) or not run.instance.requirement.uniform
    return slow and suits(run) and listable(run.instance) and not quick_lp(run.instance)


def _attempt(run: Run) -> None:
    run.clock.check()
    if (descent := descent_of(run)) is None:
        return
    for turn, gap in enumerate(_GAPS if run.effort.polish else _GAPS[:1]):
        if run.settled or run.value <= (1 + gap) * run.bound:
            return
        run.content |= _descend(run, descent, 0.4**turn if run.effort.polish else _HASTE)
        _follow(run, descent)


FLOW_BOUND = Heuristic("flow bound", Moment.IMPROVE, _applies, _attempt)
