"""The branching rules. The first that returns branches splits the node."""

from solvers.search.branching.bundles import Bundles
from solvers.search.branching.columns import Columns
from solvers.search.branching.protocol import BranchingRule
from solvers.search.branching.roots import Roots

RULES: tuple[type[BranchingRule], ...] = (
    Roots,
    Bundles,
    Columns,
)
