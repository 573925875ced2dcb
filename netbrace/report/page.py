"""The HTML report: one file that works offline. Its markup, style and scripts are in assets/."""

from __future__ import annotations

import base64
import hashlib
import json
import math
from collections.abc import Iterable
from html import escape
from importlib import resources
from string import Template
from typing import TYPE_CHECKING, Any

import numpy as np

from netbrace.model.escaping import printable
from netbrace.model.phrases import figure
from netbrace.model.problem import DEFAULT_K
from netbrace.model.requirement_words import requirement_words
from netbrace.report.headlines import STATUS_WORDS, alerts, headlines, title
from netbrace.report.scene import Lines, Scene
from netbrace.writing.chosen import site_positions, whole_numbers
from solvers.runtime.version import __version__

if TYPE_CHECKING:
    from netbrace.model.result import Result, StageReport

# They share one scope, in this order.
_SCRIPTS = ("network", "paths", "elements", "viewport", "marks", "map", "panel", "tables", "main")


def design_html(design: Result) -> bytes:
    """Return the report."""
    scene = Scene.of(design)
    code = "\n".join(_asset(f"{name}.js") for name in _SCRIPTS)
    script = f'(() => {{\n"use strict";\n{code}}})();'
    remarks = [*design.warnings, *design.topology.warnings, *design.topology.notes]
    page = Template(_asset("page.html")).substitute(
        title=escape(title(design)),
        status=design.status,
        status_words=STATUS_WORDS[design.status],
        requirement=escape(requirement_words(design)),
        figures="".join(
            f"<div><dt>{item.name}</dt><dd><b>{item.value}</b><small>{escape(item.remark)}</small></dd></div>"
            for item in headlines(design)
        ),
        alerts=_each("p", alerts(design)),
        map_notes=escape(" ".join(scene.notes)),
        stages=_stage_rows(design.stages),
        remarks=_each("li", dict.fromkeys(remarks)),
        run=escape(f"netbrace {__version__}, method {design.method}, {design.seconds:.2f} s"),
        style=_asset("page.css"),
        # No "<" reaches the page, so no name can close the element that holds the data.
        data=json.dumps(_data(scene), separators=(",", ":"), allow_nan=False).replace("<", "\\u003c"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )
    return page.encode()


def _asset(name: str) -> str:
    return (resources.files("netbrace.report") / "assets" / name).read_text(encoding="utf-8")


def _each(tag: str, sentences: Iterable[str]) -> str:
    return "".join(f"<{tag}>{escape(printable(sentence))}</{tag}>" for sentence in sentences)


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
            f'<th scope="row">{_each("span", [stage.name])}{_each("small", stage.notes)}</th>'
            f'{_each("td", numbers)}<td class="share"><i></i></td></tr>'
        )
    return "".join(rows) or '<tr><td class="none" colspan="9">No stage ran.</td></tr>'


def _data(scene: Scene) -> dict[str, Any]:
    """Return what the scripts read: columns, with sites and links as positions."""
    design, links = scene.design, scene.links
    problem = design.problem
    x, y = np.round(scene.layout.points, 7).T.tolist()
    pairs = problem.requirements or ()
    ends = site_positions(design, (site for pair in pairs for site in pair[:2])).reshape(-1, 2).tolist()
    return {
        "directed": design.topology.directed,
        "designed": design.cost is not None,
        "connectivity": problem.connectivity or "node",
        "k": problem.k or DEFAULT_K,
        "root": scene.root,
        "requirements": None
        if problem.requirements is None
        else [[*uv, p[2]] for uv, p in zip(ends, pairs, strict=True)],
        "sites": {
            "name": scene.names,
            "x": x,
            "y": y,
            "placed": scene.layout.placed.astype(int).tolist(),
            "member": scene.members.astype(int).tolist(),
        },
        "ports": [
            {
                "kind": ports.kind,
                "used": ports.used.tolist(),
                "allowed": whole_numbers(ports.allowed),
            }
            for ports in scene.ports
        ],
        "links": {
            **_lines(links),
            "cost": links.cost.tolist(),
            "costText": [figure(cost) for cost in links.cost.tolist()],
            "existing": links.existing.astype(int).tolist(),
        },
        "candidates": _lines(scene.candidates),
        "witness": _witness(scene),
    }


def _lines(lines: Lines) -> dict[str, Any]:
    return {"source": lines.source.tolist(), "target": lines.target.tolist(), "bend": lines.bend.tolist()}


def _witness(scene: Scene) -> dict[str, Any]:
    witness, obstacle = scene.design.witness, scene.obstacle
    cut = witness.cut if witness else None
    return {
        "pair": obstacle.pair.tolist(),
        "paths": cut and int(cut.paths),
        "required": cut and int(cut.required),
        "sites": obstacle.sites.tolist(),
        "links": _lines(obstacle.links),
        "beyond": obstacle.beyond.tolist(),
        "ports": [
            {
                "site": site,
                "incoming": need.bound == "max_in_degree",
                "limit": int(need.limit),
                "needs": int(need.needs),
            }
            for site, need in zip(obstacle.short.tolist(), witness.ports if witness else (), strict=True)
        ],
    }
