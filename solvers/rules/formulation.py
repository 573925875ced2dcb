"""The LP of an instance with rules or site costs: a plain formulation, and the rules' rows on top."""

from __future__ import annotations

import math

import attrs
import numpy as np

from solvers.graph.instance import Instance
from solvers.lp.model import Model, biset_model
from solvers.lp.relaxation import Relaxation
from solvers.lp.snapshot import Snapshot
from solvers.rules.inspector import edge_count, every_edge
from solvers.rules.openings import add_opening_rows
from solvers.rules.point import Point, Separable, Separation
from solvers.rules.terms import groups_of, limits_of
from solvers.runtime.arrays import Ints, among, ints, union, without
from solvers.runtime.clock import Clock

_ALL_LISTED, _ALL_GENERATED = 40_000, 6000
"""Under route limits so many edges are all columns from the start, as pricing overrates an outside one."""
_NEAR_BY_LENGTH = 30
_PATIENCE = 4e6
"""Under route limits, fractional points get no more rows once one solve has taken so much work."""
_STALL, _PROGRESS = 2, 2e-3
"""Fractional points get no more rows once so many rounds have raised the value by less than this share."""


@attrs.frozen(eq=False, kw_only=True)
class RuledModel(Model):
    """A model with the instance whose rules hold on top of it."""

    instance: Instance
    openings: Ints
    """Loops that cost what their nodes do."""

    def design(self, columns: Ints) -> Ints:
        return Model.design(self, without(columns, self.openings))


def ruled_model(model: Model, instance: Instance) -> Model:
    """Return a plain formulation of the instance, less what its rules make untrue, with its site costs."""
    if instance.plain:
        return model
    if model.paired:
        model = biset_model(instance)
    elif instance.rules and model.undirected is not None:
        # A design may need cycles, so of the rows on a forest's arcs only the cuts hold.
        model = attrs.evolve(
            model, limits=model.limits.take(np.flatnonzero(model.limits.tag >= 0)), classes=()
        )
    fields, openings = attrs.asdict(model, recurse=False), ints()
    if instance.site_cost is not None:
        nodes = np.flatnonzero(instance.site_cost)
        fields["network"], openings = model.network.with_edges(nodes, nodes, instance.site_cost[nodes])
    return RuledModel(**fields, instance=instance, openings=openings)


def relaxation_of(model: Model, backend: str, clock: Clock, saved: Snapshot | None = None) -> Relaxation:
    """Return the LP of any model."""
    return (RuledRelaxation if isinstance(model, RuledModel) else Relaxation)(model, backend, clock, saved)


class RuledRelaxation(Relaxation):
    """A whole x that it leaves alone obeys every rule. A fractional one may violate rows that it missed."""

    model: RuledModel
    _point: Point | None = None
    _separations: tuple[Separation, ...] = ()
    _values: tuple[float, ...] = ()
    _began = 0

    def _begin(self) -> None:
        super()._begin()
        instance, limits = self.model.instance, limits_of(self.model.instance)
        # The rows leave out a group's edges only if those are columns.
        edges = groups_of(instance).edges
        edges = union(edges[among(edges, instance.listed)])
        if limits.any and not instance.generates and len(instance.listed) <= _ALL_LISTED:
            edges = instance.listed
        elif limits.any and instance.generates and edge_count(instance.network) <= _ALL_GENERATED:
            edges, self._generates = without(every_edge(instance.network), instance.bought), False
        elif limits.any:
            near = _NEAR_BY_LENGTH if limits.by_length else instance.requirement.k + 8
            edges = union(edges, instance.candidates(near))
        self.add_edges(without(union(self.model.columns(edges), self.model.openings), self.edges))

    def solve(self, *, pricing: bool = True, cutoff: float = math.inf) -> bool:
        self._began = self.lp.work
        return super().solve(pricing=pricing, cutoff=cutoff)

    def separate(self) -> bool:
        model = self.model
        plain = super().separate()
        if self._point is None or self._point.columns is not self.edges:
            self._point = point = Point(model.instance, self, union(model.loops, model.openings))
            rules = (rule for rule in model.instance.rules if isinstance(rule, Separable))
            self._separations = tuple(rule.separation(point) for rule in rules)
        arborescence = model.undirected is not None and not model.instance.rules
        opening = len(model.openings) and add_opening_rows(
            self._point, model.openings, arborescence=arborescence
        )
        limited = limits_of(model.instance).any
        if (plain or opening) and not limited:
            return True
        self._values = (*self._values[-_STALL:], self.value)
        stalled = len(self._values) > _STALL and self._values[-1] <= self._values[0] * (1 + _PROGRESS)
        at_root = not self.lp.lower.any() and self.lp.upper.all()
        if (stalled or (limited and self.lp.work > self._began + _PATIENCE)) and len(self.fractional()):
            added = False
        else:
            added = any(separation(bool(at_root)) for separation in self._separations)
        self._values = self._values if added else ()
        return bool(added or plain or opening)
