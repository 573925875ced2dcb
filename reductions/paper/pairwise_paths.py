"""k paths between few terminals: the cheapest paths of each pair, united.

A cut of fewer than k nodes spares one of any k terminals, so only pairs with one of those count.
"""

from __future__ import annotations

from reductions.combiner import Combiner
from reductions.leaves import Paths
from reductions.problems import Cover, Subproblem
from reductions.stage import Context, Stage, Steps, batches, first_unmet


class PairwisePaths(Stage):
    name = "pairwise-paths"
    takes = "k paths between all terminals, directed or not; best for k close to their number"
    emits = "a min-cost flow per pair, all independent"
    guarantees = "per pair, cost 1 and degree k at its ends, 2 elsewhere (2k where paths may meet)"

    def refusal(self, problem: Subproblem) -> str | None:
        return first_unmet(problem, "uniform")

    def promise(self, problem: Cover, context: Context) -> float:
        return len(problem.instance.requirement.pairs()[0])

    def reduce(self, problem: Cover, context: Context) -> Steps:
        instance, merged = problem.instance, Combiner(problem.instance)
        graph = instance.graph()
        pairs = zip(*instance.requirement.pairs(), strict=True)
        wanted = (Paths.between(instance, u, v, k) for u, v, k in pairs if graph.paths(u, v, k) < k)
        for batch in batches(wanted):
            merged.add(*(yield batch))
        return merged.solution()
