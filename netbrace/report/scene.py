"""What a drawing of a design shows. The pictures and the page are both made from it."""

from __future__ import annotations

import attrs
import numpy as np

from netbrace.model.escaping import distinct_names, printable
from netbrace.model.link import Link
from netbrace.model.result import Result
from netbrace.model.topology import Topology
from netbrace.report.basemap import CREDIT, RESOLUTION_KM, Basemap
from netbrace.report.candidates import unused_candidates
from netbrace.report.diagnosis import Diagnosis, Subject, diagnose
from netbrace.report.layout import Layout, lay_out
from netbrace.report.lines import Lines, with_courses
from netbrace.report.marks import LINK_KINDS, Layer, Mark, site_marks
from netbrace.writing.chosen import Chosen, Ports, site_positions
from solvers.runtime.arrays import Floats, Ints, Points, ints

# In a schematic layout unused candidates are longer than links, so that the design sets the shape.
_UNUSED_STRETCH = 1.6
# On a map less than this many times as wide as the coasts are exact, their errors show.
_CLOSE_UP = 100
_MOST_RISKS_NAMED = 6


@attrs.frozen(eq=False)
class Risk:
    """A risk group: positions of sites, and of the scene's links."""

    name: str
    sites: Ints
    links: Ints


@attrs.frozen(eq=False, kw_only=True)
class Scene:
    """A design, ready to draw."""

    design: Result
    names: tuple[str, ...]
    layout: Layout
    frame: tuple[Floats, Floats]
    """Two corners of a box that holds the sites and the lines."""
    basemap: Basemap | None
    built: list[Link]
    """The design; without one, the existing and required links."""
    links: Lines
    kinds: Ints
    """Each link's position in `LINK_KINDS`."""
    candidates: Lines
    ports: tuple[Ports, ...]
    need: Ints
    """The paths that each site needs; 0 for a relay."""
    risks: list[Risk]
    """The groups that hold a link of the design, or a site of one."""
    diagnosis: Diagnosis
    layers: list[Layer]
    """The lines of the diagnosis, with their courses."""
    marks: list[Mark]
    candidate_note: str
    """Which candidates are drawn, unless all are."""
    notes: tuple[str, ...]

    @classmethod
    def of(cls, design: Result) -> Scene:
        """Choose what to show, and place it."""
        topology, diagnosis = design.topology, diagnose(design)
        every_built = Chosen.of(design, design.edges or _settled_links(topology))
        ports, layers = every_built.ports(), [layer for layer in diagnosis.layers if len(layer.lines)]
        # A link of the witness is drawn as that, and not also as a built link or a candidate.
        witnessed = {at for layer in layers for at in layer.lines.listed.tolist() if at >= 0}
        free = np.flatnonzero(~np.isin(every_built.listed, list(witnessed)))
        built = [every_built.links[i] for i in free.tolist()]
        links = Lines(every_built.source[free], every_built.target[free], every_built.listed[free])
        drawn = [links, *(layer.lines for layer in layers)]
        candidates, candidate_note = unused_candidates(topology, Lines.joined(*drawn))
        every = Lines.joined(*drawn, candidates)
        layout = lay_out(topology, every.source, every.target, _drawn_lengths(topology, every, len(links)))
        courses = with_courses([*drawn, candidates], topology, layout)
        frame = _frame(layout.points, courses)
        basemap, map_note = _basemap(layout, (frame[0] + frame[1]) / 2)
        need = np.zeros(len(topology.sites), dtype=np.int64)
        need[site_positions(design, design.needs)] = list(design.needs.values())
        marks = [*site_marks(design, need, layout.placed, ports), *diagnosis.marks]
        return cls(
            design=design,
            names=distinct_names(topology.sites),
            layout=layout,
            frame=frame,
            basemap=basemap,
            built=built,
            links=courses[0],
            kinds=ints([list(LINK_KINDS).index(_kind(link)) for link in built]),
            candidates=courses[-1],
            ports=ports,
            need=need,
            risks=_risks(design, links),
            diagnosis=diagnosis,
            layers=[attrs.evolve(layer, lines=own) for layer, own in zip(layers, courses[1:-1], strict=True)],
            marks=[mark for mark in marks if len(mark.sites)],
            candidate_note=candidate_note,
            notes=tuple(filter(None, [layout.note, map_note])),
        )

    def anchor(self, subject: Subject) -> Floats:
        """Return the point that a callout refers to: its site, or the middle of its line in the witness."""
        for lines in (layer.lines for layer in self.layers if len(subject.sites) == 2):
            found = np.isin(lines.source, subject.sites) & np.isin(lines.target, subject.sites)
            if found.any():
                return lines.middle(self.layout.points, int(found.argmax()))
        return np.asarray(self.layout.points[subject.sites[0]])

    def named_risks(self) -> list[Risk]:
        """Return the groups to name at their first link: none where they would hide the map or a witness."""
        drawn = [risk for risk in self.risks if len(risk.links)]
        return drawn if len(drawn) <= _MOST_RISKS_NAMED and self.design.cost is not None else []


def _kind(link: Link) -> str:
    return "existing" if link.existing else "required" if link.required else "new"


def _settled_links(topology: Topology) -> list[Link]:
    """Return the links that any design would have."""
    sites = topology.sites
    return [
        Link(
            int(topology.index[i]),
            sites[topology.source[i]],
            sites[topology.target[i]],
            0.0 if topology.existing[i] else float(topology.cost[i]),
            bool(topology.existing[i]),
            required=bool(topology.required[i]),
        )
        for i in np.flatnonzero(topology.existing | topology.required)
    ]


def _drawn_lengths(topology: Topology, lines: Lines, used: int) -> Floats:
    """Let lengths follow costs, in a range in which every link stays readable. The `used` come first."""
    cost = np.append(np.where(topology.existing, 0, topology.cost), 0)[lines.listed]
    priced = cost > 0
    length = np.ones(len(cost))
    if priced.any():
        length[priced] = np.clip(np.sqrt(cost[priced]) / np.sqrt(np.median(cost[priced])), 0.7, 1.5)
    length[used:] *= _UNUSED_STRETCH
    return length


def _frame(points: Points, layers: list[Lines]) -> tuple[Floats, Floats]:
    runs = (run for lines in layers for course in lines.courses.values() for run in course)
    every = np.vstack([points, np.zeros((1, 2)), *runs])
    return every.min(axis=0), every.max(axis=0)


def _basemap(layout: Layout, middle: Floats) -> tuple[Basemap | None, str]:
    projection = layout.projection
    if projection is None or projection.seam is None:
        return None, ""
    coarse = projection.ground(middle[1]) < _CLOSE_UP * RESOLUTION_KM
    caveat = f" They are exact to about {RESOLUTION_KM:g}\N{NO-BREAK SPACE}km." * coarse
    return Basemap.around(projection, middle), CREDIT + caveat


def _risks(design: Result, links: Lines) -> list[Risk]:
    position = np.full(len(design.topology.source) + 1, -1)
    position[links.listed] = np.arange(len(links))
    linked = np.bincount(np.r_[links.source, links.target], minlength=len(design.topology.sites)) > 0
    risks = []
    for name, group in design.risk_groups.items():
        sites, members = site_positions(design, group.sites), position[ints(group.links)]
        if (members >= 0).any() or linked[sites].any():
            risks.append(Risk(printable(name), sites, members[members >= 0]))
    return risks
