"""The inequalities beyond the bisets: each holds for every design, and each family cuts something off."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest

import netbrace
from solvers.cuts.forests import forest_cuts
from solvers.cuts.partitions import partition_cuts
from solvers.cuts.tight_sets import teeth
from solvers.cuts.zero_half import zero_half_cuts
from solvers.lp.model import biset_model, strongest_model
from solvers.lp.relaxation import Relaxation
from solvers.lp.rows import coefficients
from solvers.runtime.clock import NEVER
from tests import oracle
from tests.cases import SHAPES, plane, prism, random_case
from tests.reductions.sequential import instance_of


def all_designs(graph, problem):
    """Return a 0/1 row over the links for each design within the ports."""
    links = list(graph.edges(data="existing"))
    designs = np.array(list(itertools.product(*([1] if built else [0, 1] for *_, built in links))))
    ends = [oracle.degrees(graph, [link[:2]]) for link in links]
    for key, limit in oracle.limits(graph, problem).items():
        designs = designs[designs @ [at[key] for at in ends] <= limit]
    cover, need = oracle.biset_rows(graph, problem)
    for *row, demand in np.unique(np.column_stack([cover, need]), axis=0):
        designs = designs[designs @ row >= demand]
    return designs


def solved(graph, problem, model=biset_model):
    relaxation = Relaxation(model(instance_of(graph, problem)), "highs", NEVER)
    return relaxation if relaxation.solve() else None


def add_zero_half(relaxation, requirement):
    rows, entries = zero_half_cuts(relaxation, np.random.default_rng(0), 400)
    relaxation.lp.add_rows(rows, entries)
    return rows.size


def add_combs(instance):
    def add(relaxation, requirement):
        random = np.random.default_rng(0)
        more = teeth(instance, relaxation, random, 3)
        rows, entries = zero_half_cuts(relaxation, random, 400, more=more)
        relaxation.lp.add_rows(rows, entries)
        return rows.size * bool(more.size)

    return add


def add_partitions(relaxation, requirement):
    return relaxation.add_cuts(partition_cuts(relaxation, requirement))


def strengthened(graph, problem, family):
    """Add a family's cuts while there are any, and check all rows against all designs.

    Return the number of cuts, and the bound before and after them.
    """
    relaxation, designs = solved(graph, problem), all_designs(graph, problem)
    if not len(designs):
        return 0, None, None
    requirement, before, count = instance_of(graph, problem).requirement, relaxation.bound, 0
    for _ in range(8):
        count += family(relaxation, requirement)
        assert relaxation.solve()
    # Every row must also give the links outside the LP coefficients that keep it valid.
    relaxation.add_edges(np.setdiff1d(relaxation.model.listed, relaxation.edges))
    lp = relaxation.lp
    matrix = np.zeros((lp.rows.size, len(lp.x)))
    np.add.at(matrix, (lp.entries.row, lp.entries.column), lp.entries.value)
    assert (designs[:, relaxation.edges] @ matrix.T >= lp.rows.rhs).all()
    return count, before, relaxation.bound


def with_extras(graph, seed):
    """Return a multigraph with jittered costs, and some parallel, existing and other links."""
    draw, graph = random.Random(seed), nx.MultiGraph(graph)
    for *_, link in graph.edges(data=True):
        link["cost"] = 10 * link["cost"] + draw.randint(0, 4)
    for _ in range(4):
        ends = draw.choice(list(graph.edges())) if draw.random() < 0.5 else draw.sample(list(graph), 2)
        graph.add_edge(*ends, cost=draw.randint(40, 200), existing=draw.random() < 0.12)
    return graph


def hub_and_ring():
    """Cheap spokes and a dear rim, which alone connects the sites once the hub is lost."""
    graph = nx.wheel_graph(6)
    nx.set_edge_attributes(graph, {link: 1 if 0 in link else 10 for link in graph.edges}, "cost")
    return graph


def test_a_blossom_closes_the_gap_of_a_tour():
    problem = {"k": 2, "max_degree": 2}
    count, before, after = strengthened(prism(), problem, add_zero_half)
    assert count > 0
    assert before < after == pytest.approx(oracle.optimum(prism(), problem))


def test_an_f_partition_raises_the_bound_without_degree_limits():
    count, before, after = strengthened(prism(), {"k": 2, "connectivity": "edge"}, add_zero_half)
    assert count > 0
    assert after > before + 1


def test_a_node_partition_closes_the_gap_around_a_hub():
    count, before, after = strengthened(hub_and_ring(), {"k": 2}, add_partitions)
    assert count > 0
    assert before < after == pytest.approx(oracle.optimum(hub_and_ring(), {"k": 2}))


def test_a_partition_closes_the_gap_of_a_tree():
    ring = nx.cycle_graph(6)
    nx.set_edge_attributes(ring, 1, "cost")
    assert strengthened(ring, {"k": 1}, add_partitions)[1:] == pytest.approx((3, 5))


@pytest.mark.parametrize("family", [add_zero_half, add_partitions])
@pytest.mark.parametrize("connectivity", ["node", "element", "edge"])
def test_no_design_is_cut_off(family, connectivity):
    cuts = 0
    for seed in range(40):
        graph = with_extras((prism, hub_and_ring)[seed % 2](), seed)
        shape, k = SHAPES[seed // 2 % 5 * (seed > 9)], (2, 2, 1, 3)[seed // 2 % 4]
        _, problem = random_case(seed, sites=6, k=k, shape=shape, connectivity=connectivity, ports=seed % 3)
        if oracle.optimum(graph, problem) is not None:
            cuts += strengthened(graph, problem, family)[0]
    assert cuts > 0


@pytest.mark.parametrize("connectivity", ["node", "edge"])
def test_no_design_is_cut_off_with_tight_sets_as_teeth(connectivity):
    cuts = 0
    for seed in range(40):
        graph = with_extras(prism(), seed)
        problem = {"k": 2, "connectivity": connectivity, "max_degree": 2 + seed % 2}
        if oracle.optimum(graph, problem) is not None:
            cuts += strengthened(graph, problem, add_combs(instance_of(graph, problem)))[0]
    assert cuts > 0


def test_no_directed_design_is_cut_off():
    cuts = 0
    for seed in range(12):
        draw, graph = random.Random(seed), nx.MultiDiGraph(prism())
        graph.remove_edges_from(draw.sample(list(graph.edges), 2))
        for *_, link in graph.edges(data=True):
            link.update(cost=10 * link["cost"] + draw.randint(0, 4), existing=draw.random() < 0.04)
        problem = {"k": 1, "max_degree": 1 + seed % 2, "max_in_degree": 1}
        if oracle.optimum(graph, problem) is not None:
            cuts += strengthened(graph, problem, add_zero_half)[0]
    assert cuts > 0


def test_rows_made_before_a_candidate_entered_hold_for_it():
    relaxation = Relaxation(biset_model(instance_of(prism(), {"k": 2, "max_degree": 2})), "highs", NEVER)
    relaxation._generates = True  # As if more candidates were to come.
    assert relaxation.solve()
    rows, _ = zero_half_cuts(relaxation, np.random.default_rng(0), 400)
    complete = nx.complete_graph(6)
    entries = coefficients(rows, 6, *np.array(complete.edges).T.copy())
    assert rows.size > 0
    for design in all_designs(complete, {"k": 2, "max_degree": 2}):
        assert (entries.times(design * 1.0, rows.size) >= rows.rhs).all()


@pytest.mark.parametrize("shape", SHAPES)
def test_the_bidirected_lp_admits_every_minimal_design(shape):
    checked = 0
    for seed in range(8):
        graph = with_extras(prism(), seed)
        problem = random_case(seed, sites=6, k=1, shape=shape)[1] | {"max_degree": 2 + seed % 2}
        designs = all_designs(graph, problem)
        fewest = designs[np.argsort(designs.sum(axis=1), kind="stable")][:200]
        minimal = [design for design in fewest if (fewest <= design).all(axis=1).sum() == 1]
        for design in random.Random(seed).sample(minimal, min(len(minimal), 12)):
            for chosen, (*_, link) in zip(design, graph.edges(data=True), strict=True):
                link["cost"] = 1 - int(chosen)
            assert solved(graph, problem, strongest_model).bound == pytest.approx(0, abs=1e-9)
            checked += 1
    assert checked > 20


def test_forest_inequalities_admit_every_minimal_design():
    cuts = checked = 0
    for seed in range(60):
        draw, graph = random.Random(seed), with_extras(prism(), seed)
        order = draw.sample(range(6), 6)
        problem = {"requirements": [(*order[i : i + 2], 1) for i in range(0, 4 + seed % 2 * 2, 2)]}
        relaxation = solved(graph, problem, strongest_model)
        for _ in range(6):
            cuts += relaxation.add_cuts(forest_cuts(relaxation))
            assert relaxation.solve()
        designs, lp = all_designs(graph, problem), relaxation.lp
        fewest = designs[np.argsort(designs.sum(axis=1), kind="stable")][:60]
        links = relaxation.edges % graph.number_of_edges()
        for design in (design for design in fewest if (fewest <= design).all(axis=1).sum() == 1):
            lp.set_bounds(np.zeros(len(links)), design[links] * 1.0)
            assert relaxation.solve()
            checked += 1
    assert cuts > 20
    assert checked > 200


def test_forest_inequalities_and_branching_on_roots_prove_a_forest():
    graph = plane(24, seed=3, neighbours=5)
    problem = {"requirements": [(v, v + 4, 1) for v in range(4)]}
    relaxation = solved(graph, problem, strongest_model)
    before = relaxation.bound
    while relaxation.add_cuts(forest_cuts(relaxation)):
        assert relaxation.solve()
    design = netbrace.solve(graph, netbrace.Problem(**problem), method="exact")
    assert design.status == "optimal"
    assert design.cost == pytest.approx(oracle.cheapest_forest(graph, problem))
    assert 1.02 * before < relaxation.bound <= design.cost


def two_tiers(seed, sites):
    """A few pairs that need two or three paths, and most sites with one path to some other."""
    draw = random.Random(seed)
    order = draw.sample(range(sites), sites)
    strong = [(*order[:2], draw.choice([2, 2, 3])), (*draw.sample(order[:4], 2), 2)][: draw.randint(1, 2)]
    weak = [(v, draw.choice(order[:i]), 1) for i, v in enumerate(order) if i >= 4 or (i >= 2 and seed % 3)]
    return {"requirements": strong + weak, "connectivity": draw.choice(["node", "element", "edge"])}


def test_the_lp_on_arcs_admits_every_design_with_mixed_requirements():
    checked = 0
    for seed in range(16):
        graph, problem = with_extras(prism(), seed), two_tiers(seed, 6) | {"max_degree": 3}
        designs = list(all_designs(graph, problem))
        for design in random.Random(seed).sample(designs, min(len(designs), 10)):
            for chosen, (*_, link) in zip(design, graph.edges(data=True), strict=True):
                link["cost"] = 1 - int(chosen)
            relaxation = solved(graph, problem, strongest_model)
            assert relaxation.bound == pytest.approx(0, abs=1e-9)
            checked += relaxation.model.paired
    assert checked > 80


@pytest.mark.parametrize("seed", range(24))
def test_mixed_requirements_are_solved_exactly_on_arcs(seed):
    graph, _ = random_case(seed, sites=7, ports=False)
    problem = two_tiers(seed, 7) | {"max_degree": 2 + seed % 3}
    assert strongest_model(instance_of(graph, problem)).paired
    design = netbrace.solve(graph, netbrace.Problem(**problem), method="exact")
    assert design.cost == oracle.optimum(graph, problem)


def test_an_lp_on_arcs_that_is_left_unfinished_still_gives_a_design_and_a_valid_bound(monkeypatch):
    monkeypatch.setattr("solvers.lp.relaxation._PATIENCE", 0)
    monkeypatch.setattr("solvers.lp.relaxation._TAILING", 1e9)
    graph = plane(40, neighbours=6)
    problem = {"requirements": [(0, v, 1 + (v < 8)) for v in range(1, 40)], "max_degree": 3}
    relaxation = Relaxation(strongest_model(instance_of(graph, problem)), "highs", NEVER)
    assert relaxation.approach()
    first = netbrace.solve(graph, netbrace.Problem(**problem), improve=0)
    oracle.check_design(graph, problem, first)
    assert first.status == "feasible"
    assert first.lower_bound == pytest.approx(max(relaxation.bound, solved(graph, problem).bound))
    assert 0 < relaxation.bound < solved(graph, problem, strongest_model).bound


def test_the_lp_on_arcs_joins_single_homed_sites_whole_and_uses_no_link_twice():
    # A triangle with one dear side needs two paths; the ring that hangs on it needs one.
    graph = nx.cycle_graph(12)
    nx.add_cycle(graph, [0, "a", "b"])
    nx.set_edge_attributes(graph, {link: 9 if set(link) == {"a", "b"} else 1 for link in graph.edges}, "cost")
    problem = {"requirements": [(0, "a", 2), (0, "b", 2), *((0, v, 1) for v in range(1, 12))]}
    assert solved(graph, problem).bound == pytest.approx(11 + 6)
    assert solved(graph, problem, strongest_model).bound == pytest.approx(11 + 11)


def test_the_bidirected_lp_is_exact_where_the_plain_one_gives_half():
    ring, problem = nx.cycle_graph(40), {"k": 1, "terminals": range(0, 40, 4)}
    assert solved(ring, problem).bound == pytest.approx(20)
    assert solved(ring, problem, strongest_model).bound == pytest.approx(36)
    assert netbrace.solve(ring, netbrace.Problem(**problem), improve=0).status == "optimal"
