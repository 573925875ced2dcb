"""This folder's heuristics, in the order in which a search calls those of one moment."""

from solvers.heuristics.protocol import Heuristic
from solvers.heuristics.spanning.degree_bound import DEGREE_BOUND
from solvers.heuristics.spanning.exchanges import EXCHANGES
from solvers.heuristics.spanning.moat_bound import MOAT_BOUND
from solvers.heuristics.spanning.tours import RING, TOUR_SEARCH

SPANNING: tuple[Heuristic, ...] = (RING, DEGREE_BOUND, MOAT_BOUND, TOUR_SEARCH, EXCHANGES)
