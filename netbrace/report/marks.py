"""What is drawn, by kind. The page and the pictures each have a style for every kind."""

from __future__ import annotations

import attrs
import numpy as np

from netbrace.model.result import Result
from netbrace.report.lines import Lines
from netbrace.writing.chosen import Ports, site_positions
from solvers.runtime.arrays import Flags, Ints

LINK_KINDS = {"existing": "Existing link", "new": "New link", "required": "Required link"}


@attrs.frozen(eq=False)
class Mark:
    """Sites that bear one symbol. Without a label, the legend leaves it out."""

    kind: str
    label: str
    sites: Ints


@attrs.frozen(eq=False)
class Layer:
    """Lines in one style."""

    kind: str
    label: str
    lines: Lines


def site_marks(design: Result, need: Ints, placed: Flags, ports: tuple[Ports, ...]) -> list[Mark]:
    """Return the roles of the sites, from the bottom up."""
    problem = design.problem
    root = site_positions(design, [] if problem.root is None else [problem.root])
    hubs, opened = site_positions(design, problem.hubs or ()), site_positions(design, design.site_costs)
    plain = np.ones(len(need), dtype=np.bool_)
    plain[np.r_[root, hubs, opened]] = False
    relays = need == 0
    relays[np.r_[root, hubs]] = False
    served = Mark("terminal", "Terminal", np.flatnonzero(~relays & plain))
    return [
        Mark("relay", "Relay site", np.flatnonzero(relays & plain)),
        served if relays.any() else attrs.evolve(served, kind="site", label=""),
        Mark("opened", "Opened site", opened),
        Mark("root", "Root", root),
        Mark("hub", "Hub", hubs),
        Mark("unplaced", "No coordinates", np.flatnonzero(~placed & placed.any())),
        Mark("short", "Ports exceeded", np.flatnonzero(np.any([count.exceeded for count in ports], axis=0))),
    ]


def without_free_port(ports: tuple[Ports, ...]) -> Ints:
    """Return the sites that can take no further link, or in a directed network none of one direction."""
    return np.flatnonzero(np.any([count.used >= count.allowed for count in ports], axis=0))
