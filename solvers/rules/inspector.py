"""Finding the cases in which a design breaks the risks or the route limits. No LP has a part in it."""

from __future__ import annotations

import contextlib
import math
import weakref
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import attrs
import numpy as np

from solvers.graph.instance import Instance
from solvers.graph.network import Network
from solvers.rules.findings import Route
from solvers.rules.needs import Needs, anchored_needs, sources, wanted
from solvers.rules.pair_search import OVERFLOW, SLACK, WORK, Demands, Pad, allowance, examine_pairs, lightest
from solvers.rules.source_trees import NO_ARCS, Damage, Tree, scan
from solvers.rules.terms import Limits, groups_of
from solvers.rules.terrain import Arcs, Terrain
from solvers.runtime.arrays import Floats, Ints, floats, ints, union
from solvers.runtime.clock import NEVER, Clock
from solvers.runtime.errors import InputError

MOST_PLACED = 3000
"""The most placed nodes whose pairs are all written out."""
_MOST_DISTANCES = 6e7
_MOST_LABELS = 2e7
_CHEAP_EDGES, _CHEAP_WORK = 3e5, 3e7
_BATCH = 2000


def every_edge(network: Network) -> Ints:
    """Return the ids of the listed and of the generated edges."""
    if network.geometry is None:
        return network.listed
    if len(placed := network.geometry.placed) > MOST_PLACED:
        raise InputError(
            f"these rules measure routes against all candidates, and the pairs of {len(placed):,} sites are "
            f"too many for that; list the candidate links, or keep to {MOST_PLACED:,} sites"
        )
    tail, head = np.triu_indices(len(placed), 1)
    return union(network.listed, network.generated(placed[tail], placed[head]))


def edge_count(network: Network) -> int:
    """Return about how many edges there are, the generated ones included."""
    placed = 0 if network.geometry is None else len(network.geometry.placed)
    return len(network.tail) + placed * (placed - 1) // (1 if network.directed else 2)


@attrs.frozen(eq=False)
class _Atlas:
    """The terrain of all edges, with the intact distances on it from each source."""

    terrain: Terrain
    into: Arcs
    least: Floats
    row: Ints

    @classmethod
    def of(cls, instance: Instance, by_length: bool, clock: Clock) -> _Atlas:
        network, starts = instance.network, sources(instance.requirement)
        if len(starts) * network.nodes > _MOST_DISTANCES:
            raise InputError(
                f"checking routes from {len(starts):,} sites to {network.nodes:,} against all candidates "
                "would not finish; ask for routes from a root or hubs, or among fewer terminals"
            )
        terrain = Terrain.of(instance, every_edge(network), by_length=by_length)
        tree, damage = tree_on(terrain, terrain.edges, network.directed), Damage.none(terrain)
        least, row = np.zeros((len(starts) + 1, network.nodes)), np.zeros(network.nodes, dtype=np.int64)
        for i, source in enumerate(starts.tolist(), 1):
            clock.check()
            scan(terrain, tree, no_tree(), damage, source, row, 0.0)
            least[i], row[source] = damage.weight, i * network.nodes
        return cls(terrain, tree.into, least.ravel(), row)


_ATLASES: weakref.WeakKeyDictionary[Network, dict[bool, tuple[Instance, _Atlas]]] = (
    weakref.WeakKeyDictionary()
)


def _atlas(instance: Instance, by_length: bool, clock: Clock) -> _Atlas:
    """Return the atlas, which the instances that a search derives from one another share."""
    known = _ATLASES.setdefault(instance.network, {})
    if by_length in known:
        other, atlas = known[by_length]
        if all(
            getattr(other, name) is getattr(instance, name) for name in ("requirement", "lengths", "rules")
        ):
            return atlas
    atlas = _Atlas.of(instance, by_length, clock)
    # The entry must not hold its own key, or it would never go.
    known[by_length] = instance.but(network=Network(0, False, (), (), ())), atlas
    return atlas


def tree_on(terrain: Terrain, edges: Ints, directed: bool) -> Tree:
    into = terrain.arcs(edges, directed=directed, backward=True)
    return Tree.on(terrain.arcs(edges, directed=True, backward=False) if directed else into, into)


def no_tree() -> Tree:
    return Tree.on(NO_ARCS, NO_ARCS)


class Cases(NamedTuple):
    """Broken pairs, each with a row of failures in the terrain's numbers, padded by -1."""

    needs: Needs
    failures: Ints


class Inspector:
    """Checks designs made of `edges` and the bought ones, for an instance without hubs.

    Without `limits` it checks the risks alone.
    """

    def __init__(self, instance: Instance, limits: Limits, edges: Ints, clock: Clock = NEVER) -> None:
        self.instance, self.limits, self.clock = instance, limits, clock
        network, k = instance.network, max(instance.requirement.k, 1)
        count = edge_count(network)
        # Distances on all edges are a luxury for the other limits: they direct the searches.
        cheap = count <= _CHEAP_EDGES and count * len(sources(instance.requirement)) <= _CHEAP_WORK
        if limits.stretched or (limits.any and (cheap or instance.lenient)):
            atlas = _atlas(instance, limits.by_length, clock)
            self.terrain, self.whole, least, row = atlas.terrain, atlas.into, atlas.least, atlas.row
        else:
            spare = stand_ins(instance) if instance.lenient else ints()
            self.terrain = Terrain.of(
                instance, union(instance.bought, edges, spare), by_length=limits.by_length
            )
            self.whole = self.arcs(self.terrain.edges) if instance.lenient else NO_ARCS
            least, row = np.zeros(network.nodes), np.zeros(network.nodes, dtype=np.int64)
        hops = floats([limit if limit < network.nodes - 1 else math.inf for limit in limits.hops])
        weight = floats(limits.length) if limits.by_length else hops
        hops = hops if limits.by_length else np.full(2, math.inf)
        self.demands = Demands(hops, weight, floats(limits.stretch), least, row, instance.lenient)
        layers = 1 + int(hops[np.isfinite(hops)].max(initial=0))
        self.layers = layers = network.nodes if instance.lenient and layers > 1 else layers
        """How many numbers of hops a search may have to tell apart."""
        arcs = 2 * len(self.terrain.edges) + 64 * network.nodes
        self.pad = Pad.of(self.terrain, k, int(max(arcs, min(layers * arcs, _MOST_LABELS))))
        self._scanned = 0

    @property
    def work(self) -> int:
        """About the number of arcs that all searches so far have looked at."""
        return int(self.pad.counts[WORK]) + self._scanned

    def arcs(self, edges: Ints, *, backward: bool = True) -> Arcs:
        """Return the arcs of `edges` and the bought ones."""
        everything = union(self.instance.bought, edges)
        return self.terrain.arcs(everything, directed=self.instance.network.directed, backward=backward)

    def among(self, into: Arcs, needs: Needs, most: int | None = None, *, transitive: bool = False) -> Cases:
        """Return a case for each of `needs` that the arcs break, or for the first `most` of those."""
        width = len(self.pad.chosen)
        found = np.empty(width * min(len(needs.k), most or len(needs.k)), dtype=np.int64)
        count = examine_pairs(
            self.terrain, self.demands, into, self.whole, self.pad, *needs, transitive, found, self.clock.flag
        )
        self.clock.check()
        if self.pad.counts[OVERFLOW]:
            raise InputError("routes under both a hop limit and a length limit are too many to check here")
        rows = found.reshape(-1, width)[:count]
        return Cases(needs.take(rows[:, 0]), rows[:, 1:])

    @contextlib.contextmanager
    def after(self, failures: Iterable[int]) -> Iterator[None]:
        """Put failures in force, for `route` and `allowed`."""
        first, victim = self.terrain.first_victim, self.terrain.victim
        parts = np.concatenate([ints(), *(victim[first[f] : first[f + 1]] for f in failures)])
        self.pad.dead[parts] = 1
        try:
            yield
        finally:
            self.pad.dead[parts] = 0

    def allowed(self, s: int, t: int, failed: bool) -> tuple[float, float] | None:
        """Return the most hops and weight of the pair's route; None if it needs no route."""
        needed = allowance(self.terrain, self.demands, self.whole, self.pad, s, t, int(failed))
        return (float(self.pad.limit[0]), float(self.pad.limit[1])) if needed else None

    def route(
        self, into: Arcs, s: int, t: int, hops: float = math.inf, weight: float = math.inf
    ) -> Route | None:
        """Return the lightest route within the limits, less any virtual edge."""
        self.pad.limit[:] = hops, weight
        if (label := lightest(self.terrain, self.demands, into, self.pad, s, t)) < 0:
            return None
        nodes, at = map(ints, self.pad.traced(label))
        first = 1 - self.terrain.hop[at[0]]
        edges = self.terrain.edges[at[first:]]
        return Route(nodes[first:], edges, math.fsum(self.instance.length(edges).tolist()))

    def cases(self, edges: Ints, most: int | None = None) -> Cases:
        """Return up to `most` cases that the design breaks; none only if it breaks none."""
        found, count = [], 0
        for cases in self._limited(edges, most) if self.limits.any else self._unlimited(edges, most):
            found.append(cases)
            if (count := count + len(cases.failures)) >= (most or math.inf):
                break
        nothing = np.empty((0, len(self.pad.chosen) - 1), dtype=np.int64)
        failures = np.concatenate([nothing, *(cases.failures for cases in found)])[:most]
        return Cases(Needs.joined([cases.needs for cases in found]).take(np.arange(len(failures))), failures)

    def _unlimited(self, edges: Ints, most: int | None) -> Iterator[Cases]:
        into = self.arcs(edges)
        for needs, turned in anchored_needs(self.instance):
            arcs = self.arcs(edges, backward=False) if turned else into
            (source, target, k), failures = self.among(arcs, needs, most, transitive=True)
            yield Cases(Needs(target, source, k) if turned else Needs(source, target, k), failures)

    def _limited(self, edges: Ints, most: int | None) -> Iterator[Cases]:
        instance, waiting = self.instance, []
        tree = tree_on(self.terrain, union(instance.bought, edges), instance.network.directed)
        damage, ideal, size = Damage.none(self.terrain), no_tree(), 0
        for source in sources(instance.requirement).tolist():
            self.clock.check()
            waiting.append(self._suspects(tree, ideal, damage, source))
            if (size := size + len(waiting[-1].k)) >= min(most or _BATCH, _BATCH):
                yield self.among(tree.into, Needs.joined(waiting), most)
                waiting, size = [], 0
        yield self.among(tree.into, Needs.joined(waiting), most)

    def _suspects(self, tree: Tree, ideal: Tree, damage: Damage, source: int) -> Needs:
        """Return the source's pairs but those that its shortest routes clear, under the intact stretch."""
        k, demands = wanted(self.instance.requirement, source), self.demands
        target, before = np.flatnonzero(k), int(tree.counts[1])
        if np.count_nonzero(k[target] <= 2) * 20 < len(k):
            return Needs.fan(source, target, k[target])
        scan(self.terrain, tree, ideal, damage, source, k, math.inf if (k == 2).any() else 0.0)
        self._scanned += int(tree.counts[1]) - before
        clear, least = k[target] <= 2, demands.least[demands.row[source] + target]
        for failed, (weight, hops) in enumerate([(tree.weight, tree.hops), (damage.weight, damage.hops)]):
            most = demands.weight[failed]
            if demands.stretch[failed] < math.inf:
                most = np.minimum(most, demands.stretch[failed] * least)
            clear &= (weight[target] <= most * SLACK) & (weight[target] < math.inf)
            clear &= hops[target] <= demands.hops[failed]
        return Needs.fan(source, target[~clear], k[target[~clear]])


def stand_ins(instance: Instance) -> Ints:
    """Return few edges that leave a pair connected under any k - 1 failures that all edges do."""
    largest = int(np.bincount(groups_of(instance).node_groups).max(initial=1))
    # A listed edge may be in a group, so its pair counts as missing.
    return instance.ample((instance.requirement.k - 1) * largest + 1, instance.network.shadowed)
