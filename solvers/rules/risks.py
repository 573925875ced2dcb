"""Risk groups: edges and nodes that one failure takes together."""

from __future__ import annotations

import attrs

from solvers.graph.instance import Instance
from solvers.rules.inspector import Inspector
from solvers.rules.terms import Groups, Limits
from solvers.runtime.arrays import Ints


@attrs.frozen(eq=False)
class Risks(Groups):
    """Every pair keeps a route after any k - 1 failures, of which any may be a whole group."""

    name = "risks"

    def holds(self, instance: Instance, edges: Ints) -> bool:
        return not len(Inspector(instance.rooted(), Limits(), edges).cases(edges, 1).failures)
