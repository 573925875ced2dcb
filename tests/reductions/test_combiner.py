"""Merging edge sets and guarantees."""

import numpy as np

from reductions.combiner import Combiner
from reductions.solution import Guarantee, Solution
from tests.reductions.generated import completed
from tests.reductions.sequential import instance_of


def combiner():
    return Combiner(instance_of(completed([(0, 1)], 4), {"k": 2, "max_degree": 3}))


def part(edges, factor, degree, bound, nodes=4):
    return Solution(edges, Guarantee(factor, np.full(nodes, degree), np.zeros(nodes)), bound)


def test_factors_add_by_their_shares_and_degrees_in_full():
    merged = combiner()
    merged.add(part([1, 2], 4, 5, bound=10), part([2, 3], 4, 5, bound=12), share=1 / 2)
    merged.add(part([0, 4], 1, 2, bound=20, nodes=5))
    solution = merged.solution("a note")
    assert solution.edges.tolist() == [1, 2, 3, 4]
    assert (solution.guarantee.cost_factor, solution.bound, solution.notes) == (5, 24, ("a note",))
    assert solution.guarantee.max_degree.tolist() == [12] * 4


def test_one_unproven_part_leaves_the_whole_unproven():
    merged = combiner()
    merged.add(part([1], 2, 3, bound=1), Solution([2]))
    assert merged.solution().guarantee is None


def test_the_residual_instance_has_fresh_bounds():
    merged = combiner()
    merged.add(Solution([1, 2]))
    assert merged.residual.bought.tolist() == [0, 1, 2]
    assert merged.residual.max_degree.tolist() == [2, 2, 3, 3]
