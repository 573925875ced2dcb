"""Mending a design until it obeys the rules, and dropping the edges that it can do without."""

from __future__ import annotations

import math

import numpy as np

from solvers.graph.instance import Instance
from solvers.rules.draft import CRITICS, ENDS, FIXED, FROM_ROOT, LISTED, ON, VALUE, Draft, flip
from solvers.rules.inspector import Inspector
from solvers.rules.mending import blame, broken, mend, rely, seems_needless
from solvers.rules.needs import FEW_PAIRS, Needs, all_needs, few_pairs, near_needs, pair_count
from solvers.rules.terms import groups_of, limits_of
from solvers.rules.terrain import Arcs
from solvers.runtime.arrays import Floats, Ints, IntsOut, floats, id_set, ints, union
from solvers.runtime.clock import NEVER, Clock, Stopped
from solvers.runtime.compiled import kernel


@kernel
def _tidy(draft: Draft, mending: Ints, dropping: Ints, stuck: IntsOut, stop: Ints) -> int:
    """Mend the pairs, and return how many are `stuck`. If none is, drop each of the edges that can go."""
    count, words = 0, len(draft.pending)
    for pair in mending:
        if stop[0]:
            return count
        if mend(draft, pair, math.inf):
            rely(draft, pair)
        else:
            stuck[count] = pair
            count += 1
    for e in dropping:
        if stop[0] or count:
            break
        if not seems_needless(draft, e):
            continue
        for word in range(words):
            users, pair = draft.users[draft.slot[e] * words + word], 64 * word
            while users and draft.state[e] != ON:
                if users & 1 and broken(draft, pair) >= 0:
                    blame(draft, e, pair)
                    flip(draft, e)
                elif users & 1:
                    rely(draft, pair)
                users, pair = (users >> 1) & 0x7FFFFFFFFFFFFFFF, pair + 1
    return count


class Workbench:
    """A draft on `candidates`, for an instance without hubs.

    It is held to the near pairs, and to those that a full check has found broken before.
    """

    def __init__(self, instance: Instance, candidates: Ints, seed: int = 0, clock: Clock = NEVER) -> None:
        self.instance, self.candidates, self.clock = instance, id_set(candidates), clock
        self.inspector = Inspector(instance, limits_of(instance), self.candidates, clock)
        self._offered = union(instance.bought, self.candidates)
        self._at = np.searchsorted(self.inspector.terrain.edges, self._offered)
        self._random = np.random.default_rng(seed)
        self._critics = np.full(CRITICS * len(self._at), -1)
        self._pairing, self._needs = self._first_needs()
        self.stuck = Needs.joined([])
        """The pairs that the candidates could not mend."""
        self.load(ints())

    def _first_needs(self) -> tuple[int, Needs]:
        instance, requirement = self.instance, self.instance.requirement
        tail, head = instance.network.ends(self._offered)
        if not (self.inspector.limits.any or instance.lenient):
            # A route that used an edge can go round it, if its ends keep their own routes.
            if requirement.spanning:
                return ENDS, Needs(tail, head, np.full(len(tail), requirement.k))
            if requirement.out_connectivity and requirement.root not in groups_of(instance).nodes:
                nodes = np.arange(instance.network.nodes)
                return FROM_ROOT, Needs.fan(int(requirement.source[0]), nodes, requirement.k)
        if few_pairs(instance):
            return LISTED, Needs.joined(list(all_needs(requirement)))
        return LISTED, near_needs(instance, self._offered)

    @property
    def design(self) -> Ints:
        return ints(self._offered[self.draft.state[self._at] == ON])

    @property
    def value(self) -> float:
        """The cost, with a penalty for each port that is exceeded."""
        return float(self.draft.number[VALUE])

    def load(self, design: Ints) -> None:
        """Start again from a design, on which no pair relies yet."""
        instance, inspector, network = self.instance, self.inspector, self.instance.network
        size, everything = len(inspector.terrain.edges), union(instance.bought, design)
        state, slot, taboo = np.zeros((3, size), dtype=np.int64)
        state[self._at[np.searchsorted(self._offered, design)]] = ON
        state[self._at[np.searchsorted(self._offered, instance.bought)]] = FIXED
        slot[self._at], cost = np.arange(len(self._at)), np.zeros(size)
        cost[self._at] = network.costs(self._offered)
        start, end, to, edge = inspector.arcs(self.candidates)
        node = np.repeat(np.arange(network.nodes), end - start[:-1])
        by_cost, by_state = np.lexsort((cost[edge], node)), np.lexsort((state[edge] == 0, node))
        offer, used = Arcs(start, end, to[by_cost], edge[by_cost]), node[state[edge] > 0]
        into = Arcs(start, start[:-1] + np.bincount(used, minlength=len(end)), to[by_state], edge[by_state])
        opening = np.zeros(network.nodes) if instance.site_cost is None else instance.site_cost.copy()
        room = np.subtract([instance.max_degree, instance.max_in_degree], network.degrees(design)).ravel()
        spare = np.subtract(network.degrees(everything), instance.requirement.needs).ravel()
        penalty = 2 * (cost.max(initial=0) + opening.max(initial=0)) or 1.0
        words = (len(self._needs.k) + 63) // 64 * (self._pairing == LISTED)
        users, pending = np.zeros(words * len(self._at), dtype=np.int64), np.zeros(words, dtype=np.int64)
        self.draft = Draft(
            inspector.terrain,
            inspector.demands,
            inspector.whole,
            inspector.pad,
            offer,
            into,
            state=state,
            cost=cost,
            slot=slot,
            opening=opening,
            built=np.sum(network.degrees(design), axis=0),
            room=room,
            spare=spare,
            heads=network.nodes * network.directed,
            pairing=self._pairing,
            source=np.array(self._needs.source),
            target=np.array(self._needs.target),
            k=np.array(self._needs.k),
            users=users,
            critics=self._critics,
            pending=pending,
            taboo=taboo,
            log=np.zeros(256, dtype=np.int64),
            counts=ints([0, self._random.integers(1 << 62), 1]),
            number=floats([instance.cost(design) + penalty * instance.total_excess(design), 0, penalty]),
        )

    def _run(self, mending: Ints, dropping: Ints) -> bool:
        stuck = np.empty(len(mending), dtype=np.int64)
        self.stuck = self._needs.take(stuck[: _tidy(self.draft, mending, dropping, stuck, self.clock.flag)])
        self.clock.check()
        return not len(self.stuck.k)

    def _nearest_first(self, pairs: Ints) -> Ints:
        demands, needs = self.inspector.demands, self._needs.take(pairs)
        return pairs[np.argsort(demands.least[demands.row[needs.source] + needs.target], kind="stable")]

    def _missed(self) -> Needs:
        return self.inspector.cases(self.design, FEW_PAIRS).needs

    def mend(self) -> bool:
        """Add edges until the design obeys the rules; tell whether the candidates were enough."""
        if self._pairing != LISTED:
            return self._mend_unlisted()
        self.draft.users[:] = 0
        while self._run(self._nearest_first(np.arange(len(self._needs.k))), ints()):
            if len(self._needs.k) == pair_count(self.instance.requirement) or not len(
                (missed := self._missed()).k
            ):
                return True
            self._hold_to(missed)
        return False

    def _mend_unlisted(self) -> bool:
        """Mend the pairs that a full check finds, which are not those that dropping an edge asks."""
        kept = self._needs
        while len((missed := self._missed()).k):
            self._needs, self.draft = missed, self.draft._replace(**missed._asdict())
            mended = self._run(np.arange(len(missed.k)), ints())
            self._needs, self.draft = kept, self.draft._replace(**kept._asdict())
            if not mended:
                return False
        return True

    def _hold_to(self, missed: Needs) -> None:
        """Add the nearest of the missed pairs. Mending those often mends the others."""
        demands, count = self.inspector.demands, len(missed.k)
        least = demands.least[demands.row[missed.source] + missed.target]
        order = np.lexsort((self._random.random(count), least))
        self._needs = Needs.joined([self._needs, missed.take(order[: 100 + count // 4])])
        self.load(self.design)

    def prune(self, keep: Floats | None = None) -> None:
        """Drop edges of a mended design, in the order of `keep` and then dearest first, while it stays so."""
        design = self.design
        at = self._at[np.searchsorted(self._offered, design)]
        order = at[np.lexsort((-self.draft.cost[at], np.zeros(len(at)) if keep is None else keep))]
        complete = self._pairing != LISTED or len(self._needs.k) == pair_count(self.instance.requirement)
        self._run(ints(), order)
        while not complete and len(self.design) < len(design) and len((missed := self._missed()).k):
            self._hold_to(missed)
            self.load(design)
            self._run(np.arange(len(self._needs.k)), order)


def pruned(instance: Instance, edges: Ints, keep: Floats | None, clock: Clock) -> Ints:
    """Return an inclusion-minimal subset of `edges`, which obey the rules; all, if the clock stops."""
    network = instance.network
    spare = np.subtract(network.degrees(union(instance.bought, edges)), instance.requirement.needs)
    tail, head = network.ends(edges)
    if not ((spare[0, tail] > 0) & (spare[int(network.directed), head] > 0)).any():
        return id_set(edges)
    try:
        bench = Workbench(instance, edges, clock=clock)
        bench.load(bench.candidates)
        if bench.mend():
            bench.prune(None if keep is None else keep[np.argsort(edges)])
    except Stopped:
        return id_set(edges)
    return bench.design
