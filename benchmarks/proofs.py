"""How many of the large Steiner files `exact` proves within a minute, beside steinerpy.

The peer uses up its minute on many, so all files take long. `python -m benchmarks.proofs NAME...` runs some.
"""

from __future__ import annotations

import multiprocessing
import os
import sys
import time
from collections.abc import Sequence
from multiprocessing.connection import Connection
from pathlib import Path

import steinerpy

import netbrace
from benchmarks.measuring import table, timed
from benchmarks.steiner import LARGE, NO_DATA, as_graph, files, over, warm_up

LIMIT = 60
_GRACE = 1
"""A result counts if it comes this soon after the limit. Then the peer is ended, as it may overrun."""


def _steinerpy(path: Path, optimum: float, answers: Connection) -> None:
    """Say when the file is read, and then whether its optimum is proven."""
    os.environ["STEINERPY_REDUCE_JOBS"] = "1"
    graph, problem = as_graph(path)
    answers.send(None)
    deadline = time.monotonic() + LIMIT
    model = steinerpy.SteinerProblem(graph.copy(), [list(problem.terminals)], weight="cost")
    try:
        found = model.get_solution(max(deadline - time.monotonic(), 0.01), dual_ascent=True, threads=1)
    except RuntimeError:
        # It raises this if its time runs out before it has a tree.
        answers.send(False)
    else:
        answers.send(found.gap < 1e-9 and graph.edge_subgraph(found.edges).size("cost") == optimum)


def _peer(path: Path, optimum: float) -> str:
    """Return the seconds that the peer's proof takes, or why there is none."""
    context = multiprocessing.get_context("spawn")
    ours, theirs = context.Pipe(duplex=False)
    process = context.Process(target=_steinerpy, args=(path, optimum, theirs))
    process.start()
    theirs.close()
    try:
        ours.recv()
        answered, seconds = timed(ours.poll, LIMIT + _GRACE)
        return f"{seconds:.1f} s" if answered and ours.recv() else "no proof"
    except EOFError:
        return "failed"
    finally:
        process.kill()
        process.join()


def _ours(path: Path, optimum: float) -> str:
    design, seconds = timed(netbrace.solve, *as_graph(path), method="exact", time_limit=LIMIT)
    share = over(design, optimum)
    if design.status == "optimal" and seconds <= LIMIT + _GRACE:
        return f"{seconds:.1f} s"
    return f"no proof: {share:.3%} over, certified gap {design.gap:.3%}"


def run(names: Sequence[str] = ()) -> str:
    """Return the Markdown table for the named files, or for all. Each solver has one core."""
    if not (chosen := [(path, best) for path, best in files(*LARGE) if not names or path.stem in names]):
        return NO_DATA
    warm_up()
    rows = []
    for path, optimum in chosen:
        rows.append((path.stem, _ours(path, optimum), _peer(path, optimum)))
        print(*rows[-1], sep=" | ", file=sys.stderr, flush=True)
    ours, theirs = (sum(row[side].endswith(" s") for row in rows) for side in (1, 2))
    rows.append((f"proven, of {len(rows)}", str(ours), str(theirs)))
    return table((f"`exact` with {LIMIT} s", "netbrace", "steinerpy"), rows)


if __name__ == "__main__":
    print(run(sys.argv[1:]))
