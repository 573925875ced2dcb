"""The report's map in a browser: what it draws, and moving about in it."""

import json
import math

import networkx as nx
import pytest

from tests.report import designs
from tests.report.browsing import BLUE, LAND, SEA, click, colour, spot, texts

KEYS_IN_GREY = """() => [...document.querySelectorAll("#legend canvas")].map((key) =>
    key.getContext("2d").getImageData(0, 0, key.width, key.height).data
        .map((red, i, all) => i % 4 == 0 && all[i + 3] > 99 && red + all[i + 2] < 480).join(""))"""
CALLOUTS = "netbrace.map.layers.callouts.map(({text}) => text)"
NAME_BOXES = """() => {
    const {map} = netbrace, boxes = [];
    map.kept.context.fillText = (text, x, y) => boxes.push([text, {x, y}]);
    map.paint();
    return Object.fromEntries(boxes);
}"""


def test_the_legend_names_each_role_by_a_shape_of_its_own(show):
    page = show(designs.homed())
    assert texts(page, "#legend span") == [
        "In a risk group",
        "New link",
        "Required link",
        "Opened site",
        "Hub",
    ]
    assert len(set(page.evaluate(KEYS_IN_GREY))) == 5
    assert page.evaluate(CALLOUTS) == ["<i>duct</i>"]
    page.uncheck("#show-risks")
    assert "In a risk group" not in texts(page, "#legend span")
    assert page.evaluate(CALLOUTS) == []


def test_switches_hide_candidates_and_names(show):
    page = show(designs.square())
    pictures = set()
    for switch in ("#show-candidates", "#show-names", "#zoom-fit"):
        assert colour(page, spot(page, "c", "d")) == BLUE
        pictures.add(page.evaluate("document.getElementById('map').toDataURL()"))
        page.click(switch)
    assert len(pictures) == 3


def test_land_and_sea_lie_under_a_network_across_the_antimeridian(show):
    page = show(designs.on_the_globe({"Anadyr": (174, 66), "Fairbanks": (-152, 66), "Ocean": (-178, 57)}))
    for name, ground in (("Anadyr", LAND), ("Fairbanks", LAND), ("Ocean", SEA)):
        at = spot(page, name)
        assert colour(page, {"x": at["x"], "y": at["y"] + (-22 if ground == LAND else 22)}) == ground
    assert spot(page, "Anadyr")["x"] < spot(page, "Ocean")["x"] < spot(page, "Fairbanks")["x"]
    assert "GSHHG" in page.text_content("#map-notes")
    assert "Lesser General Public License" in page.text_content("footer")


def test_the_scale_bar_measures_the_map_at_any_zoom(show):
    page = show(designs.on_the_globe({"w": (10, 60), "e": (12, 60), "n": (11, 60.3), "s": (11, 59.7)}))
    for _ in range(4):
        bar = page.evaluate("parseFloat(getComputedStyle(document.getElementById('scale'), '::after').width)")
        km = float(page.text_content("#scale").removesuffix(" km"))
        assert km * (spot(page, "e")["x"] - spot(page, "w")["x"]) / bar == pytest.approx(111.2, rel=0.01)
        page.click("#zoom-in")
    assert show(designs.design_of(nx.cycle_graph(4))).is_hidden("#scale")


def test_a_bowed_link_is_picked_where_it_runs(show):
    graph = nx.MultiGraph([("a", "b", {"cost": 1}), ("a", "b", {"cost": 2})])
    graph.add_nodes_from([("a", {"x": 0, "y": 0}), ("b", {"x": 9, "y": 0})])
    page, costs = show(designs.design_of(graph)), set()
    middle, width = spot(page, "a", "b"), spot(page, "b")["x"] - spot(page, "a")["x"]
    for side in (-1, 1):
        page.hover("#map", position={"x": middle["x"], "y": middle["y"] + side * width / 20})
        costs.add(texts(page, "#tooltip p")[0])
    assert costs == {"New link, cost 1", "New link, cost 2"}


def test_zoom_holds_the_pointer_and_a_drag_fails_nothing(show):
    page = show(designs.square())
    box, before = page.locator("#map").bounding_box(), spot(page, "a")
    x, y = round(box["x"] + before["x"]), round(box["y"] + before["y"])
    width = spot(page, "b")["x"] - before["x"]
    page.mouse.move(x, y)
    page.mouse.wheel(0, -350)
    page.mouse.down()
    page.mouse.move(x + 50, y - 30, steps=2)
    page.mouse.up()
    assert spot(page, "a") == pytest.approx({"x": before["x"] + 50, "y": before["y"] - 30}, abs=2)
    assert spot(page, "b")["x"] - spot(page, "a")["x"] == pytest.approx(2 * width, rel=0.02)
    assert texts(page, "#failed button") == []
    page.click("#zoom-fit")
    assert spot(page, "a") == pytest.approx(before)


def test_keys_pan_zoom_and_fit(show):
    page = show(designs.square())
    before = spot(page, "a")
    page.press("#map", "ArrowLeft")
    assert spot(page, "a")["x"] == pytest.approx(before["x"] + 60)
    page.press("#map", "+")
    assert spot(page, "a")["y"] > before["y"]
    page.click("#zoom-out")
    assert spot(page, "a")["y"] < before["y"]
    page.press("#map", "0")
    assert spot(page, "a") == pytest.approx(before)


def test_on_a_phone_names_stay_whole_and_nothing_sticks_out(show):
    page = show(
        designs.ring_of(["Llanfairpwllgwyngyll", "Newcastle upon Tyne", "Kaiserslautern", "x" * 90]), 360
    )
    page.click("#worst button")
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    names = page.locator(".name, .route span, #failure-list span").all()
    assert len(names) > 20 and max(name.bounding_box()["height"] for name in names) < 24


def test_a_crowded_map_stays_small_pans_and_finds_sites(show):
    graph = nx.Graph()
    graph.add_nodes_from((f"s{i}", {"x": i % 100, "y": i // 100}) for i in range(5000))
    graph.add_edges_from((f"s{i}", f"s{i + step}") for step in (1, 2) for i in range(5000 - step))
    page = show(designs.design_of(graph, all_pairs=True))
    assert page.text_content("#examined") == "14,997"
    page.click("#more-failures")
    assert len(texts(page, "#failure-list li")) == 120
    for name in ("s1010", "s1011"):
        page.fill("#find", name)
        page.wait_for_function("() => netbrace.map.painter.sites.length < 500")
        click(page, name)
    assert texts(page, "#verdict b") == ["1,010 sites cut off"]
    assert page.evaluate("document.querySelectorAll('*').length") < 7000
    page.fill("#sites [type=search]", "s4999")
    assert texts(page, "#sites td button") == ["s4999"]


def test_two_fingers_zoom(show):
    page = show(designs.square())
    box, width = page.locator("#map").bounding_box(), spot(page, "b")["x"] - spot(page, "a")["x"]
    screen = page.context.new_cdp_session(page)
    for kind, apart in (("touchStart", [-50, 50]), ("touchMove", [-100, 100]), ("touchEnd", [])):
        fingers = [{"x": box["x"] + 400 + x, "y": box["y"] + 200} for x in apart]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    assert spot(page, "b")["x"] - spot(page, "a")["x"] == pytest.approx(2 * width, rel=0.02)
    assert texts(page, "#failed button") == []


def test_a_link_is_drawn_along_its_route(show, tmp_path):
    lines = {"bent": [[8, 50], [8.5, 50.4], [9, 50]], "low": [[9, 50], [8.5, 49.9], [8, 50]]}
    shapes = [("LineString", name, line) for name, line in lines.items()]
    shapes += [("Point", "w", [8, 50]), ("Point", "e", [9, 50])]
    features = [
        {"type": "Feature", "properties": {"name": name}, "geometry": {"type": kind, "coordinates": at}}
        for kind, name, at in shapes
    ]
    (path := tmp_path / "map.geojson").write_text(
        json.dumps({"type": "FeatureCollection", "features": features})
    )
    page = show(designs.design_of(path))
    middle, degree = spot(page, "w", "e"), spot(page, "e")["x"] - spot(page, "w")["x"]
    north = 0.4 * degree / math.cos(math.radians(50.2))
    assert colour(page, {"x": middle["x"], "y": middle["y"] - north}) == BLUE
    assert colour(page, middle) != BLUE


def test_a_name_keeps_off_the_links(show):
    graph = nx.Graph([("middle", "east"), ("middle", "west")])
    graph.add_nodes_from((name, {"x": x, "y": 0}) for x, name in enumerate(["west", "middle", "east"]))
    page = show(designs.design_of(graph))
    assert abs(page.evaluate(NAME_BOXES)["middle"]["y"] - spot(page, "middle")["y"]) > 9


def test_the_map_follows_a_dark_screen(show):
    page = show(designs.square())
    page.emulate_media(color_scheme="dark")
    try:
        page.wait_for_function("() => netbrace.map.kept.colour('new') == '#5aa2ff'")
        assert colour(page, spot(page, "c", "d")) == [90, 162, 255]
    finally:
        page.emulate_media(color_scheme="light")
