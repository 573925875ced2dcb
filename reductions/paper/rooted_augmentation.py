"""Requirements from one root, raised one level at a time through element connectivity (Nutov).

At level l, a biset is tight if it parts a deficient terminal from the root with l nodes and bought
edges. A core is a minimal tight biset, and its halo the tight bisets that hold no other core. Cores
whose halos avoid each other's terminals share a colour, and one element instance covers them all.
"""

from __future__ import annotations

import math

import numpy as np

from reductions.combiner import Combiner
from reductions.problems import Cover, Subproblem
from reductions.stage import Context, Stage, Steps, Yielding, first_unmet, invariant
from solvers.flows.max_flows import FlowGraph
from solvers.runtime.arrays import Flags, Ints, among, id_set, ints
from solvers.runtime.clock import Clock


def most_calls(level: int) -> int:
    """Return N(l), the most element instances that one level takes."""
    return 1 + sum(2 * (level >> p) + 1 for p in range(level.bit_length()))


def cores(graph: FlowGraph, root: int, terminals: Ints, level: int, clock: Clock) -> list[Ints]:
    """Return, for each core, those of `terminals` inside it that have only `level` paths."""
    inside: dict[int, Flags] = {}
    for i, terminal in enumerate(terminals.tolist()):
        clock.check()
        if graph.paths(terminal, root, level + 1) <= level:
            inside[i] = graph.smallest_cut(terminal)[0][terminals]
    if not inside:
        return []
    deficient, holds = terminals[list(inside)], np.array(list(inside.values()))[:, list(inside)]
    # C(t) is a core if every deficient terminal in it has t in its own.
    minimal = np.flatnonzero(~(holds & ~holds.T).any(axis=1))
    return [deficient[holds[i]] for i in minimal.tolist() if np.argmax(holds[i]) == i]


def conflicts(graph: FlowGraph, root: int, representatives: Ints, level: int, clock: Clock) -> Flags:
    """Tell for each two cores whether one's representative is in the other's largest halo member."""
    touches = np.zeros((len(representatives),) * 2, dtype=np.bool_)
    for i, terminal in enumerate(representatives.tolist() if level else []):
        clock.check()
        graph.paths(terminal, root, level + 1)
        _, escapes = graph.closure(np.delete(representatives, i), ints([root]), backward=True)
        touches[i] = ~escapes[representatives]
    np.fill_diagonal(touches, False)
    return touches | touches.T


def colouring(conflict: Flags) -> Ints:
    """Colour greedily, last the core that has the fewest conflicts."""
    degree, order = conflict.sum(axis=1).astype(float), []
    for _ in range(len(conflict)):
        order.append(int(np.argmin(degree)))
        degree -= conflict[order[-1]]
        degree[order[-1]] = np.inf
    colour = np.full(len(conflict), -1)
    for i in reversed(order):
        taken = set(colour[conflict[i]].tolist())
        colour[i] = min(set(range(len(taken) + 1)) - taken)
    return colour


def _raise_level(merged: Combiner, level: int, clock: Clock) -> Yielding[None]:
    """Give one more path to each terminal that has `level` and needs more."""
    requirement = merged.residual.requirement
    root, terminals = int(requirement.source[0]), requirement.target[requirement.paths > level]
    calls, smallest, count = 0, 0, math.inf
    while found := cores(graph := merged.residual.graph(), root, terminals, level, clock):
        members, size = np.concatenate(found), min(map(len, found))
        invariant(len(set(members.tolist())) == len(members), "cores share no terminal")
        invariant(size >= 2 * smallest and 2 * len(found) <= count, "a round merges cores in pairs")
        invariant(smallest <= level, "a round with cores of more than l terminals is the last")
        smallest, count = size, len(found)

        representatives = ints([core[0] for core in found])
        colour = colouring(conflicts(graph, root, representatives, level, clock))
        classes = [representatives[colour == c] for c in range(colour.max() + 1)]
        calls += len(classes)
        invariant(len(classes) <= 2 * (level // size) + 1, "at most 2 floor(l / g) + 1 colours")
        invariant(calls <= most_calls(level), "at most N(l) calls a level")

        # Every representative lacks m paths or more, so 1 / m of the optimum adds one.
        m = int(requirement.paths[among(requirement.target, id_set(representatives))].min()) - level
        scaled = merged.residual.scaled(m)
        batch = [Cover.between(scaled, root, chosen, level + 1, element=True) for chosen in classes]
        merged.add(*(yield batch), share=1 / m)


class RootedAugmentation(Stage):
    name = "rooted-augmentation"
    takes = "undirected node requirements from one root"
    emits = "element instances, a batch of colours per round"
    guarantees = (
        "per instance at level l, m paths short of the goal, cost 4/m and degree 4 ceil(b/m) + 2l + 8; "
        "cost O(k log k) in all, O(k^2) for mixed k"
    )

    def refusal(self, problem: Subproblem) -> str | None:
        return first_unmet(problem, "undirected", "node", "root")

    def promise(self, problem: Cover, context: Context) -> float:
        paths = problem.instance.requirement.paths
        # Each round halves the cores, so t terminals take fewer than 2t calls a level.
        shares = (
            min(most_calls(level), 2 * len(paths) - 1) / (paths[paths > level].min() - level)
            for level in range(paths.max())
        )
        return context.element_factor(problem.instance) * math.fsum(shares)

    def reduce(self, problem: Cover, context: Context) -> Steps:
        merged = Combiner(problem.instance)
        for level in range(problem.instance.requirement.k):
            yield from _raise_level(merged, level, context.clock)
        return merged.solution()
