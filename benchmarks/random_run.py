"""One run on random sites in a process of its own, by this checkout or by an earlier release."""

from __future__ import annotations

import json
import os
import subprocess
import sys
from pathlib import Path

import attrs

HERE = Path(__file__).parents[1]

# It runs in either checkout, so it uses only what both have.
_PROGRAM = """
import json, sys
import netbrace
from benchmarks.measuring import peak_megabytes, timed
from benchmarks.networks import random_sites

sites, k, improve, repeats = json.loads(sys.argv[1])
problem, graph = netbrace.Problem(k=k, max_degree=k + 1), random_sites(sites)
netbrace.solve(random_sites(200), problem)
runs = [timed(netbrace.solve, graph, problem, improve=improve) for _ in range(repeats)]
design, seconds = sorted(runs, key=lambda run: run[1])[repeats // 2]
assert design.status in ("optimal", "feasible"), design.status
print(json.dumps([design.cost, design.gap, seconds, peak_megabytes()]))
"""


@attrs.frozen
class RandomRun:
    """With all pairs as candidates, and k + 1 ports."""

    cost: float
    gap: float
    seconds: float
    megabytes: float

    @classmethod
    def of(
        cls, sites: int, improve: int | None, k: int = 2, checkout: Path = HERE, repeats: int = 1
    ) -> RandomRun:
        """Return the run of median time."""
        path = os.pathsep.join([str(checkout), *filter(None, [os.environ.get("PYTHONPATH")])])
        command = [sys.executable, "-c", _PROGRAM, json.dumps([sites, k, improve, repeats])]
        return cls(
            *json.loads(subprocess.check_output(command, cwd=checkout, env=os.environ | {"PYTHONPATH": path}))
        )

    def __str__(self) -> str:
        return f"cost {self.cost:,.0f}, gap {self.gap:.2%}, {self.seconds:.2f} s, {self.megabytes:,.0f} MB"
