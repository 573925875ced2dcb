"""A model's LP over all its rows and columns, by separation and pricing."""

from __future__ import annotations

import bisect
import math

import numpy as np

from solvers.flows.bisets import BOTH, Bisets
from solvers.lp.dual_ascent import ascent_cuts
from solvers.lp.first_columns import first_columns
from solvers.lp.model import Model
from solvers.lp.pooled_lp import PooledLP
from solvers.lp.pricing import Duals, Prices, price
from solvers.lp.rows import NO_ENTRIES, Entries, Rows, coefficients
from solvers.lp.scaling import LARGEST_COST, TYPICAL_COST, first_scale, fitting_scale
from solvers.lp.snapshot import Snapshot
from solvers.lp.twins import totals, twin_cuts
from solvers.runtime.arrays import Flags, Floats, Ints, among, floats, id_set, ints, union, without
from solvers.runtime.clock import Clock
from solvers.runtime.tolerances import REDUCED_COST, VIOLATION, ZERO

_MOST_RESCALINGS = 3
"""After so many in one solve the scale only falls, which ends, as each fall uncaps another cost."""
_NEW_COLUMNS_PER_NODE = 2
_OUTSIDE_PER_NODE = 40
_PATIENCE, _TAILING = 3e6, 0.005
"""After this much work, rows stop paying once its last third raised the value by less than this share."""


class Relaxation:
    """The LP holds the columns `edges`; the other candidates are outside, and priced.

    Bought edges are no columns: what they cover is taken off the right-hand sides.
    """

    def __init__(self, model: Model, backend: str, clock: Clock, saved: Snapshot | None = None) -> None:
        self.model, self.network, self.clock = model, model.network, clock
        self.lp = PooledLP(backend, clock)
        self.edges, self.tail, self.head, self.cost = ints(), ints(), ints(), floats()
        self._listed, self._generates = model.listed, model.generates
        self._bought_arcs = self.network.ends(model.bought)
        self._bought_edges = self.network.ends(model.design(model.bought))
        self.bound = -math.inf
        """What the last `solve` with pricing proves, under the columns' current bounds."""
        self.root_bound = 0.0
        """The best bound proven with no column fixed."""
        self._started = saved is not None
        if saved is None:
            self._begin()
        else:
            self._resume(saved)

    def _begin(self) -> None:
        model = self.model
        first = first_columns(model)
        self.scale = first_scale(self.network.costs(first), self.network.cost_step)
        self.add_edges(union(first, model.loops))

        limits = model.limits
        lifted = NO_ENTRIES
        if len(model.loops):
            row_of = np.zeros(2 * self.network.nodes + 1, dtype=np.int64)
            row_of[limits.tag] = np.arange(limits.size)
            column = np.searchsorted(self.edges, model.loops)
            lifted = Entries(row_of[model.loop_tags], column, np.ones(len(column)))
        self.lp.add_rows(limits, self._entries(limits).plus(lifted), active=False)
        self.add_cuts(Rows.of(model.seeds))
        self.lp.kept = self.lp.rows.size

    def _resume(self, saved: Snapshot) -> None:
        self.scale, self._listed, self._generates = saved.scale, saved.outside, saved.generates
        self.add_edges(saved.edges)
        self.lp.add_rows(saved.rows, saved.entries, active=False)
        self.lp.activate(saved.active)
        self.lp.kept = saved.kept

    def snapshot(self) -> Snapshot:
        """Return the columns and rows at hand."""
        return Snapshot(
            self.edges, self._listed, self._generates, self.scale, *self.lp.lasting(), self.lp.kept
        )

    @property
    def x(self) -> Floats:
        return self.lp.x

    @property
    def value(self) -> float:
        """The LP's last value, in the network's units."""
        return float(np.sum(self.lp.cost * self.x)) / self.scale

    @property
    def closed(self) -> bool:
        """Whether no candidate is left outside."""
        return not self._generates and not len(self._listed)

    def fractional(self) -> Ints:
        """Return the columns that keep x from standing for a design."""
        total = totals(self.model, self.edges, self.x)
        return np.flatnonzero((np.minimum(total, 1 - total) > 10 * ZERO) & (self.x > ZERO))

    def chosen(self, share: float = 0.5) -> Ints:
        """Return the columns of the edges that x takes more than `share` of."""
        return self.edges[totals(self.model, self.edges, self.x) > share]

    def with_bought(self, x: Floats, *, arcs: bool = False) -> tuple[Ints, Ints, Floats]:
        """Return the ends and values of the bought edges, or their `arcs`, at 1, then of the columns at x."""
        tail, head = self._bought_arcs if arcs else self._bought_edges
        return np.append(tail, self.tail), np.append(head, self.head), np.append(np.ones(len(tail)), x)

    def _entries(self, rows: Rows) -> Entries:
        return coefficients(rows, self.network.nodes, self.tail, self.head)

    def _scaled(self, cost: Floats) -> Floats:
        return np.minimum(cost, LARGEST_COST / self.scale) * self.scale

    def add_edges(self, edges: Ints) -> None:
        """Make columns of outside candidates."""
        if not len(edges):
            return
        (tail, head), cost = self.network.ends(edges), self.network.costs(edges)
        self.lp.add_columns(self._scaled(cost), coefficients(self.lp.rows, self.network.nodes, tail, head))
        self.edges, self.cost = np.append(self.edges, edges), np.append(self.cost, cost)
        self.tail, self.head = np.append(self.tail, tail), np.append(self.head, head)
        self._listed = without(self._listed, edges)

    def add_cuts(self, rows: Rows) -> int:
        """Add those of `rows`, which count bought edges too, that x violates; return their number."""
        if not rows.size:
            return 0
        rows, entries = self.on_columns(rows)
        wanted = rows.rhs - entries.times(self.x, rows.size) > VIOLATION
        if not wanted.all():
            position = np.where(wanted, np.cumsum(wanted) - 1, -1)
            rows, entries = (
                rows.take(np.flatnonzero(wanted)),
                entries.renumbered(position, np.arange(len(self.x))),
            )
        self.lp.add_rows(rows, entries)
        return rows.size

    def on_columns(self, rows: Rows) -> tuple[Rows, Entries]:
        """Return rows that count bought edges too as rows on the columns alone, with their entries."""
        if len(self.model.bought):
            rows = rows._replace(rhs=rows.rhs - self._covered(rows))
        return rows, self._entries(rows)

    def _covered(self, rows: Rows) -> Floats:
        """Return what the bought edges give each row."""

        def cover(tail: Ints, head: Ints) -> Floats:
            entries = coefficients(rows, self.network.nodes, tail, head)
            return entries.times(np.ones(len(tail)), rows.size)

        undirected = rows.way[rows.parts[:-1]] == BOTH
        if self.model.undirected is None or not undirected.any():
            return cover(*self._bought_arcs)
        return np.where(undirected, cover(*self._bought_edges), cover(*self._bought_arcs))

    def add_idle(self, rows: Rows) -> None:
        """Put rows on the new edges into the pool."""
        self.lp.add_rows(rows, self._entries(rows), active=False)

    def violated(self, x: Floats) -> Bisets:
        """Return bisets that the columns at x and the bought edges leave short."""
        found = [
            function.violated(*self.with_bought(x, arcs=arcs), self.clock.flag)
            for arcs, functions in ((True, self.model.directions), (False, self.model.functions))
            for function in functions
        ]
        self.clock.check()
        self.lp.work += self.network.nodes * self.model.k // 2 + 200 + 10 * sum(b.size for b in found)
        return found[0] if len(found) == 1 else Bisets.joined(*found)

    def start(self) -> bool:
        """Bring in columns until they could cover everything; tell whether they can."""
        while not self.closed and (short := self.violated(np.ones(len(self.edges)))).size:
            if not self._repair(Rows.of(short), np.ones(short.size)):
                return False
        if len(self.model.roots):
            tail, head, _ = self.with_bought(self.x, arcs=True)
            cost = np.append(np.zeros(len(self.model.bought)), self.cost)
            terminals = self.model.seeds.member // 2
            self.add_cuts(
                Rows.of(ascent_cuts(self.network.nodes, tail, head, cost, self.model.roots, terminals))
            )
        self._started = True
        return True

    def solve(self, *, pricing: bool = True, cutoff: float = math.inf) -> bool:
        """Solve to a vertex that violates no row; tell whether there is one below `cutoff`.

        Without `pricing`, outside candidates enter only where nothing else is feasible, and no
        bound is proven.
        """
        self.bound, rescalings = -math.inf, 0
        while self.step():
            above = self.above(cutoff)
            if self.lp.recall_columns() + (not above and self.separate()):
                continue
            if not pricing:
                return not above
            if len(entering := self.prove()):
                self.add_edges(entering)
            elif self.bound >= cutoff:
                return False
            elif self._rescale(upwards=rescalings < _MOST_RESCALINGS):
                rescalings += 1
            elif above:
                cutoff = math.inf
            else:
                self.lp.settle()
                return True
        self.bound = math.inf
        return False

    def approach(self) -> bool:
        """Add rows while that pays; tell whether some were left out. If so, `bound` holds, but x may not."""
        work, values = [0], [0.0]
        while self.step() and self.lp.recall_columns() + self.separate():
            work.append(self.lp.work)
            values.append(self.value)
            earlier = values[bisect.bisect(work, 2 * work[-1] // 3) - 1]
            if work[-1] >= _PATIENCE and values[-1] <= earlier * (1 + _TAILING):
                return self._price_out()
        return False

    def _price_out(self) -> bool:
        """Solve over the rows at hand and all candidates, setting `bound`; tell whether it is feasible."""
        while self.step():
            if self.lp.recall_columns():
                continue
            if not len(entering := self.prove()):
                return True
            self.add_edges(entering)
        return False

    def step(self) -> bool:
        """Solve over the rows at hand; tell whether any candidates can meet them."""
        if not (self._started or self.start()):
            return False
        while not self.lp.solve():
            y = self.lp.ray
            if not self.lp.recall_columns(y) and (self.closed or not self._repair(self.lp.rows, y)):
                return False
        return True

    def above(self, cutoff: float) -> bool:
        """Tell whether the LP's last value has reached `cutoff`."""
        return self.value >= cutoff

    def separate(self) -> bool:
        """Give the simplex rows that x violates; tell whether there are any."""
        added = self.lp.recall_rows()
        if self.model.paired and not added:
            rows, entries = twin_cuts(self.model, self.edges, self.x)
            self.lp.add_rows(rows, entries)
            added = rows.size
        return added + self.add_cuts(Rows.of(self.violated(self.x))) > 0

    def _price(self, rows: Rows, y: Floats, scale: float, limit: float, width: int) -> Prices:
        if self.closed:
            return Prices(ints(), floats(), 0.0, True)
        paying = np.flatnonzero(y > 0)
        duals = Duals.of(rows.take(paying), y[paying], self.network.nodes, scale)
        skipped = union(self.edges, self.model.bought, self.network.shadowed) if self._generates else None
        prices = price(self.network, duals, self._listed, skipped, limit, width, self.clock.flag)
        self.clock.check()
        self.lp.work += 200 + len(self._listed) // 20 + 4 * self.network.nodes * self._generates
        return prices

    def prove(self) -> Ints:
        """Set `bound` from the last multipliers, over all candidates; return those that should enter."""
        lp = self.lp
        prices = self._price(lp.rows, lp.y, self.scale, -REDUCED_COST, _NEW_COLUMNS_PER_NODE)
        self.bound = (lp.dual_value(self.cost * self.scale, lp.y)[0] + prices.deficit) / self.scale
        if not lp.lower.any() and lp.upper.all():
            self.root_bound = max(self.root_bound, self.bound)
        return prices.edges

    def _repair(self, rows: Rows, y: Floats) -> bool:
        """Add outside candidates, cheap ones if possible, that help the rows' sum; tell whether any do."""
        typical = self.scale / TYPICAL_COST
        for scale in (typical / 4, typical / 32, typical / 1024, 1e-200):
            entering = self._price(rows, y, scale, -ZERO / 1000, _NEW_COLUMNS_PER_NODE).edges
            if len(entering):
                self.add_edges(entering[: 50 + self.network.nodes // 2])
                return True
        return False

    def _rescale(self, *, upwards: bool) -> bool:
        """If the costs that x chooses to pay are out of the simplex's range, move the range to them."""
        paying = (self.x > ZERO) & (self.lp.lower == 0)
        scale = fitting_scale(self.scale, self.cost[paying], self.x[paying], self.network.cost_step)
        if scale == self.scale or (scale > self.scale and not upwards):
            return False
        self.lp.y = self.lp.y * (scale / self.scale)
        self.scale = scale
        self.lp.set_costs(self._scaled(self.cost))
        return True

    def reduced_costs(self) -> Floats:
        """Return the columns' reduced costs, in the network's units."""
        return self.lp.dual_value(self.cost * self.scale, self.lp.y)[1] / self.scale

    def keep(self, columns: Flags) -> None:
        """Delete all other columns for good. Call it only once no candidate is generated."""
        self.lp.keep_columns(columns)
        self.edges, self.cost = self.edges[columns], self.cost[columns]
        self.tail, self.head = self.tail[columns], self.head[columns]

    def take_in(self, most: int) -> bool:
        """Make columns of all outside candidates, unless there are more than `most`; tell whether it did."""
        if not self._generates and len(self._listed) <= most:
            self.add_edges(self._listed)
        return self.closed

    def close(self) -> None:
        """Give up all outside candidates."""
        self._listed, self._generates = ints(), False

    def outside(self, margin: float, width: int = _OUTSIDE_PER_NODE) -> Prices:
        """Return outside candidates with a reduced cost below `margin`, in the network's units."""
        prices = self._price(self.lp.rows, self.lp.y, self.scale, margin * self.scale, width)
        return prices._replace(reduced=prices.reduced / self.scale)

    def narrow(self, margin: float, width: int = _OUTSIDE_PER_NODE) -> None:
        """Give up the candidates that would raise `bound` by `margin` or more."""
        prices = self.outside(margin, width)
        if prices.complete:
            self._listed, self._generates = id_set(prices.edges), False
            self.keep((self.reduced_costs() < margin) | (self.x > ZERO) | among(self.edges, self.model.loops))
            if len(self._listed) <= 2 * self.network.nodes:
                self.add_edges(self._listed)
