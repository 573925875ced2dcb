"""How good the routes of a design are, intact and after one failure. It needs no rule."""

from __future__ import annotations

import math

import attrs
import numpy as np

from solvers.graph.instance import Instance
from solvers.rules.checking import source_of, spokes
from solvers.rules.findings import Failure, Figures, Survey, Worst
from solvers.rules.inspector import edge_count, every_edge, no_tree, tree_on
from solvers.rules.needs import sources, wanted
from solvers.rules.source_trees import Damage, Tree, scan
from solvers.rules.terrain import Terrain
from solvers.runtime.arrays import Floats, Ints, floats, union

EXACT_NODES = 100
"""Up to so many nodes no figure is from a sample."""
_WORK = 8e6
_WORK_PER_SOURCE = 4e4
"""What the bookkeeping of a source costs, in the units of the searches."""
_LEAST_SOURCES = 8
_FEW_EDGES = 25_000
_LISTED_FAILURES = 10
_FIGURES = tuple(attrs.fields_dict(Figures))


def survey(instance: Instance, edges: Ints) -> Survey:
    """Return the figures of the design of `edges` and the bought ones."""
    exact = instance.network.nodes <= EXACT_NODES
    instance = instance.rooted()
    network, design = instance.network, union(instance.bought, edges)
    starts = np.random.default_rng(0).permutation(sources(instance.requirement))
    measured = len(design) > 0 and not np.isnan(instance.length(design)).any()
    sampled = measured and network.geometry is not None and edge_count(network) > _FEW_EDGES and not exact
    if sampled:
        # Among very many pairs, the shortest route is taken to be the direct edge, or one along the design.
        starts = starts[: max(_FEW_EDGES // network.nodes, 1)]
        universe = union(design, network.listed, spokes(instance, starts))
    else:
        universe = every_edge(network) if measured else design
    terrain = Terrain.of(instance, universe, by_length=False)
    tree = tree_on(terrain, design, network.directed)
    gauges = [_Gauge(instance, "hops", terrain, tree, no_tree())]
    if measured:
        by_length = terrain._replace(weight=np.nan_to_num(instance.length(universe), nan=np.inf))
        gauges.append(
            _Gauge(instance, "length", by_length, tree, tree_on(terrain, universe, network.directed))
        )
    budget = math.inf if exact else _WORK
    for count, source in enumerate(starts.tolist()):
        if tree.counts[1] + gauges[-1].ideal.counts[1] + count * _WORK_PER_SOURCE > budget:
            sampled = True
            break
        k = wanted(instance.requirement, source, once=exact)
        for gauge in gauges:
            sampled |= not gauge.take(source, k, budget / (2 * min(len(starts), _LEAST_SOURCES)))
    return _summed(instance, gauges, bool(sampled))


class _Gauge:
    """The worst routes by one measure, over the sources taken so far."""

    def __init__(self, instance: Instance, name: str, terrain: Terrain, tree: Tree, ideal: Tree) -> None:
        self.instance, self.name, self.terrain, self.tree, self.ideal = instance, name, terrain, tree, ideal
        self.damage = Damage.none(terrain)
        self.intact: list[tuple[str, Worst]] = []
        self.spared: list[tuple[str, Worst]] = []
        """Of the pairs with k >= 2, whose intact routes stand after a failure elsewhere."""

    def take(self, source: int, k: Ints, work: float) -> bool:
        """Add a source's routes; tell whether every failure was tried."""
        failing = bool((k > 1).any())
        whole = scan(self.terrain, self.tree, self.ideal, self.damage, source, k, work if failing else 0.0)
        for worst, target in ((self.intact, np.flatnonzero(k)), (self.spared, np.flatnonzero(k > 1))):
            weight = self.tree.weight[target]
            reached = np.isfinite(weight)
            columns = [(self.name, weight, reached), ("cut_off", weight, ~reached)]
            if len(self.ideal.mark):
                least = self.ideal.weight[target]
                counted = reached & (least > 0)
                columns.append(("stretch", weight / np.where(counted, least, 1), counted))
            for name, values, valid in columns:
                if valid.any():
                    at = int(np.where(valid, values, -1).argmax())
                    pair = source_of(self.instance, source), int(target[at])
                    worst.append((name, Worst(float(values[at]), *pair)))
        return whole or not failing

    def values(self) -> Floats:
        """Return each failure's heaviest route, highest stretch, and whether it cuts a pair off, in rows."""
        return floats(self.damage.value.reshape(-1, 3).T)

    def after(self, failure: int) -> list[tuple[str, Worst]]:
        found = []
        for at, name in enumerate((self.name, "stretch", "cut_off"), 3 * failure):
            if (value := float(self.damage.value[at])) >= 0:
                source, target = divmod(int(self.damage.pair[at]), self.terrain.nodes)
                pair = source_of(self.instance, source), target
                value = math.inf if name == "cut_off" else value
                found.append((name, Worst(value, *pair, self.terrain.failure(failure))))
        return found


def _figures(found: list[tuple[str, Worst]]) -> Figures:
    """Return the first of the highest values of each figure."""
    columns = ([worst for name, worst in found if name == figure] for figure in _FIGURES)
    return Figures(*(max(column, key=lambda worst: worst.value, default=None) for column in columns))


def _summed(instance: Instance, gauges: list[_Gauge], sampled: bool) -> Survey:
    intact = _figures([entry for gauge in gauges for entry in gauge.intact])
    if instance.requirement.k < 2:
        return Survey(intact, None, (), sampled)
    values = np.concatenate([gauge.values() for gauge in gauges])
    hit = np.flatnonzero(values.max(axis=0) >= 0)

    def after(failure: int) -> list[tuple[str, Worst]]:
        return [entry for gauge in gauges for entry in gauge.after(failure)]

    highest = values.argmax(axis=1).tolist() if len(hit) else []
    overall = [entry for failure in highest for entry in after(failure)]
    # Failures that cut a pair off come first; then the stretch decides, then the length or the hops.
    ranked = hit[np.lexsort(-values[[0, -3, -2, -1]][:, hit])[:_LISTED_FAILURES]].tolist()
    listed: list[tuple[Failure, Figures]] = [
        (gauges[0].terrain.failure(f), _figures(after(f))) for f in ranked
    ]
    overall += [entry for gauge in gauges for entry in gauge.spared]
    return Survey(intact, _figures(overall), tuple(listed), sampled)
