"""Why no design exists, in the planner's words."""

from __future__ import annotations

import attrs
import numpy as np

from netbrace.model.findings import Cut, PortNeed, Witness
from netbrace.model.phrases import breach_in_words, counted, cut_in_words, doubts_in_words, listing, shown
from netbrace.model.routes import Breach
from netbrace.solving.translation import Translation
from pipeline.run import Outcome
from solvers.runtime.arrays import ints, union

_BOUNDS = ("max_degree", "max_in_degree")


def witness_of(translation: Translation, outcome: Outcome) -> Witness:
    """Return the witness of an infeasible outcome. A doubt about the reading comes first in its message."""
    if outcome.cut is not None:
        witness = _of_cut(translation, translation.cut(outcome.cut))
    elif outcome.breach is not None:
        witness = _of_breach(translation, translation.breach(outcome.breach))
    else:
        witness = _of_ports(translation, outcome)
    if doubts := translation.topology.doubts:
        return attrs.evolve(witness, message=f"{doubts_in_words(doubts)} {witness.message}")
    return witness


def _of_cut(translation: Translation, cut: Cut) -> Witness:
    topology, hubs = translation.topology, translation.problem.hubs or ()
    advice = "Add candidates there, lower k, or use --best-effort."
    if translation.problem.connectivity == "node" and 0 < len(hubs) < cut.required:
        other = (
            f"use --root {shown(hubs[0])} for a site that never fails"
            if len(hubs) == 1
            else "use --connectivity element for hubs that never fail"
        )
        advice = f"Hubs can fail, so each path takes a hub of its own. Name more, or {other}."
    elif topology.all_pairs:
        ends = (site for site in (cut.target, cut.source) if site is not None)
        for site in ends:
            if np.isnan(topology.coordinates[topology.find(site)]).any():
                advice = f"{shown(site)} has no coordinates, so it gets no new links; give them with --sites."
    return Witness("cut", f"Even with every candidate, {cut_in_words(cut, topology.directed)}. {advice}", cut)


def _of_breach(translation: Translation, breach: Breach) -> Witness:
    topology = translation.topology
    mend = "Add a candidate that avoids this"
    if breach.rule is not None:
        mend = f"Add a shorter way, raise --{breach.rule.replace('_', '-')}"
    words = breach_in_words(breach, topology.directed, topology.length_unit)
    return Witness(
        "failure", f"Even with every candidate, {words}. {mend}, or use --best-effort.", failure=breach
    )


def _of_ports(translation: Translation, outcome: Outcome) -> Witness:
    instance, sites, limits = translation.instance, translation.topology.sites, translation.limits
    fixed, degrees_of = union(instance.bought, instance.required), instance.network.degrees
    degrees = np.array(degrees_of(union(fixed, ints() if outcome.enough is None else outcome.enough)))
    over = zip(*np.nonzero(degrees > limits), strict=True)
    ports = tuple(
        PortNeed(sites[v], _BOUNDS[side], int(limits[side, v]), int(degrees[side, v])) for side, v in over
    )
    message = "The candidates would do, but no design stays within the port limits."
    if (np.array(degrees_of(instance.bought)) > limits).any():
        message = "The existing links alone exceed the port limits."
    elif (np.array(degrees_of(fixed)) > limits).any():
        message = (
            f"The {'existing and ' * bool(len(instance.bought))}required links alone exceed the port limits."
        )
    if outcome.enough is None:
        return Witness("ports", f"{message} The run ended before it found limits that would do.", ports=ports)
    incoming = {"max_degree": "port", "max_in_degree": "incoming port"}
    raised = [f"{counted(p.needs, incoming[p.bound])} at {shown(p.site)} (now {p.limit})" for p in ports]
    return Witness("ports", f"{message} It can be done with {listing(raised)}.", ports=ports)
