"""`netbrace.round_bisets`: the paper's rounding for a biset function of the user's."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any

import attrs
import numpy as np

from netbrace.model.link import Link
from netbrace.model.problem import Problem
from netbrace.model.topology import Topology
from netbrace.options.checks import one_of, whole_number
from netbrace.reading.inputs import load
from netbrace.solving.translation import translate
from solvers.flows.bisets import BOTH, ENTERING, Biset, Bisets
from solvers.lp.backends.choice import BACKENDS
from solvers.lp.model import biset_model
from solvers.lp.relaxation import Relaxation
from solvers.rounding import Rule, round_iteratively
from solvers.runtime.arrays import Floats, Ints, union
from solvers.runtime.clock import NEVER
from solvers.runtime.errors import InputError
from solvers.runtime.tolerances import ZERO
from solvers.warm_up import warm_up

Oracle = Callable[
    [list[tuple[Hashable, Hashable, float]]], Iterable[tuple[Iterable[Hashable], Iterable[Hashable], int]]
]


@attrs.frozen
class Rounding:
    """Links that the oracle accepts. They cost at most `cost_factor` x `lower_bound`."""

    edges: tuple[Link, ...]
    cost: float
    lower_bound: float
    cost_factor: int
    degree_limits: Mapping[Hashable, int]


@attrs.frozen(eq=False)
class _Named:
    """An oracle that speaks of sites by name."""

    oracle: Oracle
    gamma: int
    topology: Topology

    def violated(self, tail: Ints, head: Ints, x: Floats, stop: Ints) -> Bisets:
        sites, find = self.topology.sites, self.topology.find
        support = zip(tail.tolist(), head.tolist(), x.tolist(), strict=True)
        found = []
        for inner, boundary, demand in self.oracle(
            [(sites[u], sites[v], value) for u, v, value in support if value > ZERO]
        ):
            inside, around = sorted({find(site) for site in inner}), sorted({find(site) for site in boundary})
            if len(around) > self.gamma or set(inside) & set(around):
                raise InputError("a biset's boundary must have at most gamma sites, none of them inner")
            way = ENTERING if self.topology.directed else BOTH
            found.append(Biset(inside, around, whole_number(demand, "a biset's demand", 1), way))
        return Bisets.of(found)


def round_bisets(
    graph: Any,
    oracle: Oracle,
    *,
    gamma: int,
    max_degree: int | None = None,
    alpha: int | None = None,
    cost: str | None = None,
    backend: str = "highs",
) -> Rounding | None:
    """Cover a biset function f by iterative rounding; return None if its LP is infeasible.

    The theorems need f to be intersecting supermodular on a digraph, where a link covers a biset by
    entering it, and skew supermodular on a graph. For another f a stall raises SolverError.

    Args:
        graph: The sites and candidates, as for `solve`; so are `cost`, `alpha` and `backend`.
        oracle: Given (source, target, x) for each link with x > 0, it returns (inner sites, boundary
            sites, f) for some bisets that x covers less than f, and none only if there is none.
        gamma: The largest boundary of a biset with f > 0.
        max_degree: The bound on (out-)degrees, where a site has none of its own.

    >>> import networkx as nx
    >>> def edge_cover(links):
    ...     return [([v], [], 1) for v in range(4) if sum(x for *ends, x in links if v in ends) < 0.999999]
    >>> round_bisets(nx.path_graph(4), edge_cover, gamma=0).cost
    2.0
    """
    warm_up()
    topology, gamma = load(graph, cost=cost), whole_number(gamma, "gamma")
    translation = translate(topology, Problem(requirements=[], max_degree=max_degree), False)
    instance, network = translation.instance, translation.instance.network
    rule = Rule.unbounded()
    if instance.bounded:
        theorem = Rule.directed if topology.directed else Rule.undirected
        rule = theorem(gamma) if alpha is None else theorem(gamma, whole_number(alpha, "alpha"))
    model = attrs.evolve(biset_model(instance), functions=(_Named(oracle, gamma, topology),), k=gamma + 1)
    rounded = round_iteratively(Relaxation(model, one_of(backend, "backend", BACKENDS), NEVER), rule)
    if rounded is None:
        return None
    limits = rule.limits(instance.max_degree) + network.degrees(instance.bought)[0]
    bounded = {topology.sites[v]: int(limits[v]) for v in np.flatnonzero(np.isfinite(limits)).tolist()}
    links = translation.links(union(instance.bought, rounded.edges))
    return Rounding(links, network.total(rounded.edges), rounded.bound, rule.alpha, bounded)
