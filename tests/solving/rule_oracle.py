"""The planner's rules by brute force over every set of failures and every simple route, and cases for it."""

import itertools
import math
import random

import networkx as nx

LIMITS = ("max_hops", "max_length", "max_stretch")


def ruled_case(seed, sites=5, links=9):
    """Return a small multigraph, whose links' keys are their positions, and a problem with some rules."""
    draw = random.Random(seed)
    graph = nx.MultiDiGraph() if draw.random() < 0.2 else nx.MultiGraph()
    for v in range(sites):
        graph.add_node(v, tier=draw.choice([0, 1, 2, 2, None]), rent=draw.choice([0, 7, 40, None]))
    graph.nodes[0].update(tier=2, rent=3)
    graph.nodes[draw.randrange(sites)]["duct"] = draw.choice([[], ["flood"], ["a"]])
    ring = [(v, (v + 1) % sites) for v in range(sites)]
    pairs = ring + [draw.sample(range(sites), 2) for _ in range(links - sites)]
    plain = nx.create_empty_copy(graph)
    plain.add_edges_from(pairs)
    for i, (u, v) in enumerate(plain.edges()):
        state = draw.choice([{}] * 12 + [{"existing": True}, {"required": True}, {"forbidden": True}])
        ducts = draw.sample("abcd", draw.choice([0, 0, 1, 2]))
        graph.add_edge(u, v, i, cost=draw.randint(1, 30), length=draw.randint(1, 9), duct=ducts, **state)
    graph.nodes[1]["duct"] = ["own"]
    problem = {"k": draw.choice([1, 2, 2]), "connectivity": draw.choice(["node", "element", "edge"])}
    problem |= draw.choice([{}, {}, {"hubs": [0, 2]}, {"hubs": [3, 1]}, {"root": 0}])
    rules = {
        "terminals": draw.sample(range(sites), 3),
        "site_k": "tier",
        "site_cost": "rent",
        "risks": "duct",
        "max_hops": draw.choice([3, [2, 4], [2, None], [None, 3]]),
        "max_length": draw.choice([20, [12, 25]]),
        "max_stretch": draw.choice([2, [1.5, 3], [1, None]]),
        "max_degree": draw.choice([3, 4]),
    }
    return graph, problem | {key: value for key, value in rules.items() if draw.random() < 0.3}


class Oracle:
    def __init__(self, graph, problem):
        self.graph, self.problem = graph, problem
        self.links = {i: (u, v, data) for u, v, i, data in graph.edges(keys=True, data=True)}
        self.candidates = {i for i, (*_, data) in self.links.items() if not data.get("forbidden")}
        self.existing, self.required = (
            {i for i, (*_, data) in self.links.items() if data.get(state)}
            for state in ("existing", "required")
        )
        own = {v: graph.nodes[v].get(problem.get("site_k")) for v in problem.get("terminals", graph)}
        wants = {v: problem["k"] if k is None else k for v, k in own.items()}
        if starts := problem.get("hubs") or ([problem["root"]] if "root" in problem else []):
            needs = [(tuple(starts), v, k) for v, k in wants.items() if v not in starts]
        else:
            needs = [((u,), v, min(wants[u], wants[v])) for u, v in itertools.permutations(wants, 2)]
        self.needs = [need for need in needs if need[2]]
        safe = {v for starts, target, _ in self.needs for v in (*starts, target)}
        fragile = {"node": set(graph), "element": set(graph) - safe, "edge": set()}[problem["connectivity"]]
        self.failures = {("link", i): {("link", i)} for i in self.candidates}
        self.failures |= {("site", v): {("site", v)} for v in fragile}
        parts = [(("link", i), self.links[i][2]) for i in self.candidates]
        for part, data in parts + [(("site", v), data) for v, data in graph.nodes(data=True)]:
            for name in data.get(problem.get("risks"), ()):
                self.failures.setdefault(("risk", name), set()).add(part)
        self.routes = {need: list(self._routes(*need[:2])) for need in self.needs}
        self.choices = [
            [links for links, length in left if self._allowed(len(links), length, left, count)]
            for need in self.needs
            for count in range(need[2])
            for lost in itertools.combinations(self.failures, count)
            if (left := self.left(need, lost)) is not None
        ]

    def _routes(self, starts, target):
        for start in starts:
            for path in nx.all_simple_edge_paths(self.graph, start, target):
                links = frozenset(i for *_, i in path)
                if links <= self.candidates:
                    parts = {("link", i) for i in links} | {("site", v) for *ends, _ in path for v in ends}
                    yield links, sum(self.links[i][2]["length"] for i in links), parts

    def left(self, need, lost):
        """Return the links and length of each route that survives; None if the pair needs none."""
        gone = set().union(*(self.failures[failure] for failure in lost))
        ends = [need[1]] if "hubs" in self.problem else [need[1], *need[0]]
        if any(("site", v) in gone for v in ends):
            return None
        return [(links, length) for links, length, parts in self.routes[need] if not parts & gone]

    def _allowed(self, hops, length, left, failed):
        stretch = length / min(other for _, other in left)
        for rule, value in zip(LIMITS, (hops, length, stretch), strict=True):
            limit = self.problem.get(rule)
            limits = limit[bool(failed) :] if isinstance(limit, list) else [limit]
            if any(most is not None and value > most + 1e-9 for most in limits):
                return False
        return True

    def meets(self, design):
        served = all(any(route <= design for route in routes) for routes in self.choices)
        return served and self.existing | self.required <= design

    def within_ports(self, design):
        ends = [v for i in design for v in self.links[i][: 1 if self.graph.is_directed() else 2]]
        return all(ends.count(v) <= self.problem.get("max_degree", math.inf) for v in ends)

    def site_costs(self, design):
        used, built = ({v for i in links for v in self.links[i][:2]} for links in (design, self.existing))
        return {v: c for v in used - built if (c := self.graph.nodes[v].get(self.problem.get("site_cost")))}

    def cost(self, design):
        return sum(self.links[i][2]["cost"] for i in design - self.existing) + sum(
            self.site_costs(design).values()
        )

    def optimum(self):
        fixed = self.existing | self.required
        free = self.candidates - fixed
        designs = (fixed | set(s) for n in range(len(free) + 1) for s in itertools.combinations(free, n))
        return min((self.cost(d) for d in designs if self.within_ports(d) and self.meets(d)), default=None)

    def worst(self, design, failed):
        """Return the worst hops, length and stretch, intact or over each single failure."""
        figures = []
        for need in self.needs:
            for lost in itertools.combinations(self.failures, failed) if need[2] > failed else ():
                left = self.left(need, lost) or []
                if own := [(len(links), length) for links, length in left if links <= design]:
                    hops, length = map(min, zip(*own, strict=True))
                    figures.append((hops, length, length / min(other for _, other in left)))
        return tuple(map(max, zip(*figures, strict=True))) or (None, None, None)
