"""`python -m benchmarks [NAME...]` runs benchmarks and rewrites their parts of docs/performance.md."""

from __future__ import annotations

import contextlib
import importlib
import os
import platform
import re
import sys
from importlib import metadata
from pathlib import Path

from benchmarks.measuring import one_core

PAGE = Path(__file__).parents[1] / "docs" / "performance.md"
NAMES = (
    "scale",
    "quality",
    "steiner",
    "tours",
    "hard",
    "rules",
    "optima",
    "comparisons",
    "proofs",
    "workers",
    "cluster",
    "stages",
    "reading",
    "maps",
    "writing",
)
_ON_ALL_CORES = "workers", "cluster"


def _hardware() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    packages = ("mip", "highsbox", "numba", "dask", "networkx", "highspy", "steinerpy")
    versions = ", ".join(f"{name} {metadata.version(name)}" for name in packages)
    machine = f"{os.cpu_count()} cores of {model[1] if model else platform.machine()}, {platform.system()}"
    return f"Measured on {machine}, Python {platform.python_version()}, {versions}."


def _replace(name: str, text: str) -> None:
    before, rest = PAGE.read_text().split(f"<!-- {name} -->")
    PAGE.write_text(
        f"{before}<!-- {name} -->\n{text.strip()}\n<!-- end -->{rest.split('<!-- end -->', 1)[1]}"
    )


def main(names: list[str]) -> None:
    if unknown := set(names) - set(NAMES):
        sys.exit(f"no benchmark {', '.join(unknown)}; there are {', '.join(NAMES)}")
    _replace("hardware", _hardware())
    for name in names or NAMES:
        with contextlib.nullcontext() if name in _ON_ALL_CORES else one_core():
            text = importlib.import_module(f"benchmarks.{name}").run()
        print(text, end="\n\n", flush=True)
        _replace(name, text)


if __name__ == "__main__":
    main(sys.argv[1:])
