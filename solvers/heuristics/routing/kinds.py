"""The kinds of instance on which routing, and the bounds beside it, pay."""

from __future__ import annotations

from solvers.graph.instance import Instance
from solvers.heuristics.run import Run
from solvers.presolve.steiner import asks_for_tree

_FEW_NODES, _FEW_NODES_IF_TIGHT = 100, 500
_MOST_EDGES = 2e6


def sparse(run: Run) -> bool:
    """Tell whether the run is on a whole problem in which most nodes are relays."""
    return run.whole_problem and 2 * len(run.instance.requirement.terminals) <= run.instance.network.nodes


def routed_forest(run: Run) -> bool:
    """Tell whether a forest has been routed. Its LP is half-integral all over, and a dive would lose."""
    return len(run.model.classes) > 1 and sparse(run) and run.best is not None


def suits(run: Run) -> bool:
    """Tell whether no more special kind of local search is made for the instance."""
    requirement = run.instance.requirement
    if not run.whole_problem or requirement.spanning or asks_for_tree(run.instance):
        return False
    return requirement.directed or not requirement.out_connectivity


def halves(instance: Instance) -> bool:
    """Tell whether the LP of cuts can meet an odd need by halves of edges, and so lies far too low."""
    return not instance.network.directed and bool((instance.requirement.needs[0] % 2).any())


def quick_lp(instance: Instance) -> bool:
    """Tell whether the LP is likely to settle the instance sooner than a long local search would end."""
    return instance.network.nodes < (_FEW_NODES if halves(instance) else _FEW_NODES_IF_TIGHT)


def listable(instance: Instance) -> bool:
    """Tell whether all edges can be held at once."""
    pairs = instance.network.nodes**2 / (1 if instance.network.directed else 2)
    return len(instance.listed) + instance.generates * pairs <= _MOST_EDGES
