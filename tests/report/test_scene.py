"""Where sites are drawn, and which candidates."""

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

from netbrace.report.scene import Scene
from tests.report import designs


def placed(places, links=()):
    graph = nx.Graph()
    graph.add_nodes_from(places.items())
    graph.add_edges_from(links, cost=1)
    return Scene.of(designs.design_of(graph))


def test_coordinates_keep_their_proportions():
    scene = Scene.of(designs.square())
    assert scene.layout.points.tolist() == [[0, 0], [1, 0], [1, 0.75], [0, 0.75]]
    assert (scene.candidates.source.tolist(), scene.candidates.target.tolist(), scene.notes) == ([0], [2], ())


def test_a_map_across_the_antimeridian_is_in_one_piece():
    scene = placed({"w": {"lat": 55, "lon": 175}, "e": {"lat": 65, "lon": -175}}, ["we"])
    assert scene.layout.points == pytest.approx(np.array([[0, 0], [0.5, 1]]))


def test_sites_without_coordinates_stand_near_their_neighbours():
    corners = {
        "a": {"x": 0, "y": 0},
        "b": {"x": 10, "y": 0},
        "c": {"x": 10, "y": 10},
        "twin": {"x": 0, "y": 0},
    }
    scene = placed(
        {**corners, "between": {}, "leaf": {}, "alone": {}},
        [("a", "between"), ("between", "b"), ("c", "leaf")],
    )
    a, b, c, twin, between, leaf, alone = scene.layout.points
    assert (
        max(np.linalg.norm(between - (a + b) / 2), np.linalg.norm(leaf - c), np.linalg.norm(twin - a)) < 0.06
    )
    assert alone[1] < a[1]
    assert pdist(scene.layout.points).min() > 0.005
    assert scene.notes == ("The position of 3 sites without coordinates is schematic.",)


@pytest.mark.parametrize("side", [6, 25])
def test_a_grid_without_coordinates_is_drawn_as_a_grid(side):
    scene = Scene.of(designs.design_of(nx.grid_2d_graph(side, side)))
    true = pdist(np.array(scene.design.topology.sites))
    assert np.corrcoef(true, pdist(scene.layout.points))[0, 1] > 0.99
    assert scene.notes == ("The sites have no coordinates: the layout is schematic.",)


def test_separate_parts_and_alike_sites_do_not_overlap():
    parts = [nx.star_graph(8), nx.complete_graph(5), nx.path_graph(2), nx.path_graph(4), nx.empty_graph(3)]
    assert pdist(Scene.of(designs.design_of(nx.disjoint_union_all(parts))).layout.points).min() > 0.04


def test_implicit_candidates_are_only_sampled():
    graph = nx.Graph()
    graph.add_nodes_from((i, {"x": i % 100, "y": i // 100}) for i in range(10_000))
    scene = Scene.of(designs.design_of(graph))
    assert 2 * 99 * 100 <= len(scene.candidates.source) < 21_000
    assert scene.notes == ("Every pair of placed sites is a candidate; each site's 4 nearest are drawn.",)


def test_of_dense_candidates_the_cheapest_are_drawn():
    graph = nx.Graph((u, v, {"cost": min(v - u, 30 + u - v)}) for u in range(30) for v in range(u + 1, 30))
    scene = Scene.of(designs.without_design(graph, "no_design"))
    assert sorted(scene.candidates.cost) == [1] * 30 + [2] * 30
    assert "Of 435 unused candidates" in scene.notes[1]


def test_parallel_and_opposite_links_bow_apart():
    scene = Scene.of(designs.design_of(nx.MultiDiGraph(["ab", "ab", "ba", "bc"]), without={0}))
    assert (scene.links.bend.tolist(), scene.candidates.bend.tolist()) == ([-1, 0, 0], [1])


@pytest.mark.parametrize("build", [designs.cut_at_site, designs.cut_at_links])
def test_the_far_side_of_a_cut(build):
    scene = Scene.of(build())
    assert [scene.names[site] for site in scene.obstacle.beyond] == ["y", "z"]
