"""Small designs built by hand, so that the outputs are tested without a solver."""

import math

import attrs
import networkx as nx

from netbrace import Problem
from netbrace.design import Design
from netbrace.model.findings import Cut, PortNeed, Witness
from netbrace.model.link import Link
from netbrace.model.result import Guarantee, StageReport
from netbrace.model.routes import Breach, Failure, RiskGroup, Route
from netbrace.reading.inputs import load

AWKWARD_NAMES = (
    *("NA", "007", "7", 7, -3, 2.5, (1, "a"), frozenset({1}), "", " padded ", "padded", "two  spaces"),
    *("=1+1", "'=1+1", "+49", "@home", "a;=cmd()", '="007"', "#N/A", "TRUE", "Total", "_x0041_", "source"),
    *("<b>x</b>", "</script><script>window.hacked=1</script>", "<!--", "a&amp;b", "$x^2$", r"$\bad{$"),
    *('say "hi", twice', "tab\there", "tab\\there", "line\nbreak", "nul\x00", "\ud800", "東京", "Köln"),
    *("Ko\u0308ln", "$title", "__proto__"),
)


def link_at(topology, position):
    existing, length = bool(topology.existing[position]), float(topology.length[position])
    return Link(
        int(topology.index[position]),
        topology.sites[topology.source[position]],
        topology.sites[topology.target[position]],
        0.0 if existing else float(topology.cost[position]),
        existing,
        bool(topology.required[position]),
        None if math.isnan(length) else length,
    )


def needs_of(problem, sites):
    if problem.requirements is not None:
        return {site: k for *ends, k in sorted(problem.requirements, key=lambda row: row[2]) for site in ends}
    served = sites if problem.terminals is None else problem.terminals
    return {
        site: problem.k or 2 for site in served if site != problem.root and site not in (problem.hubs or ())
    }


def design_of(graph, without=(), problem=None, all_pairs=False, **fields):
    """Choose every link of `graph` but those at the positions `without`."""
    topology = load(graph, all_pairs=all_pairs)
    links = tuple(link_at(topology, i) for i in range(len(topology.source)) if i not in without)
    cost = sum(link.cost for link in links)
    given = {"status": "feasible", "cost": cost, "lower_bound": 0.8 * cost, "edges": links, **fields}
    problem = problem or Problem(k=2)
    return Design(problem=problem, topology=topology, **{"needs": needs_of(problem, topology.sites), **given})


def square():
    """The ring a-b-c-d, of which a-b exists; the diagonal a-c is an unused candidate."""
    graph = nx.Graph(name="Square")
    graph.add_node("a", x=0, y=0, max_degree=2, owner="Ann")
    graph.add_nodes_from([("b", {"x": 40, "y": 0}), ("c", {"x": 40, "y": 30}), ("d", {"x": 0, "y": 30})])
    graph.add_edge("a", "b", cost=9, existing=True)
    graph.add_edge("a", "c", cost=50)
    graph.add_edge("a", "d", cost=100, duct="north")
    graph.add_edge("b", "c", cost=2.125)
    graph.add_edge("c", "d", cost=30)
    stages = (
        StageReport("rooted-augmentation", 0, 1, 6, 132.125, 2.0, 1.5, 0.25, 1.0),
        StageReport("bidirect", 1, 3, 3, 70.0, 1.0, 0.75, 0.25, 0.5, ("<i>a note</i>",)),
    )
    problem = Problem(k=2, max_degree=3)
    return design_of(graph, {1}, problem, stages=stages, guarantee=Guarantee(4, {"a": 9}))


def ring_of(names):
    graph = nx.Graph(name="=<i>$ring$</i>\x07")
    graph.add_nodes_from((name, {"x": i % 7, "y": i // 7, "note": name}) for i, name in enumerate(names))
    nx.add_cycle(graph, names, cost=1.5, **{"=remark": "@sum(A1)"})
    return design_of(graph)


def without_design(graph, status, witness=None):
    return attrs.evolve(
        design_of(graph), status=status, cost=None, lower_bound=None, edges=(), witness=witness
    )


def bow_tie():
    """Two triangles that share the site m."""
    graph = nx.Graph()
    places = {"a": (0, 0), "b": (0, 2), "m": (2, 1), "y": (4, 0), "z": (4, 2)}
    graph.add_nodes_from((name, {"x": x, "y": y}) for name, (x, y) in places.items())
    nx.add_cycle(graph, "abm")
    nx.add_cycle(graph, "myz")
    return graph


def cut_at_site():
    cut = Cut("a", "z", 2, 1, ("m",), ())
    return without_design(bow_tie(), "infeasible", Witness("cut", "losing m parts a from z", cut))


def cut_at_links():
    design = design_of(bow_tie())
    links = tuple(link for link in design.edges if {link.source, link.target} in ({"m", "y"}, {"m", "z"}))
    cut = Cut("a", "z", 3, 2, (), links)
    return without_design(bow_tie(), "infeasible", Witness("cut", "losing 2 links parts a from z", cut))


def short_of_ports():
    needs = (PortNeed("m", "max_degree", 2, 4),)
    return without_design(bow_tie(), "infeasible", Witness("ports", "m needs 4 ports", ports=needs))


def exceeded():
    problem = Problem(k=2, connectivity="edge", max_degree=2)
    return design_of(bow_tie(), (), problem, status="degrees_exceeded", degree_excess={"m": 2})


def stopped():
    return attrs.evolve(without_design(bow_tie(), "no_design"), stopped="time_limit", lower_bound=3.0)


def lone_site():
    graph = nx.Graph()
    graph.add_node("only", lat=50.0, lon=8.0)
    return design_of(graph, status="optimal")


def homed():
    """a and b hang between the hubs h and g. h-a is required, b is opened, and b-g shares a duct with b-h."""
    graph = nx.Graph(name="Homed")
    places = {"h": (0, 0), "g": (80, 0), "a": (0, 60), "b": (40, 30)}
    graph.add_nodes_from((name, {"x": x, "y": y}) for name, (x, y) in places.items())
    graph.add_edge("h", "a", required=True)
    graph.add_edges_from(["hb", "gb", "ab"])
    topology = load(graph)
    at = {frozenset((link.source, link.target)): i for i in range(4) for link in [link_at(topology, i)]}
    ducts = {"<i>duct</i>": RiskGroup((), (at[frozenset("hb")], at[frozenset("gb")]))}
    return design_of(graph, problem=Problem(k=2, hubs=["h", "g"]), site_costs={"b": 25.0}, risk_groups=ducts)


def too_many_hops():
    """Without the link a-m, the best route from a to z takes 3 hops."""
    lost = next(link for link in design_of(bow_tie()).edges if {link.source, link.target} == {"a", "m"})
    breach = Breach("a", "z", (Failure("link", link=lost),), Route(tuple("abmz"), 3, None), "max_hops", 2, 3)
    return without_design(bow_tie(), "infeasible", Witness("failure", "a is too far from z", failure=breach))


def parted_by_a_duct():
    edges = design_of(bow_tie()).edges
    duct = tuple(i for i, link in enumerate(edges) if {link.source, link.target} in ({"m", "y"}, {"m", "z"}))
    witness = Witness(
        "failure", "the duct parts a from z", failure=Breach("a", "z", (Failure("risk", "D1"),), None)
    )
    return attrs.evolve(
        without_design(bow_tie(), "infeasible", witness), risk_groups={"D1": RiskGroup((), duct)}
    )


def on_the_globe(places, links=None):
    """`places` has a (longitude, latitude) for each site. Without `links`, they form a ring."""
    graph = nx.Graph()
    graph.add_nodes_from((name, {"lon": lon, "lat": lat}) for name, (lon, lat) in places.items())
    graph.add_edges_from(links or nx.utils.pairwise(places, cyclic=True))
    return design_of(graph)


def pacific():
    return on_the_globe({"Suva": (178.4, -18.1), "Apia": (-171.8, -13.8), "Hamilton": (175.3, -37.8)})
