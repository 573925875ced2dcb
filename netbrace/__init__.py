"""Degree-bounded survivable network design.

>>> import networkx as nx
>>> import netbrace
>>> design = netbrace.solve(nx.complete_graph(5), netbrace.Problem(k=2, max_degree=2))
>>> design.status, design.cost
('optimal', 5.0)
"""

import importlib
import logging
from typing import TYPE_CHECKING, Any

from netbrace.shadowing import refuse_shadows

refuse_shadows()
logging.getLogger("netbrace").addHandler(logging.NullHandler())

from solvers.runtime.errors import ClusterError, Error, InputError, SolverError  # noqa: E402
from solvers.runtime.version import __version__  # noqa: E402

if TYPE_CHECKING:
    from netbrace.design import Design
    from netbrace.model.problem import Problem
    from netbrace.model.topology import Topology
    from netbrace.reading.inputs import read
    from netbrace.solving.biset_functions import round_bisets
    from netbrace.solving.solve import solve
    from netbrace.solving.verify import Verification, verify
    from netbrace.sweeps.grid import sweep
    from netbrace.sweeps.result import Sweep

# Loaded on first use, so that `netbrace --help` does not wait for NumPy and the solvers.
_HOMES = {
    "Design": "design",
    "Problem": "model.problem",
    "Sweep": "sweeps.result",
    "Topology": "model.topology",
    "Verification": "solving.verify",
    "read": "reading.inputs",
    "round_bisets": "solving.biset_functions",
    "solve": "solving.solve",
    "sweep": "sweeps.grid",
    "verify": "solving.verify",
}

__all__ = [
    "ClusterError",
    "Design",
    "Error",
    "InputError",
    "Problem",
    "SolverError",
    "Sweep",
    "Topology",
    "Verification",
    "__version__",
    "read",
    "round_bisets",
    "solve",
    "sweep",
    "verify",
]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'netbrace' has no attribute {name!r}")
    return getattr(importlib.import_module(f"netbrace.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
