"""The heuristics, in the order in which a search calls those of one moment."""

from solvers.heuristics.careful_dive import CAREFUL_DIVE
from solvers.heuristics.core_dive import CORE_DIVE
from solvers.heuristics.exchange import EXCHANGE
from solvers.heuristics.quick_dive import QUICK_DIVE
from solvers.heuristics.routing.catalogue import ROUTING
from solvers.heuristics.ruled.catalogue import RULED
from solvers.heuristics.spanning.catalogue import SPANNING
from solvers.heuristics.trees.catalogue import TREES

HEURISTICS = (
    *TREES,
    *SPANNING,
    *ROUTING,
    *RULED,
    QUICK_DIVE,
    CAREFUL_DIVE,
    CORE_DIVE,
    EXCHANGE,
)
