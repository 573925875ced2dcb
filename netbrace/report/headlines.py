"""The figures of a run in a planner's words, for the page, the pictures and the notebook."""

from __future__ import annotations

import math

import attrs
import numpy as np

from netbrace.model.escaping import printable
from netbrace.model.phrases import counted, figure, listing
from netbrace.model.result import Result
from netbrace.report.marks import without_free_port
from netbrace.writing.chosen import Chosen

STATUS_WORDS = {
    "optimal": "Optimal",
    "feasible": "Feasible",
    "infeasible": "Infeasible",
    "degrees_exceeded": "Ports exceeded",
    "no_design": "No design",
}
TIMES = "\N{MULTIPLICATION SIGN}"
_STOPS = {"time_limit": "The run stopped at its time limit.", "interrupt": "The run was interrupted."}
_PAIRS_NAMED = 5
_SITES_NAMED = 3


@attrs.frozen
class Headline:
    """A figure with its name and a remark. `key` tells the page which it is."""

    key: str
    name: str
    value: str
    remark: str


def title(design: Result) -> str:
    """Return the name of the network."""
    return printable(design.topology.name).strip() or "Network design"


def length_in_words(length: float, unit: str) -> str:
    """Return a length with no more digits than anybody asks for.

    >>> length_in_words(1234.56, "km"), length_in_words(0.12345, "")
    ('1,235 km', '0.123')
    """
    return f"{length:{',.0f' if length >= 100 else '.3g'}} {unit}".strip()


def route_figure(name: str, value: float, design: Result) -> str:
    """Return a route's "hops", "length" or "stretch"."""
    if name == "hops":
        return counted(int(value), "hop")
    if name == "stretch":
        return f"{round(value, 2 if value < 100 else 0):,.10g}{TIMES}"
    return length_in_words(value, design.topology.length_unit)


def proof(design: Result) -> str:
    """Say in one line what is proven of the cost."""
    bound, gap = design.lower_bound, design.gap
    if design.cost is None:
        return f"Any design costs at least {figure(bound)}." if bound else ""
    if design.status == "optimal":
        return "Verified, and proven optimal: no design that meets the rules costs less."
    said = ["The paths are verified." if design.degree_excess else "Verified."]
    if bound is not None:
        # Rounded down, a gap or a factor would claim more than is proven.
        over = (
            f", so this one is at most {_rounded_up(100 * gap, 2):.2f}% above the optimum"
            if gap and gap > 0
            else ""
        )
        said.append(f"No design within the ports costs less than {figure(bound)}{over}.")
    if design.method == "paper" and design.guarantee and design.guarantee.cost_factor is not None:
        said.append(
            f"The method guarantees {_rounded_up(design.guarantee.cost_factor, 3):,.10g}{TIMES} the optimum."
        )
    return " ".join([*said, *_stop(design)])


def headlines(design: Result) -> list[Headline]:
    """Return what a planner is asked about a design; nothing without one."""
    if design.cost is None:
        return []
    return [_cost(design, design.cost), _new_links(design), *_worst_route(design), _ports(design)]


def alerts(design: Result) -> list[str]:
    """Say in what the run falls short of a design that meets everything."""
    said = [design.witness.message] if design.witness else []
    if design.status == "no_design":
        said.append("No design was found, and none is proven impossible.")
    if design.cost is None:
        said += _stop(design)
    if excess := design.degree_excess:
        more = counted(sum(excess.values()), "port")
        said.append(f"The design takes {more} more than allowed, at {counted(len(excess), 'site')}.")
    pairs = [(f"{'the hubs' if p.source is None else p.source} to {p.target}", p) for p in design.shortfalls]
    if short := [f"{ends} ({p.paths} of {p.required})" for ends, p in pairs if not p.failure]:
        said.append(f"The candidates give too few paths for {listing(short, _PAIRS_NAMED)}.")
    if broken := [ends for ends, p in pairs if p.failure]:
        said.append(f"Even all candidates break a rule for {listing(broken, _PAIRS_NAMED)}.")
    return [printable(sentence) for sentence in said]


def _stop(design: Result) -> list[str]:
    return [_STOPS.get(design.stopped, "The run stopped early.")] if design.stopped else []


def _rounded_up(value: float, digits: int) -> float:
    return float(math.ceil(round(value * 10**digits, 6)) / 10**digits)


def _cost(design: Result, cost: float) -> Headline:
    remark = f"from {printable(design.topology.cost_source)}"
    if opened := design.site_costs:
        remark = f"of which {figure(sum(opened.values()))} to open {counted(len(opened), 'site')}"
    return Headline("cost", "Cost", figure(cost), remark)


def _new_links(design: Result) -> Headline:
    lengths = [link.length for link in design.edges if not link.existing]
    known, existing = [length for length in lengths if length is not None], len(design.edges) - len(lengths)
    value, unit = f"{len(lengths):,}", design.topology.length_unit
    remarks = [f"for {counted(len(design.topology.sites), 'site')}"]
    if known and len(known) == len(lengths):
        total = length_in_words(sum(known), unit)
        value += f" \N{MIDDLE DOT} {total}" * bool(unit)
        remarks = remarks if unit else [f"of total length {total}", *remarks]
    remarks += [f"beside {existing:,} that {'exists' if existing == 1 else 'exist'}"] * (existing > 0)
    return Headline("new", "New links", value, ", ".join(remarks))


def _worst_route(design: Result) -> list[Headline]:
    routes, problem = design.routes, design.problem
    if routes is None or routes.intact.hops is None:
        return []
    limited = [name for name in ("stretch", "hops", "length") if getattr(problem, f"max_{name}") is not None]
    name = next(name for name in [*limited, "stretch", "hops"] if routes.intact[name] is not None)
    remark = ["the shortest possible" if name == "stretch" else "with all links working"]
    if (after := routes.after_failure[name]) is not None:
        remark.append(f"{route_figure(name, after, design)} after a failure")
    heading = "Worst route" + " in a sample" * routes.sampled
    return [Headline("route", heading, route_figure(name, routes.intact[name], design), "; ".join(remark))]


def _ports(design: Result) -> Headline:
    ports, sites = Chosen.of(design).ports(), design.topology.sites
    if all(np.isnan(count.allowed).all() for count in ports):
        most = int(ports[0].used.max(initial=0))
        return Headline("ports", "Most ports used", f"{most:,}", "at one site; no limit was set")
    full = [printable(sites[site]) for site in without_free_port(ports)]
    remark = listing(full, _SITES_NAMED) or "every site can take another link"
    return Headline(
        "full" if full else "ports", "No port left", counted(len(full), "site") if full else "None", remark
    )
