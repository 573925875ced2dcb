"""A large instance by cells: which instances, and which rounds for how much effort."""

from __future__ import annotations

import attrs

from reductions.improving.split.rounds import Rounds, tight
from reductions.problems import Optimise, Subproblem
from reductions.solution import INFEASIBLE, Solution, better, measured
from reductions.stage import Context, Stage, Steps, Yielding
from solvers.graph.instance import Instance
from solvers.presolve.steiner import asks_for_tree

_LARGE_RING, _LARGE, _LARGE_TREE = 6500, 15_000, 150_000
"""From so many nodes, cells pay. Below `_LARGE`, the default effort can afford the LP of the whole."""
_CELL = 1200
_ROUNDS, _SEARCHES = 3, 2
_CUT_ROUNDS = 30
_WIDE, _LP_NODES = 1.05, 30_000
"""Where cells leave so wide a gap, and the instance has no more nodes than this, it is solved whole too."""


def _ringlike(instance: Instance) -> bool:
    """Tell whether all nodes need two paths, so that tours and moats come near the optimum."""
    requirement = instance.requirement
    everyone = requirement.spanning or requirement.out_connectivity
    return everyone and requirement.k == 2 and not requirement.directed


@attrs.frozen
class Split(Stage):
    name = "split"
    takes = "a large connectivity problem without a planner's rules or site costs"
    emits = "an instance for each cell, for a design and for a bound; then cells of turned cuts"
    guarantees = "none in advance; afterwards its cost over the sum of the cells' bounds"

    cell: int = _CELL
    """About how many nodes a cell has."""
    least: int | None = None
    """The fewest nodes that are split. By default it is where that begins to pay, by the kind of instance."""

    def refusal(self, problem: Subproblem) -> str | None:
        if not isinstance(problem, Optimise):
            return "it serves only the methods auto and exact"
        instance, least = problem.instance, self.least
        if least is None and instance.network.nodes < _LARGE_RING:
            least = _LARGE_RING
        elif least is None:
            least = _LARGE_RING if _ringlike(instance) else _LARGE_TREE if asks_for_tree(instance) else _LARGE
        return f"it splits no fewer than {least:,} sites" if instance.network.nodes < least else None

    def reduce(self, problem: Optimise, context: Context) -> Steps:
        instance = problem.instance
        if not instance.plain or instance.allowed is not None:
            (unsplit,) = yield [problem]
            return attrs.evolve(
                unsplit, notes=("stood aside: it cannot split a planner's rules or site costs",)
            )
        rounds, nodes = Rounds(problem, context, self.cell), instance.network.nodes
        count = _ROUNDS if context.improve is None else context.improve
        affordable = self.least is None and nodes < _LARGE and count > _SEARCHES and not tight(instance)
        whole = affordable or context.prove
        yield from _schedule(rounds, instance, min(count, 1) if whole else count, bounds=not whole)
        best, notes = rounds.best, [f"{rounds.cells:,} cells"]
        if (design := rounds.design) is not None:
            notes[0] += f": a design at {instance.cost(design):,.6g}, and a bound of {best.bound:,.6g}"
        wide = instance.cost(best.edges) > _WIDE * best.bound and nodes <= _LP_NODES
        if rounds.unsettled and (whole or design is None or wide):
            given = attrs.evolve(best, firm=False)
            best = better(instance, *(yield [attrs.evolve(problem, design=given, built=True)]), best)
            notes.append("went on with the whole instance")
        if best.infeasible:
            return INFEASIBLE
        best = Solution(best.edges, None, best.bound, best.found, tuple(notes), firm=True)
        return measured(instance, best) if best.found else best


def _schedule(rounds: Rounds, instance: Instance, count: int, *, bounds: bool) -> Yielding[None]:
    """Take the cheap steps first, so that a time limit cuts off those that gain least.

    Without `bounds` no cell gets an LP, since the whole is to get one.
    """
    yield from rounds.begin()
    yield from rounds.search(1, 0.0 if _ringlike(instance) else 0.1)
    if bounds and not count and not rounds.best.firm:
        yield from rounds.tighten(0)
    for turn in range(count):
        if turn < _SEARCHES or rounds.is_tour or tight(instance):
            yield from rounds.search(2 + turn, 0.25 if rounds.is_tour else 0.5 if tight(instance) else 1.0)
        else:
            yield from rounds.optimise(2 + turn)
        if bounds and turn + 1 == min(count, _SEARCHES):
            yield from rounds.tighten(_CUT_ROUNDS if count > _SEARCHES else 0)
