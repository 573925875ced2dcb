"""What the tree heuristics do at each moment of a search."""

from __future__ import annotations

import math
import weakref
from collections.abc import Callable

import numpy as np

from solvers.graph.instance import Instance
from solvers.heuristics.protocol import Heuristic, Moment
from solvers.heuristics.run import Run
from solvers.heuristics.trees.narrowing import Narrowing, Plan
from solvers.heuristics.trees.search import PASSES
from solvers.heuristics.trees.solving import Trees, solve
from solvers.presolve.steiner import asks_for_tree
from solvers.runtime.arrays import among, union
from solvers.runtime.tolerances import ZERO

_SMALL = 200
"""On so few edges the LP takes no time, and leaves the heuristics little to find."""
_NEAR = 1.03
"""A design so near the bound shows that the bound is no worse for ignoring the ports."""
_SHARES = ZERO, 0.25, 0.5, 0.75, 1 - ZERO
_GRAPHS: weakref.WeakKeyDictionary[Instance, Trees] = weakref.WeakKeyDictionary()


def _trees(run: Run) -> Trees:
    if run.instance not in _GRAPHS:
        _GRAPHS[run.instance] = Trees.of(run.instance)
    return _GRAPHS[run.instance]


def _applies(run: Run) -> bool:
    instance = run.instance
    if not asks_for_tree(instance):
        return False
    # One path through all nodes is a tour in all but name, and exchanges of key paths cannot reorder it.
    return not (instance.requirement.spanning and instance.max_degree.max() <= 2)


def _loop(run: Run, trees: Trees) -> tuple[Narrowing, float] | None:
    tree = trees.tree(run.best, run.random, run.clock, passes=0)
    return None if tree is None else trees.narrowing(tree, run.random, run.clock, run.effort.gap)


def _build(run: Run) -> None:
    trees = _trees(run)
    if (tree := trees.tree(None, run.random, run.clock, PASSES if run.effort.polish else 2)) is not None:
        run.keep(trees.design(tree))


def _bound(run: Run) -> None:
    trees = _trees(run)
    if trees.complete and (started := _loop(run, trees)):
        loop, unit = started
        loop.ascend(1.25)
        run.prove(trees.bound(loop.lower, unit))
        close = not trees.graph.bounded or run.value <= _NEAR * run.bound
        run.content |= close and trees.graph.size > _SMALL and not run.clock.stopped


def _improve(run: Run) -> None:
    trees = _trees(run)
    if not trees.complete:
        trees = Trees.of(run.instance, run.best)
    if started := _loop(run, trees):
        loop, unit = started
        effort = math.ceil(run.effort.polish)
        solve(loop, Plan(2, 1, 1) if trees.graph.size <= _SMALL else Plan(12 * effort, 4, 3 * effort))
        run.keep(trees.design(loop.best))
        run.prove(trees.bound(loop.lower, unit))


def _follow_lp(run: Run) -> None:
    """Grow trees in which an edge is the cheaper the more the LP takes of it, and solve its support."""
    relaxation, trees = run.relaxation, _trees(run)
    taken = [run.model.design(relaxation.edges[relaxation.x > share]) for share in _SHARES]
    if not trees.complete:
        trees = Trees.of(run.instance, union(taken[0], () if run.best is None else run.best))
    if not (started := _loop(run, trees)):
        return
    (loop, _), share = started, np.mean([among(trees.ids, edges) for edges in taken], axis=0)
    discount = (1.001 - share)[trees.graph.out.edge]
    for _ in range(4):
        loop.offer(loop.search.build(loop.search.shaken(0.1) * discount))
    if run.effort.polish:
        loop.recombine(np.flatnonzero(share), Plan(10, 2, 2))
    run.keep(trees.design(loop.best))


def _heuristic(
    name: str, moments: Moment, due: Callable[[Run], bool], attempt: Callable[[Run], None]
) -> Heuristic:
    return Heuristic(name, moments, lambda run: due(run) and _applies(run), attempt, knows_rules=True)


FIRST_TREE = _heuristic("first tree", Moment.BUILD, lambda run: run.best is None, _build)
DUAL_ASCENT = _heuristic("dual ascent", Moment.BOUND, lambda run: True, _bound)
RECOMBINATION = _heuristic("recombination", Moment.IMPROVE, lambda run: run.effort.polish > 0, _improve)
GUIDED_TREES = _heuristic(
    "guided trees", Moment.ROOT | Moment.TIGHTENED, lambda run: run.whole_problem, _follow_lp
)
