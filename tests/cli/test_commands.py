"""The command line's statuses, exit codes and streams, and importing the package."""

import json
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

from netbrace.cli import main
from tests.cases import prism

ROOT = Path(__file__).parents[2]


@pytest.fixture
def instance(tmp_path):
    def write(graph, **problem):
        graph.graph["problem"] = problem
        (tmp_path / "in.json").write_text(json.dumps(nx.node_link_data(graph, edges="edges")))
        return str(tmp_path / "in.json")

    return write


def python(*arguments, cwd=ROOT):
    return subprocess.run([sys.executable, *arguments], cwd=cwd, capture_output=True, text=True, timeout=120)


@pytest.mark.parametrize(
    ("graph", "flags", "status", "code"),
    [
        (prism(), [], "optimal", 0),
        (prism(), ["--method", "paper"], "feasible", 0),
        (prism(), ["-k", "4"], "infeasible", 3),
        (nx.petersen_graph(), ["--max-degree", "2", "--method", "paper"], "degrees_exceeded", 4),
        (prism(), ["--time-limit", "0"], "no_design", 5),
    ],
)
def test_each_status_has_its_exit_code_in_json_and_in_words(instance, capfd, graph, flags, status, code):
    assert main(["solve", instance(graph), "--json", *flags]) == code
    result = json.loads(capfd.readouterr().out)
    assert (result["format"], result["status"]) == (1, status)
    assert (result["witness"] is not None) == (status == "infeasible")
    assert main(["solve", instance(graph), *flags]) == code
    assert f"Status       {status}:" in capfd.readouterr().out


def test_flags_override_the_files_problem(instance, capfd):
    main(["solve", instance(prism(), k=3, max_degree=3), "-k", "1", "--json"])
    result = json.loads(capfd.readouterr().out)
    assert result["problem"] == {"k": 1, "connectivity": "node", "max_degree": 3}
    assert result["cost"] == 23


@pytest.mark.parametrize(
    "flags", [["-k", "0"], ["-k", "two"], ["--gap", "x"], ["--root", "9"], ["--stage", "none"], ["--fast"]]
)
def test_bad_usage_is_one_line_and_exit_two(instance, capfd, flags):
    try:
        code = main(["solve", instance(prism()), "--json", *flags])
    except SystemExit as end:
        code = end.code
    out, err = capfd.readouterr()
    assert (code, out, err.count("\n")) == (2, "", 1)


def test_verify_has_the_exit_codes_of_solve(instance, tmp_path, capfd):
    path, design = instance(prism()), str(tmp_path / "design.json")
    assert main(["solve", path, "-o", design]) == main(["verify", path, design, "--paths", "0", "4"]) == 0
    assert "Path 2" in capfd.readouterr().out
    assert main(["verify", path, design, "-k", "3"]) == 3
    assert main(["verify", path, design, "--max-degree", "1"]) == 4


def test_verify_takes_its_design_after_a_flag_or_not_at_all(instance, tmp_path, capfd):
    path, design = instance(prism()), tmp_path / "design.csv"
    design.write_text("source,target\n0,1\n")
    assert main(["verify", path, "-k", "3", str(design)]) == 3
    assert main(["verify", path, "-k", "3"]) == 0
    assert main(["verify", path, "--paths", "0", "1", "--paths", "0", "2"]) == 2
    assert "--paths is given twice" in capfd.readouterr().err


@pytest.mark.parametrize("stop", ["time_limit", "interrupt"])
def test_a_stop_among_the_requirements_says_so(instance, tmp_path, capfd, monkeypatch, stop):
    def interrupted(*_):
        raise KeyboardInterrupt

    (tmp_path / "pairs.csv").write_text("source,target,k\n0,1,2\n")
    words = ["solve", instance(prism()), "--requirements", str(tmp_path / "pairs.csv"), "--time-limit", "0"]
    if stop == "interrupt":
        monkeypatch.setattr("netbrace.reading.demands.read_table", interrupted)
    assert main([*words, "--json"]) == 5
    result = json.loads(capfd.readouterr().out)
    assert result["stopped"] == stop
    assert "before all requirements were read" in result["warnings"][-1]
    assert main(words) == 5
    assert "0 requirements" not in capfd.readouterr().out


def test_stages_are_listed_by_method_in_the_order_in_which_they_run(capfd):
    assert main(["stages", "--json"]) == 0
    names = [row["name"] for row in json.loads(capfd.readouterr().out)]
    assert main(["stages"]) == 0
    lines = capfd.readouterr().out.splitlines()
    assert sorted(line for line in lines if line in names) == sorted(names)
    paper = lines.index("The method paper chooses among these.")
    assert lines.index("presolve") < lines.index("construct") < lines.index("branch") < paper
    assert lines.index("bidirect") > paper
    assert max(map(len, lines)) <= 80


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--risks", "trench"], "'trench'"),
        (["--site-k", "tier"], "'tier'"),
        (["--site-cost", "rent"], "'rent'"),
        (["--hubs", "0,nowhere"], "unknown hub 'nowhere'"),
        (["--hubs", "0,1", "--root", "2"], "either a root or hubs"),
        (["--max-stretch", "0.9"], "max_stretch must be a number of 1 or more"),
        (["--max-length", "5"], "--max-length needs the length of every link"),
    ],
)
@pytest.mark.parametrize("command", ["solve", "verify", "sweep", "info"])
def test_every_command_names_a_mistake_in_a_rule(instance, capfd, command, flags, words):
    assert main([command, instance(prism()), *flags]) == 2
    out, err = capfd.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert words in err


@pytest.mark.parametrize("command", ["solve", "verify", "sweep", "info"])
def test_every_command_takes_the_same_rules_from_flags_and_from_the_file(instance, capfd, command):
    graph = prism()
    nx.set_edge_attributes(graph, 1, "length")
    graph[0][1]["duct"], graph.nodes[4]["tier"], graph.nodes[5]["rent"] = "A", 1, 7
    rules = {"hubs": [0, 1], "site_k": "tier", "site_cost": "rent", "risks": "duct"}
    rules |= {"max_hops": [3, 5], "max_length": [9, None], "max_stretch": 4}
    flags = "--hubs 0,1 --site-k tier --site-cost rent --risks duct"
    flags += " --max-hops 3:5 --max-length 9: --max-stretch 4"
    for stored, given in (({}, flags.split()), (rules, [])):
        assert main([command, instance(graph, **stored), *given, "--json"]) == 0
        result = json.loads(capfd.readouterr().out)
        result = result["rows"][0]["design"] if command == "sweep" else result
        assert rules.items() <= result["problem"].items()
        assert result["nodes_with_costs"] == 1 if command == "info" else result["site_costs"] == {"5": 7}


@pytest.mark.parametrize("backend", ["highs", "cbc"])
def test_the_process_prints_json_and_nothing_else(backend):
    problem = "topohub:sndlib/germany50", "-k", "2", "--max-degree", "3"
    done = python("-m", "netbrace", "solve", *problem, "--json", "--quiet", "--backend", backend)
    assert (done.returncode, done.stderr) == (0, "")
    assert json.loads(done.stdout)["cost"] == pytest.approx(4482.93, abs=0.01)


def test_help_loads_no_solver():
    done = python("-X", "importtime", "-m", "netbrace", "solve", "--help")
    loaded = {line.split("|")[-1].strip() for line in done.stderr.splitlines()}
    assert "examples:" in done.stdout
    assert "argparse" in loaded
    assert not loaded & {"numpy", "numba", "mip", "dask", "networkx"}


@pytest.mark.parametrize("name", ["pipeline", "reductions", "solvers"])
def test_a_shadowing_module_is_named(tmp_path, name):
    (tmp_path / f"{name}.py").write_text("")
    done = python("-c", f"import sys; sys.path.append({str(ROOT)!r}); import netbrace", cwd=tmp_path)
    assert f"{name}.py shadows netbrace's own package" in done.stderr
