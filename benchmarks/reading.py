"""How long large tables take to read or to refuse, and a small one to be read by the command."""

from __future__ import annotations

import collections
import csv
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import openpyxl
from openpyxl.styles import Font, PatternFill

import netbrace
from benchmarks.measuring import median_timed, table, timed
from netbrace.reading import limits

LINKS = 1_000_000
REPEATS = 3
STYLED_ROWS = 7_000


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


def _styled_workbook(folder: Path) -> tuple[str, float]:
    book = openpyxl.Workbook()
    book.active.append(["From", "To", "Cost", "Status", *(f"Note {number}" for number in range(8))])
    for row in range(STYLED_ROWS):
        book.active.append([f"site{row}", f"site{row + 1}", row + 0.5, "planned", *range(4), *[None] * 4])
        font, fill = Font(color=f"{row % 500:06x}"), PatternFill("solid", fgColor=f"{row % 7:06x}")
        for column in range(1, 13):
            cell = book.active.cell(row + 2, column)
            cell.font, cell.fill, cell.number_format = font, fill, "000" if column == 5 else "#,##0.00"
    book.save(path := folder / "styled.xlsx")
    topology, seconds = median_timed(netbrace.read, path)
    if len(topology.cost) != STYLED_ROWS:
        raise RuntimeError("links were lost")
    return f"reading a workbook of {STYLED_ROWS:,} rows, with every cell styled", seconds


def _refusal(folder: Path) -> tuple[str, float]:
    def refuse() -> None:
        try:
            netbrace.read(path)
        except netbrace.InputError:
            return
        raise RuntimeError("too many sites were read")

    rows = (f"site{site},{site % 1000},{site // 1000}\n" for site in range(limits.SITES + 1))
    (path := folder / "sites.csv").write_text("name,x,y\n" + "".join(rows))
    return f"refusing a table of {limits.SITES + 1:,} sites", median_timed(refuse)[1]


def _start_up(folder: Path) -> tuple[str, float]:
    (path := folder / "triangle.csv").write_text("from,to,cost\na,b,1\nb,c,1\nc,a,1\n")
    command = [sys.executable, "-m", "netbrace", "info", path]
    seconds = median_timed(subprocess.run, command, check=True, capture_output=True)[1]
    return "`netbrace info` on three links, from start to exit", seconds


def run() -> str:
    """Return the Markdown tables."""
    cases = [(2_000, ",", "."), (100_000, ",", "."), (2_000, ";", ",")]
    with tempfile.TemporaryDirectory() as folder:
        rows = [_row(Path(folder, "links.csv"), *case) for case in cases]
        others = [task(Path(folder)) for task in (_styled_workbook, _refusal, _start_up)]
    long = table((f"{LINKS:,} links", "sites", "`csv.reader`", "`netbrace.read`", "ratio"), rows)
    return f"{long}\n\n" + table(("task", "time"), [(task, f"{seconds:.2f} s") for task, seconds in others])
