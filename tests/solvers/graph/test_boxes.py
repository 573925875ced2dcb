import numpy as np
import pytest

from solvers.graph.boxes import Boxes
from solvers.graph.geometry import Geometry
from solvers.graph.metric import Metric


@pytest.mark.parametrize("metric", list(Metric))
@pytest.mark.parametrize("count", [1, 9, 130])
def test_partners_are_the_best_of_all_pairs(metric, count):
    random = np.random.default_rng(count)
    points = np.append(random.random((count, 2)) * 60, [[np.nan, np.nan]], axis=0)
    geometry = Geometry.of(points, metric, fixed=2, rate=0.02 if metric.spherical else 1.5)
    label, potential = random.integers(4, size=count + 1), random.normal(0, 8, count + 1)
    limit = random.choice([np.inf, 12], count + 1)
    found = Boxes.of(geometry).partners(3, label, potential, limit)
    for u in range(count):
        values = geometry.costs(np.full(count, u), np.arange(count)) - potential[:-1]
        best = np.sort(values[(label[:-1] != label[u]) & (values < limit[u])])[:3]
        assert values[found.partner[found.node == u]] == pytest.approx(best)
        assert found.beyond[u] == pytest.approx(best[2] if len(best) == 3 else limit[u])
