"""`netbrace.verify`: checking anyone's design against the paths, the ports and every rule."""

from __future__ import annotations

import functools
import os
from collections.abc import Hashable, Iterator, Mapping
from typing import Any

import attrs

from netbrace.model.findings import Cut, Shortfall
from netbrace.model.link import Link
from netbrace.model.phrases import (
    breach_in_words,
    counted,
    cut_in_words,
    doubts_in_words,
    figure,
    listing,
    pair,
)
from netbrace.model.problem import Problem
from netbrace.model.result import FORMAT
from netbrace.model.routes import Breach, Routes
from netbrace.model.screen import aligned
from netbrace.model.summary import (
    excess_in_words,
    opening_in_words,
    problem_rows,
    route_rows,
    shortfall_rows,
)
from netbrace.options.declaration import given
from netbrace.options.reading import NETWORK
from netbrace.reading.inputs import load
from netbrace.solving.matching import links_of, matched
from netbrace.solving.translation import Translation, translate
from pipeline.cuts import weakest_cuts
from solvers.rules.checking import breaches
from solvers.runtime.arrays import Ints, union, without
from solvers.runtime.errors import InputError
from solvers.warm_up import warm_up

_WEAKEST = 5


@attrs.frozen(kw_only=True, eq=False, slots=False)
class Verification:
    """What a check found. It is true if the design meets the whole problem."""

    status: str
    """"feasible", "degrees_exceeded", or "infeasible" if this design lacks paths or breaks a rule."""
    cost: float
    edges: tuple[Link, ...] = attrs.field(repr=False)
    degree_excess: Mapping[Hashable, int]
    weakest: tuple[Cut, ...] = attrs.field(repr=False)
    """Cuts that fall short, worst first; if there is none, cuts with no path to spare."""
    breaches: tuple[Breach, ...] = attrs.field(repr=False)
    """Failures after which a pair has no route within the rules, worst first."""
    missing: tuple[Link, ...] = attrs.field(repr=False)
    """Required links that the design lacks."""
    site_costs: Mapping[Hashable, float] = attrs.field(repr=False)
    shortfalls: tuple[Shortfall, ...] = attrs.field(repr=False)
    """With best effort: what was not asked of the design, since the candidates cannot give it."""
    warnings: tuple[str, ...]
    _translation: Translation = attrs.field(repr=False)
    _ids: Ints = attrs.field(repr=False)

    def __bool__(self) -> bool:
        return self.status == "feasible"

    @property
    def problem(self) -> Problem:
        """The problem that the design was checked against."""
        return self._translation.problem

    @functools.cached_property
    def routes(self) -> Routes:
        """The design's worst routes, worked out on first use."""
        return self._translation.routes(without(self._ids, self._translation.instance.bought))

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
            "breaches": [attrs.asdict(breach) for breach in self.breaches],
            "missing": [attrs.asdict(link) for link in self.missing],
            "site_costs": {str(site): cost for site, cost in self.site_costs.items()},
            "shortfalls": [shortfall.to_dict() for shortfall in self.shortfalls],
            "routes": self.routes.to_dict(),
            "problem": self.problem.as_dict(),
            "warnings": list(self.warnings),
        }

    def summary(self) -> str:
        """Return the text that the command line prints."""
        return "\n".join(aligned(self._rows()))

    def _rows(self) -> Iterator[tuple[str, str]]:
        topology, directed = self._translation.topology, self._translation.topology.directed
        short = any(cut.paths < cut.required for cut in self.weakest)
        # A pair that is parted without the loss of a risk group lacks paths, which the cuts say already.
        broken = [
            b for b in self.breaches if not short or b.route or any(f.kind == "risk" for f in b.failures)
        ]
        faults = {"lacks paths": short, "breaks a rule": broken, "lacks required links": self.missing}
        verdicts = {
            "feasible": "the design has all its paths, within the port limits",
            "degrees_exceeded": "all paths are there, but some sites are over their ports",
            "infeasible": f"the design {listing([words for words, found in faults.items() if found])}",
        }
        yield from problem_rows(self.problem, topology)
        yield "Status", f"{self.status}: {verdicts[self.status]}"
        if self.status == "infeasible" and topology.doubts:
            yield "Doubt", doubts_in_words(topology.doubts)
        yield "Cost", figure(self.cost) + opening_in_words(self.site_costs)
        yield "Links", f"{len(self.edges):,}"
        yield "Over ports", excess_in_words(self.degree_excess)
        if self.missing:
            yield "Missing", listing([pair(link.source, link.target, directed) for link in self.missing])
        for breach in broken:
            yield "Broken", breach_in_words(breach, directed, topology.length_unit)
        # Beside a broken rule, the cuts that merely have nothing to spare would distract.
        for cut in self.weakest if short or not broken else ():
            yield "Short" if short else "Weakest", cut_in_words(cut, directed)
        yield from route_rows(self.routes, topology)
        yield from shortfall_rows(self.shortfalls, topology)


def verify(
    graph: Any,
    design: Any = None,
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
        design: A `Design`, the path of one, a networkx graph, a data frame, or a list of (source, target).
            By default it is the input's existing links, or all its listed links if none is marked so.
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
    if design is not None:
        chosen = matched(links_of(design, topology), topology, instance.network)
    elif len(instance.bought):
        chosen = instance.bought
    else:
        chosen = instance.network.listed
        warnings += ("no design is given and no link is marked as existing, so all listed links are checked",)
    if absent := len(without(instance.bought, chosen)):
        warnings += (
            f"the design leaves out {counted(absent, 'existing link')}, which every design has; added",
        )
    new = without(chosen, instance.bought)
    short, excess = weakest_cuts(instance, new, _WEAKEST), translation.excess(new)
    broken, missing = breaches(instance, new, _WEAKEST), without(instance.required, new)
    return Verification(
        status="infeasible"
        if short or broken or len(missing)
        else "degrees_exceeded"
        if excess
        else "feasible",
        cost=instance.cost(new),
        edges=translation.links(union(instance.bought, new)),
        degree_excess=excess,
        weakest=tuple(map(translation.cut, short or weakest_cuts(instance, new, _WEAKEST, spare=1))),
        breaches=tuple(map(translation.breach, broken)),
        missing=translation.links(missing),
        site_costs=translation.site_costs(new),
        shortfalls=translation.shortfalls,
        warnings=warnings,
        translation=translation,
        ids=union(instance.bought, new),
    )
