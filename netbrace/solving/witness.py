"""Why no design exists, in the planner's words."""

from __future__ import annotations

from collections.abc import Hashable

import numpy as np

from netbrace.model.findings import PortNeed, Witness
from netbrace.model.phrases import counted, cut_in_words, listing, shown
from netbrace.model.topology import Topology
from netbrace.solving.translation import Translation
from pipeline.run import Outcome
from solvers.runtime.arrays import ints, union

_BOUNDS = ("max_degree", "max_in_degree")


def _unplaced(topology: Topology, site: Hashable) -> bool:
    return topology.all_pairs and bool(np.isnan(topology.coordinates[topology.find(site)]).any())


def witness_of(translation: Translation, outcome: Outcome) -> Witness:
    """Return the witness of an infeasible outcome."""
    if outcome.cut is not None:
        cut = translation.cut(outcome.cut)
        topology, advice = translation.topology, "Add candidates there, lower k, or use --best-effort."
        ends = [site for site in (cut.source, cut.target) if _unplaced(topology, site)]
        if ends:
            advice = f"{shown(ends[0])} has no coordinates, so it gets no new links; give them with --sites."
        return Witness(
            "cut", f"Even with every candidate, {cut_in_words(cut, topology.directed)}. {advice}", cut
        )

    instance, sites, limits = translation.instance, translation.topology.sites, translation.limits
    degrees = np.array(
        instance.network.degrees(union(instance.bought, ints() if outcome.enough is None else outcome.enough))
    )
    over = zip(*np.nonzero(degrees > limits), strict=True)
    ports = tuple(
        PortNeed(sites[v], _BOUNDS[side], int(limits[side, v]), int(degrees[side, v])) for side, v in over
    )
    message = "The candidates would do, but no design stays within the port limits."
    if (np.array(instance.network.degrees(instance.bought)) > limits).any():
        message = "The existing links alone exceed the port limits."
    if outcome.enough is None:
        return Witness("ports", f"{message} The run ended before it found limits that would do.", ports=ports)
    incoming = {"max_degree": "port", "max_in_degree": "incoming port"}
    raised = [f"{counted(p.needs, incoming[p.bound])} at {shown(p.site)} (now {p.limit})" for p in ports]
    return Witness("ports", f"{message} It can be done with {listing(raised)}.", ports=ports)
