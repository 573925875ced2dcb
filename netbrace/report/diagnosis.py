"""The witness of an infeasible run as a map shows it, and what would mend it."""

from __future__ import annotations

import itertools
import math
from collections.abc import Hashable, Sequence

import attrs
import numpy as np

from netbrace.model.escaping import printable
from netbrace.model.findings import Cut, PortNeed
from netbrace.model.link import Link
from netbrace.model.phrases import counted
from netbrace.model.result import Result
from netbrace.model.routes import Breach
from netbrace.report.headlines import route_figure
from netbrace.report.lines import Lines, pair_keys
from netbrace.report.marks import Layer, Mark
from netbrace.report.sides import shortest_crossing, sides
from netbrace.writing.chosen import Chosen, site_positions
from solvers.runtime.arrays import Ints, ints

_MOST_CALLOUTS = 8
_BEST_EFFORT = "Or take what the candidates can give, with --best-effort."


@attrs.frozen
class Subject:
    """Words about a site or a link. `tone` is "trouble", "apart" or "good"."""

    text: str
    sites: tuple[int, ...]
    tone: str = "trouble"


@attrs.frozen(eq=False, kw_only=True)
class Diagnosis:
    """All is empty for a run without a witness."""

    headline: str = ""
    detail: str = ""
    layers: Sequence[Layer] = ()
    marks: Sequence[Mark] = ()
    callouts: Sequence[Subject] = ()
    """To write on the map."""
    lists: Sequence[tuple[str, Sequence[Subject]]] = ()
    """To list beside it, under titles."""
    remedies: Sequence[str] = ()


@attrs.frozen
class _Loss:
    """What the parts of a witness are called: as a list, and in the legend."""

    title: str
    link: str
    site: str


_CUT = _Loss("The cut", "Link of the cut", "Site of the cut")
_FAILED = _Loss("What fails", "Failed link", "Failed site")


def diagnose(design: Result) -> Diagnosis:
    """Return what to show of the design's witness."""
    witness = design.witness
    if witness is None:
        return Diagnosis()
    if witness.cut is not None:
        return _of_cut(design, witness.cut)
    return _of_breach(design, witness.failure) if witness.failure else _of_ports(design, witness.ports)


def _of_ports(design: Result, needs: Sequence[PortNeed]) -> Diagnosis:
    sites = site_positions(design, (need.site for need in needs))
    wanted = [
        counted(need.needs, "port" if need.bound == "max_degree" else "incoming port") for need in needs
    ]
    found = list(zip(sites.tolist(), needs, wanted, strict=True))
    raised = [
        Subject(f"{printable(need.site)}: has {need.limit}, needs {need.needs}", (v,)) for v, need, _ in found
    ]
    more = counted(sum(need.needs - need.limit for need in needs), "port")
    return Diagnosis(
        headline="Too few ports",
        detail="No choice of links keeps within the limits.",
        marks=[Mark("short", "Needs more ports", sites)],
        callouts=[Subject(f"needs {ports}", (v,)) for v, _, ports in found[:_MOST_CALLOUTS]],
        lists=[("Short of ports", raised)],
        remedies=[
            f"Add {more} in all, at the {counted(len(set(sites)), 'marked site')}."
            if needs
            else "Allow more ports."
        ],
    )


def _of_cut(design: Result, cut: Cut) -> Diagnosis:
    lost = site_positions(design, cut.sites)
    shown = _severed(design, cut.source, cut.target, lost, Lines.of(Chosen.of(design, cut.links)), _CUT)
    fewer = [f"Or ask for {counted(cut.paths, 'path')} here."] * (cut.paths > 0)
    return attrs.evolve(
        shown,
        headline=f"{cut.paths:,} of {counted(cut.required, 'path')}",
        callouts=[
            *(attrs.evolve(part, text="bottleneck") for part in shown.lists[0][1][:_MOST_CALLOUTS]),
            *shown.callouts,
        ],
        remedies=[*shown.remedies, *fewer, _BEST_EFFORT],
    )


def _of_breach(design: Result, breach: Breach) -> Diagnosis:
    lost_sites: list[Hashable] = []
    lost_lines, callouts = [Lines.between(ints(), ints())], []
    for failure in breach.failures:
        sites: Sequence[Hashable] = [failure.name] if failure.kind == "site" else []
        links: list[Link] = [failure.link] if failure.link else []
        lines = Lines.of(Chosen.of(design, links))
        if failure.kind == "risk":
            group = design.risk_groups[failure.name]
            sites, lines = group.sites, Lines.listed_at(design.topology, ints(group.links))
        lost_sites += sites
        lost_lines.append(lines)
        text = f"{printable(failure.name)} fails" if failure.kind == "risk" else "fails"
        callouts += [attrs.evolve(_parts(design, site_positions(design, sites), lines)[0], text=text)]
    lost = site_positions(design, dict.fromkeys(lost_sites))
    shown = _severed(design, breach.source, breach.target, lost, Lines.joined(*lost_lines), _FAILED)
    shown = attrs.evolve(shown, callouts=[*callouts, *shown.callouts])
    if breach.route is None or breach.rule is None or breach.value is None or breach.limit is None:
        return attrs.evolve(shown, headline="No route is left", remedies=[*shown.remedies, _BEST_EFFORT])
    stops = site_positions(design, breach.route.sites)
    figure = breach.rule.removeprefix("max_")
    best, limit = (route_figure(figure, value, design) for value in (breach.value, breach.limit))
    enough = f"{math.ceil(round(breach.value * 100, 6)) / 100:.12g}"
    when = "after failures" if breach.failures else "for the intact network"
    return attrs.evolve(
        shown,
        headline=f"{best}, where the limit is {limit}",
        layers=[*shown.layers, Layer("after", "Best route", _along(design, stops, shown.layers[0].lines))],
        callouts=[
            *callouts,
            Subject(f"at best {best}", tuple(stops[len(stops) // 2 - 1 :][:2].tolist()), "good"),
        ],
        remedies=[
            f"Raise --max-{figure} {when} to at least {enough}; other pairs may need more.",
            "Or add a candidate that shortens this route.",
            _BEST_EFFORT,
        ],
    )


def _severed(
    design: Result, source: Hashable | None, target: Hashable, lost: Ints, lines: Lines, loss: _Loss
) -> Diagnosis:
    """Show a pair, the loss of some sites and lines, and if that parts the pair, where a link is missing."""
    topology = design.topology
    from_hubs = source is None
    starts = site_positions(design, (design.problem.hubs or ()) if from_hubs else [source])
    end = topology.find(target)
    near, far = sides(topology, starts, end, lost, lines)
    apart = near if 0 < len(near) < len(far) and not topology.directed else far
    crossing = shortest_crossing(topology, near, far)
    missing = [attrs.evolve(part, tone="good") for part in _parts(design, ints(), crossing)]
    who = f"{printable(target)} from the hubs" if from_hubs else _pair(design, int(starts[0]), end)
    advice = (
        f"Add a candidate that joins the two sides{''.join(f', such as {part.text}' for part in missing)}."
    )
    return Diagnosis(
        detail=f"{who}, even with every candidate.",
        layers=[Layer("cut", loss.link, lines), Layer("mend", "Missing link", crossing)],
        marks=[
            Mark("beyond", "Cut off", apart),
            Mark("pair", "The pair", ints([end] if from_hubs else [*starts, end])),
            Mark("lost", loss.site, lost),
        ],
        callouts=[attrs.evolve(part, text="missing link") for part in missing],
        lists=[
            (loss.title, _parts(design, lost, lines)),
            ("Cut off", [Subject(printable(topology.sites[v]), (v,), "apart") for v in apart.tolist()]),
        ],
        remedies=[advice],
    )


def _pair(design: Result, source: int, target: int) -> str:
    sites, dash = design.topology.sites, "\u2192" if design.topology.directed else "\u2013"
    return f"{printable(sites[source])} {dash} {printable(sites[target])}"


def _parts(design: Result, sites: Ints, lines: Lines) -> list[Subject]:
    """Name some sites and lines."""
    ends = zip(lines.source.tolist(), lines.target.tolist(), strict=True)
    return [
        *(Subject(printable(design.topology.sites[v]), (v,)) for v in sites.tolist()),
        *(Subject(_pair(design, u, v), (u, v)) for u, v in ends),
    ]


def _along(design: Result, stops: Ints, lost: Lines) -> Lines:
    """Return the lines of a route: at each step a listed link that is not lost, if there is one."""
    topology = design.topology
    keys = pair_keys(topology.source, topology.target, len(topology.sites))
    keys[lost.listed[lost.listed >= 0]] = -1
    steps = []
    for u, v in itertools.pairwise(stops[:, None]):
        listed = np.flatnonzero(keys == pair_keys(u, v, len(topology.sites)))
        listed = listed[topology.source[listed] == u] if topology.directed else listed
        steps.append(Lines.listed_at(topology, listed[:1]) if len(listed) else Lines.between(u, v))
    return Lines.joined(*steps)
