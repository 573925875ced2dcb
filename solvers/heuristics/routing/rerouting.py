"""Designs for few terminals, by routing one pair after another over what is already there.

Where most nodes are mere relays the LP can be half-integral all over, and a dive on it is then slow
and poor. Tearing out a piece of the design and routing the pairs that it served again does better.
"""

from __future__ import annotations

import numpy as np

from solvers.flows.min_cost_paths import cheapest_flow
from solvers.graph.instance import Instance
from solvers.heuristics.protocol import Heuristic, Moment
from solvers.heuristics.pruning import prune
from solvers.heuristics.run import Run
from solvers.runtime.arrays import Flags, Floats, Ints, among, floats, id_set, union
from solvers.runtime.clock import Clock
from solvers.runtime.tolerances import ZERO

_MOST_PAIRS = 600
_MANY, _FEW = 200, 10


class Rerouter:
    """Routes an instance's pairs over `candidates`."""

    def __init__(
        self, instance: Instance, candidates: Ints, random: np.random.Generator, clock: Clock
    ) -> None:
        self._instance, self._random, self._clock = instance, random, clock
        self._edges = union(instance.bought, candidates)
        self._tail, self._head = instance.network.ends(self._edges)
        self._bought, self._cost = among(self._edges, instance.bought), instance.network.costs(self._edges)
        self._graph, self._pairs = instance.graph(self._edges), np.column_stack(instance.requirement.pairs())

    def fresh(self, liked: Ints) -> Ints | None:
        """Route all pairs in random order, with a random discount on the edges that the LP uses."""
        discount = among(self._edges, liked) * self._random.uniform(0, 0.8)
        return self._completed(self._bought.copy(), floats(self._cost * (1 - discount)))

    def varied(self, design: Ints) -> Ints | None:
        """Tear out a connected piece of `design`, or two, and route again."""
        random, chosen = self._random, among(self._edges, design)
        near = np.zeros(self._instance.network.nodes, dtype=np.bool_)
        near[self._tail[random.choice(np.flatnonzero(chosen), random.integers(1, 3))]] = True
        for _ in range(random.integers(1, 7)):
            torn = chosen & (near[self._tail] | near[self._head])
            near[self._tail[torn]] = near[self._head[torn]] = True
        chosen = self._trimmed(chosen & ~torn | self._bought)
        return self._completed(chosen, floats(self._cost * random.uniform(1, 1.15, len(chosen))))

    def _trimmed(self, chosen: Flags) -> Flags:
        """Drop the dead ends, which would lure the new routes back."""
        relay = np.ones(self._instance.network.nodes, dtype=np.bool_)
        relay[self._instance.requirement.terminals] = False
        at = np.flatnonzero(chosen)
        while True:
            tail, head = self._tail[at], self._head[at]
            end = relay & (np.bincount(np.append(tail, head), minlength=len(relay)) == 1)
            if not (dead := (end[tail] | end[head]) & ~self._bought[at]).any():
                return chosen
            chosen[at[dead]], at = False, at[~dead]

    def _completed(self, chosen: Flags, cost: Floats) -> Ints | None:
        instance, network = self._instance, self._instance.network
        present = instance.graph(self._edges[chosen])
        for u, v, k in self._random.permutation(self._pairs).tolist():
            self._clock.check()
            if present.paths(u, v, k) < k:
                room = np.subtract(
                    [instance.max_degree, instance.max_in_degree],
                    network.degrees(self._edges[chosen & ~self._bought]),
                )
                full = (room[0][self._tail] < 1) | (room[int(network.directed)][self._head] < 1)
                used = cheapest_flow(
                    self._graph, np.where(chosen, 0.0, np.where(full, np.inf, cost)), u, v, k
                )
                if used is None:
                    return None
                chosen[used] = True
                present = instance.graph(self._edges[chosen])
        return prune(instance, id_set(self._edges[chosen & ~self._bought]), clock=self._clock)


def sparse(run: Run) -> bool:
    """Tell whether the run is on a whole problem with few enough terminals and pairs."""
    requirement = run.instance.requirement
    few = run.whole_problem and 2 * len(requirement.terminals) <= run.instance.network.nodes
    return few and len(requirement.pairs()[0]) <= _MOST_PAIRS


def routed_forest(run: Run) -> bool:
    """Tell whether a forest has been routed. Its LP is half-integral all over, and a dive would lose."""
    return len(run.model.classes) > 1 and sparse(run) and run.best is not None


def _reroute(run: Run, attempts: int) -> None:
    """Route the pairs afresh a few times, then vary the best design until `attempts` in a row fail."""
    relaxation, design = run.relaxation, run.model.design
    known = [] if run.best is None else [run.best]
    known += [run.guide.promising] if run.guide else []
    router = Rerouter(run.instance, union(design(relaxation.edges), *known), run.random, run.clock)
    liked = design(relaxation.edges[relaxation.x > ZERO])
    failures = turn = 0
    while failures < attempts and turn < 10 * attempts and run.bound < run.cutoff():
        before, turn = run.value, turn + 1
        edges = router.fresh(liked) if run.best is None or 10 * turn <= attempts else router.varied(run.best)
        if edges is not None:
            run.keep(edges)
        failures = 0 if run.value < before else failures + 1


def _first(run: Run) -> None:
    """The LP of few terminals is slow, and a time limit should not find us without a design."""
    if run.relaxation.start():
        _reroute(run, 1)


def _guided(run: Run) -> None:
    run.update_guide()
    _reroute(run, _FEW)
    run.prove(run.relaxation.bound)


FIRST_ROUTING = Heuristic("first routing", Moment.START, lambda run: sparse(run) and run.best is None, _first)
GUIDED_ROUTING = Heuristic("guided routing", Moment.ROOT, sparse, _guided)
REROUTING = Heuristic(
    "rerouting",
    Moment.TIGHTENED,
    lambda run: sparse(run) and run.effort.cut_rounds > 0,
    lambda run: _reroute(run, _MANY),
)
