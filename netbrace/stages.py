"""What a stage of your own is written with. docs/writing-a-stage.md shows how.

Here the paper's words apply: a site is a node, numbered from 0, and a link is an edge with an
integer id. Only the attributes that the guide documents are promised to stay.
"""

from reductions.combiner import Combiner
from reductions.leaves import Paths
from reductions.paper.subset_k_connectivity import SubsetKConnectivity
from reductions.problems import Cover, Improve, Optimise, Rebalance, Subproblem
from reductions.solution import Solution
from reductions.stage import Context, Stage, Steps
from solvers.graph.instance import Instance

__all__ = [
    "Combiner",
    "Context",
    "Cover",
    "Improve",
    "Instance",
    "Optimise",
    "Paths",
    "Rebalance",
    "Solution",
    "Stage",
    "Steps",
    "Subproblem",
    "SubsetKConnectivity",
]
