"""The HTML report in a browser."""

import itertools
import random
import shutil

import networkx as nx
import pytest

from netbrace import Problem
from tests.report import designs

playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="there is no chromium on PATH")

BLUE, GREEN, RED = [21, 101, 216], [10, 155, 108], [209, 42, 54]


@pytest.fixture(scope="module")
def tab():
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=CHROMIUM)
        yield browser.new_page(viewport={"width": 1280, "height": 800})
        browser.close()


@pytest.fixture
def show(tab, tmp_path):
    """Open a design's report; it must raise no error and ask for nothing but its own file."""
    faults, numbers = [], itertools.count()
    listeners = {
        "pageerror": lambda error: faults.append(error),
        "console": lambda message: message.type == "error" and faults.append(message.text),
        "request": lambda request: request.is_navigation_request() or faults.append(request.url),
    }
    for event, listener in listeners.items():
        tab.on(event, listener)

    def open_report(design):
        design.write(path := tmp_path / f"{next(numbers)}.html")
        tab.goto(path.as_uri())
        return tab

    yield open_report
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert faults == []


def spot(page, *names):
    """The middle of the named sites, in pixels of the map."""
    points = page.evaluate(
        "names => names.map(name => netbrace.map.point(netbrace.network.data.sites.name.indexOf(name)))",
        names,
    )
    return {axis: sum(point[i] for point in points) / len(points) for i, axis in enumerate("xy")}


def click(page, *names):
    page.click("#map", position=spot(page, *names))


def colour(page, at):
    read = """({x, y}) => new Promise(done => requestAnimationFrame(() =>
        done([...netbrace.map.pen.context.getImageData(x, y, 1, 1).data.slice(0, 3)])))"""
    return page.evaluate(read, at)


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def test_figures_ports_and_stages(show):
    page = show(designs.square())
    assert texts(page, "#figures b") == ["132.12", "105.70", "25.00%", "4\N{MULTIPLICATION SIGN}", "3"]
    assert texts(page, "#sites td:nth-child(2)") == ["2 of 2", "2 of 3", "2 of 3", "2 of 3"]
    assert texts(page, "#legend span")[:3] == ["New link", "Existing link", "Candidate"]
    assert texts(page, "#stages [data-depth='1'] > *")[:4] == ["bidirect<i>a note</i>", "3", "3", "70"]
    assert colour(page, spot(page, "c", "d")) == BLUE


def test_links_sort_by_value_and_filter(show):
    page = show(designs.square())
    for costs in (["0", "2.12", "30", "100"], ["100", "30", "2.12", "0"]):
        page.click("#links th >> text=Cost")
        assert texts(page, "#links td:nth-child(4)") == costs
    page.fill("#links [type=search]", "exist")
    assert texts(page, "#links td")[:-1] == ["a", "b", "existing", "0"]


def test_clicks_fail_and_restore_sites_and_links(show):
    page = show(designs.square())
    click(page, "b")
    assert page.text_content("#verdict") == "All connected3 of 3 working sites are connected."
    assert "is within" in page.text_content("#answer")
    click(page, "c", "d")
    assert (texts(page, "#verdict b"), texts(page, ".apart button")) == (["1 site cut off"], ["c"])
    assert "goes beyond" in page.text_content("#answer")
    assert page.locator("td :checked").count() == 2
    page.click("#sites td :checked")
    assert (texts(page, "#verdict b"), texts(page, "#failed .lost button")) == (
        ["All connected"],
        ["c \u2013 d"],
    )
    page.click("#restore")
    assert page.locator("td :checked").count() == 0


def test_paths_of_a_pair_avoid_failures(show):
    page = show(designs.square())
    page.click("#mode-paths")
    click(page, "c")
    click(page, "d")
    assert page.text_content("#verdict") == "2 disjoint pathsThis pair needs 2."
    assert texts(page, ".route p") == ["c \u203a d", "c \u203a b \u203a a \u203a d"]
    assert colour(page, spot(page, "c", "d")) == GREEN
    page.click("#sites td input >> nth=0")
    page.fill("#from", "B")
    assert texts(page, ".route p") == ["b \u203a c \u203a d"]
    assert page.get_attribute("#verdict", "class") == "bad"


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


def test_a_witness_is_on_the_map(show):
    page = show(designs.cut_at_links())
    assert page.text_content("#alerts") == "losing 2 links parts a from z"
    assert (texts(page, "#verdict b"), texts(page, ".apart button")) == (["2 of 3 paths"], ["y", "z"])
    assert colour(page, spot(page, "m", "z")) == RED
    assert page.is_hidden("#tools")
    assert texts(show(designs.cut_at_site()), ".lost button") == ["m"]
    assert texts(show(designs.short_of_ports()), ".lost button") == ["m: has 2, needs 4"]


def test_other_statuses(show):
    assert texts(show(designs.exceeded()), "#sites .over") == ["4 of 2"]
    assert "time limit" in show(designs.stopped()).text_content("#alerts")
    assert texts(show(designs.lone_site()), "#status") == ["Optimal"]


def test_names_are_never_markup(show):
    page = show(designs.ring_of(designs.AWKWARD_NAMES))
    click(page, "<b>x</b>")
    assert texts(page, "#tooltip b") == texts(page, "#failed .lost button") == ["<b>x</b>"]
    assert "</script><script>window.hacked=1</script>" in texts(page, "#sites td button")
    assert page.title() == "=<i>$ring$</i>\\x07: netbrace report"
    assert page.evaluate("[window.hacked, document.scripts.length]") == [None, 2]


def test_five_thousand_sites(show):
    graph = nx.Graph()
    graph.add_nodes_from((f"s{i}", {"x": i % 100, "y": i // 100}) for i in range(5000))
    nx.add_cycle(graph, list(graph))
    page = show(designs.design_of(graph, all_pairs=True))
    for name in ("s1010", "s2020"):
        page.fill("#find", name)
        click(page, name)
    assert texts(page, "#verdict b") == ["1,009 sites cut off"]
    assert page.evaluate("document.querySelectorAll('*').length") < 5000
    page.fill("#sites [type=search]", "s4999")
    assert texts(page, "#sites td button") == ["s4999"]


def path_count(links, directed, shared, source, target):
    """A maximum flow in which every link and every site that is not shared carries one unit."""
    net = nx.DiGraph()
    for site in {source, target, *itertools.chain.from_iterable(links)}:
        net.add_edge((site, "in"), (site, "out"), capacity=len(links) if site in shared else 1)
    for u, v in links if directed else [*links, *((v, u) for u, v in links)]:
        net.add_edge(
            (u, "out"),
            (v, "in"),
            capacity=net.get_edge_data((u, "out"), (v, "in"), {}).get("capacity", 0) + 1,
        )
    return nx.maximum_flow_value(net, (source, "out"), (target, "in"))


def check_damage(damage, left, problem):
    """`left` is the directed graph of what still works."""
    members = set(problem.terminals or left) & set(left)
    if problem.requirements:
        pairs = [[u, v, k] for u, v, k in problem.requirements if u in left and v in left]
        assert damage["pairs"] == [pair for pair in pairs if not nx.has_path(left, *pair[:2])]
    elif problem.root is not None:
        reached = nx.descendants(left, problem.root) if problem.root in left else set()
        assert set(damage["sites"]) == members - reached - {problem.root}
    else:
        groups = [group & members for group in nx.strongly_connected_components(left)]
        assert members - set(damage["sites"]) in [g for g in groups if len(g) == max(map(len, groups))]


TRIAL = """([sites, links, pairs]) => {
    const {network, disjointPaths} = netbrace;
    Object.assign(network, {failedSites: new Set(sites), failedLinks: new Set(links)});
    return [network.damage(), pairs.map(([u, v]) => disjointPaths(network, u, v))];
}"""
DEMANDS = [
    {},
    {"terminals": [0, 1, 2, 3]},
    {"root": 0, "terminals": [1, 2]},
    {"requirements": [(0, 1, 2), (2, 1, 1), (3, 2, 1)]},
]


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("connectivity", ["node", "element", "edge"])
def test_paths_and_damage_agree_with_networkx(show, connectivity, directed):
    chance, sites = random.Random(f"{connectivity} {directed}"), range(9)
    for demand in DEMANDS:
        graph = nx.empty_graph(sites, nx.MultiDiGraph if directed else nx.MultiGraph)
        graph.add_edges_from(chance.sample(sites, 2) for _ in range(34 if directed else 20))
        problem = Problem(k=2, connectivity=connectivity, **demand)
        design = designs.design_of(graph, problem=problem)
        page, ends = show(design), [(link.source, link.target) for link in design.edges]
        terminals = {0, 1, 2} if "root" in demand else {0, 1, 2, 3} if demand else set(sites)
        shared = {"node": set(), "element": terminals, "edge": set(sites)}[connectivity]
        for failures in range(4):
            down, cut = chance.sample(sites, failures), chance.sample(range(len(ends)), 3 * failures)
            working = {i: pair for i, pair in enumerate(ends) if i not in cut and not set(pair) & set(down)}
            pairs = [chance.sample(sites, 2) for _ in range(5)]
            damage, found = page.evaluate(TRIAL, [down, cut, pairs])
            left = nx.DiGraph() if directed else nx.Graph()
            left.update(working.values(), set(sites) - set(down))
            check_damage(damage, left.to_directed(), problem)
            for (u, v), paths in zip(pairs, found, strict=True):
                assert len(paths) == path_count(list(working.values()), directed, shared, u, v)
                taken = [("link", link) for path in paths for link in path["links"]]
                taken += [site for path in paths for site in path["sites"][1:-1] if site not in shared]
                assert len(set(taken)) == len(taken)
                for path in paths:
                    assert (path["sites"][0], path["sites"][-1]) == (u, v)
                    for link, step in zip(path["links"], itertools.pairwise(path["sites"]), strict=True):
                        assert step == working[link] or (not directed and step[::-1] == working[link])
