"""How long a table of a million links takes to read, against the csv module's parse of it."""

from __future__ import annotations

import collections
import csv
import tempfile
from pathlib import Path

import numpy as np

import netbrace
from benchmarks.measuring import table, timed

LINKS = 1_000_000
REPEATS = 3


def _write(path: Path, sites: int, delimiter: str, mark: str) -> None:
    random = np.random.default_rng(0)
    source = random.integers(sites, size=LINKS)
    target = (source + random.integers(1, sites, size=LINKS)) % sites
    costs = (f"{cost:.2f}".replace(".", mark) for cost in random.uniform(1, 5000, LINKS).tolist())
    with path.open("w", newline="") as file:
        writer = csv.writer(file, delimiter=delimiter)
        writer.writerow(["source", "target", "cost"])
        writer.writerows(
            (f"site{u}", f"site{v}", cost)
            for u, v, cost in zip(source.tolist(), target.tolist(), costs, strict=True)
        )


def _row(path: Path, sites: int, delimiter: str, mark: str) -> tuple[str, ...]:
    def parse() -> None:
        # The rows are dropped at once, which is the csv module at its fastest.
        with path.open(newline="") as file:
            collections.deque(csv.reader(file, delimiter=delimiter), maxlen=0)

    def read() -> None:
        if len(netbrace.read(path).cost) != LINKS:
            raise RuntimeError("links were lost")

    _write(path, sites, delimiter, mark)
    rounds = [(timed(parse)[1], timed(read)[1]) for _ in range(REPEATS)]
    theirs, ours = map(min, zip(*rounds, strict=True))
    style = "commas" if delimiter == "," else "semicolons, decimal commas"
    figures = f"{sites:,}", f"{theirs:.2f} s", f"{ours:.2f} s", f"{ours / theirs:.1f}x"
    return style, *figures


def run() -> str:
    """Return a Markdown table of the best of a few alternating runs."""
    cases = [(2_000, ",", "."), (100_000, ",", "."), (2_000, ";", ",")]
    with tempfile.TemporaryDirectory() as folder:
        rows = [_row(Path(folder, "links.csv"), *case) for case in cases]
    return table((f"{LINKS:,} links", "sites", "`csv.reader`", "`netbrace.read`", "ratio"), rows)
