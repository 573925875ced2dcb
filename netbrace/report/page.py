"""The HTML report: one file that works offline. Its markup, style and scripts are in assets/."""

from __future__ import annotations

import math
import re
from html import escape
from string import Template

from netbrace.model.phrases import ends_in_words, figure, losses_in_words
from netbrace.model.requirement_words import requirement_words
from netbrace.model.result import Result, StageReport
from netbrace.model.routes import Case
from netbrace.report import bundle
from netbrace.report.basemap import NOTICE
from netbrace.report.bundle import each
from netbrace.report.diagnosis import Diagnosis
from netbrace.report.headlines import STATUS_WORDS, Headline, alerts, headlines, proof, route_figure, title
from netbrace.report.page_data import design_data, outline_data
from netbrace.report.scene import Scene
from solvers.runtime.version import __version__

_SCRIPTS = (
    *("elements", "words", "state"),
    *(f"graph/{name}" for name in ("network", "demand", "router", "detours", "ranking", "paths")),
    *(f"map/{name}" for name in ("pen", "symbols", "legend", "basemap", "courses", "ink", "labels")),
    *(f"map/{name}" for name in ("layers", "painter", "viewport", "map", "tooltip")),
    *(f"panel/{name}" for name in ("panel", "failures", "list", "tables", "finder")),
    "main",
)
_STYLES = ("theme", "header", "map", "panel", "tables")
_MOST_CHIPS = 40
# The page's script finds the worst failure, and fills this in.
_WORST_FAILURE = Headline("worst", "Worst single failure", "\N{HORIZONTAL ELLIPSIS}", "")


def design_html(design: Result) -> bytes:
    """Return the report."""
    scene, tiles = Scene.of(design), headlines(design)
    remarks = [*design.warnings, *design.topology.warnings, *design.topology.notes]
    body = Template(bundle.asset("report.html")).substitute(
        title=escape(title(design)),
        status=design.status,
        status_words=STATUS_WORDS[design.status],
        requirement=escape(requirement_words(design)),
        proof=escape(proof(design)),
        tiles="".join(map(_tile, [*tiles[:2], _WORST_FAILURE, *tiles[2:]] if tiles else [])),
        alerts=_with_whole_flags(each("p", alerts(design))),
        map_notes=escape(" ".join([scene.candidate_note, *scene.notes]).strip()),
        designed="hidden" if design.cost is None else "",
        diagnosis=_diagnosis(scene.diagnosis) if design.cost is None else "",
        routes=_route_rows(design),
        stages=_stage_rows(design.stages),
        remarks=each("li", dict.fromkeys(remarks)),
        run=escape(f"netbrace {__version__}, method {design.method}, {design.seconds:.2f} s"),
        notice=each("p", [NOTICE] if scene.basemap else []),
    )
    data = {"outlines": outline_data(scene.basemap), "design": design_data(scene)}
    return bundle.page(f"{title(design)}: netbrace report", _STYLES, body, data, [report_script()]).encode()


def report_script() -> str:
    """Return the script that every report runs."""
    return bundle.script(_SCRIPTS)


def _with_whole_flags(markup: str) -> str:
    """Keep a line from breaking at the hyphens of a command-line flag."""
    return re.sub(r"(?<= )--[a-z-]+", r"<code>\g<0></code>", markup)


def _tile(tile: Headline) -> str:
    figures = each("b", [tile.value]) + each("small", [tile.remark])
    return f'<div id="{tile.key}"><dt>{tile.name}</dt><dd><button disabled>{figures}</button></dd></div>'


def _diagnosis(diagnosis: Diagnosis) -> str:
    headline = diagnosis.headline or "No design"
    detail = diagnosis.detail or "The map shows the sites and the candidates."
    parts = [f'<div id="verdict" class="bad">{each("b", [headline])}{escape(detail)}</div>']
    if diagnosis.remedies:
        remedies = _with_whole_flags(each("li", diagnosis.remedies))
        parts.append(f'<h3>What would mend it</h3><ul id="remedies">{remedies}</ul>')
    for heading, subjects in diagnosis.lists:
        if subjects:
            chips = [
                f'<button data-sites="{list(s.sites)}">{escape(s.text)}</button>'
                for s in subjects[:_MOST_CHIPS]
            ]
            rest = [f"and {len(subjects) - _MOST_CHIPS:,} more"] * (len(subjects) > _MOST_CHIPS)
            tone = "apart" if subjects[0].tone == "apart" else "lost"
            parts.append(
                f'<h3>{heading}</h3><div class="chips {tone}">{"".join(chips)}{each("small", rest)}</div>'
            )
    return "".join(parts)


def _route_rows(design: Result) -> str:
    """Return the worst figures, intact and after a failure, each with its limit and where it arises."""
    routes, rows = design.routes, []
    for name in ("hops", "length", "stretch"):
        if routes is None or routes.intact[name] is None:
            continue
        cells = []
        for worst, limit in zip(
            (routes.intact, routes.after_failure), design.problem.limits(f"max_{name}"), strict=True
        ):
            value = "" if worst[name] is None else route_figure(name, worst[name], design)
            within = f"limit {route_figure(name, limit, design)}" if value and math.isfinite(limit) else ""
            notes = ", ".join(filter(None, [within, "from a sample" * bool(value and routes.sampled)]))
            where = [_case(worst.cases[name], design.topology.directed)] if name in worst.cases else []
            cells.append(f"<td>{each('b', [value])} {each('em', [notes])}{each('small', where)}</td>")
        rows.append(f'<tr><th scope="row">{name.capitalize()}</th>{"".join(cells)}</tr>')
    return "".join(rows)


def _case(case: Case, directed: bool) -> str:
    who = ends_in_words(case.source, case.target, directed)
    return f"{who}, {losses_in_words(case, directed)}" if case.failures else who


def _stage_rows(stages: tuple[StageReport, ...]) -> str:
    longest = max((stage.seconds for stage in stages), default=0) or 1
    rows = []
    for stage in stages:
        cost = figure(stage.cost) if math.isfinite(stage.cost) else ""
        times = (stage.seconds, stage.solver_seconds, stage.own_seconds, stage.critical_seconds)
        numbers = [f"{stage.runs:,}", f"{stage.subproblems:,}", cost, *(f"{time:.2f}" for time in times)]
        share = stage.seconds / longest
        rows.append(
            f'<tr data-depth="{stage.depth}" style="--depth:{stage.depth};--share:{share:.1%}">'
            f'<th scope="row">{each("span", [stage.name])}{each("small", stage.notes)}</th>'
            f'{each("td", numbers)}<td class="share"><i></i></td></tr>'
        )
    return "".join(rows)
