"""Reliability branching on a single column. It splits every node that no other rule does."""

from __future__ import annotations

import numpy as np

from solvers.lp.relaxation import Relaxation
from solvers.runtime.arrays import Ints, floats, ints
from solvers.search.branching.protocol import Branch

_SMALL_LP = 1000
"""Up to so many columns, probes cost little beside the nodes that they save."""
_THOROUGH, _SPARING = (16, 40, 8), (8, 25, 2)
"""How many columns are probed, for how many iterations, and after how many probes a column is known."""


class Columns:
    """Learns what fixing each column gains, and probes the columns that it knows too little of."""

    name = "branching on columns"

    def __init__(self, relaxation: Relaxation) -> None:
        self._relaxation = relaxation
        self._gain, self._trials = np.zeros((2, 2, 0))

    def split(self, columns: Ints, cutoff: float) -> list[Branch]:
        column = self._choose(columns, cutoff)
        values = (1.0, 0.0) if self._relaxation.x[column] >= 0.3 else (0.0, 1.0)
        return [Branch(ints([column]), floats([value])) for value in values]

    def _choose(self, columns: Ints, cutoff: float) -> int:
        """Return the column whose two branches promise to raise the bound most."""
        relaxation, lp = self._relaxation, self._relaxation.lp
        if grown := len(lp.x) - self._gain.shape[1]:
            self._gain, self._trials = (np.pad(a, ((0, 0), (0, grown))) for a in (self._gain, self._trials))
        probes, iterations, reliable = _THOROUGH if len(lp.x) <= _SMALL_LP else _SPARING
        x = lp.x[columns]
        distance = np.array([x, 1 - x])
        trials, value = self._trials[:, columns], float(np.sum(lp.cost * lp.x))
        mean = (self._gain.sum(axis=1, keepdims=True) + 1) / (self._trials.sum(axis=1, keepdims=True) + 1)
        guess = mean * (lp.cost[columns] + 1) / (lp.cost[columns] + 1).mean()
        gain = distance * np.where(trials > 0, self._gain[:, columns] / np.maximum(trials, 1), guess)
        room = min(cutoff * relaxation.scale - value, abs(value) + 1)
        floor = 1e-3 * max(room, 1e-9)
        order = np.argsort(-np.maximum(gain, floor).prod(axis=0), kind="stable")[:probes]
        if len(probed := order[trials[0, order] < reliable]):
            gain[:, probed] = np.clip(lp.probe(columns[probed], iterations) - value, 0, max(room, 0))
            self._gain[:, columns[probed]] += gain[:, probed] / np.maximum(distance[:, probed], 0.05)
            self._trials[:, columns[probed]] += 1
        return int(columns[order[np.argmax(np.maximum(gain[:, order], floor).prod(axis=0))]])
