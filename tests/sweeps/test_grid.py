"""Sweeps, from Python and from the command line."""

import csv
import json
import subprocess
import sys

import networkx as nx
import openpyxl
import pytest
from matplotlib.figure import Figure

import netbrace
from netbrace.cli import main
from reductions.leaves import Leaf
from tests import oracle
from tests.cases import plane, random_case

POLSKA = ["sweep", "topohub:sndlib/polska"]


@pytest.fixture(scope="module")
def table():
    graph = plane(10)
    graph.graph["name"] = "<b>$x^$"
    return netbrace.sweep(graph, k=[3, 1, 2, 2], max_degree=[None, 2, 3])


@pytest.mark.parametrize("seed", range(4))
def test_every_cell_is_the_oracles_optimum_or_infeasible(seed):
    graph, problem = random_case(seed, sites=6, ports=False)
    for design in netbrace.sweep(graph, k=[1, 2, 3], max_degree=[2, 3], method="exact"):
        cell = problem | {"k": design.problem.k, "max_degree": design.problem.max_degree}
        best = oracle.optimum(graph, cell)
        assert (design.status, design.cost) == (
            ("infeasible", None) if best is None else ("optimal", pytest.approx(best))
        )
        if best is not None:
            oracle.check_design(graph, cell, design)


def test_cells_are_in_order_and_are_what_solve_gives(table):
    assert [(row.k, row.max_degree) for row in table.rows] == [
        (k, b) for k in (1, 2, 3) for b in (2, 3, None)
    ]
    for row in table.rows:
        alone = netbrace.solve(plane(10), netbrace.Problem(k=row.k, max_degree=row.max_degree))
        assert (table[row.k, row.max_degree].edges, row.status) == (alone.edges, alone.status)
    with pytest.raises(KeyError):
        table[4, 2]


def test_a_step_is_the_cost_over_the_next_lower_k_at_the_same_limit(table):
    rows = {(row.k, row.max_degree): row for row in table.rows}
    assert rows[3, 3].step_cost == table[3, 3].cost - table[2, 3].cost
    assert rows[1, 3].step_cost is rows[3, 2].step_cost is None
    assert (rows[3, 2].status, rows[3, 2].note) == ("infeasible", table[3, 2].witness.message)


def test_the_inputs_own_values_are_the_default_and_none_lifts_its_limit():
    graph = nx.star_graph(3)
    graph.graph["problem"] = {"k": 1, "max_degree": 2}
    assert [(row.k, row.max_degree, row.status) for row in netbrace.sweep(graph).rows] == [
        (1, 2, "infeasible")
    ]
    assert netbrace.sweep(graph, max_degree=[2, None])[1, None].cost == 3


def test_requirements_sweep_over_ports_alone():
    problem = netbrace.Problem(requirements=[(0, 1, 3)])
    result = netbrace.sweep(nx.complete_graph(5), problem, max_degree=[2, 3])
    assert [(row.k, row.cost) for row in result.rows] == [(None, None), (None, 5)]
    assert len(result.plot(Figure().add_subplot()).lines) == 1
    with pytest.raises(netbrace.InputError, match="its own k"):
        netbrace.sweep(nx.complete_graph(5), problem, k=[1, 2])


def test_a_stage_has_to_take_something_in_one_cell_only():
    options = {"method": "paper", "stages": ["cheriyan-vegh"]}
    graph = nx.MultiGraph([*nx.complete_graph(4).edges] * 2)
    result = netbrace.sweep(graph, k=[2, 4], **options)
    assert ["accepts nothing" in "".join(design.warnings) for design in result] == [False, True]
    with pytest.raises(netbrace.InputError, match="accepts nothing"):
        netbrace.sweep(graph, k=[4], **options)


@pytest.mark.parametrize(
    "grid",
    [{"k": []}, {"k": "1,2"}, {"k": [0]}, {"k": [None]}, {"max_degree": [-1]}, {"k": range(1, 10**12)}],
)
def test_a_wrong_grid_is_an_input_error(grid):
    with pytest.raises(netbrace.InputError, match=next(iter(grid))):
        netbrace.sweep(nx.complete_graph(4), **grid)


def test_a_larger_sweep_resumes_from_a_smaller_one(tmp_path, monkeypatch):
    first = netbrace.sweep(plane(10), k=[1, 2], checkpoint=tmp_path)
    solved, run = set(), Leaf.run
    monkeypatch.setattr(
        Leaf, "run", lambda leaf, *rest: solved.add(leaf.instance.requirement.k) or run(leaf, *rest)
    )
    assert netbrace.sweep(plane(10), k=[1, 2, 3], checkpoint=tmp_path).rows[:2] == first.rows
    assert solved == {3}


def test_every_format_holds_the_table(table, tmp_path):
    table.write(*(tmp_path / f"sweep.{kind}" for kind in ("json", "csv", "xlsx", "svg", "png")))
    costs = [row.cost for row in table.rows]
    document = json.loads((tmp_path / "sweep.json").read_text())
    assert document["format"] == 1
    assert (
        [row["cost"] for row in document["rows"]]
        == [row["design"]["cost"] for row in document["rows"]]
        == costs
    )
    with (tmp_path / "sweep.csv").open() as file:
        assert [float(row["cost"]) if row["cost"] else None for row in csv.DictReader(file)] == costs
    header, *rows = openpyxl.load_workbook(tmp_path / "sweep.xlsx").active.values
    assert [row[header.index("cost")] for row in rows] == pytest.approx(costs)
    assert "Infeasible: (2 ports, k = 3)" in (tmp_path / "sweep.svg").read_text()
    assert (tmp_path / "sweep.png").read_bytes().startswith(b"\x89PNG")


def test_the_plot_has_a_line_for_each_limit(table):
    lines = table.plot(Figure().add_subplot()).lines
    assert [line.get_label() for line in lines] == ["2 ports", "3 ports", "any number of ports"]
    assert list(lines[1].get_ydata()) == [table[k, 3].cost for k in (1, 2, 3)]


def test_a_notebook_shows_names_as_text():
    page = netbrace.sweep(nx.path_graph(["<script>", "b", "c"]), k=[1, 2])._repr_html_()
    assert "&lt;script&gt;" in page
    assert "<script>" not in page


def test_the_command_prints_infeasible_cells_as_rows(capsys):
    assert main([*POLSKA, "-k", "1-3", "--max-degree", "3,any"]) == 0
    rows = [line.split()[:3] for line in capsys.readouterr().out.splitlines() if line[:1].isdigit()]
    assert [row[:2] for row in rows] == [[k, b] for k in "123" for b in ("3", "any")]
    assert [row[2] for row in rows[4:]] == ["infeasible"] * 2


def test_the_command_says_by_its_exit_code_that_a_cell_has_no_design(capsys):
    assert main([*POLSKA, "-k", "1,2", "--time-limit", "0", "--json"]) == 5
    assert {row["note"] for row in json.loads(capsys.readouterr().out)["rows"]} == {
        "stopped at the time limit"
    }


@pytest.mark.parametrize("values", ["", "1,,2", "3-1", "two", "1.5"])
def test_the_command_refuses_a_wrong_list(values, capsys):
    with pytest.raises(SystemExit, match="2"):
        main([*POLSKA, "-k", values])
    assert "such as 1,2,3" in capsys.readouterr().err


def test_the_command_checks_its_outputs_first(tmp_path, capsys):
    links = tmp_path / "links.csv"
    links.write_text("source,target\na,b\n")
    for output, cause in [(links, "it is the input"), (tmp_path / "sweep.kml", "no .kml files")]:
        assert main(["sweep", str(links), "-k", "1", "-o", str(output)]) == 2
        assert cause in capsys.readouterr().err
    assert links.read_text() == "source,target\na,b\n"


def test_help_does_not_load_numpy():
    command = [sys.executable, "-X", "importtime", "-m", "netbrace", "sweep", "--help"]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "--checkpoint" in done.stdout
    assert "numpy" not in done.stderr
