"""The result of a run, as plain data."""

from __future__ import annotations

import functools
import json
from collections.abc import Callable, Hashable, Iterator, Mapping
from typing import Any

import attrs

from netbrace.model.findings import Shortfall, Witness
from netbrace.model.link import Link
from netbrace.model.problem import Problem
from netbrace.model.routes import RiskGroup, Routes
from netbrace.model.topology import Topology

FORMAT = 1
EXIT_CODES = {"optimal": 0, "feasible": 0, "infeasible": 3, "degrees_exceeded": 4, "no_design": 5}


@attrs.frozen
class Guarantee:
    """What a run proves: cost <= `cost_factor` x optimum, and a limit for each bounded site."""

    cost_factor: float | None
    degree_limits: Mapping[Hashable, int]
    in_degree_limits: Mapping[Hashable, int] = attrs.field(factory=dict)


@attrs.frozen
class StageReport:
    """The work of one stage at one place in the tree, summed over its runs there."""

    name: str
    depth: int
    """0 at the top. Reports are listed parent first, so depths spell out the tree."""
    runs: int
    subproblems: int
    cost: float
    seconds: float
    solver_seconds: float
    """Time in the solvers, for subproblems at any depth below."""
    own_seconds: float
    """Time in the stage's own bookkeeping."""
    critical_seconds: float
    """The longest chain of work in it that has to run in sequence."""
    notes: tuple[str, ...] = ()
    reused: int = 0
    """Subproblems, at any depth below, that a checkpoint answered."""


@attrs.frozen(kw_only=True, eq=False, repr=False, slots=False)
class Result:
    """A verified design with its bound, or the reason why there is none."""

    status: str
    cost: float | None
    lower_bound: float | None
    edges: tuple[Link, ...] = ()
    degree_excess: Mapping[Hashable, int] = attrs.field(factory=dict)
    """Links beyond the limit per site, outgoing and incoming added up."""
    site_costs: Mapping[Hashable, float] = attrs.field(factory=dict)
    """What each opened site costs. `cost` and `lower_bound` include these."""
    guarantee: Guarantee | None = None
    stages: tuple[StageReport, ...] = ()
    witness: Witness | None = None
    shortfalls: tuple[Shortfall, ...] = ()
    max_degree: int | None = None
    """The largest degree (out-degree if directed) in the design."""
    degree_lower_bound: int | None = None
    """With `objective="degree"`: no design has a smaller maximum degree."""
    method: str = "auto"
    stopped: str | None = None
    """"time_limit" or "interrupt" if the run was cut short."""
    seconds: float = 0.0
    simplex_seconds: float = 0.0
    """Time inside the LP solver, summed over subproblems."""
    warnings: tuple[str, ...] = ()
    remarks: tuple[str, ...] = ()
    """The notes of stages other than the default method's, for the summary."""
    needs: Mapping[Hashable, int] = attrs.field(factory=dict)
    """For each site that needs paths, the most that were asked for it."""
    risk_groups: Mapping[Hashable, RiskGroup] = attrs.field(factory=dict)
    problem: Problem
    """The problem as solved: defaults filled in, sites named as in `topology.sites`."""
    topology: Topology
    _survey: Callable[[], Routes] | None = None
    """Works out `routes`."""

    @functools.cached_property
    def routes(self) -> Routes | None:
        """The worst routes, worked out on first use; None without a design."""
        return None if self._survey is None else self._survey()

    @property
    def gap(self) -> float | None:
        """cost / lower_bound - 1; None without a design, or if only the bound is 0."""
        if self.cost is None or self.lower_bound is None:
            return None
        if self.lower_bound == 0:
            return 0.0 if self.cost == 0 else None
        return self.cost / self.lower_bound - 1

    def to_dict(self) -> dict[str, Any]:
        """Return the result in the JSON format of docs/results.md."""
        guarantee = self.guarantee and {
            "cost_factor": self.guarantee.cost_factor,
            "degree_limits": dict(_text_keys(self.guarantee.degree_limits)),
            "in_degree_limits": dict(_text_keys(self.guarantee.in_degree_limits)),
        }
        return {
            "format": FORMAT,
            "status": self.status,
            "cost": self.cost,
            "lower_bound": self.lower_bound,
            "gap": self.gap,
            "edges": [attrs.asdict(link) for link in self.edges],
            "degree_excess": dict(_text_keys(self.degree_excess)),
            "site_costs": dict(_text_keys(self.site_costs)),
            "routes": None if self.routes is None else self.routes.to_dict(),
            "guarantee": guarantee,
            "stages": [attrs.asdict(stage) for stage in self.stages],
            "witness": self.witness and attrs.asdict(self.witness),
            "shortfalls": [pair.to_dict() for pair in self.shortfalls],
            "max_degree": self.max_degree,
            "degree_lower_bound": self.degree_lower_bound,
            "method": self.method,
            "stopped": self.stopped,
            "seconds": self.seconds,
            "simplex_seconds": self.simplex_seconds,
            "directed": self.topology.directed,
            "cost_source": self.topology.cost_source,
            "problem": self.problem.as_dict(),
            "warnings": list(self.warnings),
        }

    def to_json(self) -> str:
        """Return `to_dict` as JSON text."""
        return json.dumps(self.to_dict(), default=_plain, allow_nan=False)

    def __repr__(self) -> str:
        figures = f"cost={self.cost!r}, lower_bound={self.lower_bound!r}, links={len(self.edges)}"
        return f"{type(self).__name__}(status={self.status!r}, {figures})"


def _text_keys(by_site: Mapping[Hashable, float]) -> Iterator[tuple[str, float]]:
    return ((str(site), value) for site, value in by_site.items())


def _plain(site: Any) -> Any:
    """Write a site that JSON has no type for: a NumPy scalar as its number, others as text."""
    return site.item() if hasattr(site, "item") else str(site)
