import math
import random

import numpy as np
import pytest

from solvers.graph.instance import Instance
from solvers.graph.network import Network
from solvers.graph.requirement import Requirement
from solvers.rules.checking import breaches, unmeetable
from solvers.rules.findings import ANY_HUB
from solvers.rules.route_limits import RouteLimits
from solvers.rules.survey import survey
from solvers.runtime.errors import InputError
from tests.ruled_oracle import random_case

SEEDS = range(60)


def designs(case, count=4):
    rng = random.Random(0)
    for _ in range(count):
        yield sorted(rng.sample(range(len(case.links)), len(case.links) - rng.randint(0, 5)))


def named(case, failure):
    which = case.links_of(np.array([failure.which]))[0] if failure.kind == "edge" else failure.which
    return failure.kind, which


def starts_of(case, source):
    assert (source == ANY_HUB) == bool(case.hubs)
    return case.hubs or (source,)


@pytest.mark.parametrize("lenient", [False, True])
def test_a_design_has_breaches_just_if_enumeration_finds_one(lenient):
    verdicts = set()
    for seed in SEEDS:
        case = random_case(seed, lenient=lenient, extras=False)
        if not case.instance().rules:
            continue
        assert bool(unmeetable(case.instance())) != case.met(range(len(case.links))), seed
        for design in designs(case):
            found, bits = breaches(case.instance(), case.ids(design)), sum(1 << e for e in design)
            assert bool(found) != case.met(design), seed
            assert lenient or case.instance().met_by(case.ids(design)) == case.met(design), seed
            verdicts.add(bool(found))
            for breach in found:
                pair = starts_of(case, breach.source), breach.target
                failures = [named(case, failure) for failure in breach.failures]
                assert len(failures) < breach.required
                assert not any(path & ~bits == 0 for path in case.good(*pair, failures)), seed
                left = [path[1] for path in case.left(*pair, failures) if path[1] & ~bits == 0]
                assert bool(left) == (breach.route is not None)
                if left:
                    assert sum(1 << e for e in case.links_of(breach.route.edges)) in left
                    assert breach.found > breach.allowed
    assert verdicts == {False, True}


def figures(case, bits, starts, t, failures):
    """Return the best of each figure, or an infinite cut_off; nothing if the pair has lost an end."""
    if (left := case.left(starts, t, failures)) is None:
        return {}
    if not (own := [path for path in left if path[1] & ~bits == 0]):
        return {"cut_off": math.inf}
    length, least = min(path[3] for path in own), min(path[3] for path in left)
    return {"hops": min(path[2] for path in own), "length": length} | (
        {"stretch": length / least} if least else {}
    )


def test_the_survey_gives_the_worst_figures_and_what_causes_them():
    for seed in SEEDS:
        case = random_case(seed, extras=False)
        (design,) = designs(case, 1)
        found, bits = survey(case.instance(), case.ids(design)), sum(1 << e for e in design)
        assert not found.sampled
        singles = [[failure] for failure in case.failures()]
        for given, least, cases in ((found.intact, 1, [[]]), (found.after_failure, 2, [[], *singles])):
            rows = [figures(case, bits, s, t, f) for s, t, k in case.needs() if k >= least for f in cases]
            assert (given is None) == (not rows)
            for name in ("hops", "length", "stretch", "cut_off") if rows else ():
                worst, values = getattr(given, name), [row[name] for row in rows if name in row]
                assert (worst and worst.value) == (pytest.approx(max(values)) if values else None), (
                    seed,
                    name,
                )
                if worst:
                    failures = [named(case, worst.failure)] if worst.failure else []
                    there = figures(case, bits, starts_of(case, worst.source), worst.target, failures)
                    assert there[name] == pytest.approx(worst.value)


def ring(nodes, k, **more):
    network = Network(nodes, False, range(nodes), [*range(1, nodes), 0], [1] * nodes)
    return Instance(network, Requirement.among(False, [False] * nodes, k, range(nodes)), **more)


def test_a_large_survey_is_a_sample_that_still_sees_the_way_round_a_ring():
    instance = ring(3000, 2, lengths=[2] * 3000)
    found = survey(instance, instance.listed)
    assert found.sampled
    assert (found.intact.hops.value, found.after_failure.length.value) == (1500, 5998)


def test_a_k_that_would_not_finish_is_refused():
    instance = ring(500, 5, rules=(RouteLimits(hops=(20, 30)),))
    with pytest.raises(InputError, match="max_hops under every 4 failures would not finish"):
        unmeetable(instance)
