"""What the terminal shows: a summary that fits a screen, one line of progress, and streams that fail."""

import json
import os
import re
import subprocess
import sys
import textwrap
from pathlib import Path

import attrs
import networkx as nx
import pytest

import netbrace
from netbrace.cli import main
from netbrace.cli.progress import progress_in_words
from pipeline.records import Progress

GERMANY = "topohub:sndlib/germany50"


def test_a_long_list_of_links_comes_only_on_request(capsys):
    main(["solve", GERMANY, "--max-degree", "3"])
    brief = capsys.readouterr().out.splitlines()
    assert sum(-(-len(line) // 80) or 1 for line in brief) <= 24
    assert "--links" in brief[-1]
    (detour,) = (line for line in brief if line.startswith("On a failure"))
    assert "times the shortest, when " in detour
    main(["solve", GERMANY, "--max-degree", "3", "--links"])
    listed = [line for line in capsys.readouterr().out.splitlines() if line.startswith("  ")]
    assert f"Links        {len(listed)} new" in brief


@pytest.mark.parametrize("sites", range(3, 16))
def test_links_are_listed_only_while_they_fit(sites):
    lines = netbrace.solve(nx.cycle_graph(sites)).summary().splitlines()
    assert len(lines) <= 24
    assert sum(line.startswith("  ") for line in lines) in ((sites,) if sites < 8 else (0, sites))


@pytest.mark.parametrize("words", [0, 6, 400])
@pytest.mark.parametrize("ports", [1, 4])
def test_the_summary_fits_whatever_there_is_to_say(words, ports):
    graph = nx.relabel_nodes(nx.wheel_graph(7), lambda v: f"{v}{' town' * words}")
    hub, *rim = graph
    nx.set_edge_attributes(graph, 1, "length")
    graph.nodes[hub].update(max_degree=6, rent=5)
    problem = netbrace.Problem(
        k=4, hubs=rim[:3], max_degree=ports, site_cost="rent", max_hops=(1, 2), max_stretch=3
    )
    design = netbrace.solve(graph, problem, best_effort=True)
    remarks = ("a stage of one's own has much to say " * 9,) * 3
    lines = attrs.evolve(design, remarks=remarks, stopped="time_limit").summary().splitlines()
    assert sum(len(textwrap.wrap(line, 80, subsequent_indent=" " * 13)) or 1 for line in lines) <= 24
    labels = {line[:13].strip() for line in lines}
    assert {"Status", "Short pairs", "Rules eased", "Cost" if ports > 1 else "Reason"} <= labels


def test_a_terminal_gets_long_lines_broken_between_words(capsys, monkeypatch):
    main(["solve", GERMANY, "--quiet"])
    whole = capsys.readouterr().out
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", "80")
    main(["solve", GERMANY, "--quiet"])
    broken = capsys.readouterr().out
    assert max(map(len, broken.splitlines())) <= 80 < max(map(len, whole.splitlines()))
    assert broken.replace("\n" + " " * 13, " ") == whole


def test_the_summary_says_when_sites_override_the_port_limit():
    graph = nx.complete_graph(4)
    nx.set_node_attributes(graph, {0: 3, 1: 2}, "max_degree")
    summary = netbrace.solve(graph, netbrace.Problem(max_degree=2)).summary()
    assert "1 site with a limit of its own overrides --max-degree 2" in summary
    assert "override" not in netbrace.solve(graph).summary()
    assert (
        "overrides --max-degree 2" in netbrace.verify(graph, None, netbrace.Problem(max_degree=2)).summary()
    )
    swept = netbrace.sweep(graph, max_degree=[2, 3, None]).summary()
    assert "2 sites with limits of their own override --max-degree 2,3" in swept


def test_the_tree_shows_every_note(capsys):
    main(["solve", GERMANY, "--json", "--tree"])
    out, err = capsys.readouterr()
    notes = [note for stage in json.loads(out)["stages"] for note in stage["notes"]]
    assert notes
    assert all(f"- {note}" in err for note in notes)


def test_progress_keeps_its_figures_on_a_narrow_terminal():
    progress = Progress("local-improvement", 3, 12, 1100.0, 1000.0)
    assert (
        progress_in_words(progress, 4.2, 79)
        == "local-improvement (3/12): cost 1,100, bound 1,000, gap 10.00%, 4 s"
    )
    assert progress_in_words(progress, 4.2, 50) == "local-im: cost 1,100, bound 1,000, gap 10.00%, 4 s"
    assert progress_in_words(Progress("presolve", 0, 1, None, None), 0, 79) == "presolve (0/1): 0 s"


def test_progress_redraws_one_line_on_a_terminal_and_leaves_none(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    monkeypatch.setattr("netbrace.cli.progress._REDRAW_SECONDS", 0)
    main(["solve", GERMANY, "--all-pairs"])
    drawn = capsys.readouterr().err
    assert "\n" not in drawn
    assert re.search(r"\r[\w-]+ \(\d+/\d+\): cost [\d,.]+, bound [\d,.]+, gap [\d.]+%, \d+ s", drawn)
    assert drawn.endswith("\r\x1b[K")


def test_a_lack_of_memory_is_one_line(monkeypatch, capsys):
    def exhausted(*_):
        raise MemoryError

    monkeypatch.setattr("netbrace.solving.solve.run", exhausted)
    assert main(["solve", GERMANY]) == 1
    assert capsys.readouterr().err.startswith("netbrace: error: out of memory")


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a POSIX shell and /dev/full")
@pytest.mark.parametrize(
    ("words", "code", "message"),
    [
        ("--version >/dev/full", 2, "cannot write to standard output: no space left on device"),
        ("--help >&-", 2, "cannot write to standard output: it is closed"),
        ("solve examples/links.csv --quiet -o {} >/dev/full", 2, "no space left on device"),
        ("info examples/links.csv >&-", 2, "cannot write to standard output: it is closed"),
        ("solve --fast 2>&-", 2, ""),
        ("solve --fast 2>/dev/full", 2, ""),
    ],
)
def test_a_full_or_closed_stream_ends_in_a_message(words, code, message, tmp_path):
    command = f'"$0" -m netbrace {words}'.format('"$1"')
    arguments = ["sh", "-c", command, sys.executable, tmp_path / "design.csv"]
    done = subprocess.run(
        arguments, cwd=Path(__file__).parents[2], capture_output=True, text=True, timeout=120
    )
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (code, "", bool(message))
    assert message in done.stderr
    assert (tmp_path / "design.csv").exists() == (" -o " in words)
