"""IteRounding(alpha, beta, sigma) of Fukunaga, Nutov and Ravi: one loop for all their theorems."""

from __future__ import annotations

import math

import attrs
import numpy as np

from solvers.lp.model import Model
from solvers.lp.relaxation import Relaxation
from solvers.runtime.arrays import Floats, Ints, floats, id_set
from solvers.runtime.clock import Clock
from solvers.runtime.errors import InputError, SolverError
from solvers.runtime.tolerances import ZERO

_MOST_COLUMNS = 2_000_000


@attrs.frozen
class Rule:
    """Buy an edge at 1 / alpha; drop a bound once at most sigma b + beta edges are undecided there."""

    alpha: int
    sigma: int
    beta: float
    degrees_only: bool = False

    @classmethod
    def directed(cls, gamma: int, alpha: int = 2) -> Rule:
        """For intersecting supermodular functions on digraphs, such as k-out-connectivity."""
        if alpha < 2:
            raise InputError(f"alpha must be at least 2, not {alpha}")
        return cls(alpha, alpha, math.ceil(2 * gamma / (alpha - 1)) + 1)

    @classmethod
    def undirected(cls, gamma: int, alpha: int = 4) -> Rule:
        """For skew supermodular functions on graphs, such as element connectivity."""
        if alpha < 4:
            raise InputError(f"alpha must be at least 4 for degree-bounded element connectivity, not {alpha}")
        return cls(alpha, 0, math.ceil(4 * (gamma + 2) / (alpha - 2)) + 5)

    @classmethod
    def for_degrees(cls, gamma: int) -> Rule:
        """For the same functions when cost does not matter."""
        return cls(2, 0, 1.5 * gamma**2 + 7.5 * gamma + 16, degrees_only=True)

    @classmethod
    def unbounded(cls) -> Rule:
        """For both kinds without degree bounds."""
        return cls(2, 0, 0)

    def limits(self, bounds: Floats) -> Floats:
        """Return the degrees that rounding stays within."""
        return floats(np.where(bounds > 0, self.alpha * bounds + self.beta - (self.sigma == 0), 0))


@attrs.frozen(eq=False)
class Stall:
    """A vertex at which no step applies: the undecided edges and their values."""

    edges: Ints
    x: Floats


@attrs.frozen(eq=False)
class Rounded:
    """The edges that rounding bought. They are feasible unless it stalled."""

    edges: Ints
    bound: float
    """The value of the first LP; 0 if costs were ignored."""
    stall: Stall | None
    fractional: int
    """How many of the vertices were not whole."""
    dropped: int
    """How many degree bounds were dropped while edges at their nodes were undecided."""


def round_iteratively(relaxation: Relaxation, rule: Rule, *, may_stall: bool = False) -> Rounded | None:
    """Round the LP; return None if it is infeasible. A stall is an error unless `may_stall`."""
    lp, network = relaxation.lp, relaxation.network
    if not relaxation.solve():
        return None
    bound = 0.0 if rule.degrees_only else max(relaxation.bound, 0.0)
    relaxation.close()
    rows = np.flatnonzero(lp.rows.tag >= 0)
    tags = lp.rows.tag[rows]
    limit = np.full(2 * network.nodes, np.inf)
    limit[tags] = -lp.rows.rhs[rows]
    fractional = dropped = 0
    while True:
        x, lower, upper = lp.x, lp.lower.copy(), lp.upper.copy()
        fractional += bool((np.minimum(x, 1 - x) > ZERO).any())
        before = np.sum(lower < upper) + np.isfinite(limit).sum()

        upper[x <= ZERO / 100] = 0
        lower[x >= 1 / rule.alpha - ZERO / 100] = 1
        if rule.degrees_only:
            lower[np.isinf(limit[relaxation.tail]) & np.isinf(limit[relaxation.head]) & (upper > 0)] = 1
        bought, undecided = relaxation.edges[lower > 0], lower < upper
        if not relaxation.violated(lower).size:
            return Rounded(id_set(bought), bound, None, fractional, dropped)

        used = np.concatenate(network.degrees(bought))
        open_edges = np.concatenate(network.degrees(relaxation.edges[undecided]))
        left = np.where(np.isfinite(limit), limit - used / rule.alpha, 0)
        drop = np.isfinite(limit) & (open_edges <= rule.sigma * left + rule.beta + ZERO)
        drop[network.nodes :] = False
        if undecided.sum() + np.isfinite(limit[~drop]).sum() == before:
            # The theorems say nothing of in-degree bounds, so those go before a stall counts.
            drop[network.nodes :] = np.isfinite(limit[network.nodes :])
            if not drop.any():
                if not may_stall:
                    raise SolverError(
                        f"rounding stalled at a vertex that the theorems rule out, under {rule}"
                    )
                stall = Stall(relaxation.edges[undecided], x[undecided])
                return Rounded(id_set(bought), bound, stall, fractional, dropped)
        dropped += int(np.sum(drop & (open_edges > 0)))
        limit[drop] = np.inf

        rhs = lp.rows.rhs.copy()
        rhs[rows] = -(used + np.where(np.isfinite(limit), left, open_edges))[tags]
        lp.set_rhs(rhs)
        lp.set_bounds(lower, upper)
        if not relaxation.solve(pricing=False):
            raise SolverError("the LP became infeasible during rounding")


def relaxation_for(model: Model, rule: Rule, backend: str, clock: Clock) -> Relaxation:
    """Return the LP that `rule` rounds. Without costs it maximises the sum of x over all edges."""
    if not rule.degrees_only:
        return Relaxation(model, backend, clock)
    network, edges = model.network, model.listed
    if model.generates and network.geometry is not None:
        placed = network.geometry.placed
        if len(placed) ** 2 > 2 * _MOST_COLUMNS:
            raise InputError(
                f"rounding for degrees alone takes up to {_MOST_COLUMNS:,} candidates; use the method auto"
            )
        pairs = network.generated(np.repeat(placed, len(placed)), np.tile(placed, len(placed)))
        edges = np.append(edges, np.setdiff1d(pairs, model.bought))
    relaxation = Relaxation(model, backend, clock)
    relaxation.add_edges(np.setdiff1d(edges, relaxation.edges))
    relaxation.close()
    # Among the maximal points, a slight tilt prefers those of cheap edges.
    relaxation.cost = relaxation.cost / (4 * relaxation.cost.max(initial=0.0) or 1.0) - 1
    relaxation.scale = 128.0
    relaxation.lp.set_costs(relaxation.cost * relaxation.scale)
    return relaxation
