"""What the terminal shows: a summary that fits a screen, one line of progress, and streams that fail."""

import json
import os
import subprocess
import sys
from pathlib import Path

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


def test_the_summary_says_when_sites_override_the_port_limit():
    graph = nx.complete_graph(4)
    nx.set_node_attributes(graph, {0: 3, 1: 2}, "max_degree")
    summary = netbrace.solve(graph, netbrace.Problem(max_degree=2)).summary()
    assert "1 site with a limit of its own overrides --max-degree 2" in summary
    assert "override" not in netbrace.solve(graph).summary()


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
