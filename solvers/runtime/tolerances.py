"""Every numerical tolerance of the solvers."""

ZERO = 1e-7
"""An LP value this close to a whole number is that number."""

VIOLATION = 5e-7
"""A row counts as violated beyond this. It is above the simplex's own tolerance of 1e-7."""

REDUCED_COST = 1e-7
"""A column enters the LP if its scaled reduced cost is below minus this."""

OPTIMALITY = 1e-9
"""Where costs share no step, a design is optimal if the bound is within this share of its cost."""

GUARANTEE = 1e-6
"""The slack, as a share, with which a cost is checked against a factor times an LP value."""

ROUNDING = 1e-14
"""Sums of costs that differ by less than this share differ only by the rounding of floats."""
