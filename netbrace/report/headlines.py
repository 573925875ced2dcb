"""The figures of a run in a planner's words, for the page, the pictures and the notebook."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import attrs

from netbrace.model.escaping import printable
from netbrace.model.phrases import counted, figure

if TYPE_CHECKING:
    from netbrace.model.result import Result

STATUS_WORDS = {
    "optimal": "Optimal",
    "feasible": "Feasible",
    "infeasible": "Infeasible",
    "degrees_exceeded": "Ports exceeded",
    "no_design": "No design",
}
_STOPS = {"time_limit": "The run stopped at its time limit.", "interrupt": "The run was interrupted."}
_PAIRS_NAMED = 5


@attrs.frozen
class Headline:
    """A number with its name and a remark."""

    name: str
    value: str
    remark: str


def title(design: Result) -> str:
    """Return the name of the network."""
    return printable(design.topology.name).strip() or "Network design"


def headlines(design: Result) -> list[Headline]:
    """Return cost, bound, gap, guarantee and size, as far as the run has them."""
    found = []
    if design.cost is not None:
        found.append(Headline("Cost", figure(design.cost), printable(design.topology.cost_source)))
    if design.lower_bound is not None:
        found.append(Headline("Lower bound", figure(design.lower_bound), "for any design within the ports"))
    if design.gap is not None:
        cause = "under the bound, by exceeding ports" if design.gap < 0 else "cost over the bound"
        found.append(Headline("Gap", f"{design.gap:z.2%}", cause))
    if design.cost is not None:
        existing = sum(link.existing for link in design.edges)
        remark = f"{existing:,} existing, " if existing else ""
        sites = counted(len(design.topology.sites), "site")
        found += [
            _guarantee(design),
            Headline("New links", f"{len(design.edges) - existing:,}", remark + sites),
        ]
    return found


def alerts(design: Result) -> list[str]:
    """Say in what the run falls short of a design that meets everything."""
    said = [design.witness.message] if design.witness else []
    if design.status == "no_design":
        said.append("No design was found, and none is proven impossible.")
    if design.stopped:
        said.append(_STOPS.get(design.stopped, "The run stopped early."))
    if excess := design.degree_excess:
        more = counted(sum(excess.values()), "port")
        said.append(f"The design takes {more} more than allowed, at {counted(len(excess), 'site')}.")
    if short := design.shortfalls:
        named = [f"{p.source} to {p.target} ({p.paths} of {p.required})" for p in short[:_PAIRS_NAMED]]
        rest = ", and others" if len(short) > _PAIRS_NAMED else ""
        said.append(f"The candidates give too few paths for {', '.join(named)}{rest}.")
    return [printable(sentence) for sentence in said]


def _guarantee(design: Result) -> Headline:
    guarantee = design.guarantee
    limits = [*guarantee.degree_limits.values(), *guarantee.in_degree_limits.values()] if guarantee else []
    ports = f"{counted(max(limits), 'port')} at most" if limits else ""
    if guarantee is None or guarantee.cost_factor is None:
        return Headline("Guarantee", "none", ports or "nothing is proven beyond the gap")
    # Rounded down, the factor would claim more than is proven.
    rounded_up = math.ceil(round(guarantee.cost_factor * 1000, 6)) / 1000
    factor = f"{rounded_up:,.10g}\N{MULTIPLICATION SIGN}"
    return Headline("Guarantee", factor, ", ".join(filter(None, ["the optimum at most", ports])))
