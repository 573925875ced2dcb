"""What the report's script reads: columns, with sites and links as positions."""

from __future__ import annotations

import math
from typing import Any

import attrs
import numpy as np

from netbrace.model.phrases import figure
from netbrace.report.basemap import REACH, Basemap
from netbrace.report.lines import Lines
from netbrace.report.marks import LINK_KINDS, without_free_port
from netbrace.report.projection import EARTH_RADIUS_KM
from netbrace.report.scene import Scene
from netbrace.writing.chosen import site_positions, whole_numbers
from solvers.runtime.arrays import Points

_DIGITS = 7
_GRAIN = 1e-4
# Without outlines, nothing ends the map; this only keeps the sites from getting lost.
_OPEN_REACH = 8
_NOTED = ("hub", "root", "opened", "terminal")


def outline_data(basemap: Basemap | None) -> dict[str, Any] | None:
    """Return each outline as its first point and the steps to the next ones, which take few digits."""

    def steps(run: Points) -> Any:
        return np.diff(np.rint(run / _GRAIN).astype(np.int64), axis=0, prepend=0).ravel().tolist()

    if basemap is None:
        return None
    layers = attrs.asdict(basemap, recurse=False)
    return {"grain": _GRAIN, **{name: [steps(run) for run in runs] for name, runs in layers.items()}}


def design_data(scene: Scene) -> dict[str, Any]:
    """Return the design, its problem, and how they are drawn."""
    design = scene.design
    x, y = np.round(scene.layout.points, _DIGITS).T.tolist()
    opened = zip(site_positions(design, design.site_costs).tolist(), design.site_costs.values(), strict=True)
    lengths, named = [link.length for link in scene.built], scene.named_risks()
    return {
        "directed": design.topology.directed,
        "designed": design.cost is not None,
        "unit": design.topology.length_unit,
        "demand": _demand(scene),
        "sites": {
            "name": scene.names,
            "x": x,
            "y": y,
            "opening": {site: figure(cost) for site, cost in opened},
        },
        "site_notes": _site_notes(scene),
        "ports": [
            {"kind": ports.kind, "used": ports.used.tolist(), "allowed": whole_numbers(ports.allowed)}
            for ports in scene.ports
        ],
        "links": {
            **_lines(scene.links),
            "kind": scene.kinds.tolist(),
            "cost_text": [figure(link.cost) for link in scene.built],
            "cost": [float(f"{link.cost:.7g}") for link in scene.built],
            "length": None if None in lengths else [float(f"{length:.7g}") for length in lengths],
        },
        "link_kinds": [{"kind": kind, "label": label} for kind, label in LINK_KINDS.items()],
        "risks": [
            {"name": r.name, "sites": r.sites.tolist(), "links": r.links.tolist(), "named": r in named}
            for r in scene.risks
        ],
        "candidates": _lines(scene.candidates),
        "lines": [{"kind": x.kind, "label": x.label, "lines": _lines(x.lines)} for x in scene.layers],
        "marks": [{"kind": x.kind, "label": x.label, "sites": x.sites.tolist()} for x in scene.marks],
        "callouts": [
            {"text": callout.text, "tone": callout.tone, "at": scene.anchor(callout).tolist()}
            for callout in scene.diagnosis.callouts
        ],
        "frame": {
            "low": scene.frame[0].tolist(),
            "high": scene.frame[1].tolist(),
            "reach": REACH if scene.basemap else _OPEN_REACH,
        },
        "ground": _ground(scene),
    }


def _lines(lines: Lines) -> dict[str, Any]:
    courses = {
        line: [np.round(run, _DIGITS).tolist() for run in runs] for line, runs in lines.courses.items()
    }
    return {"source": lines.source.tolist(), "target": lines.target.tolist(), "courses": courses}


def _demand(scene: Scene) -> dict[str, Any]:
    design, problem = scene.design, scene.design.problem
    find, (_, hops) = design.topology.find, problem.limits("max_hops")
    listed = problem.requirements
    return {
        "connectivity": problem.connectivity or "node",
        "need": scene.need.tolist(),
        "root": None if problem.root is None else find(problem.root),
        "hubs": site_positions(design, problem.hubs or ()).tolist(),
        "requirements": None if listed is None else [[find(u), find(v), k] for u, v, k in listed],
        "hops_after_failure": hops if math.isfinite(hops) else None,
    }


def _site_notes(scene: Scene) -> list[dict[str, Any]]:
    noted = [(mark.kind, mark.sites) for mark in scene.marks if mark.kind in _NOTED]
    noted.append(("no port left", without_free_port(scene.ports)))
    return [{"note": note, "sites": sites.tolist()} for note, sites in noted if len(sites)]


def _ground(scene: Scene) -> dict[str, Any] | None:
    """Return what the scale bar needs: on the globe, lengths are km along the equator."""
    projection = scene.layout.projection
    if projection is None:
        return None
    if projection.seam is None:
        return {"side": projection.side, "unit": "units"}
    km = math.radians(EARTH_RADIUS_KM)
    return {
        "side": projection.side * km,
        "south": projection.corner[1] * km,
        "radius": EARTH_RADIUS_KM,
        "unit": "km",
    }
