"""`python -m benchmarks.baseline FOLDER` runs this checkout beside another, such as the last release."""

from __future__ import annotations

import compileall
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measuring import Row, measured, timed
from benchmarks.random_run import HERE, RandomRun
from netbrace.shadowing import PACKAGES

_COMMANDS = "--help", "solve topohub:sndlib/germany50 -k 2 --max-degree 3", "info examples/links.csv"
_REPEATS = 7


def _commands(other: Path) -> Iterator[Row]:
    # An install has bytecode, which a checkout lacks where Python is told not to write any.
    for where in (HERE, other):
        for package in ("netbrace", *PACKAGES):
            compileall.compile_dir(where / package, quiet=1)
    for words in _COMMANDS:
        command = [sys.executable, "-m", "netbrace", *words.split()]
        rounds = [
            [
                timed(subprocess.run, command, cwd=where, check=True, capture_output=True)[1]
                for where in (HERE, other)
            ]
            for _ in range(_REPEATS)
        ]
        ours, theirs = map(min, zip(*rounds, strict=True))
        yield f"`netbrace {words}`", f"{ours:.2f} s", f"{theirs:.2f} s", f"{ours / theirs:.2f}"


def _designs(other: Path) -> Iterator[Row]:
    for sites, improve, repeats in ((1000, 0, 5), (1000, None, 1), (10_000, 0, 1), (10_000, None, 1)):
        ours, theirs = (
            RandomRun.of(sites, improve, checkout=where, repeats=repeats) for where in (HERE, other)
        )
        name = f"{sites:,} sites, {'first design' if improve == 0 else 'default effort'}"
        yield name, ours, theirs, f"{ours.seconds / theirs.seconds:.2f}"


if __name__ == "__main__":
    baseline = Path(sys.argv[1]).resolve()
    header = "work", "this checkout", "the other", "ratio of times"
    print(measured(header, lambda: _commands(baseline), lambda: _designs(baseline)))
