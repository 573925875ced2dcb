"""Improving a design in which all terminals need the same k, by exchanges along alternating trails."""

from __future__ import annotations

import numpy as np

from solvers.heuristics.protocol import Heuristic, Moment
from solvers.heuristics.run import Run
from solvers.heuristics.spanning.choices import FEW_NODES, Choices, by_end, near, ports, usable, whole
from solvers.heuristics.spanning.degree_bound import degree_potentials
from solvers.heuristics.spanning.tours import is_thin, only_tours
from solvers.heuristics.spanning.trails import Terms, exchanged
from solvers.runtime.arrays import among, id_set, ints, union

_HASTY_WORK, _WORK = 2.5e4, 8e4
"""For each edge of the design."""
_THIN_SHARE = 0.5
_MOST_WORK = 6e8
_SIGHT = 1000
_BUMP = 0.4


def _applies(run: Run) -> bool:
    requirement, nodes = run.instance.requirement, run.instance.network.nodes
    level = requirement.uniform or (requirement.root is not None and requirement.paths.min() == requirement.k)
    most = nodes > FEW_NODES and 2 * len(requirement.terminals) > nodes
    trees = requirement.k == 1 and not (requirement.directed and requirement.uniform)
    if not (run.whole_problem and run.best is not None and level and most) or trees or only_tours(run):
        return False
    if is_thin(run):
        # Little is to be gained on a good tour, unless the LP says where.
        return run.effort.polish > 0 and (run.guide is not None or not run.instance.generates)
    # With ports to spare, a dive on the LP is the quicker way to a first design.
    return run.effort.polish > 0 or _tight(run)


def _tight(run: Run) -> bool:
    return bool(np.median(run.instance.max_degree) <= run.instance.requirement.k)


def _work(run: Run, edges: int) -> float:
    """Return the work for a design of so many edges. Most of it is spent where no dive is to follow."""
    each = _WORK * run.effort.polish if _tight(run) else _HASTY_WORK * run.effort.polish
    each = max(each, _HASTY_WORK) * (_THIN_SHARE if is_thin(run) else 1)
    return min(each * edges, _MOST_WORK * max(run.effort.polish, 1))


def _attempt(run: Run) -> None:
    assert run.best is not None
    instance, requirement, scale = run.instance, run.instance.requirement, near(run).scale
    likely = near(run).edges if run.guide is None else usable(instance, run.guide.promising)
    choices = Choices.of(instance, union(likely, instance.bought, run.best))
    cost, potential = whole(choices.cost, scale), whole(degree_potentials(run), scale)
    order = np.argsort(cost - potential[choices.tail] - potential[choices.head], kind="stable")
    edges, shared, root = choices.edges[order], requirement.shared.copy(), -1
    if requirement.root is not None and not requirement.uniform:
        # No cut has the root in its boundary, and every directed cut has it on one side.
        shared[requirement.root], root = True, requirement.root if requirement.directed else -1
    bought = among(edges, instance.bought)
    most = np.minimum(ports(instance), len(edges)) + by_end(
        instance, instance.network.degrees(instance.bought)
    )
    need, bump = ints(by_end(instance, requirement.needs)), int(_BUMP * near(run).typical * scale)
    terms = Terms(
        cost[order], bought, potential, need, ints(most), requirement.k, root, _SIGHT * requirement.k, bump
    )
    work, seed = _work(run, len(run.best)), int(run.random.integers(1 << 62))
    held = bought | among(edges, run.best)
    held = exchanged(
        choices.tail[order], choices.head[order], held, shared, terms, work, seed, run.clock.flag
    )
    run.keep(id_set(edges[held & ~bought]))


EXCHANGES = Heuristic("trail exchanges", Moment.IMPROVE | Moment.END, _applies, _attempt)
