"""Connectivity requirements, and the few max-flows that test them all."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import attrs
import numpy as np

from solvers.flows.kernels import ROOT, Sweeps
from solvers.flows.max_flows import FlowGraph
from solvers.runtime.arrays import Flags, Floats, Ints, component_labels, flags, id_set, ints, offsets, union


@attrs.frozen(eq=False)
class Group:
    """Every ordered pair of `members` needs k paths."""

    k: int
    members: Ints = attrs.field(converter=id_set)


@attrs.frozen(eq=False)
class Requirement:
    """Groups and single pairs that need disjoint paths. Paths may meet only in `shared` nodes."""

    directed: bool
    shared: Flags = attrs.field(converter=flags)
    groups: tuple[Group, ...] = ()
    source: Ints = attrs.field(default=(), converter=ints)
    target: Ints = attrs.field(default=(), converter=ints)
    paths: Ints = attrs.field(default=(), converter=ints)

    @classmethod
    def among(cls, directed: bool, shared: Flags, k: int, members: Any) -> Requirement:
        """Require k paths between all `members`."""
        group = Group(k, members)
        return cls(directed, shared, (group,) if k > 0 and len(group.members) > 1 else ())

    @classmethod
    def between(cls, directed: bool, shared: Flags, source: Any, target: Any, paths: Any) -> Requirement:
        """Require paths[i] paths from source[i] to target[i]; a single number stands for all."""
        source, target, paths = map(ints, np.broadcast_arrays(ints(source), ints(target), ints(paths)))
        wanted = (source != target) & (paths > 0)
        source, target, paths = source[wanted], target[wanted], paths[wanted]
        if not directed and len(source):
            # The busier end becomes the source, so that a root is recognised and fans are large.
            load = np.bincount(np.concatenate([source, target]))
            tie = (load[target] == load[source]) & (target < source) & (len(source) > 1)
            swap = (load[target] > load[source]) | tie
            source, target = np.where(swap, target, source), np.where(swap, source, target)
        order = np.lexsort((-paths, target, source))
        first = order[np.diff(source[order] * len(shared) + target[order], prepend=-1) != 0]
        return cls(directed, shared, (), source[first], target[first], paths[first])

    @cached_property
    def k(self) -> int:
        """The largest requirement."""
        return max([int(self.paths.max(initial=0)), *(group.k for group in self.groups)])

    @property
    def gamma(self) -> int:
        return max(self.k - 1, 0)

    @cached_property
    def terminals(self) -> Ints:
        return union(self.source, self.target, *(group.members for group in self.groups))

    @property
    def uniform(self) -> bool:
        """Whether all pairs of terminals need k paths."""
        count = len(self.terminals)
        if self.groups:
            return len(self.groups) == 1 and not len(self.paths)
        pairs = count * (count - 1) // (1 if self.directed else 2)
        return count > 0 and len(self.paths) == pairs and bool(self.paths.min() == self.k)

    @property
    def spanning(self) -> bool:
        """Whether all pairs of nodes need k paths."""
        return self.uniform and len(self.terminals) == len(self.shared)

    @property
    def root(self) -> int | None:
        """The node from which all paths lead, if there is one."""
        rooted = not self.groups and len(self.source) and self.source[0] == self.source[-1]
        return int(self.source[0]) if rooted else None

    @property
    def out_connectivity(self) -> bool:
        """Whether the root needs k paths to every other node."""
        everyone = len(self.target) == len(self.shared) - 1
        return self.root is not None and everyone and bool(self.paths.min() == self.k)

    @property
    def element(self) -> bool:
        """Whether this is element connectivity: undirected, and paths may share terminals."""
        return not self.directed and bool(self.shared[self.terminals].all())

    @cached_property
    def needs(self) -> tuple[Ints, Ints]:
        """The least out- and in-degree of each node; if undirected, its degree and zero."""
        out, into = np.zeros((2, len(self.shared)), dtype=np.int64)
        np.maximum.at(out, self.source, self.paths)
        np.maximum.at(into, self.target, self.paths)
        for group in self.groups:
            for side in (out, into):
                side[group.members] = np.maximum(side[group.members], group.k)
        return (out, into) if self.directed else (np.maximum(out, into), np.zeros_like(into))

    def pairs(self) -> tuple[Ints, Ints, Ints]:
        """Return sources, targets and counts of few pairs whose paths imply all others."""
        found = [(self.source, self.target, self.paths)]
        for group in self.groups:
            members, anchors = self._anchored(group.members, group.k)
            for i in range(anchors):
                rest = members[i + 1 :]
                anchor, paths = np.full(len(rest), members[i]), np.full(len(rest), group.k)
                found += [(anchor, rest, paths), (rest, anchor, paths)][: 1 + self.directed]
        source, target, paths = (np.concatenate(column) for column in zip(*found, strict=True))
        return source, target, paths

    def _anchored(self, members: Ints, k: int) -> tuple[Ints, int]:
        """Return `members`, anchors first, and how many anchors it takes for every cut to spare one."""
        shared = np.flatnonzero(self.shared[members])
        if len(shared):
            return np.roll(members, -shared[0]), 1
        return members, min(k, len(members))

    def classes(self, level: int, lost: Ints | None = None) -> list[Ints]:
        """Return the sets that requirements of `level` or more, between nodes not `lost`, tie together."""
        alive = np.ones(len(self.shared), dtype=np.bool_)
        alive[ints() if lost is None else lost] = False
        strong = (self.paths >= level) & alive[self.source] & alive[self.target]
        tail, head = [self.source[strong]], [self.target[strong]]
        for group in self.groups:
            members = group.members[alive[group.members]] if group.k >= level else ints()
            tail.append(members[1:])
            head.append(np.repeat(members[:1], len(members[1:])))
        touched = union(*tail, *head)
        label = component_labels(len(alive), np.concatenate(tail), np.concatenate(head))[touched]
        order = np.argsort(label, kind="stable")
        return np.split(touched[order], np.flatnonzero(np.diff(label[order])) + 1) if len(touched) else []

    @cached_property
    def plan(self) -> Sweeps:
        """The flows that find a violated biset whenever there is one."""
        return sweeps_of(list(self._runs()))

    def _runs(self) -> Iterator[tuple[bool, Ints, Ints]]:
        shuffle = np.random.default_rng(0).permutation
        groups = list(self.groups)
        if self.element or (self.k == 1 and not self.directed):
            # Here connectivity is transitive, so each level's classes stand for all the pairs.
            levels = union(self.paths, [group.k for group in groups]).tolist()
            groups = [Group(level, members) for level in levels for members in self.classes(level)]
        else:
            for fan in np.split(np.arange(len(self.source)), np.flatnonzero(np.diff(self.source)) + 1):
                if len(fan):
                    mixed = shuffle(fan)
                    order = mixed[np.argsort(-self.paths[mixed], kind="stable")]
                    nodes = np.append(self.source[fan[0]], self.target[order])
                    yield self.directed, nodes, np.append(ROOT, self.paths[order])
        for group in groups:
            members, anchors = self._anchored(shuffle(group.members), group.k)
            need = np.full(len(members), group.k)
            for backward in (False, True)[: 1 + self.directed]:
                # Even's test: the anchors among themselves, then each node against all before it.
                for i in range(anchors - 1):
                    yield backward, members[i:anchors], np.append(ROOT, need[i + 1 : anchors])
                yield backward, members, np.where(np.arange(len(members)) < anchors, 0, need)

    def graph(self, tail: Ints, head: Ints, x: Floats | None = None) -> FlowGraph:
        """Return the flow graph in which these requirements' paths are counted."""
        return FlowGraph(self.directed, self.shared, tail, head, x)


def sweeps_of(runs: list[tuple[bool, Ints, Ints]]) -> Sweeps:
    """Pack runs of (backward, nodes, needs)."""
    nodes, needs = (np.concatenate([ints(), *(ints(run[i]) for run in runs)]) for i in (1, 2))
    return Sweeps(offsets([len(run[1]) for run in runs]), ints([run[0] for run in runs]), nodes, needs)
