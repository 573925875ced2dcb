"""k paths between all terminals, raised one level at a time through rooted augmentations (Nutov).

A level starts from a temporary root tied to l + 1 terminals R. After that, every tight biset parts
two nodes of R. Few such pairs get a path subproblem each. Otherwise terminals serve as roots: first
to remove the small cores, then to hit the large tight sets.
"""

from __future__ import annotations

import itertools
import math

import attrs
import numpy as np

from reductions.combiner import Combiner
from reductions.leaves import Paths
from reductions.paper.rooted_augmentation import RootedAugmentation, most_calls
from reductions.problems import Cover, Subproblem
from reductions.stage import Context, Stage, Steps, Yielding, first_unmet, invariant
from solvers.flows.max_flows import FlowGraph
from solvers.runtime.arrays import Flags, Ints, ints


@attrs.frozen(eq=False)
class _Level:
    """Raising the terminals from `level` paths to one more."""

    merged: Combiner
    terminals: Ints
    level: int
    m: int
    context: Context

    @property
    def anchors(self) -> Ints:
        return self.terminals[: self.level + 1]

    @property
    def epsilon(self) -> float:
        return 1 - self.level / len(self.terminals)

    def deficient(self, graph: FlowGraph) -> list[tuple[int, int]]:
        """Return the ordered pairs of R that still lack a path."""
        pairs = itertools.permutations(self.anchors.tolist(), 2)
        return [(u, v) for u, v in pairs if graph.paths(u, v, self.level + 1) <= self.level]

    def small(self, inner: Flags) -> bool:
        return bool(2 * inner[self.terminals].sum() <= len(self.terminals) - self.level)

    def connect(self, pairs: list[tuple[int, int]]) -> Yielding[None]:
        """Give each of `pairs` one more path."""
        instance = self.merged.residual
        batch = [Paths.between(instance, u, v, self.level + 1) for u, v in pairs]
        self.merged.add(*(yield batch), share=1 / self.m)

    def augment(self, root: int | None) -> Yielding[None]:
        """Give every terminal one more path to `root`, or to a temporary root tied to R."""
        instance = self.merged.residual.scaled(self.m)
        if root is None:
            instance = instance.with_root(self.anchors, self.level + 1, self.terminals)
        else:
            instance = Cover.between(instance, root, self.terminals, self.level + 1).instance
        self.merged.add(*(yield [Cover(instance, RootedAugmentation.name)]), share=1 / self.m)

    def scores(self) -> tuple[int, Ints]:
        """Return the number of small cores, and twice the number that each terminal, as root, removes."""
        graph = self.merged.residual.graph()
        cuts: dict[tuple[int, int], Flags] = {}
        for u, v in self.deficient(graph):
            graph.paths(u, v, self.level + 1)
            if self.small((cut := graph.smallest_cut(u))[0]):
                cuts[u, v] = np.array(cut)
        distinct = list({cut.tobytes(): cut for cut in cuts.values()}.values())
        found = [cut for cut in distinct if sum(bool((other <= cut).all()) for other in distinct) == 1]
        halo = np.zeros((len(found), len(self.terminals)), dtype=np.bool_)
        for u, v in cuts:
            self.context.clock.check()
            graph.paths(u, v, self.level + 1)
            for j, w in enumerate(self.terminals.tolist()):
                grown = np.array(graph.closure(ints([u]), ints([w])))
                held = [i for i, core in enumerate(found) if (core <= grown).all()]
                if not grown[1, v] and self.small(grown[0]) and len(held) == 1:
                    halo[held[0], j] = True
        inside = sum(
            (core[0, self.terminals] for core in found), np.zeros(len(self.terminals), dtype=np.int64)
        )
        return len(found), 2 * inside + (~halo).sum(axis=0)

    def small_phase(self) -> Yielding[int]:
        """Remove the small cores; return how many roots that took."""
        roots, (count, score) = 0, self.scores()
        while count:
            best = int(score.max())
            invariant(
                best >= max(2, self.epsilon * count - 1 - 1e-9),
                "some root removes a share of the small cores",
            )
            yield from self.augment(int(self.terminals[np.argmax(score)]))
            roots += 1
            before, (count, score) = count, self.scores()
            invariant(count <= before - best / 2, "a root removes half its score in small cores")
        invariant(roots <= 1 + 3 / self.epsilon * math.log(self.level + 1), "few roots in the small phase")
        return roots

    def large_phase(self) -> Yielding[int]:
        """Hit the remaining tight sets greedily; return how many roots that took."""
        graph, listed, roots = self.merged.residual.graph(), [], 0
        for u, v in self.deficient(graph):
            graph.paths(u, v, self.level + 1)
            listed.append(graph.smallest_cut(u)[0][self.terminals])
        while listed and self.deficient(self.merged.residual.graph()):
            best = int(np.argmax(np.sum(listed, axis=0)))
            yield from self.augment(int(self.terminals[best]))
            roots += 1
            listed = [members for members in listed if not members[best]]
        invariant(roots <= 1 + 4 / self.epsilon * math.log(self.level + 1), "few roots in the large phase")
        return roots


@attrs.frozen(kw_only=True)
class SubsetKConnectivity(Stage):
    name = "subset-k-connectivity"
    takes = "k node-disjoint paths between all terminals, undirected"
    emits = "rooted augmentations and path instances"
    guarantees = "the sum over its rooted calls and paths: cost O(k log^2 k / (1 - k/t)) for k < t"

    shortcut: bool = True
    """Whether few deficient pairs get paths at once, in place of the two phases."""

    def refusal(self, problem: Subproblem) -> str | None:
        return first_unmet(problem, "undirected", "node", "uniform")

    def promise(self, problem: Cover, context: Context) -> float:
        k, t = problem.instance.requirement.k, len(problem.instance.requirement.terminals)
        alpha, total = context.element_factor(problem.instance), 0.0
        for level in range(k):
            rooted, pairs = alpha * most_calls(level), math.comb(min(t, level + 1), 2)
            rest = pairs if self.shortcut and pairs <= rooted else (level + 1) * rooted
            total += (pairs if t <= level + 1 else rooted + rest) / (k - level)
        return total

    def reduce(self, problem: Cover, context: Context) -> Steps:
        instance, merged = problem.instance, Combiner(problem.instance)
        k, terminals = instance.requirement.k, instance.requirement.terminals
        small = large = 0
        for level in range(k):
            if Cover.among(merged.residual, terminals, level + 1).instance.met_by():
                continue
            work, few = _Level(merged, terminals, level, k - level, context), len(terminals) <= level + 1
            if not few:
                yield from work.augment(None)
            pairs = [(u, v) for u, v in work.deficient(merged.residual.graph()) if u < v]
            if few or (self.shortcut and len(pairs) <= context.element_factor(instance) * most_calls(level)):
                yield from work.connect(pairs)
            else:
                roots = (yield from work.small_phase()), (yield from work.large_phase())
                invariant(sum(roots) <= level + 1, "at most l + 1 roots a level")
                small, large = small + roots[0], large + roots[1]
        return merged.solution(
            *[f"roots: {small} for small cores, {large} for large sets"] * (small + large > 0)
        )
