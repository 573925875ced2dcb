"""Each rule alone keeps the optimum, and maps an optimum back to one."""

import functools
import math
from fractions import Fraction

import numpy as np
import pytest

from reductions.exact import blocks
from reductions.exact.chains import chains
from reductions.exact.parts import RULES
from reductions.exact.reduction import Reduction
from solvers.graph.instance import Instance
from solvers.graph.network import Network
from solvers.graph.requirement import Requirement
from solvers.runtime.arrays import union
from solvers.runtime.clock import NEVER
from tests.reductions.exact.brute_force import designs, is_design, prices, sparse_instances


@functools.cache
def cases():
    return list(sparse_instances(250))


def check(instance, best, reductions):
    chosen, total = [], 0
    for reduction in reductions:
        if not len(rows := designs(reduction.smaller)):
            assert best == math.inf
            return
        chosen.append(reduction.back(np.flatnonzero(rows[np.argmin(prices(reduction.smaller, rows))])))
        total += instance.cost(reduction.fixed) + prices(reduction.smaller, rows).min()
    assert instance.cost(union(*chosen)) == total == best
    assert is_design(instance, union(*chosen))


@pytest.mark.parametrize("name", RULES)
def test_a_rule_keeps_the_optimum(name):
    changed = [(instance, best, change) for instance, best in cases() if (change := RULES[name](instance))]
    assert len(changed) >= 30
    for instance, best, change in changed:
        check(instance, best, [Reduction.of(instance).changed(change)])


@pytest.mark.parametrize("bundled", [False, True])
def test_the_optima_of_the_blocks_make_an_optimum(bundled, monkeypatch):
    monkeypatch.setattr(blocks, "_FEW", 0 if bundled else 100)
    split = [
        (instance, best, parts) for instance, best in cases() if (parts := blocks.split(instance, NEVER))
    ]
    assert sum(len(parts) > 1 for *_, parts in split) >= 15
    for instance, best, parts in split:
        if all(part.smaller.network.nodes <= 9 and len(part.smaller.network.tail) <= 15 for part in parts):
            check(instance, best, parts)


def line(costs):
    count = len(costs)
    network = Network(count + 1, False, range(count), range(1, count + 1), costs)
    instance = Instance(network, Requirement.among(False, np.zeros(count + 1), 1, [0, count]))
    return Reduction.of(instance).changed(chains(instance)).smaller


def test_a_chain_never_costs_more_than_its_links():
    for seed in range(20):
        costs = np.random.default_rng(seed).random(50)
        exact = sum(map(Fraction, costs))
        assert exact * Fraction(1 - 1e-13) < Fraction(line(costs).network.cost[0]) <= exact


def test_a_chain_of_prices_in_cents_keeps_their_step():
    assert line([0.1, 0.21] * 500 + [0.01]).cost_step == pytest.approx(155.01, rel=1e-15)
