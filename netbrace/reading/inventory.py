"""The account of a topology that `netbrace info` prints."""

from __future__ import annotations

import collections
from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np

from netbrace.model.phrases import counted, problem_in_words, shown
from netbrace.model.problem import Problem
from netbrace.model.quoting import some
from netbrace.model.topology import Topology
from netbrace.reading.assembly.lengths import UNKNOWN, distance_words
from netbrace.reading.assembly.provenance import Origin


@attrs.frozen(kw_only=True)
class Inventory:
    """Counts and assumptions. The fields are the keys of the JSON form."""

    name: str
    format: str
    nodes: int
    edges: int
    """Listed links and generated pairs together."""
    directed: bool
    listed_edges: int
    existing_edges: int
    required_edges: int
    forbidden_edges: int
    """These are not among the listed ones."""
    drawn_edges: int
    all_pairs: bool
    cost_source: str
    cost_min: float | None
    """This and the next two are over the listed links."""
    cost_max: float | None
    cost_total: float
    length_source: str | None
    length_unit: str | None
    placed_nodes: int
    coordinates: str | None
    crs: str | None
    nodes_with_limits: int
    first_nodes: tuple[Any, ...]
    problem: Problem
    nodes_by_k: dict[int, int] | None
    """How many sites have each k of their own. This and the next two are None without their rule."""
    nodes_with_costs: int | None
    risk_groups: int | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    doubts: tuple[str, ...]

    @classmethod
    def of(cls, topology: Topology, problem: Problem) -> Inventory:
        """Take stock of a topology."""
        placed = int((~np.isnan(topology.coordinates[:, 0])).sum())
        listed = len(topology.cost)
        system = "longitude and latitude" if topology.metric.spherical else "x and y"
        length_source, length_unit = _lengths(topology)
        return cls(
            name=topology.name,
            format=topology.format,
            nodes=len(topology.sites),
            edges=listed + _generated_pairs(topology),
            directed=topology.directed,
            listed_edges=listed,
            existing_edges=int(topology.existing.sum()),
            required_edges=int(topology.required.sum()),
            forbidden_edges=len(topology.forbidden),
            drawn_edges=int(np.count_nonzero(np.diff(topology.routes.starts))) if topology.routes else 0,
            all_pairs=topology.all_pairs,
            cost_source=topology.cost_source,
            cost_min=float(topology.cost.min()) if listed else None,
            cost_max=float(topology.cost.max()) if listed else None,
            cost_total=float(topology.cost.sum()),
            length_source=length_source,
            length_unit=length_unit or None,
            placed_nodes=placed,
            crs=topology.crs,
            coordinates=system if placed else None,
            nodes_with_limits=int((~np.isnan(topology.max_degree) | ~np.isnan(topology.max_in_degree)).sum()),
            first_nodes=topology.sites[:5],
            problem=problem,
            nodes_by_k=_sites_by_k(topology, problem.site_k) if problem.site_k else None,
            nodes_with_costs=int((topology.site_numbers(problem.site_cost, "--site-cost") > 0).sum())
            if problem.site_cost
            else None,
            risk_groups=_risk_groups(topology, problem.risks) if problem.risks else None,
            doubts=topology.doubts,
            notes=topology.notes,
            warnings=topology.warnings,
        )

    def as_dict(self) -> dict[str, Any]:
        """Return the JSON form."""
        return attrs.asdict(self, recurse=False) | {"problem": self.problem.as_dict()}

    def __str__(self) -> str:
        return "\n".join(f"{label:<9}{shown(text)}" for label, text in self._rows() if text)

    def _rows(self) -> Iterator[tuple[str, str]]:
        yield "Network", f"{self.name} ({self.format})"
        more = ", ..." if self.nodes > len(self.first_nodes) else ""
        yield "Sites", f"{self.nodes:,}: {some(self.first_nodes)}{more}"
        # A system without a code is a long definition.
        system = f" ({self.crs})" if self.crs and len(self.crs) < 40 else ""
        placed = f"{counted(self.placed_nodes, 'site')} by {self.coordinates}{system}"
        yield "Places", placed if self.coordinates else "none"
        if self.nodes_with_limits:
            yield "Ports", f"own limits at {counted(self.nodes_with_limits, 'site')}"
        yield "Links", self._links()
        span = f", from {self.cost_min:,.10g} to {self.cost_max:,.10g}" if self.listed_edges else ""
        yield "Costs", self.cost_source + span
        unit = f" in {self.length_unit}" if self.length_unit else ""
        yield (
            "Lengths",
            self.length_source + unit * (unit not in self.length_source) if self.length_source else "none",
        )
        yield "Problem", problem_in_words(self.problem)
        if self.nodes_by_k is not None:
            yield (
                "Own k",
                ", ".join(f"{k} at {counted(n, 'site')}" for k, n in self.nodes_by_k.items()) or "none",
            )
        if self.nodes_with_costs is not None:
            yield "Opening", f"costs at {counted(self.nodes_with_costs, 'site')}"
        if self.risk_groups is not None:
            yield "Risks", counted(self.risk_groups, "group")
        yield from (("Note", note) for note in self.notes)

    def _links(self) -> str:
        counts = {"existing": self.existing_edges, "required": self.required_edges, "drawn": self.drawn_edges}
        listed = [f"{self.listed_edges:,} listed", "directed" if self.directed else "undirected"]
        parts = [", ".join(listed + [f"{count:,} {kind}" for kind, count in counts.items() if count])]
        if self.forbidden_edges:
            parts.append(f"{self.forbidden_edges:,} more ruled out")
        if self.all_pairs:
            parts.append(f"{counted(self.edges - self.listed_edges, 'pair')} generated")
        return "; ".join(parts)


def _lengths(topology: Topology) -> tuple[str | None, str]:
    """Return the source and the unit of lengths, without measuring what is plainly the distance."""
    origin = topology.provenance
    if isinstance(origin, Origin) and not origin.has_own_lengths:
        sites = origin.listing.sites
        if sites.placed.any() and (topology.all_pairs or not sites.drawn):
            return distance_words(sites.metric), sites.distance_unit
    return (None, "") if topology.length_source == UNKNOWN else (topology.length_source, topology.length_unit)


def _sites_by_k(topology: Topology, name: str) -> dict[int, int]:
    values = topology.site_numbers(name, "--site-k")
    return dict(sorted(collections.Counter(map(int, values[np.isfinite(values)])).items()))


def _risk_groups(topology: Topology, name: str) -> int:
    return len({group for side in topology.groups(name, "--risks") for groups in side for group in groups})


def _generated_pairs(topology: Topology) -> int:
    """Count the pairs of placed sites that have no listed candidate and are not ruled out."""
    if not topology.all_pairs:
        return 0
    placed = ~np.isnan(topology.coordinates[:, 0])
    pairs = np.column_stack(topology.listed_pairs())
    pairs, count = pairs[placed[pairs].all(axis=1)], int(placed.sum())
    if topology.directed:
        return count * (count - 1) - len(np.unique(pairs, axis=0))
    return count * (count - 1) // 2 - len(np.unique(np.sort(pairs, axis=1), axis=0))
