"""`netbrace.verify`: checking anyone's design by integer max-flows."""

from __future__ import annotations

import os
from collections.abc import Hashable, Mapping
from typing import Any

import attrs

from netbrace.model.findings import Cut
from netbrace.model.link import Link
from netbrace.model.phrases import counted, cut_in_words, figure, problem_in_words
from netbrace.model.problem import Problem
from netbrace.model.result import FORMAT
from netbrace.model.summary import aligned, excess_in_words
from netbrace.options.declaration import given
from netbrace.options.reading import NETWORK
from netbrace.reading.inputs import load
from netbrace.solving.matching import links_of, matched
from netbrace.solving.translation import Translation, translate
from pipeline.cuts import weakest_cuts
from solvers.runtime.arrays import Ints, union, without
from solvers.runtime.errors import InputError
from solvers.warm_up import warm_up

_WEAKEST = 5


@attrs.frozen(kw_only=True, eq=False)
class Verification:
    """What a check found. It is true if the design meets the whole problem."""

    status: str
    """"feasible", "degrees_exceeded", or "infeasible" if some pair lacks paths in this design."""
    cost: float
    edges: tuple[Link, ...] = attrs.field(repr=False)
    degree_excess: Mapping[Hashable, int]
    weakest: tuple[Cut, ...] = attrs.field(repr=False)
    """Cuts that fall short, worst first; if there is none, cuts with no path to spare."""
    warnings: tuple[str, ...]
    _translation: Translation = attrs.field(repr=False)
    _ids: Ints = attrs.field(repr=False)

    def __bool__(self) -> bool:
        return self.status == "feasible"

    @property
    def problem(self) -> Problem:
        """The problem that the design was checked against."""
        return self._translation.problem

    def paths(self, source: Hashable, target: Hashable) -> list[list[Hashable]]:
        """Return as many disjoint paths between two sites as the design has, each as its sites."""
        topology, instance = self._translation.topology, self._translation.instance
        u, v = topology.find(source), topology.find(target)
        if u == v:
            raise InputError("paths need two different sites")
        graph, (tail, head) = instance.graph(self._ids), instance.network.ends(self._ids)
        graph.paths(u, v, len(self._ids))
        found = []
        for route in sorted(graph.routes(u, v), key=len):
            nodes = [u]
            for e in route:
                nodes.append(int(tail[e] + head[e]) - nodes[-1])
            found.append([topology.sites[node] for node in nodes])
        return found

    def to_dict(self) -> dict[str, Any]:
        """Return what `netbrace verify --json` prints."""
        return {
            "format": FORMAT,
            "status": self.status,
            "cost": self.cost,
            "edges": [attrs.asdict(link) for link in self.edges],
            "degree_excess": {str(site): over for site, over in self.degree_excess.items()},
            "weakest": [attrs.asdict(cut) for cut in self.weakest],
            "problem": self.problem.as_dict(),
            "warnings": list(self.warnings),
        }

    def summary(self) -> str:
        """Return the text that the command line prints."""
        verdicts = {
            "feasible": "feasible: the design has all its paths, within the port limits",
            "degrees_exceeded": "degrees_exceeded: all paths are there, but some sites are over their ports",
            "infeasible": "infeasible: the design lacks paths",
        }
        label = "Short" if self.status == "infeasible" else "Weakest"
        rows = [
            ("Problem", problem_in_words(self.problem)),
            ("Status", verdicts[self.status]),
            ("Cost", figure(self.cost)),
            ("Links", f"{len(self.edges):,}"),
            ("Over ports", excess_in_words(self.degree_excess)),
            *((label, cut_in_words(cut, self._translation.topology.directed)) for cut in self.weakest),
        ]
        return "\n".join(aligned(rows))


def verify(
    graph: Any,
    design: Any,
    problem: Problem | None = None,
    *,
    best_effort: bool = False,
    cost: str | None = None,
    all_pairs: bool = False,
    upgrade: bool = False,
    length: str | None = None,
    cost_per_length: float | None = None,
    cost_per_link: float | None = None,
    status: Mapping[str, str] | None = None,
    mirrored: str | None = None,
    directed: bool | None = None,
    sites: str | os.PathLike[str] | None = None,
) -> Verification:
    """Check a design against a problem. Costs come from `graph`, whatever the design says.

    Args:
        graph: The sites and candidates, as for `solve`; so are the keyword arguments.
        design: A `Design`, the path of one, a networkx graph, or a list of (source, target).
        problem: What to check. Its fields override those that `graph` carries.

    >>> import networkx as nx
    >>> check = verify(nx.complete_graph(4), [(0, 1), (1, 2), (2, 3), (3, 0)], Problem(k=2))
    >>> bool(check), sorted(check.paths(0, 2))
    (True, [[0, 1, 2], [0, 3, 2]])
    """
    warm_up()
    topology = load(graph, problem, **given([NETWORK], locals()))
    translation = translate(topology, problem, best_effort)
    instance, warnings = translation.instance, translation.warnings
    chosen = matched(links_of(design, topology), topology, instance.network)
    if absent := len(without(instance.bought, chosen)):
        warnings += (
            f"the design leaves out {counted(absent, 'existing link')}, which every design has; added",
        )
    new = without(chosen, instance.bought)
    short, excess = weakest_cuts(instance, new, _WEAKEST), translation.excess(new)
    return Verification(
        status="infeasible" if short else "degrees_exceeded" if excess else "feasible",
        cost=instance.network.total(new),
        edges=translation.links(union(instance.bought, new)),
        degree_excess=excess,
        weakest=tuple(map(translation.cut, short or weakest_cuts(instance, new, _WEAKEST, spare=1))),
        warnings=warnings,
        translation=translation,
        ids=union(instance.bought, new),
    )
