"""The account of a topology that `netbrace info` prints."""

from __future__ import annotations

from typing import Any

import attrs
import numpy as np

from netbrace.model.phrases import counted, shown
from netbrace.model.problem import Problem
from netbrace.model.quoting import some
from netbrace.model.topology import Topology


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
    all_pairs: bool
    cost_source: str
    cost_min: float | None
    """This and the next two are over the listed links."""
    cost_max: float | None
    cost_total: float
    placed_nodes: int
    coordinates: str | None
    nodes_with_limits: int
    first_nodes: tuple[Any, ...]
    problem: Problem
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @classmethod
    def of(cls, topology: Topology, problem: Problem) -> Inventory:
        """Take stock of a topology."""
        placed = int((~np.isnan(topology.coordinates[:, 0])).sum())
        listed = len(topology.cost)
        system = "longitude and latitude" if topology.metric.spherical else "x and y"
        return cls(
            name=topology.name,
            format=topology.format,
            nodes=len(topology.sites),
            edges=listed + _generated_pairs(topology),
            directed=topology.directed,
            listed_edges=listed,
            existing_edges=int(topology.existing.sum()),
            all_pairs=topology.all_pairs,
            cost_source=topology.cost_source,
            cost_min=float(topology.cost.min()) if listed else None,
            cost_max=float(topology.cost.max()) if listed else None,
            cost_total=float(topology.cost.sum()),
            placed_nodes=placed,
            coordinates=system if placed else None,
            nodes_with_limits=int((~np.isnan(topology.max_degree) | ~np.isnan(topology.max_in_degree)).sum()),
            first_nodes=topology.sites[:5],
            problem=problem,
            notes=topology.notes,
            warnings=topology.warnings,
        )

    def as_dict(self) -> dict[str, Any]:
        """Return the JSON form."""
        return attrs.asdict(self, recurse=False) | {"problem": self.problem.as_dict()}

    def __str__(self) -> str:
        links = f"{self.listed_edges:,} listed, {'directed' if self.directed else 'undirected'}"
        if self.existing_edges:
            links += f", {self.existing_edges:,} existing"
        if self.all_pairs:
            links += f"; {counted(self.edges - self.listed_edges, 'pair')} generated"
        span = f", from {self.cost_min:,.10g} to {self.cost_max:,.10g}" if self.listed_edges else ""
        more = ", ..." if self.nodes > len(self.first_nodes) else ""
        stated = [
            f"{len(value):,} {key}" if key in ("terminals", "requirements") else f"{key} {value}"
            for key, value in self.problem.as_dict().items()
        ]
        rows = [
            ("Network", f"{self.name} ({self.format})"),
            ("Sites", f"{self.nodes:,}: {some(self.first_nodes)}{more}"),
            (
                "Places",
                f"{counted(self.placed_nodes, 'site')} by {self.coordinates}" if self.coordinates else "none",
            ),
            (
                "Ports",
                f"own limits at {counted(self.nodes_with_limits, 'site')}" if self.nodes_with_limits else "",
            ),
            ("Links", links),
            ("Costs", self.cost_source + span),
            ("Problem", ", ".join(stated)),
            *(("Note", note) for note in self.notes),
        ]
        return "\n".join(f"{label:<9}{shown(text)}" for label, text in rows if text)


def _generated_pairs(topology: Topology) -> int:
    """Count the pairs of placed sites that have no listed candidate."""
    if not topology.all_pairs:
        return 0
    placed = ~np.isnan(topology.coordinates[:, 0])
    listed = ~topology.existing & placed[topology.source] & placed[topology.target]
    pairs = np.column_stack([topology.source[listed], topology.target[listed]])
    count = int(placed.sum())
    if topology.directed:
        return count * (count - 1) - len(np.unique(pairs, axis=0))
    return count * (count - 1) // 2 - len(np.unique(np.sort(pairs, axis=1), axis=0))
