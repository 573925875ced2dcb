"""This folder's heuristics, in the order in which a search calls those of one moment."""

from solvers.heuristics.protocol import Heuristic
from solvers.heuristics.ruled.building import GREEDY_SPANNER, PLAIN_BOUND, PLAIN_REPAIRED
from solvers.heuristics.ruled.hop_search import HOP_SEARCH
from solvers.heuristics.ruled.improving import LONG_ANNEALING, LP_REPAIRED, RUIN_AND_RECREATE
from solvers.heuristics.ruled.label_bound import LABEL_BOUND

RULED: tuple[Heuristic, ...] = (
    PLAIN_REPAIRED,
    GREEDY_SPANNER,
    PLAIN_BOUND,
    LABEL_BOUND,
    HOP_SEARCH,
    RUIN_AND_RECREATE,
    LP_REPAIRED,
    LONG_ANNEALING,
)
