"""A design as the few lines that a planner reads."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator, Mapping

from netbrace.model.phrases import counted, figure, listing, pair, problem_in_words, shown
from netbrace.model.result import Result

_MOST_LINKS = 100
_STATUS = {
    "optimal": "optimal: verified, and no design is cheaper",
    "feasible": "feasible: verified, and within the port limits",
    "degrees_exceeded": "degrees_exceeded: the paths are verified, but some sites are over their ports",
    "infeasible": "infeasible: no design exists",
    "no_design": "no_design: stopped before a design was found",
}


def aligned(rows: Iterable[tuple[str, str]]) -> list[str]:
    return [f"{label:<13}{text}" for label, text in rows]


def excess_in_words(excess: Mapping[Hashable, int]) -> str:
    return listing([f"{shown(site)} (+{over})" for site, over in excess.items()]) or "none"


def summarise(design: Result) -> str:
    """Return the figures, and then the new links unless they are very many."""
    lines = aligned(_facts(design))
    new, directed = [link for link in design.edges if not link.existing], design.topology.directed
    if len(new) > _MOST_LINKS:
        lines += ["", "Write the links to a file with -o, for example -o design.csv."]
    elif new:
        names, costs = (
            [pair(link.source, link.target, directed) for link in new],
            [figure(link.cost) for link in new],
        )
        width, digits = max(map(len, names)), max(map(len, costs))
        lines += [
            "",
            *(f"  {name:<{width}}  {cost:>{digits}}" for name, cost in zip(names, costs, strict=True)),
        ]
    return "\n".join(lines)


def _facts(design: Result) -> Iterator[tuple[str, str]]:
    topology = design.topology
    links = [counted(len(topology.source), "listed link")] * (
        len(topology.source) > 0 or not topology.all_pairs
    )
    links += ["every pair a candidate"] * topology.all_pairs
    yield "Network", f"{shown(topology.name)}: {counted(len(topology.sites), 'site')}, {', '.join(links)}"
    yield "Costs", shown(topology.cost_source)
    yield "Problem", problem_in_words(design.problem)
    yield "Status", _STATUS[design.status]
    if design.stopped:
        yield "Stopped", "by Ctrl-C" if design.stopped == "interrupt" else "at the time limit"
    if design.witness:
        yield "Reason", design.witness.message
    if design.cost is not None:
        yield "Cost", figure(design.cost)
    if design.lower_bound is not None:
        yield "Lower bound", figure(design.lower_bound)
    if design.gap is not None:
        yield "Gap", f"{design.gap:.2%}" + " (the bound is for designs within the ports)" * (design.gap < 0)
    if design.cost is not None:
        existing = sum(link.existing for link in design.edges)
        yield "Links", f"{len(design.edges) - existing:,} new" + f", {existing:,} existing" * (existing > 0)
        least = (
            ""
            if design.degree_lower_bound is None
            else f"; no design has fewer than {design.degree_lower_bound}"
        )
        yield "Ports", f"at most {design.max_degree} used at a site{least}"
        yield "Over ports", excess_in_words(design.degree_excess)
    if (guarantee := design.guarantee) and design.method == "paper":
        claims = [] if guarantee.cost_factor is None else [f"cost <= {guarantee.cost_factor:.4g} x optimum"]
        if guarantee.degree_limits:
            claims.append(f"at most {max(guarantee.degree_limits.values())} links at a limited site")
        yield "Guarantee", ", ".join(claims)
    if design.shortfalls:
        short = [
            f"{pair(s.source, s.target, topology.directed)} ({s.paths} of {s.required})"
            for s in design.shortfalls[:5]
        ]
        more = f" and {len(design.shortfalls) - 5:,} more, all listed in the JSON" * (
            len(design.shortfalls) > 5
        )
        yield "Short pairs", ", ".join(short) + more
    for stage in design.stages:
        for note in stage.notes:
            yield "Note", shown(f"{stage.name}: {note}")


def stage_tree(design: Result) -> str:
    """Return the stages that ran as an indented table."""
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
    return "\n".join("  ".join([row[0].ljust(first), *map(str.rjust, row[1:], widths)]) for row in rows)
