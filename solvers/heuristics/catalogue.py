"""The heuristics, in the order in which a search calls those of one moment."""

from solvers.heuristics.careful_dive import CAREFUL_DIVE
from solvers.heuristics.completion import COMPLETION
from solvers.heuristics.exchange import EXCHANGE
from solvers.heuristics.one_tree import ONE_TREE
from solvers.heuristics.quick_dive import QUICK_DIVE
from solvers.heuristics.rerouting import FIRST_ROUTING, GUIDED_ROUTING, REROUTING

HEURISTICS = (
    FIRST_ROUTING,
    ONE_TREE,
    GUIDED_ROUTING,
    QUICK_DIVE,
    COMPLETION,
    CAREFUL_DIVE,
    REROUTING,
    EXCHANGE,
)
