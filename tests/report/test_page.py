"""The HTML report in a browser: its figures, failures, paths and tables."""

import attrs
import networkx as nx
import pytest

from netbrace import Problem
from netbrace.model.findings import Cut, Witness
from netbrace.model.routes import Case, Failure, Routes, WorstRoutes
from tests.report import designs
from tests.report.browsing import GREEN, RED, click, colour, spot, texts


def test_the_tiles_lead_with_what_a_planner_is_asked(show):
    page = show(designs.square())
    assert texts(page, "#tiles dt") == [
        "Cost",
        "New links",
        "Worst single failure",
        "No port left",
    ]
    assert texts(page, "#tiles b") == ["132.12", "3", "+80", "1 site"]
    assert texts(page, "#new small") == ["of total length 100, for 4 sites, beside 1 that exists"]
    assert "less than 105.70, so this one is at most 25.00% above" in page.text_content("#proof")
    assert texts(page, "#stages [data-depth='1'] > *")[:4] == ["bidirect<i>a note</i>", "3", "3", "70"]
    assert texts(page, "#sites td:nth-child(2)") == ["2 of 2", "2 of 3", "2 of 3", "2 of 3"]
    page.click("#full button")
    assert texts(page, "#sites .name") == ["a"]


def test_the_worst_routes_stand_beside_their_limits(show):
    case = Case("a", "c", (Failure("site", "<b>"),))
    routes = Routes(WorstRoutes(2, 70.0, 1.4), WorstRoutes(3, 110.0, 2.2, {"hops": case}))
    page = show(attrs.evolve(designs.square(), survey=lambda: routes, problem=Problem(max_hops=(None, 3))))
    assert texts(page, "#route b") == ["2 hops"]
    assert texts(page, "#routes tbody b") == ["2 hops", "3 hops", "70", "110", "1.4\xd7", "2.2\xd7"]
    assert texts(page, "#routes em")[:3] == ["limit 3 hops", "limit 3 hops", ""]
    assert texts(page, "#routes small") == ["between a and c, when site <b> fails"]


def test_a_listed_failure_shows_the_new_route_beside_the_old(show):
    page = show(designs.square())
    assert texts(page, "#failure-list b") == ["+80", "+80", "+60", "+60", *["no detour"] * 4]
    page.click("#failure-list >> text=c \u2013 d")
    assert (texts(page, "#verdict.good b"), texts(page, "#detour b")[1]) == (["The network survives"], "+60")
    assert texts(page, ".route small") == ["1 hop, length 40", "3 hops, length 100"]
    assert texts(page, ".route p") == ["c \u203a d", "c \u203a b \u203a a \u203a d"]
    assert colour(page, spot(page, "b", "c")) == GREEN
    assert {"Old route", "New route", "Failed"} <= set(texts(page, "#legend span"))
    page.click("#failure-list [aria-pressed=true]")
    assert texts(page, ".route") == []
    page.click("#worst button")
    assert texts(page, "#detour b")[1] == "+80"


def test_a_route_over_the_hop_limit_is_not_the_only_one(show):
    graph = nx.Graph([("a", "z", {"length": 1}), ("a", "far", {"length": 50}), ("far", "z", {"length": 50})])
    nx.add_path(graph, "abcz", length=1)
    page = show(designs.design_of(graph, problem=Problem(terminals=["a", "z"], max_hops=2)))
    page.click("#worst button")
    assert "keeps within the hop limit of 2: 2 hops, length 100" in page.text_content("#answer")


def test_clicks_fail_and_restore_sites_and_links(show):
    page = show(designs.square())
    click(page, "b")
    assert page.text_content("#verdict") == "The network survives3 of 3 working sites are connected."
    click(page, "c", "d")
    assert (texts(page, "#verdict.bad b"), texts(page, ".apart button")) == (["1 site cut off"], ["c"])
    assert "goes beyond" in page.text_content("#answer")
    assert page.locator("td :checked").count() == 2
    page.click("#sites td :checked")
    assert texts(page, "#failed .lost button") == ["c \u2013 d"]
    page.click("#restore")
    assert page.locator("td :checked").count() == 0


def test_a_risk_group_fails_as_one(show):
    page = show(designs.homed())
    assert texts(page, "#failure-list li")[0] == "Risk group<i>duct</i>+60"
    page.click("#risks td input")
    assert texts(page, "#detour b") == ["b, from a hub", "+60"]
    assert texts(page, ".route p")[1] == "h \u203a a \u203a b"
    assert colour(page, spot(page, "h", "a")) == GREEN
    page.click("#failed .lost button")
    assert page.locator("td :checked").count() == 0


def test_paths_of_a_pair_and_their_survival(show):
    page = show(designs.square())
    page.click("#mode-paths")
    click(page, "c")
    click(page, "d")
    assert page.text_content("#verdict.good") == "2 disjoint pathsThe need is 2."
    assert texts(page, ".route p") == ["c \u203a d", "c \u203a b \u203a a \u203a d"]
    assert colour(page, spot(page, "c", "d")) == GREEN
    page.click("#sites td input >> nth=0")
    page.fill("#from", "B")
    assert page.text_content("#verdict.good") == "Still connected1 path left."
    assert texts(page, ".route p")[-1] == "b \u203a c \u203a d"
    page.click("#sites td input >> nth=2")
    assert texts(page, "#verdict.bad b") == ["Cut off"]


def test_one_click_traces_a_site_from_the_hubs(show):
    page = show(designs.homed())
    page.click("#mode-paths")
    click(page, "a")
    assert page.text_content("#verdict.good") == "2 disjoint pathsThe need is 2."
    assert texts(page, ".route p") == ["h \u203a a", "g \u203a b \u203a a"]


def test_links_sort_by_value_and_filter(show):
    page = show(designs.square())
    for costs in (["0", "2.12", "30", "100"], ["100", "30", "2.12", "0"]):
        page.click("#links th >> text=Cost")
        assert texts(page, "#links td:nth-child(4)") == costs
    page.fill("#links [type=search]", "exist")
    assert texts(page, "#links td")[:-1] == ["a", "b", "existing", "0", "40"]


def test_a_witness_is_on_the_map_with_its_remedy(show):
    page = show(designs.cut_at_links())
    assert page.text_content("#alerts") == "losing 2 links parts a from z"
    assert (texts(page, "#verdict b"), texts(page, ".apart button")) == (["2 of 3 paths"], ["y", "z"])
    # The line has holes, so that it differs from a route by more than its colour.
    assert RED in [colour(page, spot(page, "m", *"z" * weight)) for weight in range(1, 6)]
    assert texts(page, "#remedies li")[1] == "Or ask for 2 paths here."
    assert page.is_hidden("#tools") and page.is_hidden("#sites")
    page.click(".apart button")
    box = page.locator("#map").bounding_box()
    assert spot(page, "y") == pytest.approx({"x": box["width"] / 2, "y": box["height"] / 2}, abs=1)


@pytest.mark.parametrize(
    ("build", "headline", "lost"),
    [
        (designs.cut_at_site, "1 of 2 paths", ["m"]),
        (designs.short_of_ports, "Too few ports", ["m: has 2, needs 4"]),
        (designs.too_many_hops, "3 hops, where the limit is 2 hops", ["a \u2013 m"]),
        (designs.parted_by_a_duct, "No route is left", ["m \u2013 y", "m \u2013 z"]),
        (designs.stopped, "No design", []),
    ],
)
def test_each_kind_of_witness(show, build, headline, lost):
    page = show(build())
    assert (texts(page, "#verdict b"), texts(page, ".lost button")) == ([headline], lost)


def test_other_statuses(show):
    assert texts(show(designs.exceeded()), "#sites .over") == ["4 of 2"]
    assert "time limit" in show(designs.stopped()).text_content("#alerts")
    assert texts(show(designs.lone_site()), "#status") == ["Optimal"]


def test_names_are_never_markup(show):
    page = show(designs.ring_of(designs.AWKWARD_NAMES))
    click(page, "<b>x</b>")
    assert texts(page, "#tooltip b") == texts(page, "#failed .lost button") == ["<b>x</b>"]
    assert "</script><script>window.hacked=1</script>" in texts(page, "#sites td button")
    page.click("#restore")
    click(page, "<b>x</b>", "</script><script>window.hacked=1</script>")
    assert texts(page, ".route span")[:2] == ["<b>x</b>", "</script><script>window.hacked=1</script>"]
    assert page.title() == "=<i>$ring$</i>\\x07: netbrace report"
    assert page.evaluate("[window.hacked, document.scripts.length]") == [None, 3]


def test_names_in_a_witness_are_never_markup(show):
    name = "<img src=x onerror=window.hacked=1> --flag"
    witness = Witness("cut", f"losing {name} parts them", Cut("a", name, 2, 1, ("m",), ()))
    graph = nx.relabel_nodes(designs.bow_tie(), {"z": name, "y": "<b>y</b>"})
    page = show(designs.without_design(graph, "infeasible", witness))
    assert page.text_content("#alerts") == witness.message
    assert set(texts(page, ".apart button")) == {name, "<b>y</b>"}
    assert page.evaluate("[window.hacked, document.images.length]") == [None, 0]


def test_a_long_table_grows_and_leads_to_the_map(show):
    page = show(designs.ring_of([f"s{i}" for i in range(230)]))
    assert page.locator("#sites tbody tr").count() == 200
    page.click("#sites .more")
    page.click("#sites .name >> text=s222")
    box = page.locator("#map").bounding_box()
    assert spot(page, "s222") == pytest.approx({"x": box["width"] / 2, "y": box["height"] / 2}, abs=1)
    page.hover("#sites .name >> text=s5 >> nth=0")
    assert page.evaluate("netbrace.map.hover") == {"kind": "site", "at": 5}


def test_a_ranking_that_stops_early_says_so_and_goes_on(show):
    page = show(designs.square())
    # One failure now takes all the work of a round.
    page.evaluate("""() => {
        const {ranking} = netbrace.failureList, {router} = netbrace.detours, {examine} = ranking;
        ranking.examined = [];
        ranking.examine = (failure) => (examine.call(ranking, failure), router.work += 1e9);
        return ranking.run();
    }""")
    assert texts(page, "#worst dt, #examined") == ["Worst single failure found", "1 of 8"]
    page.click("#examine")
    page.wait_for_selector("#examined >> text='2 of 8'")
