"""LP rows in a form that gives the coefficient of any edge, in the LP or not.

A row is a weighted sum of bisets, divided and rounded up:

    sum over edges e of ceil(sum of the weights of the bisets that e covers / divisor) x(e) >= rhs

A cut is one biset of weight 1, a degree bound one of weight -1, and a partition its parts with
divisor 2. The matrix may hold smaller coefficients than this for columns that were in the LP when
the row was made; with the larger ones the row is still valid.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solvers.flows.bisets import ENTERING, LEAVING, Bisets
from solvers.runtime.arrays import Floats, FloatsOut, Ints, IntsOut, floats, gather, ints, offsets
from solvers.runtime.compiled import kernel, step

UNTAGGED = -1
LOCAL = -2
"""The tag of rows that hold only in a part of the tree."""


class Rows(NamedTuple):
    """Rows, each a run of parts; parts, each a run of members as in `Bisets`."""

    rhs: Floats
    divisor: Ints
    tag: Ints
    """For a degree bound, its node, plus the number of nodes if it is on the in-degree."""
    parts: Ints
    weight: Ints
    way: Ints
    start: Ints
    member: Ints

    @classmethod
    def of(cls, bisets: Bisets, weight: int = 1, tag: Ints | None = None) -> Rows:
        """Return the row `weight` x(cover) >= `weight` demand of each biset."""
        ones = np.ones(bisets.size, dtype=np.int64)
        tags = UNTAGGED * ones if tag is None else tag
        rhs, parts = floats(weight * bisets.demand), np.arange(bisets.size + 1)
        return cls(rhs, ones, tags, parts, weight * ones, bisets.way, bisets.start, bisets.member)

    @classmethod
    def sums(cls, rhs: Floats, divisor: int, parts: Ints, bisets: Bisets) -> Rows:
        """Return rows whose parts are runs of `bisets`, weighted by their demands."""
        divisors, tags = np.full(len(rhs), divisor), np.full(len(rhs), UNTAGGED)
        return cls(floats(rhs), divisors, tags, parts, bisets.demand, bisets.way, bisets.start, bisets.member)

    @property
    def size(self) -> int:
        return len(self.rhs)

    def plus(self, other: Rows) -> Rows:
        """Return these rows followed by `other`."""
        shifted = other._replace(
            parts=other.parts[1:] + self.parts[-1], start=other.start[1:] + self.start[-1]
        )
        return Rows._make(np.concatenate(pair) for pair in zip(self, shifted, strict=True))

    def take(self, picked: Ints) -> Rows:
        """Return the rows at the positions `picked`."""
        parts, part = gather(self.parts, picked)
        start, member = gather(self.start, part)
        heads = self.rhs[picked], self.divisor[picked], self.tag[picked]
        return Rows(*heads, parts, self.weight[part], self.way[part], start, self.member[member])


NO_ROWS = Rows.of(Bisets.of([]))


class Entries(NamedTuple):
    """The non-zeros of a matrix."""

    row: Ints
    column: Ints
    value: Floats

    def plus(self, other: Entries) -> Entries:
        return Entries._make(np.concatenate(pair) for pair in zip(self, other, strict=True))

    def renumbered(self, rows: Ints, columns: Ints) -> Entries:
        """Return the entries under new row and column numbers, without those that get -1."""
        return Entries(*_renumber(self.row, self.column, self.value, rows, columns))

    def times(self, x: Floats, rows: int) -> Floats:
        """Return the matrix times x."""
        return _product(self.row, self.column, self.value, x, rows)

    def transposed(self) -> Entries:
        return Entries(self.column, self.row, self.value)

    def by_row(self, rows: int) -> tuple[Ints, Ints, Floats]:
        """Return the matrix in compressed rows: offsets, columns, values."""
        start = offsets(np.bincount(self.row, minlength=rows))
        order = _bucket_order(self.row, start)
        return start, self.column[order], self.value[order]


NO_ENTRIES = Entries(ints(), ints(), floats())


@kernel
def _product(row: Ints, column: Ints, value: Floats, x: Floats, rows: int) -> Floats:
    found = np.zeros(rows)
    for i in range(len(row)):
        found[row[i]] += value[i] * x[column[i]]
    return found


@kernel
def _renumber(row: Ints, column: Ints, value: Floats, rows: Ints, columns: Ints) -> tuple[Ints, Ints, Floats]:
    new_row, new_column = np.empty(len(row), np.int64), np.empty(len(row), np.int64)
    new_value, count = np.empty(len(row)), 0
    for i in range(len(row)):
        if rows[row[i]] >= 0 and columns[column[i]] >= 0:
            new_row[count], new_column[count], new_value[count] = rows[row[i]], columns[column[i]], value[i]
            count += 1
    return new_row[:count], new_column[:count], new_value[:count]


@kernel
def _bucket_order(key: Ints, start: Ints) -> Ints:
    free, order = start.copy(), np.empty(len(key), np.int64)
    for i in range(len(key)):
        order[free[key[i]]] = i
        free[key[i]] += 1
    return order


class Incidence(NamedTuple):
    """For each node the parts that hold it, in order: 2p if it is inner, 2p + 1 in the boundary."""

    start: Ints
    part: Ints
    row: Ints
    """The row of each part."""

    @classmethod
    def of(cls, rows: Rows, nodes: int) -> Incidence:
        node = rows.member >> 1
        start = offsets(np.bincount(node, minlength=nodes))
        part = 2 * np.repeat(np.arange(len(rows.weight)), np.diff(rows.start)) + (rows.member & 1)
        return cls(
            start, part[_bucket_order(node, start)], np.repeat(np.arange(rows.size), np.diff(rows.parts))
        )


@step
def column(rows: Rows, held: Incidence, u: int, v: int, row: IntsOut, value: FloatsOut, at: int) -> int:
    """Write the coefficients of the edge from u to v, from position `at`; return where they end."""
    part, row_of, way, weight, divisor = held.part, held.row, rows.way, rows.weight, rows.divisor
    i, i_end, j, j_end = held.start[u], held.start[u + 1], held.start[v], held.start[v + 1]
    past = 2 * len(way)
    current, total = -1, 0
    while True:
        a = part[i] if i < i_end else past
        b = part[j] if j < j_end else past
        p = min(a, b) >> 1
        if a >> 1 == b >> 1 and a != past:
            i += 1
            j += 1
            continue
        following = row_of[p] if 2 * p < past else -1
        if following != current or following < 0:
            total = total if total == 0 or divisor[current] == 1 else (total + 1) >> 1
            if total != 0:
                row[at], value[at] = current, total
                at += 1
            if following < 0:
                return at
            current, total = following, 0
        if a < b:
            i += 1
            total += weight[p] if a & 1 == 0 and way[p] != ENTERING else 0
        else:
            j += 1
            total += weight[p] if b & 1 == 0 and way[p] != LEAVING else 0


@kernel
def _columns(
    rows: Rows,
    held: Incidence,
    tail: Ints,
    head: Ints,
    first: int,
    row: IntsOut,
    edge: IntsOut,
    value: FloatsOut,
) -> tuple[int, int]:
    at = 0
    for e in range(first, len(tail)):
        if at + len(rows.rhs) > len(row):
            return e, at
        end = column(rows, held, tail[e], head[e], row, value, at)
        for i in range(at, end):
            edge[i] = e
        at = end
    return len(tail), at


def coefficients(rows: Rows, nodes: int, tail: Ints, head: Ints) -> Entries:
    """Return the coefficients of the given edges in `rows`."""
    held, found, done = Incidence.of(rows, nodes), NO_ENTRIES, 0
    while done < len(tail):
        room = 2 * len(found.row) + 8 * len(tail) + 32 * rows.size
        row, edge, value = np.empty(room, np.int64), np.empty(room, np.int64), np.empty(room)
        done, count = _columns(rows, held, tail, head, done, row, edge, value)
        found = found.plus(Entries(row[:count], edge[:count], value[:count]))
    return found
