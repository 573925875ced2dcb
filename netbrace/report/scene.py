"""What a drawing of a design shows. The pictures and the page are both made from it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import attrs
import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order
from scipy.spatial import KDTree

from netbrace.model.escaping import distinct_names
from netbrace.model.link import Link
from netbrace.report.layout import Layout, lay_out, ranks
from netbrace.writing.chosen import Chosen, Ports, site_positions
from solvers.runtime.arrays import Flags, Floats, Ints, ints

if TYPE_CHECKING:
    from netbrace.model.result import Result
    from netbrace.model.topology import Topology

# With more unused candidates than this, in all or per site, they would only grey the map.
_MOST_CANDIDATES = 25_000
_MOST_PER_SITE = 8
_FEW_PER_SITE = 4
# In a schematic layout unused candidates are longer than links, so that the design sets the shape.
_UNUSED_STRETCH = 1.6
_WIDEST_FAN = 4


@attrs.frozen(eq=False)
class Lines:
    """Links to draw, between positions of sites."""

    source: Ints
    target: Ints
    cost: Floats
    existing: Flags
    bend: Floats = attrs.field(
        default=attrs.Factory(lambda self: np.zeros(len(self.source)), takes_self=True)
    )
    """How far each line bows to its left, in tenths of its length, to stand apart from parallel ones."""

    @classmethod
    def of(cls, chosen: Chosen) -> Lines:
        """Return the lines of located links."""
        cost = np.array([link.cost for link in chosen.links], dtype=np.float64)
        existing = np.array([link.existing for link in chosen.links], dtype=np.bool_)
        return cls(chosen.source, chosen.target, cost, existing)


@attrs.frozen(eq=False)
class Obstacle:
    """The witness of an infeasible run; all arrays are empty without one."""

    pair: Ints
    """The two sites that a cut parts."""
    sites: Ints
    links: Lines
    beyond: Ints
    """The sites that the first of the pair cannot reach once the cut is lost."""
    short: Ints
    """The sites that need more ports, in the order of the witness."""


@attrs.frozen(eq=False)
class Scene:
    """A design, ready to draw."""

    design: Result
    names: tuple[str, ...]
    layout: Layout
    links: Lines
    """The design; without one, the existing links."""
    candidates: Lines
    ports: tuple[Ports, ...]
    members: Flags
    """The sites that a requirement is about, or that are named as terminals."""
    root: int | None
    obstacle: Obstacle
    notes: tuple[str, ...]

    @classmethod
    def of(cls, design: Result) -> Scene:
        """Choose the candidates to show, and place the sites."""
        topology, root = design.topology, design.problem.root
        severed = design.witness.cut.links if design.witness and design.witness.cut else ()
        built = design.edges or _existing_links(topology)
        # A link of the cut is drawn as that, and not also as an existing link or a candidate.
        taken = {link.index for link in severed}
        chosen = Chosen.of(design, [link for link in built if link.index not in taken])
        candidates, candidate_note = _candidates(Chosen.of(design, [*built, *severed]))
        obstacle = _obstacle(design)
        links, candidates, cut = _bowed(Lines.of(chosen), candidates, obstacle.links)
        layers = (links, candidates, cut)
        layout = lay_out(
            topology,
            np.concatenate([lines.source for lines in layers]),
            np.concatenate([lines.target for lines in layers]),
            _drawn_lengths(np.concatenate([lines.cost for lines in layers]), len(links.cost)),
        )
        return cls(
            design=design,
            names=distinct_names(topology.sites),
            layout=layout,
            links=links,
            candidates=candidates,
            ports=Chosen.of(design, built).ports(),
            members=_members(design),
            root=None if root is None else int(site_positions(design, [root])[0]),
            obstacle=attrs.evolve(obstacle, links=cut),
            notes=tuple(filter(None, [layout.note, candidate_note])),
        )


def _bowed(*layers: Lines) -> list[Lines]:
    """Return the layers with the lines between each pair of sites fanned out, across all layers."""
    source = np.concatenate([lines.source for lines in layers])
    target = np.concatenate([lines.target for lines in layers])
    ends = np.sort(np.column_stack([source, target]), axis=1)
    _, pair, sizes = np.unique(ends, axis=0, return_inverse=True, return_counts=True)
    size = sizes[pair.ravel()]
    steps = (ranks(pair.ravel()) - (size - 1) / 2) * np.minimum(1, _WIDEST_FAN / size)
    bends = np.split(
        np.where(source < target, steps, -steps), np.cumsum([len(x.source) for x in layers])[:-1]
    )
    return [attrs.evolve(lines, bend=bend) for lines, bend in zip(layers, bends, strict=True)]


def _existing_links(topology: Topology) -> list[Link]:
    sites = topology.sites
    return [
        Link(int(topology.index[i]), sites[topology.source[i]], sites[topology.target[i]], 0.0, True)
        for i in np.flatnonzero(topology.existing)
    ]


def _candidates(chosen: Chosen) -> tuple[Lines, str]:
    """Return the unused candidates that are worth drawing, and a note if those are not all."""
    topology = chosen.design.topology
    unused = np.ones(len(topology.source), dtype=np.bool_)
    unused[chosen.listed[chosen.listed >= 0]] = False
    shown, note = np.flatnonzero(unused), ""
    if len(shown) > min(_MOST_CANDIDATES, _MOST_PER_SITE * len(topology.sites)):
        note = f"Of {len(shown):,} unused candidates, each site's {_FEW_PER_SITE} cheapest are drawn."
        shown = _cheapest_per_site(topology, shown)
    source, target, cost = topology.source[shown], topology.target[shown], topology.cost[shown]
    if topology.all_pairs:
        note = f"Every pair of placed sites is a candidate; each site's {_FEW_PER_SITE} nearest are drawn."
        near = _nearest_pairs(topology, np.r_[chosen.source, source], np.r_[chosen.target, target])
        source, target = np.r_[source, near[0]], np.r_[target, near[1]]
        cost = np.r_[cost, np.full(len(near[0]), np.nan)]
    return Lines(source, target, cost, np.zeros(len(source), dtype=np.bool_)), note


def _cheapest_per_site(topology: Topology, links: Ints) -> Ints:
    by_cost = np.repeat(links[np.argsort(topology.cost[links], kind="stable")], 2)
    ends = np.column_stack([topology.source[by_cost[::2]], topology.target[by_cost[::2]]]).ravel()
    return np.unique(by_cost[ranks(ends) < _FEW_PER_SITE])


def _nearest_pairs(topology: Topology, source: Ints, target: Ints) -> tuple[Ints, Ints]:
    """Return the pairs of near neighbours that none of the given links joins."""
    size, points = len(topology.sites), topology.coordinates
    placed = np.flatnonzero(np.isfinite(points).all(axis=1))
    if len(placed) < 2:
        return ints(), ints()
    points = points[placed]
    if topology.metric.spherical:
        lon, lat = np.radians(points[:, :2]).T
        points = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    _, near = KDTree(points).query(points, k=min(_FEW_PER_SITE + 1, len(placed)))
    u, v = np.broadcast_arrays(placed[:, None], placed[near])
    pairs = (np.minimum(u, v) * size + np.maximum(u, v))[u != v]
    fresh = np.setdiff1d(pairs, np.minimum(source, target) * size + np.maximum(source, target))
    return fresh // size, fresh % size


def _drawn_lengths(cost: Floats, used: int) -> Floats:
    """Let lengths follow costs, in a range in which every link stays readable. The `used` come first."""
    priced = cost > 0
    length = np.ones(len(cost))
    if priced.any():
        length[priced] = np.clip(np.sqrt(cost[priced]) / np.sqrt(np.median(cost[priced])), 0.7, 1.5)
    length[used:] *= _UNUSED_STRETCH
    return length


def _members(design: Result) -> Flags:
    problem = design.problem
    everyone = problem.terminals is None and problem.requirements is None
    members = np.full(len(design.topology.sites), everyone)
    named = [*(problem.terminals or ()), *(site for row in problem.requirements or () for site in row[:2])]
    members[site_positions(design, named if problem.root is None else [*named, problem.root])] = True
    return members


def _obstacle(design: Result) -> Obstacle:
    witness = design.witness
    short = site_positions(design, [need.site for need in witness.ports] if witness else [])
    cut = witness.cut if witness else None
    links = Chosen.of(design, cut.links if cut else ())
    if cut is None:
        return Obstacle(ints(), ints(), Lines.of(links), ints(), short)
    pair, sites = site_positions(design, [cut.source, cut.target]), site_positions(design, cut.sites)
    return Obstacle(pair, sites, Lines.of(links), _beyond(links, sites, pair), short)


def _beyond(cut: Chosen, sites: Ints, pair: Ints) -> Ints:
    topology = cut.design.topology
    size = len(topology.sites)
    alive = np.ones(size, dtype=np.bool_)
    alive[sites] = False
    kept = alive[topology.source] & alive[topology.target]
    kept[cut.listed[cut.listed >= 0]] = False
    source, target = topology.source[kept], topology.target[kept]
    if topology.all_pairs:
        # A ring joins the placed sites just as their unlisted candidates do.
        ring = np.flatnonzero(alive & np.isfinite(topology.coordinates).all(axis=1))
        source, target = np.r_[source, ring], np.r_[target, np.roll(ring, 1)]
    graph = csr_array((np.ones(len(source)), (source, target)), shape=(size, size))
    alive[breadth_first_order(graph, int(pair[0]), topology.directed, return_predecessors=False)] = False
    # A cut through generated candidates leaves the ring whole, and then the far side is not known.
    return np.flatnonzero(alive) if alive[pair[1]] else ints()
