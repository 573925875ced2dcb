"""The checks on what a stage returns. They use integer max-flows and shortest routes, and no LP."""

from __future__ import annotations

import weakref

import numpy as np

from reductions.solution import Solution
from solvers.graph.instance import Instance
from solvers.rules.checking import breaches
from solvers.rules.findings import Breach
from solvers.runtime.arrays import Ints, among
from solvers.runtime.tolerances import GUARANTEE

_VERIFIED: weakref.WeakKeyDictionary[Instance, Ints] = weakref.WeakKeyDictionary()
"""Each instance's last sound design, which often passes unchanged through several stages."""


def fault(instance: Instance, solution: object) -> str | None:
    """Return what is wrong with a solution of the instance, or None."""
    if not isinstance(solution, Solution):
        return f"it returned {type(solution).__name__}, not a Solution"
    if not solution.found:
        return None
    edges, network = solution.edges, instance.network
    if instance not in _VERIFIED or not np.array_equal(_VERIFIED[instance], edges):
        if wrong := _unmet(instance, edges):
            return wrong
        _VERIFIED[instance] = edges.copy()
    if (guarantee := solution.guarantee) is not None:
        if not np.shape(guarantee.max_degree) == np.shape(guarantee.max_in_degree) == (network.nodes,):
            return "its guarantee does not have one degree limit for each site"
        if (np.array(network.degrees(edges)) > [guarantee.max_degree, guarantee.max_in_degree]).any():
            return "its design exceeds the degrees that it guarantees"
        if instance.cost(edges) > guarantee.cost_factor * solution.bound * (1 + GUARANTEE):
            return "its design costs more than it guarantees"
    return None


def _unmet(instance: Instance, edges: Ints) -> str | None:
    network = instance.network
    if not network.holds(edges) or (
        instance.allowed is not None and not among(edges, instance.allowed).all()
    ):
        return "its design has a link that is no candidate"
    if among(edges, instance.bought).any():
        return "its design buys a link that is there already"
    if not instance.connected_by(edges):
        return "its design does not give every pair its paths"
    if not among(instance.required, edges).all():
        return "its design leaves out a required link"
    if broken := next((rule for rule in instance.rules if not rule.holds(instance, edges)), None):
        return _broken(broken.name, breaches(instance, edges, 1)[0])
    return None


def _broken(rule: str, breach: Breach) -> str:
    kinds = {"edge": "a link", "node": "a site", "risk": "a risk group"}
    lost = " and ".join(kinds[failure.kind] for failure in breach.failures)
    left = "no route" if breach.route is None else f"{breach.found:.6g} where {breach.allowed:.6g} is allowed"
    return (
        f"its design has all its disjoint paths, but breaks the rule {breach.limit or rule}: "
        f"{f'after the loss of {lost}, ' if lost else ''}a pair has {left}. If the stage does not know "
        "this rule, let it refuse instances that are not `plain`, or check its design with `instance.met_by`"
    )
