"""The checks on what a stage returns. They use integer max-flows and no LP."""

from __future__ import annotations

import numpy as np

from reductions.solution import Solution
from solvers.graph.instance import Instance
from solvers.runtime.arrays import among
from solvers.runtime.tolerances import GUARANTEE


def fault(instance: Instance, solution: object) -> str | None:
    """Return what is wrong with a solution of the instance, or None."""
    if not isinstance(solution, Solution):
        return f"it returned {type(solution).__name__}, not a Solution"
    if not solution.found:
        return None
    edges, network = solution.edges, instance.network
    if not network.holds(edges) or (
        instance.allowed is not None and not among(edges, instance.allowed).all()
    ):
        return "its design has a link that is no candidate"
    if among(edges, instance.bought).any():
        return "its design buys a link that is there already"
    if not instance.met_by(edges):
        return "its design does not give every pair its paths"
    if (guarantee := solution.guarantee) is not None:
        if not np.shape(guarantee.max_degree) == np.shape(guarantee.max_in_degree) == (network.nodes,):
            return "its guarantee does not have one degree limit for each site"
        if (np.array(network.degrees(edges)) > [guarantee.max_degree, guarantee.max_in_degree]).any():
            return "its design exceeds the degrees that it guarantees"
        if network.total(edges) > guarantee.cost_factor * solution.bound * (1 + GUARANTEE):
            return "its design costs more than it guarantees"
    return None
