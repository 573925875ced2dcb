"""Small random problems with rules, and their meaning by plain enumeration of failures and paths.

`Case.instance` is the only part that touches the product.
"""

import itertools
import math
import random
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from solvers.graph.geometry import Geometry
from solvers.graph.instance import Instance
from solvers.graph.metric import Metric
from solvers.graph.network import Network
from solvers.graph.requirement import Group, Requirement
from solvers.rules.risks import Risks
from solvers.rules.route_limits import RouteLimits

INF = math.inf
FREE = (INF, INF)


@dataclass(eq=False)
class Case:
    """Links are (u, v, cost, length). With `points`, those from `listed` on are the generated pairs."""

    nodes: int
    directed: bool
    links: list
    wants: list
    connectivity: str
    listed: int
    points: list | None = None
    forbidden: list = field(default_factory=list)
    hubs: tuple = ()
    groups: list = field(default_factory=list)
    hops: tuple = FREE
    length: tuple = FREE
    stretch: tuple = FREE
    site_cost: list | None = None
    existing: tuple = ()
    required: tuple = ()
    ports: float = INF
    lenient: bool = False

    def needs(self):
        if self.hubs:
            return [(self.hubs, t, k) for t, k in enumerate(self.wants) if k and t not in self.hubs]
        pairs = (itertools.permutations if self.directed else itertools.combinations)(range(self.nodes), 2)
        return [((s,), t, k) for s, t in pairs if (k := min(self.wants[s], self.wants[t]))]

    def fragile(self, v):
        relay = not self.wants[v] and v not in self.hubs
        return self.connectivity == "node" or (self.connectivity == "element" and relay)

    def failures(self):
        """Map each failure to the sites and the links that it takes."""
        found = {("edge", e): (set(), {e}) for e in range(len(self.links))}
        found |= {("node", v): ({v}, set()) for v in range(self.nodes) if self.fragile(v)}
        return found | {("risk", g): group for g, group in enumerate(self.groups)}

    @cache  # noqa: B019
    def paths(self, starts, t):
        """Every simple path, as (sites, links as bits, hops, length)."""
        found, stack = [], [((s,), 0, 0.0) for s in starts]
        while stack:
            sites, bits, length = stack.pop()
            if sites[-1] == t:
                found.append((set(sites), bits, len(sites) - 1, length))
                continue
            for e, (u, v, _, step) in enumerate(self.links):
                for a, b in [(u, v), (v, u)][: 2 - self.directed]:
                    if a == sites[-1] and b not in sites:
                        stack.append(((*sites, b), bits | 1 << e, length + step))
        return found

    def left(self, starts, t, failures):
        """The paths that survive; None if the pair has lost an end."""
        table = self.failures()
        sites = set().union(*(table[f][0] for f in failures))
        bits = sum(1 << e for e in set().union(*(table[f][1] for f in failures)))
        if t in sites or (not self.hubs and starts[0] in sites):
            return None
        return [p for p in self.paths(starts, t) if not (p[1] & bits or p[0] & sites)]

    def good(self, starts, t, failures):
        """The surviving paths within the limits, as bits; None if no route is needed."""
        left = self.left(starts, t, failures)
        if left is None or (self.lenient and not left):
            return None
        hops, most, stretch = (x[1] if failures else min(x) for x in (self.hops, self.length, self.stretch))
        if left and stretch < INF:
            most = min(most, stretch * min(p[3] for p in left))
        if self.lenient:
            hops = max(hops, min(p[2] for p in left))
            most = max(most, min(p[3] for p in left if p[2] <= hops))
        return frozenset(p[1] for p in left if p[2] <= hops and p[3] <= most * (1 + 1e-9))

    @cache  # noqa: B019
    def clauses(self):
        """Sets of paths, of each of which a design must hold one."""
        return {
            good
            for starts, t, k in self.needs()
            for size in range(k)
            for failures in itertools.combinations(self.failures(), size)
            if (good := self.good(starts, t, failures)) is not None
        }

    def met(self, design):
        bits = sum(1 << e for e in {*design, *self.existing})
        routed = all(any(path & ~bits == 0 for path in clause) for clause in self.clauses())
        return routed and set(self.required) <= set(design)

    def opening(self):
        built = {v for e in self.existing for v in self.links[e][:2]}
        return [0 if v in built else cost for v, cost in enumerate(self.site_cost or [0] * self.nodes)]

    def cost(self, design):
        opened = {v for e in design for v in self.links[e][:2]}
        return sum(self.links[e][2] for e in design) + sum(self.opening()[v] for v in opened)

    def optimum(self):
        """The least cost within the ports, over all sets of links at once; infinite if there is none."""
        sets = np.arange(1 << len(self.links))
        fixed = sum(1 << e for e in (*self.existing, *self.required))
        sets = sets[sets & fixed == fixed]
        for clause in sorted(self.clauses(), key=len):
            sets = sets[np.any([sets & path == path for path in clause] or [sets < 0], axis=0)]
        has = (sets[:, None] >> np.arange(len(self.links))) & 1
        ends = np.array([[v in link[:2] for v in range(self.nodes)] for link in self.links], dtype=int)
        tails = np.array([[v == link[0] for v in range(self.nodes)] for link in self.links], dtype=int)
        fits = (has @ (tails if self.directed else ends) <= self.ports).all(axis=1)
        has[:, list(self.existing)] = 0
        costs = has @ np.array([link[2] for link in self.links]) + (has @ ends > 0) @ np.array(self.opening())
        return float(costs[fits].min()) if fits.any() else INF

    @cache  # noqa: B019
    def instance(self):
        tail, head, cost, length = np.array(self.links[: self.listed]).reshape(-1, 4).T
        cost[list(self.existing)] = 0
        network = Network(self.nodes, self.directed, tail, head, cost)
        if self.points:
            taken = np.array([link[:2] for link in self.links[: self.listed]] + self.forbidden).reshape(-1, 2)
            geometry = Geometry.of(np.array(self.points, dtype=float), Metric.EUCLIDEAN)
            shadowed = network.pair_ids(*taken.astype(int).T)
            network = Network(self.nodes, self.directed, tail, head, cost, geometry, shadowed)
        shared, wants = [not self.fragile(v) for v in range(self.nodes)], np.array(self.wants)
        if self.hubs:
            _, target, k = zip(*self.needs(), strict=True)
            requirement = Requirement.between(self.directed, shared, min(self.hubs), target, k)
        else:
            tiers = (Group(k, np.flatnonzero(wants >= k)) for k in sorted(set(self.wants) - {0}))
            requirement = Requirement(self.directed, shared, tuple(g for g in tiers if len(g.members) > 1))
        rules = []
        if self.groups:
            edges = np.array([(e, g) for g, group in enumerate(self.groups) for e in group[1]]).reshape(-1, 2)
            nodes = np.array([(v, g) for g, group in enumerate(self.groups) for v in group[0]]).reshape(-1, 2)
            rules.append(Risks(len(self.groups), *edges.T, *nodes.T))
        if (self.hops, self.length, self.stretch) != (FREE, FREE, FREE):
            rules.append(RouteLimits(self.hops, self.length, self.stretch))
        existing = np.array(self.existing, dtype=int)
        return Instance(
            network,
            requirement,
            existing,
            self.ports - network.degrees(existing)[0] * 1.0,
            rules=tuple(rules),
            lengths=length,
            site_cost=self.opening() if any(self.opening()) else None,
            required=self.required,
            hubs=self.hubs,
            lenient=self.lenient,
        )

    def ids(self, design):
        """The product's ids of links."""
        ends = np.array([link[:2] for link in self.links])
        ids = self.instance().network.pair_ids(ends[:, 0], ends[:, 1])
        ids[: self.listed] = np.arange(self.listed)
        return ids[np.array(list(design), dtype=int)]

    def links_of(self, edges):
        ids = self.ids(range(len(self.links))).tolist()
        return [ids.index(e) for e in edges.tolist()]


def random_case(seed, *, lenient=False, extras=True):
    """Return a case with a random mix of the rules; with `extras`, also of ports and what costs."""
    rng = random.Random(seed)
    directed, placed = rng.random() < 0.25, rng.random() < 0.3
    nodes = 4 if directed else rng.choice([5, 6, 6] if placed else [5, 6, 7])
    points = [(rng.randrange(30), rng.randrange(30) + v / 8) for v in range(nodes)]
    pairs = list((itertools.permutations if directed else itertools.combinations)(range(nodes), 2))
    rng.shuffle(pairs)
    listed = rng.randint(2, 6) if placed else rng.randint(12, 15)
    ends = (2 * pairs)[:listed]
    links = [
        (u, v, rng.randint(1, 30), round(math.dist(points[u], points[v]) * rng.uniform(0.8, 1.5)))
        for u, v in ends
    ]
    forbidden = pairs[listed : listed + rng.randint(0, 2)] if placed else []
    if placed:
        links += [(u, v, *[math.dist(points[u], points[v])] * 2) for u, v in pairs[listed + len(forbidden) :]]
    k = rng.choice([1, 2, 2, 2, 3])
    wants = [k if v < 3 or seed % 2 else rng.randint(0, k) for v in range(nodes)]
    case = Case(nodes, directed, links, wants, rng.choice(["node", "element", "edge"]), listed)
    case.points, case.forbidden, case.lenient = points if placed else None, forbidden, lenient

    def sometimes(share, *values):
        return rng.choice(values) if rng.random() < share else FREE

    if rng.random() < 0.35:
        case.hubs = tuple(sorted(rng.sample(range(nodes), rng.randint(min(k, 2), 2 + (nodes > 5)))))
    for _ in range(rng.choice([0, 0, 1, 3])):
        sites = set(rng.sample(range(nodes), rng.choice([0, 0, 1, 2])))
        case.groups.append((sites, set(rng.sample(range(listed), 2))))
    case.hops = sometimes(0.4, (2, 3), (2, INF), (INF, 3), (3, 3), (1, 2) if lenient else (2, 4))
    case.length = sometimes(0.25, (45, 70), (40, INF), (INF, 60), (25, 30) if lenient else (55, 55))
    case.stretch = sometimes(0.4, (1.3, 2), (1.5, 1.5), (1.2, INF), (INF, 1.8), (1, 1))
    if extras:
        case.site_cost = [rng.choice([0, 7, 25]) for _ in range(nodes)] if rng.random() < 0.4 else None
        case.existing, case.required = (0,) * (rng.random() < 0.25), (1,) * (rng.random() < 0.25)
        case.ports = rng.choice([INF, INF, k + 1, k + 2])
    return case
