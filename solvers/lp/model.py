"""Formulations: what an LP is made of, and how its columns map back to a design."""

from __future__ import annotations

import math

import attrs
import numpy as np

from solvers.flows.bisets import BOTH, ENTERING, LEAVING, BisetFunction, Bisets
from solvers.graph.instance import Instance
from solvers.graph.network import Network
from solvers.graph.requirement import sweeps_of
from solvers.lp.rows import NO_ROWS, Rows
from solvers.lp.separation import Separator
from solvers.runtime.arrays import Floats, Ints, id_set, ints, union, without

_MIXED_SHARE = 1 / 3
"""From this share of terminals that need just one path, an LP on arcs is worth its double size."""


@attrs.frozen(eq=False, kw_only=True)
class Model:
    """Cover every one of `functions` with bought and new edges, within `limits`."""

    network: Network
    functions: tuple[BisetFunction, ...]
    k: int
    """The largest demand. It sizes the first set of columns."""
    bought: Ints
    listed: Ints
    generates: bool
    limits: Rows
    """Rows on the new edges alone, which enter the LP when they are violated."""
    seeds: Bisets
    """Cuts that the LP starts with."""
    roots: Ints = attrs.field(factory=ints)
    """If any: every node of `seeds` needs one path from one of these."""
    classes: tuple[Ints, ...] = ()
    """If the columns form a forest: the terminals that each of `roots` stands for, itself first."""
    loops: Ints = attrs.field(factory=ints)
    """Costly self-loops, each of which lifts one degree bound by one."""
    loop_tags: Ints = attrs.field(factory=ints)
    undirected: Network | None = None
    """The network whose edges the columns orient, if they do."""
    directions: tuple[BisetFunction, ...] = ()
    """More functions to cover, for which a bought edge of `undirected` is an arc each way."""

    @property
    def paired(self) -> bool:
        """Whether two opposite columns share one edge, which `functions` would else count twice."""
        return self.undirected is not None and self.k > 1

    def design(self, columns: Ints) -> Ints:
        """Return the edges of the instance that a whole solution stands for."""
        columns = without(columns, self.loops)
        return id_set(columns) if self.undirected is None else self.undirected.edges_of(columns)

    def columns(self, edges: Ints) -> Ints:
        """Return the columns that stand for edges of the instance."""
        return edges if self.undirected is None else self.undirected.arcs_of(edges)


def degree_rows(directed: bool, max_degree: Floats, max_in_degree: Floats) -> Rows:
    """Return the row of each finite degree bound."""
    rows = NO_ROWS
    for side, (bound, way) in enumerate(
        [(max_degree, LEAVING if directed else BOTH), (max_in_degree, ENTERING)]
    ):
        nodes = np.flatnonzero(np.isfinite(bound))
        rows = rows.plus(
            Rows.of(Bisets.singletons(nodes, ints(bound[nodes]), way), -1, nodes + side * len(bound))
        )
    return rows


def biset_model(instance: Instance) -> Model:
    """Return the paper's biset LP."""
    directed = instance.network.directed
    ways = LEAVING if directed else BOTH, ENTERING
    needs = zip(instance.requirement.needs, ways, strict=True)
    return Model(
        network=instance.network,
        functions=(Separator.of(instance.requirement),),
        k=instance.requirement.k,
        bought=instance.bought,
        listed=instance.listed,
        generates=instance.generates,
        limits=degree_rows(directed, instance.max_degree, instance.max_in_degree),
        seeds=Bisets.joined(*(Bisets.singletons(np.flatnonzero(n), n[n > 0], way) for n, way in needs)),
    )


def oriented_model(instance: Instance, *, rigid: bool = True) -> Model:
    """Return the bidirected cut LP of an undirected instance with k = 1.

    Number the classes of terminals that must be connected, give each a root, and direct every tree
    of a minimal design away from its first root. Then each other terminal is reached from a root
    of its own or an earlier class. For several classes the undirected cuts are needed as well.
    `rigid` says that the degree bounds will not be lifted.
    """
    network, requirement = instance.network, instance.requirement
    classes = _shuffled_classes(instance, 1)
    nodes = np.concatenate(classes)
    everyone = np.arange(network.nodes)
    limits = degree_rows(False, instance.max_degree, instance.max_in_degree)
    limits = limits.plus(Rows.of(Bisets.singletons(everyone, ints(everyone != nodes[0]), ENTERING), -1))
    # A relay passes on what enters it, over at most its other ports.
    relays = without(everyone, union(nodes, *network.ends(instance.bought)))
    limits = limits.plus(_balance_rows(relays, np.full(len(relays), -1), 1))
    if rigid:
        relays = relays[np.isfinite(instance.max_degree[relays])]
        limits = limits.plus(_balance_rows(relays, ints(instance.max_degree[relays]) - 1, -1))
    functions = (Separator.of(requirement),) if len(classes) > 1 else ()
    return attrs.evolve(_on_arcs(instance, classes, functions, limits), classes=tuple(classes))


def mixed_model(instance: Instance) -> Model:
    """Return the biset LP of an undirected instance in which some terminals need one path, on arcs.

    Orient each 2-edge-connected piece of a design strongly (Robbins), and its bridges away from the
    first root. Then the cuts of `oriented_model` hold, and each class of terminals that need two paths
    or more is strongly connected. The plain LP would join the others by half-edges.
    """
    network, requirement = instance.network, instance.requirement
    least, cores = requirement.needs[0], _shuffled_classes(instance, 2)
    classes = [nodes[np.argsort(-least[nodes], kind="stable")] for nodes in _shuffled_classes(instance, 1)]
    # A lone core is reached from its root already, and only needs the way back.
    ways = (False, True) if len(cores) > 1 else (False,)
    runs = [(backward, core, _all_but_first([core])) for core in cores for backward in ways]
    limits = degree_rows(False, instance.max_degree, instance.max_in_degree).plus(_parity_row(instance))
    model = _on_arcs(instance, classes, (Separator.of(requirement),), limits)
    return attrs.evolve(model, directions=(*model.directions, _arc_separator(network, runs)))


def _on_arcs(
    instance: Instance, classes: list[Ints], functions: tuple[BisetFunction, ...], limits: Rows
) -> Model:
    """Return the model on two arcs an edge, with each terminal reached from its own or an earlier root."""
    network = instance.network
    nodes, need = np.concatenate(classes), _all_but_first(classes)
    return Model(
        network=network.bidirected,
        functions=functions,
        directions=(_arc_separator(network, [(True, nodes, need)]),),
        k=instance.requirement.k,
        bought=network.arcs_of(instance.bought),
        listed=network.arcs_of(instance.listed),
        generates=instance.generates,
        limits=limits,
        seeds=Bisets.singletons(nodes[need > 0], need[need > 0], ENTERING),
        roots=nodes[need == 0],
        undirected=network,
    )


def _shuffled_classes(instance: Instance, level: int) -> list[Ints]:
    shuffle = np.random.default_rng(0).permutation
    return [
        shuffle(members) for members in sorted(instance.requirement.classes(level), key=len, reverse=True)
    ]


def _all_but_first(classes: list[Ints]) -> Ints:
    return np.concatenate([np.minimum(np.arange(len(members)), 1) for members in classes])


def _arc_separator(network: Network, runs: list[tuple[bool, Ints, Ints]]) -> Separator:
    return Separator(True, np.ones(network.nodes, dtype=np.bool_), sweeps_of(runs))


def _balance_rows(nodes: Ints, entering: Ints, leaving: int) -> Rows:
    """Return `entering` x(in) + `leaving` x(out) >= 0 at each node."""
    count = len(nodes)
    weights = np.column_stack([entering, np.full(count, leaving)]).ravel()
    parts = Bisets(
        np.arange(2 * count + 1), np.repeat(2 * nodes, 2), weights, np.tile([ENTERING, LEAVING], count)
    )
    return Rows.sums(np.zeros(count), 1, 2 * np.arange(count + 1), parts)


def strongest_model(instance: Instance, *, rigid: bool = True) -> Model:
    """Return the formulation with the best bound for the instance."""
    requirement = instance.requirement
    if requirement.k == 1 and not requirement.directed:
        return oriented_model(instance, rigid=rigid)
    single = np.count_nonzero(requirement.needs[0] == 1)
    if rigid and not requirement.directed and single >= max(_MIXED_SHARE * len(requirement.terminals), 1):
        return mixed_model(instance)
    model = biset_model(instance)
    if requirement.k == 1 and requirement.root is not None:
        seeds = Bisets.singletons(requirement.target, requirement.paths, ENTERING)
        return attrs.evolve(model, roots=ints([requirement.root]), seeds=seeds)
    return attrs.evolve(model, limits=model.limits.plus(_parity_row(instance)))


def _parity_row(instance: Instance) -> Rows:
    """Return the row that an odd sum of least degrees takes half an edge more, if most are exact.

    Branching would never show that 3 ports cannot give an odd number of nodes 3 paths.
    """
    lacking = instance.requirement.needs[0] - instance.network.degrees(instance.bought)[0]
    nodes = np.flatnonzero(lacking > 0)
    total, exact = lacking[nodes].sum(), np.sum(instance.max_degree[nodes] <= lacking[nodes])
    if instance.network.directed or total % 2 == 0 or 2 * exact < len(nodes):
        return NO_ROWS
    parts = Bisets.singletons(nodes, np.ones_like(nodes), BOTH)
    return Rows.sums(np.array([(total + 1) / 2]), 2, ints([0, len(nodes)]), parts)


def elastic_model(instance: Instance, design: Ints) -> Model:
    """Return a formulation that may exceed degree bounds, at a price above the cost of a design.

    It admits `design`, and any design that exceeds no bound by more than two.
    """
    model, network = strongest_model(instance, rigid=False), instance.network
    tags = model.limits.tag[model.limits.tag >= 0]
    tags = np.repeat(tags, np.maximum(np.concatenate(instance.excess(design))[tags], 2))
    dearest = network.costs(instance.certificate).max(initial=0.0) or 1.0
    price = 2.0 ** math.ceil(math.log2(2 * dearest * model.k * network.nodes))
    larger, loops = model.network.with_edges(tags % network.nodes, tags % network.nodes, price)
    return attrs.evolve(model, network=larger, loops=loops, loop_tags=tags)
