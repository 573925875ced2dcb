"""From layers to a network. Coordinates are metres unless a test says otherwise."""

import itertools
import random

import numpy as np
import pytest
import shapely

import netbrace
from tests.reading.files import links, places, read, refusal, warned
from tests.reading.gis.maps import CORNERS, RING, area, geojson, km, line, network, noted, pins, point, ring


def pairs(topology):
    return sorted((*sorted((u, v)), round(cost, 6)) for u, v, cost in links(topology))


def test_lines_join_the_points_that_they_nearly_reach():
    topology = network(*pins("ab"), line((30, 0), (2000, 0), (3998, 0)))
    assert links(topology) == [("a", "b", 3968)]
    assert "joined 2 ends of lines across a gap, the widest 30 m" in noted(topology)


def test_snap_sets_the_reach_in_metres_whatever_the_unit():
    drawing = [*pins("ab"), line((200, 0), "b", cost=1)]
    assert "ends 200 m from the nearest site, 'a'" in refusal(geojson(drawing))
    assert links(network(*drawing, snap=201)) == [("a", "b", 1)]
    assert links(network(*drawing, crs="EPSG:2263", snap=62)) == [("a", "b", 1)]
    assert "ends 61 m from" in refusal(geojson(drawing, "EPSG:2263"), snap=60)
    assert "--snap" in refusal(geojson([*pins("ab"), line((0.01, 0), "b")]), snap=0)


def test_an_end_between_two_sites_is_a_question():
    assert "at several sites" in refusal(geojson([*pins("ab"), point(25, 0, name="x"), line((10, 0), "b")]))


def test_near_ends_are_one_site_but_short_lines_and_exact_corners_stay_apart():
    assert len(network(line("a", "b"), line((4000.7, 0.2), "c"), line((4000, 3001), (0.4, 0))).sites) == 3
    assert len(network(line((0, 0), (20, 0)), line((20, 0), (20, 20)), line((20, 20), (0, 20))).sites) == 4
    twins = [line("a", "b"), line("a", "c"), line((0, 30), "c"), line((0, 30), "d")]
    assert len(network(*twins).sites) == 5 and len(network(*twins, snap=40).sites) == 4


def test_an_end_that_was_not_joined_is_a_doubt():
    topology = network(line((0, 0), (100, 0)), line((130, 0), (230, 0)))
    assert len(topology.sites) == 4 and "--snap" in topology.doubts[0]


@pytest.mark.parametrize("seed", range(12))
def test_routes_come_back_from_shuffled_and_turned_pieces(seed):
    dice = random.Random(seed)
    sites = {
        f"s{i}": (3000 * (i % 4) + dice.uniform(0, 900), 3000 * (i // 4) + dice.uniform(0, 900))
        for i in range(12)
    }
    features, expected = [point(*place, name=name) for name, place in sites.items()], []
    for i, j in [(i, i + 1) for i in range(11) if i % 4 < 3] + [(i, i + 4) for i in range(8)]:
        start, end = np.array(sites[f"s{i}"]), np.array(sites[f"s{j}"])
        # Some pieces are much shorter than the reach, also next to a site.
        shares = sorted({0, 1, *dice.sample([0.004, 0.008, 0.2, 0.5, 0.503, 0.8, 0.995], dice.randrange(6))})
        stops = [tuple(start + share * (end - start)) for share in shares]
        parts = [pair[:: dice.choice([1, -1])] for pair in itertools.pairwise(stops)]
        dice.shuffle(parts)
        costs = [dice.randrange(1, 1000) for _ in parts]
        if dice.random() < 0.3:
            features.append((shapely.MultiLineString(parts), {"cost": sum(costs)}))
        else:
            features += [line(*part, cost=cost) for part, cost in zip(parts, costs, strict=True)]
        expected.append((*sorted((f"s{i}", f"s{j}")), sum(costs)))
    dice.shuffle(features)
    topology = network(*features)
    assert pairs(topology) == sorted(expected)
    for at, (u, v, _) in enumerate(links(topology)):
        route = shapely.LineString(topology.route(at))
        assert np.allclose([route.coords[0], route.coords[-1]], [sites[u], sites[v]])
        assert (
            route.length
            == pytest.approx(topology.length[at])
            == np.linalg.norm(np.subtract(sites[u], sites[v]))
        )


def test_pieces_add_their_costs_and_list_their_risks():
    topology = network(
        *pins("ab"), line("a", (1000, 0), cost=3, duct="x"), line((1000, 0.4), "b", cost=4, duct="y")
    )
    assert links(topology) == [("a", "b", 7)] and topology.groups("duct", "--risks")[1] == [("x", "y")]
    assert "joined 2 pieces into 1 link" in noted(topology)
    assert "all have the same 'cost'" in warned(
        network(*pins("ab"), line("a", (900, 0), cost=3), line((900, 0), "b", cost=3))
    )


def test_a_change_of_status_is_a_junction_that_needs_no_paths():
    old, new = line("a", (1000, 0), cost=3, status="built"), line((1000, 0), "b", cost=4, status="planned")
    topology = network(*pins("ab"), old, new)
    assert links(topology) == [("a", "1000 0", 3), ("1000 0", "b", 4)]
    assert topology.existing.tolist() == [True, False] and topology.problem.terminals == ("a", "b")
    alike = network(*pins("ab"), old, line((1000, 0), "b", cost=4, status="in service"))
    assert links(alike) == [("a", "b", 7)] and alike.existing.all()


@pytest.mark.parametrize("trunk", [["a", "b"], ["a", (1000, 0), "b"]])
def test_a_line_that_ends_on_another_makes_a_junction(trunk):
    topology = network(*pins("abd"), line(*trunk, cost=8), line("d", (1000, 0), cost=5))
    assert pairs(topology) == [("1000 0", "a", 2), ("1000 0", "b", 6), ("1000 0", "d", 5)]
    assert "shared among those by length" in warned(topology) and "junctions" in warned(topology)


def test_a_ring_drawn_as_one_line_is_cut_at_its_sites():
    topology = network(*pins(), line(*"abcda"), line("b", "d"))
    assert pairs(topology) == [
        ("a", "b", 4000),
        ("a", "d", 3000),
        ("b", "c", 3000),
        ("b", "d", 5000),
        ("c", "d", 4000),
    ]


def test_a_line_serves_a_site_beside_it_only_if_no_line_ends_there():
    drawing = [*pins("abd"), point(1000, 20, name="x"), line("a", "b", cost=8), line("a", "d", cost=1)]
    assert links(network(*drawing))[:2] == [("a", "x", 2), ("x", "b", 6)]
    assert links(network(*drawing, line((1000, 20), "d", cost=1)))[0] == ("a", "b", 8)


def test_named_ends_keep_a_line_whole_and_turn_it():
    parts = shapely.MultiLineString([[(4000, 0), (4000, 3000)], [(4000, 0), (0, 0)]])
    topology = network(*pins("abc"), (parts, {"from": "c", "to": "a"}), line("a", (2000, -1500), "b"))
    assert links(topology) == [("c", "a", 7000), ("a", "b", 5000)]
    assert topology.route(0).tolist() == [[4000, 3000], [4000, 0], [0, 0]]


def test_named_lines_place_their_sites_even_if_drawn_backwards():
    topology = network(
        line("b", "a", von="a", nach="b"),
        line("b", "c", von="b", nach="c"),
        line("c", "a", von="c", nach="a"),
    )
    assert places(topology) == {name: CORNERS[name] for name in "abc"}


def test_named_pieces_and_foreign_names_are_not_taken_in_silence():
    halves = [line("a", (2000, 0), source="a", target="b"), line((2000, 0), "b", source="a", target="b")]
    assert "stops far from the sites" in network(*pins("ab"), *halves).doubts[0]
    dated = network(*pins("ab"), line("a", "b", start="May", end="June"))
    assert links(dated) == [("a", "b", 4000)] and "'May'" in warned(dated)


def test_what_cannot_be_a_link_is_reported():
    loop = [line((900, 900), (1500, 900), (1500, 1500)), line((1500, 1500), (900, 900))]
    topology = network(*pins("abc"), line("a", "b"), *loop)
    assert "2 lines in a ring" in warned(topology) and "no line reaches 1 site: 'c'" in warned(topology)
    assert "1 feature with no geometry" in warned(network(line("a", "b", cost=1), (None, {"cost": 2})))


def test_areas_are_sites_but_regions_and_buildings_are_not():
    yards = [area(x + 90, y - 80, 200, name=name) for name, (x, y) in CORNERS.items()]
    topology = network(area(0, 0, 9000, name="county"), *yards, area(200, -200, 10, name="shed"), *ring())
    assert links(topology) == RING and places(topology)["a"] == pytest.approx((90, -80))
    assert "ignored 2 features" in warned(topology)


def test_an_area_around_a_point_belongs_to_it():
    topology = network(*pins("ab"), area(0, 0, 300, name="fence"), line((250, 0), "b", cost=1))
    assert topology.sites == ("a", "b") and links(topology) == [("a", "b", 1)] and not topology.warnings


def test_a_lake_beside_bare_lines_is_no_site():
    assert len(network(area(2000, 1500, 100), *ring()).sites) == 4


def test_both_sides_of_the_antimeridian_are_one_place():
    cut = shapely.MultiLineString([[(-180, 2), (-179, 0)], [(179, 0), (180, 2)]])
    topology = network((cut, {}), line((179, 0), (181, 0)), crs=None)
    assert len(topology.sites) == 2
    assert topology.cost.tolist() == pytest.approx([km((179, 0), (180, 2), (181, 0)), km((179, 0), (181, 0))])


@pytest.mark.parametrize(("key", "value"), [("length", 2.0), ("Shape__Length", 4e5), ("SHAPE_Leng", 2.0)])
def test_a_length_on_the_map_is_no_length_on_the_ground(key, value):
    route = [(0, 60), (1, 60), (1, 61)]
    topology = network(line(*route, **{key: value}), crs=None)
    assert topology.cost[0] == pytest.approx(km(*route)) and topology.link_attributes(0) == {key: value}
    assert network(line(*route, **{key: value}), crs=None, cost=key).cost[0] == value
    assert network(line(*route, length=170), crs=None).cost[0] == 170


def test_a_sites_cost_is_no_links_cost():
    assert links(network(point(0, 0, name="a", cost=9), *pins("b"), line("a", "b"))) == [("a", "b", 4000)]


@pytest.mark.parametrize(
    "sites",
    [
        geojson(pins()),
        geojson([area(*place, 90, name=name) for name, place in CORNERS.items()]),
        "site,x,y\n" + "".join(f"{name},{x},{y + 3}\n" for name, (x, y) in CORNERS.items()),
    ],
)
def test_lines_join_the_sites_of_another_file(sites):
    first = [line("a", (9, -900), cost=4, status="built"), line((9, -900), "b", cost=6, status="built")]
    topology = network(*first, *ring()[1:], sites=sites)
    assert links(topology) == RING and "no points" not in noted(topology)


def test_a_cut_ring_is_solved():
    design = netbrace.solve(network(*pins(), line(*"abcda"), line("b", "d")), netbrace.Problem(k=2))
    assert design.cost == 14_000


def test_a_sequence_is_a_collection():
    whole = geojson([*pins("ab"), line("a", "b", cost=2)], None).replace("4000.0", "1.0")
    items = whole[whole.index("[") + 1 : -2].replace(', {"type": "Feature"', '\n\n{"type": "Feature"')
    spread = "".join(f"\x1e{item.replace(', ', ',' + chr(10))}\n" for item in items.split("\n\n"))
    assert links(read(items)) == links(read(spread)) == links(read(whole)) == [("a", "b", 2)]
    assert links(read(whole[whole.index("[") : -1])) == [("a", "b", 2)]
    assert "line 5" in refusal(items.replace('"cost": 2', '"cost": ?'))
    assert "line 5, feature 3" in refusal(items.replace('"cost": 2', '"cost": -2'))
