"""This folder's heuristics, in the order in which a search calls those of one moment."""

from solvers.heuristics.protocol import Heuristic

SPANNING: tuple[Heuristic, ...] = ()
