"""Splitting an instance at its bridges and cut nodes."""

from __future__ import annotations

import heapq
from collections import defaultdict
from collections.abc import Iterator

import attrs
import numpy as np

from reductions.exact.reduction import Reduction, on_paths
from solvers.flows.blocks import Blocks, blocks
from solvers.graph.instance import Instance
from solvers.graph.requirement import Group, Requirement
from solvers.presolve.postsolve import Paths, Postsolve, Step
from solvers.runtime.arrays import Ints, among, component_labels, flags, gather, id_set, ints, offsets, union
from solvers.runtime.clock import Clock

_TINY = 40
_BUNDLE = 300
_FEW = 8
"""More than so many blocks of at most `_TINY` edges go in bundles of about `_BUNDLE` edges."""


class _Apart(Exception):
    """The blocks show that some pair cannot get its paths."""


@attrs.define
class _Demands:
    """What one block must give: the most paths for each set of nodes, and for each pair."""

    groups: dict[tuple[int, ...], int] = attrs.field(factory=dict)
    pairs: dict[tuple[int, int], int] = attrs.field(factory=dict)

    @property
    def k(self) -> int:
        return max([*self.groups.values(), *self.pairs.values()])

    @property
    def nodes(self) -> Ints:
        return id_set([v for nodes in (*self.groups, *self.pairs) for v in nodes])

    @property
    def one_class(self) -> bool:
        """Whether the demands tie all their nodes together."""
        if len(self.groups) + len(self.pairs) == 1:
            return True
        ties = np.searchsorted(self.nodes, [(s[0], v) for s in (*self.groups, *self.pairs) for v in s[1:]])
        return not component_labels(len(self.nodes), ties[:, 0], ties[:, 1]).any()


def _project(requirement: Requirement, forest: Blocks, clock: Clock) -> dict[int, _Demands]:
    """Give a block the demand of each pair that crosses it, between its way in and its way out."""
    home, top, shared = forest.home.tolist(), forest.top.tolist(), requirement.shared.tolist()
    demands: dict[int, _Demands] = defaultdict(_Demands)

    def crossed(nodes: list[int], k: int) -> None:
        if k > 1 and len(unshared := [v for v in nodes if not shared[v]]) > len(set(unshared)):
            raise _Apart

    for group in requirement.groups:
        clock.check()
        inside: dict[int, set[int]] = defaultdict(set)
        for v in group.members.tolist():
            inside[home[v]].add(v)
        waiting, touched = sorted(-block for block in inside), list[int]()
        while waiting:
            members = inside[block := -heapq.heappop(waiting)]
            if waiting:
                if top[block] < 0:
                    raise _Apart
                if (above := home[top[block]]) not in inside:
                    heapq.heappush(waiting, -above)
                members.add(top[block])
                inside[above].add(top[block])
            if len(key := tuple(sorted(members))) > 1:
                demands[block].groups[key] = max(demands[block].groups.get(key, 0), group.k)
                touched += key
        crossed(touched, group.k)

    seen = set()
    for u, v, k in np.column_stack([requirement.source, requirement.target, requirement.paths]).tolist():
        clock.check()
        while u != v and (u, v, k) not in seen:
            seen.add((u, v, k))
            block = max(home[u], home[v])
            pair = u if home[u] == block else top[block], v if home[v] == block else top[block]
            if min(pair) < 0:
                raise _Apart
            demands[block].pairs[pair] = max(demands[block].pairs.get(pair, 0), k)
            u, v = (u, u) if home[u] == home[v] else (pair[1], v) if home[u] == block else (u, pair[0])
            crossed([top[block]] * (1 + (u != v)), k)
    return demands


def _bundles(tiny: list[int], sizes: Ints) -> Iterator[list[int]]:
    number = np.cumsum(sizes[tiny]) // _BUNDLE
    for bundle in np.split(ints(tiny), np.flatnonzero(np.diff(number)) + 1) if tiny else ():
        yield bundle.tolist()


@attrs.frozen(eq=False)
class _Splitter:
    instance: Instance
    demands: dict[int, _Demands]
    start: Ints
    edges: Ints
    """By block."""

    def part(self, members: list[int], *, tied: bool = False) -> Reduction:
        """Return the blocks side by side, each with its own copy of a cut node.

        If they are `tied`, each asks for one tree, and bought edges that stand for nothing make those one.
        """
        instance, count, old = self.instance, self.instance.network.nodes, self.instance.requirement
        start, at = gather(self.start, ints(members))
        edges, base = self.edges[at], np.arange(len(members)) * count
        tail, head = (ends + np.repeat(base, np.diff(start)) for ends in instance.network.ends(edges))
        copies, paths = union(tail, head), Paths.single(tail, head, edges)
        shared, wanted = (
            old.shared[copies % count],
            list(zip(base.tolist(), map(self.demands.get, members), strict=True)),
        )
        if tied:
            terminals = [first + demands.nodes for first, demands in wanted if demands]
            anchors = ints([nodes[0] for nodes in terminals])
            paths = paths.plus(
                Paths(anchors[1:], anchors[:-1], np.zeros(len(anchors), dtype=np.int64), ints())
            )
            requirement = Requirement.among(
                False, shared, 1, np.searchsorted(copies, np.concatenate(terminals))
            )
        else:
            rows = [(first + u, first + v, k) for first, d in wanted if d for (u, v), k in d.pairs.items()]
            groups = [(k, ints(nodes) + first) for first, d in wanted if d for nodes, k in d.groups.items()]
            if len(members) > 1 and not old.directed:
                rows += [(nodes[0], nodes[1], k) for k, nodes in groups if len(nodes) == 2]
                groups = [(k, nodes) for k, nodes in groups if len(nodes) > 2]
            source, target, need = ints(rows).reshape(-1, 3).T
            source, target = np.searchsorted(copies, [source, target])
            requirement = attrs.evolve(
                Requirement.between(old.directed, shared, source, target, need),
                groups=tuple(Group(k, np.searchsorted(copies, nodes)) for k, nodes in groups),
            )
        ends = np.searchsorted(copies, paths.tail), np.searchsorted(copies, paths.head)
        smaller = on_paths(instance, paths, ends, copies % count, requirement)
        return Reduction(instance, smaller, copies % count, Postsolve((Step(paths),)))


def block_forest(instance: Instance) -> Blocks:
    """Return the blocks. A cut node with a cost or a binding degree bound holds its blocks together."""
    network = instance.network
    degrees = np.array(network.degrees(instance.listed))
    may_cut = flags((degrees <= [instance.max_degree, instance.max_in_degree]).all(axis=0))
    if instance.site_cost is not None:
        may_cut &= instance.site_cost == 0
    return blocks(network.tail, network.head, may_cut, instance.requirement.terminals)


def split(instance: Instance, clock: Clock) -> list[Reduction]:
    """Return independent parts, whose optima together make an optimum, or none if there is just one block."""
    forest = block_forest(instance)
    sizes = np.bincount(forest.of_edge, minlength=len(forest.top))
    if np.count_nonzero(sizes) < 2:
        return []
    try:
        demands = _project(instance.requirement, forest, clock)
    except _Apart:
        return []
    splitter = _Splitter(instance, demands, offsets(sizes), np.argsort(forest.of_edge, kind="stable"))
    bridges = sorted(block for block in demands if sizes[block] == 1)
    others = sorted((block for block in demands if sizes[block] > 1), key=lambda block: (sizes[block], block))
    tiny = [block for block in others if sizes[block] <= _TINY]
    tiny = tiny if len(tiny) > _FEW else []
    trees = [b for b in tiny if not instance.network.directed and demands[b].k == 1 and demands[b].one_class]
    rest = ints(tiny)[~among(ints(tiny), id_set(trees))].tolist()
    parts = [splitter.part(bridges)] if bridges else []
    parts += [splitter.part(trees, tied=True)] if trees else []
    for members in [*_bundles(rest, sizes), *([block] for block in others[len(tiny) :])]:
        clock.check()
        parts.append(splitter.part(members))
    return parts
