"""The families of cuts, in the order in which a round asks them."""

from solvers.cuts.forests import FORESTS
from solvers.cuts.partitions import PARTITIONS
from solvers.cuts.zero_half import ZERO_HALF

FAMILIES = (
    ZERO_HALF,
    FORESTS,
    PARTITIONS,
)
