import math

import pytest

from pipeline.placement import Placement
from pipeline.run import Request, run
from tests.ruled_oracle import random_case


def solved(case, method, **more):
    return run([Request(case.instance(), method, **more)], Placement())[0]


def check_optimal(case):
    outcome, optimum = solved(case, "exact"), case.optimum()
    if optimum == math.inf:
        assert outcome.status == "infeasible"
        return
    design = case.links_of(outcome.solution.edges)
    assert outcome.status == "optimal"
    assert case.met(design)
    assert case.cost(design) == pytest.approx(optimum)
    assert outcome.solution.bound == pytest.approx(optimum)


@pytest.mark.parametrize("seed", range(200))
def test_exact_finds_the_optimum_of_any_mix_of_rules(seed):
    check_optimal(random_case(seed))
