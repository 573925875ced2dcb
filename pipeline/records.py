"""The tree of stages that ran, with their counts and times."""

from __future__ import annotations

from collections.abc import Iterator

import attrs

from solvers.runtime.effort import Tallies


@attrs.define
class Record:
    """All runs of one stage at one place in the tree. The method itself is the root."""

    name: str
    runs: int = 0
    subproblems: int = 0
    reused: int = 0
    """Subproblems, at any depth below, that a checkpoint answered."""
    cost: float = 0.0
    seconds: float = 0.0
    solver_seconds: float = 0.0
    simplex_seconds: float = 0.0
    own_seconds: float = 0.0
    critical_seconds: float = 0.0
    notes: list[str] = attrs.field(factory=list)
    tallies: Tallies = attrs.field(factory=Tallies)
    """Of the heuristics, cuts and branching rules in subproblems at any depth below."""
    children: dict[str, Record] = attrs.field(factory=dict)

    def child(self, name: str) -> Record:
        """Return the record of a stage below. One without a name is not listed, but its children are."""
        if not name:
            return Record(self.name, children=self.children)
        return self.children.setdefault(name, Record(name))

    def walk(self, depth: int = 0) -> Iterator[tuple[int, Record]]:
        """Yield the records below this one, parent first, with their depths."""
        for child in self.children.values():
            yield depth, child
            yield from child.walk(depth + 1)


@attrs.frozen
class Progress:
    """Where a run stands. Cost and bound are None until there is one."""

    stage: str
    done: int
    total: int
    """Subproblems handed to solvers so far."""
    cost: float | None
    bound: float | None
