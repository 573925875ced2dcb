"""Where sites are drawn, and which candidates."""

import attrs
import networkx as nx
import numpy as np
import pytest
import shapely
from scipy.spatial.distance import pdist

from netbrace.model.polylines import Polylines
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
    # Ten degrees of longitude are half as long there as ten of latitude.
    assert scene.layout.points == pytest.approx(np.array([[0, 0], [0.5, 1]]), abs=0.01)


def test_a_link_around_the_world_leaves_at_one_edge_and_enters_at_the_other():
    scene = Scene.of(designs.on_the_globe({"a": (-100, 10), "b": (0, 10), "c": (100, 10)}))
    ((leaving, entering),) = scene.links.courses.values()
    assert sorted(np.r_[leaving, entering][:, 0]) == pytest.approx([-0.4, 0, 1, 1.4])


def test_the_globe_is_not_opened_across_a_link():
    scene = Scene.of(designs.on_the_globe({"a": (-85, 0), "b": (85, 0), "c": (180, 0)}, ["ab", "bc"]))
    assert (scene.links.courses, np.argsort(scene.layout.points[:, 0]).tolist()) == ({}, [0, 1, 2])


@pytest.mark.parametrize(
    "places",
    [
        {"land": (10, 51), "sea": (4, 56), "lake": (13.3, 58.9)},
        {"land": (175.5, -39), "sea": (-175, -30), "land too": (178, -17.8)},
        {"land": (-100, 40), "sea": (-30, 30), "land too": (100, 60), "sea too": (170, -60)},
        {"land": (8.68, 50.11), "land too": (8.69, 50.12)},
    ],
)
def test_outlines_lie_where_they_should_and_are_small(places):
    scene = Scene.of(designs.on_the_globe(places))
    rings = [shapely.LinearRing(ring) for ring in scene.basemap.coasts]
    for name, point in zip(places, scene.layout.points, strict=True):
        around = [ring for ring in rings if shapely.contains_xy(shapely.Polygon(ring), *point)]
        assert sum(1 if ring.is_ccw else -1 for ring in around) == name.startswith("land")
    assert sum(map(len, scene.basemap.coasts)) <= 30_000
    assert np.abs(np.vstack(scene.basemap.coasts) - np.mean(scene.frame, axis=0)).max() < 2.001


def test_a_link_follows_its_drawn_route():
    design = placed({"a": {"x": 0, "y": 0}, "b": {"x": 0, "y": 2}}, ["ab"]).design
    route = Polylines(np.array([[0, 0], [-0.5, 0.5], [-1, 1], [0, 2]], dtype=float), np.array([0, 4]))
    scene = Scene.of(attrs.evolve(design, topology=attrs.evolve(design.topology, routes=route)))
    assert scene.links.courses[0][0].tolist() == [[0, 0], [-0.5, 0.5], [0, 1]]
    assert scene.frame[0].tolist() == [-0.5, 0]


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
    assert (
        scene.candidate_note == "Every pair of placed sites is a candidate; each site's 4 nearest are drawn."
    )


def test_of_dense_candidates_the_cheapest_are_drawn():
    graph = nx.Graph((u, v, {"cost": min(v - u, 30 + u - v)}) for u in range(30) for v in range(u + 1, 30))
    scene = Scene.of(designs.without_design(graph, "no_design"))
    assert sorted(scene.design.topology.cost[scene.candidates.listed]) == [1] * 30 + [2] * 30
    assert "Of 435 unused candidates" in scene.candidate_note


def test_parallel_and_opposite_links_bow_apart():
    scene = Scene.of(designs.design_of(nx.MultiDiGraph(["ab", "ab", "ba", "bc"]), without={0}))
    (one,), (other,) = scene.links.courses[0], scene.candidates.courses[0]
    assert list(scene.links.courses) == [0]
    assert (one[6] + other[6]) / 2 == pytest.approx(scene.layout.points[:2].mean(axis=0))
    assert np.linalg.norm(one[6] - other[6]) > 0.05


@pytest.mark.parametrize("build", [designs.cut_at_site, designs.cut_at_links, designs.parted_by_a_duct])
def test_the_far_side_of_a_cut_and_a_link_that_would_cross_it(build):
    scene = Scene.of(build())
    (beyond,) = [mark for mark in scene.marks if mark.kind == "beyond"]
    assert [scene.names[site] for site in beyond.sites] == ["y", "z"]
    assert scene.diagnosis.remedies[0] == "Add a candidate that joins the two sides, such as a \u2013 y."
