"""The planner's rules through the public functions, against brute force."""

import json
import pickle
import random

import networkx as nx
import pytest

import netbrace
from netbrace import InputError, Problem
from tests.solving.rule_oracle import Oracle, ruled_case


def indices(result):
    return {link.index for link in result.edges}


@pytest.mark.parametrize("seed", range(60))
def test_exact_finds_the_optimum_and_describes_its_routes(seed):
    graph, problem = ruled_case(seed)
    oracle, design = Oracle(graph, problem), netbrace.solve(graph, Problem(**problem), method="exact")
    assert design.cost == oracle.optimum()
    if design.cost is None:
        assert (design.status, design.routes) == ("infeasible", None)
        assert (design.witness.kind == "ports") == oracle.meets(oracle.candidates)
        return
    chosen = indices(design)
    assert (design.status, design.lower_bound) == ("optimal", design.cost)
    assert oracle.meets(chosen)
    assert design.site_costs == oracle.site_costs(chosen)
    for failed, worst in enumerate((design.routes.intact, design.routes.after_failure)):
        assert (worst.hops, worst.length, worst.stretch) == pytest.approx(oracle.worst(chosen, failed))
    assert len(design.summary().splitlines()) <= 24


@pytest.mark.parametrize("seed", range(60, 120))
def test_verify_agrees_with_brute_force(seed):
    graph, problem = ruled_case(seed)
    oracle, draw = Oracle(graph, problem), random.Random(seed)
    chosen = oracle.existing | {i for i in oracle.candidates if draw.random() < 0.9}
    drawn = type(graph)((*oracle.links[i][:2], {"index": i}) for i in chosen)
    check = netbrace.verify(graph, drawn, Problem(**problem))
    assert (check.status != "infeasible", check.cost) == (oracle.meets(chosen), oracle.cost(chosen))
    assert {link.index for link in check.missing} == oracle.required - chosen
    assert json.loads(json.dumps(check.to_dict()))["status"] in check.summary()


def square():
    """A ring of four with one diagonal. Both of Ash's ring links cross one bridge."""
    graph = nx.Graph()
    nx.add_cycle(graph, ["Ash", "Bay", "Cove", "Dale"], cost=10, length=10)
    graph.add_edge("Ash", "Cove", cost=50, length=14)
    graph["Ash"]["Bay"]["duct"] = graph["Ash"]["Dale"]["duct"] = "bridge"
    return graph


RING = [("Ash", "Bay"), ("Bay", "Cove"), ("Cove", "Dale"), ("Dale", "Ash")]


def test_verify_names_the_risk_group_that_parts_a_pair():
    check = netbrace.verify(square(), RING, Problem(risks="duct"))
    breach = check.breaches[0]
    assert ([(f.kind, f.name) for f in breach.failures], breach.route) == ([("risk", "bridge")], None)
    assert "Ash" in (breach.source, breach.target)
    assert "when risk group bridge fails, no route is left between" in check.summary()


def test_verify_blames_no_rule_for_a_plain_lack_of_paths():
    summary = netbrace.verify(square(), RING[:1], Problem(risks="duct")).summary()
    assert "infeasible: the design lacks paths\n" in summary
    assert "with no failure, no route" not in summary


def test_verify_says_by_how_much_a_limit_is_broken():
    check = netbrace.verify(square(), RING, Problem(max_length=25))
    breach = check.breaches[0]
    assert (breach.rule, breach.limit, breach.value, breach.route.hops) == ("max_length", 25, 30, 3)
    assert {breach.source, breach.target} == {breach.failures[0].link.source, breach.failures[0].link.target}
    assert "is 30 long, 5 over the limit of 25" in check.summary()


def test_a_limit_that_all_candidates_break_has_a_failure_witness_and_best_effort_lists_it():
    problem = Problem(max_length=22)
    witness = netbrace.solve(square(), problem).to_dict()["witness"]
    assert (witness["kind"], witness["failure"]["rule"], witness["failure"]["value"]) == (
        "failure",
        "max_length",
        24,
    )
    assert "--max-length" in witness["message"]
    design = netbrace.solve(square(), problem, best_effort=True)
    assert (design.cost, {s.failure.value for s in design.shortfalls}) == (90, {24})
    assert "Rules eased" in design.summary()
    assert netbrace.verify(square(), design, problem, best_effort=True)


@pytest.mark.parametrize(("hubs", "advice"), [([0], "--root 0"), ([0, 1], "--connectivity element")])
def test_too_few_hubs_are_the_reason_among_all_pairs_too(hubs, advice):
    graph = nx.empty_graph(9)
    nx.set_node_attributes(graph, {v: (v, v * v) for v in graph}, "pos")
    witness = netbrace.solve(graph, Problem(hubs=hubs, k=3), all_pairs=True).witness
    assert (witness.kind, witness.cut.paths, set(witness.cut.sites)) == ("cut", len(hubs), set(hubs))
    assert advice in witness.message


def test_one_hub_that_can_fail_points_to_root():
    design = netbrace.solve(square(), Problem(hubs=["Ash"]))
    assert design.status == "infeasible"
    assert "--root Ash" in design.witness.message
    assert netbrace.solve(square(), Problem(hubs=["Ash"], connectivity="element")).cost == 40


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"hubs": ["Ashe"]}, "unknown hub 'Ashe'.*did you mean 'Ash'"),
        ({"risks": "trench"}, "trench"),
        ({"site_k": "tier"}, "tier"),
        ({"site_k": "half"}, "'half' of site 'Bay' must be a whole number"),
        ({"site_cost": "debt"}, "'debt' of site 'Bay' must be 0 or"),
    ],
)
def test_a_mistake_is_named(fields, words):
    graph = square()
    graph.nodes["Bay"].update(half=1.5, debt=-4)
    with pytest.raises(InputError, match=words):
        netbrace.solve(graph, Problem(**fields))


def test_without_lengths_only_hops_are_known_or_limited():
    routes = netbrace.solve(nx.cycle_graph(6), Problem(max_hops=5)).routes
    assert [(part["hops"], part["length"], part["stretch"]) for part in routes.values()] == [
        (3, None, None),
        (5, None, None),
    ]
    with pytest.raises(InputError, match="--max-stretch needs the length"):
        netbrace.solve(nx.cycle_graph(6), Problem(max_stretch=2))


def test_routes_are_worked_out_once_and_only_on_use(monkeypatch):
    from netbrace.solving import translation

    calls, survey = [], translation.survey
    monkeypatch.setattr(translation, "survey", lambda *args: calls.append(1) or survey(*args))
    design = netbrace.solve(square())
    copy = pickle.loads(pickle.dumps(design))
    assert not calls
    assert design.routes == design.to_dict()["routes"]
    assert len(calls) == 1
    assert copy.routes.after_failure.length == 30
