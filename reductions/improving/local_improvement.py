"""A cheaper design by re-solving neighbourhoods of it exactly.

A round splits the nodes into regions and frees the design's links inside each, or inside larger
regions just those on which the LP and the design disagree. The regions are solved side by side, and
their changes are accepted, best first, as long as they verify together.
"""

from __future__ import annotations

import heapq
import itertools
from collections.abc import Iterator

import attrs
import numpy as np

from reductions.improving.sketched_search import SketchedSearch
from reductions.leaves import Search
from reductions.problems import Improve, Subproblem
from reductions.solution import Solution, measured
from reductions.stage import Context, Stage, Steps, Yielding
from solvers.graph.instance import Instance
from solvers.graph.requirement import Requirement
from solvers.heuristics.pruning import prune
from solvers.lp.first_columns import first_columns
from solvers.lp.guide import Guide
from solvers.lp.model import biset_model
from solvers.rules.terms import limits_of
from solvers.runtime.arrays import Flags, Ints, among, ints, offsets, union, without
from solvers.runtime.cutoffs import enough_for
from solvers.runtime.effort import Effort

_ROUNDS = 12
_REGION = 70
_EFFORT = Effort(cut_rounds=4, work=1.5e5)
_SKETCHED = 700
"""With more nodes than this, a neighbourhood is searched in a sketch of the rest."""
_SIGHT = 40
_SHRINKING = 2
_STALL = 2
_AS_GOOD = 1.005
_PROGRESS = 4e-4
"""A round counts as progress if it saves this share of the cost."""


def regions(instance: Instance, edges: Ints, strays: Ints, size: int, random: np.random.Generator) -> Ints:
    """Label the nodes by regions of about `size` that are connected along `edges`.

    The first regions grow from a path between the ends of each of `strays`, dearest first. Those are
    links of the design far from the LP's liking, and it takes changes all along the way to drop one.
    """
    network = instance.network
    tail, head = network.ends(edges)
    order = np.argsort(np.append(tail, head), kind="stable")
    start = offsets(np.bincount(np.append(tail, head), minlength=network.nodes)).tolist()
    other, cost = np.append(head, tail)[order].tolist(), np.tile(network.costs(edges), 2)[order].tolist()
    label = [-1] * network.nodes

    def nearest(centres: list[int]) -> Iterator[tuple[int, int]]:
        """Yield the nodes without a label, nearest first, each with the node before it."""
        heap, seen = [(0.0, v, v) for v in sorted(centres)], set()
        while heap:
            distance, v, before = heapq.heappop(heap)
            if label[v] < 0 and v not in seen:
                seen.add(v)
                yield v, before
                for i in range(start[v], start[v + 1]):
                    heapq.heappush(heap, (distance + cost[i], other[i], v))

    def corridor(u: int, v: int) -> list[int]:
        before, path = {}, [v]
        for w, previous in itertools.islice(nearest([u]), _SIGHT * size):
            before[w] = previous
            if w == v:
                break
        while path[-1] in before and path[-1] != u:
            path.append(before[path[-1]])
        return [u, *path]

    tail, head = network.ends(strays[np.argsort(-network.costs(strays), kind="stable")])
    free = (
        corridor(u, v) for u, v in zip(tail.tolist(), head.tolist(), strict=True) if label[u] == label[v] < 0
    )
    # Each later region grows next to an earlier one, so that few scraps are left between them.
    frontier, count = [int(random.integers(network.nodes))], 0
    for centres in itertools.chain(free, ([v] for v in itertools.chain(frontier, range(network.nodes)))):
        members = [v for v, _ in itertools.islice(nearest(centres), max(size, 4 * len(centres)))]
        for v in members:
            label[v] = count
        frontier.extend(w for v in members for w in other[start[v] : start[v + 1]] if label[w] < 0)
        count += bool(members)
    return ints(label)


def neighbourhood(instance: Instance, design: Ints, freed: Ints, candidates: Ints) -> Instance:
    """Return the instance of replacing the design's edges `freed` by some of `candidates`."""
    network, requirement = instance.network, instance.requirement
    kept = without(design, freed)
    if requirement.spanning and not (limits_of(instance).any or instance.lenient):
        # Any cut that is now short lost an edge, so it parts two of these.
        requirement = Requirement.among(
            requirement.directed, requirement.shared, requirement.k, union(*network.ends(freed))
        )
    return instance.keeping(kept).but(
        requirement=requirement, allowed=union(freed, without(candidates, kept))
    )


def _shorter(instance: Instance, strays: Ints, region: Flags) -> Ints:
    """Return the candidates that let one of the dearest `strays` shrink, should it be unable to vanish."""
    network, found = instance.network, ints()
    for stray in strays[np.argsort(-network.costs(strays), kind="stable")[:_SHRINKING], None]:
        ends, edges = np.append(*network.ends(stray)), instance.listed
        tail, head = network.ends(edges)
        edges = edges[region[tail] & region[head] & (np.isin(tail, ends) | np.isin(head, ends))]
        if instance.generates and network.geometry:
            placed = network.geometry.placed
            placed = placed[region[placed]]
            ends = ends[np.isin(ends, placed)]
            edges = union(edges, network.generated(np.repeat(ends, len(placed)), np.tile(placed, len(ends))))
        found = union(found, edges[network.costs(edges) < network.costs(stray)])
    return without(found, instance.bought)


def _neighbourhoods(
    instance: Instance, design: Ints, guide: Guide, turn: int, size: int, context: Context
) -> Iterator[Search]:
    random = np.random.default_rng([context.seed, turn])
    disputed = union(
        without(design, guide.whole), without(guide.support, guide.whole), without(guide.whole, design)
    )
    edges = union(design, guide.promising)
    strays = without(design, guide.promising)
    strays = strays[random.random(len(strays)) < 0.7]
    label = regions(
        instance, union(guide.promising, instance.bought), strays, size * (1, 3)[turn % 2], random
    )
    if turn % 2:
        tail, head = instance.network.ends(edges)
        near = union(*instance.network.ends(disputed))
        edges = union(disputed, edges[among(tail, near) & among(head, near) & ~among(edges, design)])
    tail, head = instance.network.ends(edges)
    for region in range(label.max() + 1):
        if context.clock.stopped:
            return
        inside = edges[(label[tail] == region) & (label[head] == region)]
        freed = inside[among(inside, design)]
        if 1 < len(freed) < len(inside) and among(inside, disputed).any():
            shorter = _shorter(instance, strays[among(strays, freed)], label == region)
            part = neighbourhood(instance, design, freed, union(inside, shorter))
            elastic = part.total_excess(freed) > 0
            sketched = instance.plain and not elastic and instance.network.nodes > _SKETCHED
            yield (SketchedSearch if sketched else Search)(part, _EFFORT, context.seed + turn, freed, elastic)


def _merit(instance: Instance, edges: Ints) -> tuple[int, float]:
    return instance.total_excess(edges), instance.cost(edges)


def _merge(instance: Instance, design: Ints, answers: list[tuple[Search, Solution]]) -> Ints:
    """Apply the improvements, largest first, that still verify beside those already applied."""
    changes = []
    for part, answer in answers:
        assert part.start is not None
        if answer.found and (after := _merit(part.instance, answer.edges)) < (
            before := _merit(part.instance, part.start)
        ):
            changes.append((after[0] - before[0], after[1] - before[1], part.start, answer.edges))
    for *_, freed, edges in sorted(changes, key=lambda change: change[:2]):
        if neighbourhood(instance, design, freed, edges).met_by(edges):
            design = union(without(design, freed), edges)
    return design


def _start(instance: Instance, design: Ints, guide: Guide) -> Ints:
    """Prefer the dive's design if it costs about as much and is nearer to the LP's solution.

    Its faults are local. What parts a good ring from the optimum is spread over the whole network.
    """
    if (dived := guide.dived) is None or _merit(instance, dived) > (0, _AS_GOOD * instance.cost(design)):
        return design
    return min(design, dived, key=lambda edges: len(without(edges, guide.support)))


def one_round(
    instance: Instance, design: Ints, guide: Guide, turn: int, size: int, context: Context
) -> Yielding[Ints]:
    """Re-solve regions of `size` nodes side by side, and return the design with their gains."""
    batch = list(_neighbourhoods(instance, design, guide, turn, size, context))
    return _merge(instance, design, list(zip(batch, (yield batch), strict=True)))


class LocalImprovement(Stage):
    name = "local-improvement"
    takes = "a design"
    emits = "neighbourhoods to re-solve exactly, a batch per round"
    guarantees = "no more excess and, at equal excess, no more cost than it was given"

    def refusal(self, problem: Subproblem) -> str | None:
        return (
            None if isinstance(problem, Improve) else "it takes a finished design, as auto and exact make one"
        )

    def promise(self, problem: Improve, context: Context) -> float:
        return 1.0

    def reduce(self, problem: Improve, context: Context) -> Steps:
        instance, given = problem.instance, problem.design
        design = prune(instance, given.edges, clock=context.clock)
        guide = given.guide or Guide(ints(), ints(), first_columns(biset_model(instance)))
        first, design, idle, size = design, _start(instance, design, guide), 0, _REGION
        for turn in range(_ROUNDS if context.improve is None else context.improve):
            excess, cost = _merit(instance, design)
            done = not excess and given.bound >= enough_for(cost, context.gap, instance.cost_step)
            if done or idle == _STALL or context.clock.stopped:
                break
            context.clock.report(min(cost, instance.cost(first)), given.bound)
            design = yield from one_round(instance, design, guide, turn, size, context)
            progress = _merit(instance, design) < (excess, cost * (1 - _PROGRESS))
            idle, size = (0, size) if progress else (idle + 1, size * 4 // 3)
        design = min(
            prune(instance, design, clock=context.clock), first, key=lambda edges: _merit(instance, edges)
        )
        return measured(instance, attrs.evolve(given, edges=design, notes=()))
