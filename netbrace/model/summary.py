"""A design as the few lines that a planner reads."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence

import numpy as np

from netbrace.model.findings import Shortfall
from netbrace.model.phrases import (
    breach_in_words,
    counted,
    figure,
    listing,
    losses_in_words,
    needs_in_words,
    pair,
    rules_in_words,
    shown,
)
from netbrace.model.problem import Problem
from netbrace.model.result import Result
from netbrace.model.routes import Routes, WorstRoutes
from netbrace.model.screen import LINES, Row, aligned, fitted, height
from netbrace.model.topology import Topology

_MOST_PAIRS, _MOST_REMARKS, _MOST_NOTES = 3, 2, 6
Rows = Iterator[Row]
_STATUS = {
    "optimal": "optimal: verified, and no design is cheaper",
    "feasible": "feasible: verified, and within the port limits",
    "degrees_exceeded": "degrees_exceeded: the paths are verified, but some sites are over their ports",
    "infeasible": "infeasible: no design exists",
    "no_design": "no_design: stopped before a design was found",
}


def excess_in_words(excess: Mapping[Hashable, int]) -> str:
    return listing([f"{shown(site)} (+{over})" for site, over in excess.items()], most=5) or "none"


def summarise(design: Result, links: bool = False) -> str:
    """Return the figures, and then the new links if they are asked for or fit on the same screen."""
    lines = aligned(row for part in (_input, _figures, _ports, _caveats) for row in part(design))
    listed = _link_lines(design, None if links else LINES - 1 - height(lines))
    return "\n".join([*fitted(lines, LINES if links else LINES - height(listed)), *listed])


def _link_lines(design: Result, room: int | None) -> list[str]:
    """Return the list of new links, or how to get it if it takes more than `room` lines."""
    new = [link for link in design.edges if not link.existing]
    if not new:
        return []
    if room is None or len(new) <= room:
        names = [pair(link.source, link.target, design.topology.directed) for link in new]
        costs = [figure(link.cost) for link in new]
        width, digits = max(map(len, names)), max(map(len, costs))
        lines = [f"  {name:<{width}}  {cost:>{digits}}" for name, cost in zip(names, costs, strict=True)]
        if room is None or height(lines) <= room:
            return ["", *lines]
    return ["", "List the links with --links, or write them to a file with -o design.csv."]


def _input(design: Result) -> Rows:
    topology = design.topology
    links = (
        [counted(len(topology.source), "listed link")]
        if len(topology.source) or not topology.all_pairs
        else []
    )
    links += [f"{len(topology.forbidden):,} more ruled out"] * (len(topology.forbidden) > 0)
    links += ["every pair a candidate"] * topology.all_pairs
    yield "Network", f"{shown(topology.name)}: {counted(len(topology.sites), 'site')}, {', '.join(links)}"
    yield "Costs", shown(topology.cost_source)
    # A run that was stopped while it read its requirements does not know its problem.
    if design.status != "no_design" or design.problem.requirements != ():
        yield from problem_rows(design.problem, topology)


def problem_rows(problem: Problem, topology: Topology) -> Rows:
    """Yield who needs paths, the rules if there are any, and the limits that override the problem's."""
    yield "Problem", needs_in_words(problem)
    if rules := rules_in_words(problem):
        yield "Rules", "; ".join(rules)
    yield from override_rows([problem], topology)


def override_rows(problems: Sequence[Problem], topology: Topology) -> Rows:
    """Yield a row if some sites have port limits of their own that differ from those of the problems."""
    phrases = []
    for field in ("max_degree", "max_in_degree"):
        own = getattr(topology, field)
        general = sorted({getattr(problem, field) for problem in problems} - {None})
        differs = ~np.isnan(own) & (own[:, None] != general).any(axis=1)
        if count := int(np.count_nonzero(differs)):
            phrases.append(
                f"{counted(count, 'site')} with {'a limit of its' if count == 1 else 'limits of their'} own "
                f"override{'s' * (count == 1)} --{field.replace('_', '-')} {','.join(map(str, general))}"
            )
    if phrases:
        yield "Site limits", "; ".join(phrases)


def _figures(design: Result) -> Rows:
    yield "Status", _STATUS[design.status]
    if design.stopped:
        yield "Stopped", "by Ctrl-C" if design.stopped == "interrupt" else "at the time limit"
    if design.witness:
        yield "Reason", design.witness.message
    if design.cost is not None:
        yield "Cost", figure(design.cost) + opening_in_words(design.site_costs)
    if design.lower_bound is not None:
        yield "Lower bound", figure(design.lower_bound)
    if design.gap is not None:
        yield "Gap", f"{design.gap:.2%}" + " (the bound is for designs within the ports)" * (design.gap < 0)
    if design.cost is not None:
        existing, required = sum(e.existing for e in design.edges), sum(e.required for e in design.edges)
        new = f"{len(design.edges) - existing:,} new" + f" ({required:,} required)" * (required > 0)
        yield "Links", new + f", {existing:,} existing" * (existing > 0)
    yield from route_rows(design.routes, design.topology)


def opening_in_words(site_costs: Mapping[Hashable, float]) -> str:
    """Return what follows a cost that includes the opening of sites."""
    total = math.fsum(site_costs.values())
    return f", of which {figure(total)} to open {counted(len(site_costs), 'site')}" if site_costs else ""


def route_rows(routes: Routes | None, topology: Topology) -> Rows:
    """Yield the worst route intact, and the worst after one failure with the failure that causes it."""
    if routes is not None:
        for label, worst in (("Worst route", routes.intact), ("On a failure", routes.after_failure)):
            if worst.cases:
                yield label, _worst_in_words(worst, topology)


def _worst_in_words(worst: WorstRoutes, topology: Topology) -> str:
    """Name the case that a planner would ask about first, and then give the other worst figures."""
    figures = {}
    if "cut_off" in worst.cases:
        figures["cut_off"] = "no route"
    # Where every route is as short as can be, the one with the most hops says more.
    if worst.stretch is not None and worst.stretch > 1.005:
        figures["stretch"] = f"{figure(worst.stretch)} times the shortest"
    if worst.hops is not None:
        figures["hops"] = counted(worst.hops, "hop")
    if worst.length is not None:
        figures["length"] = f"{figure(worst.length)} {topology.length_unit or 'long'}"
    (name, first), *others = figures.items()
    case = worst.cases[name]
    words = f"{pair(case.source, case.target, topology.directed)}, {first}"
    words += f", {losses_in_words(case, topology.directed)}" if case.failures else ""
    if others:
        words += f"; {'others ' * (name == 'cut_off')}at most {listing([text for _, text in others])}"
    return words + " (from a sample)" * worst.sampled


def _ports(design: Result) -> Rows:
    if design.cost is not None:
        least = (
            ""
            if design.degree_lower_bound is None
            else f"; no design has fewer than {design.degree_lower_bound}"
        )
        yield "Ports", f"at most {design.max_degree} used at a site{least}"
        yield "Over ports", excess_in_words(design.degree_excess)


def _caveats(design: Result) -> Rows:
    if (guarantee := design.guarantee) and design.method == "paper":
        claims = [] if guarantee.cost_factor is None else [f"cost <= {guarantee.cost_factor:.4g} x optimum"]
        if guarantee.degree_limits:
            claims.append(f"at most {max(guarantee.degree_limits.values())} links at a limited site")
        yield "Guarantee", ", ".join(claims)
    yield from shortfall_rows(design.shortfalls, design.topology)
    for remark in design.remarks[:_MOST_REMARKS]:
        yield "Note", shown(remark)
    if len(design.remarks) > _MOST_REMARKS:
        yield "Note", f"--tree shows {len(design.remarks) - _MOST_REMARKS:,} more"


def shortfall_rows(shortfalls: Sequence[Shortfall], topology: Topology) -> Rows:
    """Yield the first of the things that best effort gave up."""
    if short := [s for s in shortfalls if s.failure is None]:
        first = [
            f"{pair(s.source, s.target, topology.directed)} ({s.paths:,} of {s.required:,})"
            for s in short[:_MOST_PAIRS]
        ]
        yield "Short pairs", ", ".join(first) + _more(len(short) - len(first))
    if breaches := [s.failure for s in shortfalls if s.failure is not None]:
        words = breach_in_words(breaches[0], topology.directed, topology.length_unit)
        yield "Rules eased", words + _more(len(breaches) - 1)


def _more(count: int) -> str:
    return f"; {count:,} more in the JSON" if count else ""


def stage_tree(design: Result) -> str:
    """Return the stages that ran as an indented table, each with its notes below it."""
    if not design.stages:
        return "No stage ran: a solver took the problem directly."
    rows = [("stage", "runs", "subproblems", "cost", "seconds", "in solvers", "own")]
    for stage in design.stages:
        times = (f"{seconds:.2f}" for seconds in (stage.seconds, stage.solver_seconds, stage.own_seconds))
        name, total, solvers, own = "  " * stage.depth + shown(stage.name), *times
        rows.append(
            (name, f"{stage.runs:,}", f"{stage.subproblems:,}", figure(stage.cost), total, solvers, own)
        )
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    header, *body = ("  ".join([row[0].ljust(first), *map(str.rjust, row[1:], widths)]) for row in rows)
    lines = [header]
    for stage, line in zip(design.stages, body, strict=True):
        notes = [
            *stage.notes[:_MOST_NOTES],
            *[_more(len(stage.notes) - _MOST_NOTES)[2:]] * (len(stage.notes) > _MOST_NOTES),
        ]
        lines += [line, *(f"{'  ' * stage.depth}  - {shown(note)}" for note in notes)]
    return "\n".join(lines)
