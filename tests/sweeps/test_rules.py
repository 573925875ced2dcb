"""Sweeps over the planner's rules."""

import csv
import json

import networkx as nx
import pytest

import netbrace
from netbrace import Problem
from netbrace.cli import main
from tests.solving.rule_oracle import Oracle


def wheel():
    """A cheap ring of five round a centre, whose spokes are short and dear."""
    graph = nx.MultiGraph()
    for i, (u, v) in enumerate(nx.wheel_graph(6).edges):
        graph.add_edge(u, v, i, cost=9 + v if u == 0 else 2, length=3 if u == 0 else 4)
    return graph


def test_each_cell_is_the_optimum_under_its_own_limits():
    hops, stretch = [None, (2, 3), 1], [(1, None), None]
    table = netbrace.sweep(wheel(), k=[2, 1], max_hops=hops, max_stretch=stretch, method="exact")
    assert table.rules == ("max_hops", "max_stretch")
    assert [(row.k, row.max_hops) for row in table.rows[:6:2]] == [(1, 1), (1, (2, 3)), (1, None)]
    for row, design in zip(table.rows, table, strict=True):
        limits = json.loads(json.dumps({rule: getattr(row, rule) for rule in table.rules}))
        assert row.cost == Oracle(wheel(), {"k": row.k, "connectivity": "node", **limits}).optimum()
        assert table[row.k, None, row.max_hops, row.max_stretch] is design
        if row.met:
            assert row.premium == row.cost - table.at(k=row.k, max_hops=None, max_stretch=None).cost
            assert row.step_cost == (None if row.k == 1 else row.cost - table.at(k=1, **limits).cost)
    with pytest.raises(KeyError, match="6 cells"):
        table[2, None]


def test_none_lifts_the_problems_own_limit():
    graph = wheel()
    graph.graph["problem"] = {"max_hops": 1}
    table = netbrace.sweep(graph, Problem(max_stretch=9), max_hops=[1, None])
    assert [(d.status, d.problem.max_stretch) for d in table] == [("infeasible", 9), ("optimal", 9)]


def test_the_command_gives_the_price_of_shorter_routes(tmp_path, capsys):
    path, output = tmp_path / "wheel.json", tmp_path / "price.csv"
    path.write_text(json.dumps(nx.node_link_data(wheel(), edges="edges")))
    assert main(["sweep", str(path), "--max-hops", "2:3,any", "--max-hops", "3-4", "-o", str(output)]) == 0
    assert capsys.readouterr().out.splitlines()[4].split()[:6] == [
        "k",
        "ports",
        "hops",
        "status",
        "cost",
        "premium",
    ]
    rows = list(csv.DictReader(output.read_text("utf-8-sig").splitlines()))
    assert [row["max_hops"] for row in rows] == ["2:3", "3", "4", ""]
    assert float(rows[0]["premium"]) == float(rows[0]["cost"]) - float(rows[-1]["cost"]) > 0
