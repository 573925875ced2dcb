"""A stage of your own: serve one pair after another, each reusing what the earlier ones bought.

Run it from this folder:

    netbrace solve links.csv -k 2 --method paper --stage greedy_paths:GreedyPaths --tree
"""

from netbrace.stages import Combiner, Context, Cover, Paths, Stage, Steps, Subproblem


class GreedyPaths(Stage):
    name = "greedy-paths"
    takes = "any connectivity problem, directed or not"
    emits = "a min-cost flow per pair, one after another"
    guarantees = "cost 1 per pair that needed new links"

    def refusal(self, problem: Subproblem) -> str | None:
        return None if isinstance(problem, Cover) else "it takes only connectivity problems"

    def reduce(self, problem: Cover, context: Context) -> Steps:
        merged = Combiner(problem.instance)
        for u, v, k in zip(*problem.instance.requirement.pairs(), strict=True):
            context.clock.check()
            # In the residual instance, all that is merged so far is free.
            pair = Paths.between(merged.residual, u, v, k)
            if not pair.instance.met_by():
                (solution,) = yield [pair]
                merged.add(solution)
        return merged.solution()
