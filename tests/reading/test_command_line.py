"""The input flags, and `netbrace info`."""

import argparse
import io
import json
import shlex
import subprocess
import sys

import pytest

from netbrace import InputError, Problem
from netbrace.cli import info, main
from netbrace.cli.reading import input_paths, load_input, load_network, load_problem
from solvers.runtime.clock import Stopped
from tests.reading.files import SHARED, arguments, shared, workbook

LINKS = 'from,to,cost\nLeeds,York,1\nYork,"Hull, East",2\nYork,7,3\n'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "links.csv").write_text(LINKS)
    return tmp_path


def problem_from(folder, flag, content, *more):
    (folder / "side").write_bytes(content.encode() if isinstance(content, str) else content)
    return load_input(arguments("links.csv", flag, "side", *more))[1]


def test_the_problem_holds_only_what_flags_gave():
    assert load_input(arguments("links.csv"))[1] == Problem()
    args = arguments(
        "links.csv", "-k", 3, "--root", "York", "--max-degree", 0, "--terminals", 'Leeds, "Hull, East"'
    )
    assert load_input(args)[1] == Problem(k=3, root="York", max_degree=0, terminals=["Leeds", "Hull, East"])


@pytest.mark.parametrize(
    "content",
    [
        "Leeds\r\n\r\n7\r\n",
        "# the hubs\nLeeds, 7\n",
        "Leeds 7",
        "Terminals\nLeeds\n7\n",
        "region;Standort\nnorth;Leeds\neast;7\n",
        '["Leeds", 7]',
        workbook(Hubs=[["Site"], ["Leeds"], [7]]),
    ],
    ids=range(7),
)
def test_terminals_from_a_file(folder, content):
    assert problem_from(folder, "--terminals", content).terminals == ("Leeds", "7")


@pytest.mark.parametrize(
    "content",
    [
        "source,target,k\nLeeds,7,3\n",
        "Leeds 7 3\n",
        "Wege;Von;Nach\n3,0;Leeds;7\n",
        '[["Leeds", 7, 3]]',
        '{"requirements": [{"source": "Leeds", "target": "7", "k": 3}]}',
        "from,to\nLeeds,7\n",
        workbook(Links=[["from", "to"], ["a", "b"]], Needs=[["from", "to", "paths"], ["Leeds", 7, 3]]),
    ],
    ids=range(7),
)
def test_requirements(folder, content):
    assert problem_from(folder, "--requirements", content, "-k", 3).requirements == (("Leeds", "7", 3),)


@pytest.mark.parametrize(
    ("flag", "content", "message"),
    [
        ("--terminals", "Leeds\nYrok\n", "side, line 2: unknown terminal 'Yrok'.*did you mean 'York'"),
        ("--terminals", "\n", "names no site"),
        ("--requirements", "from,to,k\nLeeds,Yrok,2\n", "side, line 2: unknown site 'Yrok'.*did you mean"),
        ("--requirements", "from,to,k\nLeeds,York,1.5\n", "side, line 2: k must be a whole number"),
        ("--requirements", "from,to,k\nLeeds,York,\n", "side, line 2: k must be a whole number"),
    ],
)
def test_faults_are_named(folder, flag, content, message):
    with pytest.raises(InputError, match=message):
        problem_from(folder, flag, content)


def test_a_missing_file_gets_a_suggestion():
    with pytest.raises(InputError, match=r"no such file; did you mean 'links\.csv'"):
        load_input(arguments("link.csv"))
    with pytest.raises(InputError, match=r"hubs\.txt: no such file"):
        load_input(arguments("links.csv", "--terminals", "hubs.txt"))


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(LINKS.encode("utf-16"))))
    assert load_input(arguments("-"))[0].cost.tolist() == [1, 2, 3]


def test_input_paths(folder):
    (folder / "hubs").write_text("York")
    assert [path.name for path in input_paths(arguments("links.csv", "--terminals", "hubs"))] == [
        "links.csv",
        "hubs",
    ]
    assert input_paths(arguments("topohub:sndlib/polska", "--terminals", "a,b")) == []


def test_info(folder, capsys):
    (folder / "sites.csv").write_text('name,x,y\nLeeds,0,0\nYork,1,0\n"Hull, East",2,0\n7,,\n')
    parser = argparse.ArgumentParser()
    info.register(parser.add_subparsers())
    args = parser.parse_args(["info", "links.csv", "--sites", "sites.csv", "--all-pairs", "--json"])
    assert args.run(args) == 0
    printed = capsys.readouterr()
    account = json.loads(printed.out)
    assert [account[key] for key in ("nodes", "edges", "listed_edges", "directed")] == [4, 4, 3, False]
    assert "1 site without coordinates" in printed.err
    info.run(parser.parse_args(["info", "links.csv"]))
    assert "Costs    the field 'cost', from 1 to 3" in capsys.readouterr().out


def test_info_covers_statuses_lengths_and_rules(folder, capsys):
    rows = "a,b,3,D1,dark\nb,c,4,D1;D2,mandatory\na,c,5,,forbidden\n"
    (folder / "plan.csv").write_text("from,to,km,duct,Status\n" + rows)
    (folder / "sites.csv").write_text("name,need\na,2\nb,1\nc,1\n")
    flags = "plan.csv --sites sites.csv --status dark=existing --risks duct --site-k need --cost-per-length 9"
    assert main(["info", *flags.split()]) == 0
    printed = capsys.readouterr().out
    assert "2 listed, undirected, 1 existing, 1 required; 1 more ruled out" in printed
    for part in ("9 for each km of the field 'km'", "1 at 2 sites, 2 at 1 site", "Risks    2 groups"):
        assert part in printed
    assert main(["info", "links.csv", "--hubs", "Leeds,Yrok"]) == 2
    assert "--hubs: unknown hub 'Yrok'" in capsys.readouterr().err


def test_requirements_are_not_read_past_the_deadline(folder):
    (folder / "needs.csv").write_text("from,to,k\nLeeds,York,1\n")
    args = arguments("links.csv", "--requirements", "needs.csv")
    with pytest.raises(Stopped):
        load_problem(args, load_network(args), deadline=0.0)


def test_heavy_libraries_are_loaded_only_when_needed():
    script = """
import sys, netbrace.cli.info
assert not {"numpy", "attrs"} & sys.modules.keys()
netbrace.read("links.csv")
assert not {"networkx", "openpyxl", "numba", "scipy"} & sys.modules.keys()
assert not {"pandas", "shapely", "pyproj", "python_calamine"} & sys.modules.keys()
"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("path", shared("inputs/expected.jsonl"))
def test_the_awkward_inputs_are_refused_exactly_where_expected(path):
    for case in map(json.loads, path.read_text().splitlines()):
        args = arguments(SHARED / "inputs" / case["file"], *shlex.split(case["flags"]))
        if case["status"] == "error":
            with pytest.raises(InputError, match=r"line 3|did you mean 'York'"):
                load_input(args)
        else:
            assert len(load_input(args)[0].cost)
