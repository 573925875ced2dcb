"""This folder's heuristics, in the order in which a search calls those of one moment."""

from solvers.heuristics.protocol import Heuristic
from solvers.heuristics.routing.completion import COMPLETION
from solvers.heuristics.routing.flow_bound import FLOW_BOUND
from solvers.heuristics.routing.growth_bound import GROWTH_BOUND
from solvers.heuristics.routing.one_tree import ONE_TREE
from solvers.heuristics.routing.rerouting import FIRST_ROUTING, GUIDED_ROUTING, QUICK_REROUTING, REROUTING

ROUTING: tuple[Heuristic, ...] = (
    FIRST_ROUTING,
    GROWTH_BOUND,
    QUICK_REROUTING,
    FLOW_BOUND,
    REROUTING,
    ONE_TREE,
    GUIDED_ROUTING,
    COMPLETION,
)
