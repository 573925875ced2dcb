"""This folder's heuristics, in the order in which a search calls those of one moment."""

from solvers.heuristics.protocol import Heuristic
from solvers.heuristics.trees.attempts import DUAL_ASCENT, FIRST_TREE, GUIDED_TREES, RECOMBINATION

TREES: tuple[Heuristic, ...] = (FIRST_TREE, DUAL_ASCENT, RECOMBINATION, GUIDED_TREES)
