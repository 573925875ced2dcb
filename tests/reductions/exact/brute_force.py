"""Small sparse instances, and their optima by trying every set of edges against every biset."""

import itertools
import math
import random

import numpy as np

from solvers.graph.instance import Instance
from solvers.graph.network import Network
from solvers.graph.requirement import Group, Requirement


def demands(requirement):
    rows = list(zip(requirement.source, requirement.target, requirement.paths, strict=True))
    return rows + [(u, v, g.k) for g in requirement.groups for u, v in itertools.permutations(g.members, 2)]


def designs(instance):
    """A row of 0s and 1s over all edges for each design within the degree bounds."""
    network, requirement = instance.network, instance.requirement
    tail, head, count = network.tail, network.head, len(network.tail)
    side = np.array(list(itertools.product(*[(0, 2) if s else (0, 1, 2) for s in requirement.shared])))
    need = np.zeros(len(side), dtype=int)
    for u, v, k in demands(requirement):
        need = np.maximum(need, k * ((side[:, u] == 0) & (side[:, v] == 2)))
    need -= (side == 1).sum(axis=1)
    rise = side[:, head] - side[:, tail]
    masks = ((rise if network.directed else abs(rise)) == 2) @ (1 << np.arange(count))
    bought = sum(1 << int(e) for e in instance.bought)
    sets = np.arange(1 << count)
    bits = sets[:, None] >> np.arange(count) & 1
    ones, sets = bits.sum(axis=1), sets[sets & bought == bought]
    for mask, least in set(zip(masks[need > 0].tolist(), need[need > 0].tolist(), strict=True)):
        sets = sets[ones[sets & mask] >= least]
    new = bits[sets & ~bought]
    out, into = (new @ (ends[:, None] == np.arange(network.nodes)) for ends in (tail, head))
    if not network.directed:
        out, into = out + into, 0 * into
    return new[((out <= instance.max_degree) & (into <= instance.max_in_degree)).all(axis=1)]


def prices(instance, rows):
    network, nodes = instance.network, np.arange(instance.network.nodes)
    opened = rows @ ((network.tail[:, None] == nodes) | (network.head[:, None] == nodes)) > 0
    return rows @ network.cost + (0 if instance.site_cost is None else opened @ instance.site_cost)


def optimum(instance):
    return prices(instance, designs(instance)).min(initial=math.inf)


def is_design(instance, edges):
    row = np.isin(np.arange(len(instance.network.tail)), edges)
    return bool((designs(instance) == row).all(axis=1).any())


def sparse_instance(seed):
    """Cycles and paths that hang together at few nodes, with any kind of requirement."""
    draw, directed, nodes, links = random.Random(seed), seed % 3 == 0, 1, []
    while nodes < 7 and len(links) < 11:
        inner = list(range(nodes, min(nodes + draw.randint(0, 3), 7)))
        first = draw.randrange(nodes)
        walk = [first, *inner, *draw.choice([[first], [first], [draw.randrange(nodes)], []])]
        nodes, steps = nodes + len(inner), list(itertools.pairwise(walk))
        links += steps + [(v, u) for u, v in steps if directed and len(steps) < 4 and draw.random() < 0.7]
    links += [draw.choice(links) for _ in range(draw.choice([0, 1, 3]))]
    links = links[:13]
    cost = [draw.randint(0, draw.choice([3, 40])) for _ in links]
    network = Network(nodes, directed, *zip(*links, strict=True), cost)
    members = draw.sample(range(nodes), draw.randint(2, min(nodes, 5)))
    shared = draw.choice([np.zeros(nodes), np.ones(nodes), np.isin(np.arange(nodes), members)])
    shape = draw.choice(["group", "groups", "rooted", "pairs"])
    if shape == "group":
        requirement = Requirement.among(directed, shared, draw.randint(1, 2), members)
    elif shape == "groups":
        requirement = Requirement(directed, shared, (Group(1, members), Group(2, members[:2])))
    else:
        source = [members[0] if shape == "rooted" else draw.choice(members) for _ in members[1:]]
        source[0], paths = members[0], [draw.choice([1, 1, 2]) for _ in source]
        requirement = Requirement.between(directed, shared, source, members[1:], paths)
    bought = [e for e in range(len(links)) if draw.random() < 0.15] if draw.random() < 0.5 else []
    instance = Instance(network, requirement, bought)
    if seed % 5 == 0:
        built = {v for e in bought for v in links[e]}
        instance = instance.but(site_cost=[draw.choice([0, 2, 30]) * (v not in built) for v in range(nodes)])
    if draw.random() < 0.5:
        return instance
    out, into = ([draw.choice([0, 1, 1, 2, 2, 2, 3, 3, 3, math.inf]) for _ in range(nodes)] for _ in range(2))
    return instance.but(max_degree=out, max_in_degree=into if directed else instance.max_in_degree)


def sparse_instances(count, first=0):
    """Instances with their optima. One in eight of those without a design is kept."""
    for seed in itertools.count(first):
        instance = sparse_instance(seed)
        if (best := optimum(instance)) < math.inf or seed % 8 == 0:
            yield instance, best
            if not (count := count - 1):
                return
