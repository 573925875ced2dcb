"""Blossom, F-partition and other {0, 1/2} inequalities, by Gaussian elimination modulo 2.

Add up some rows and some bounds x(e) <= 1, halve the sum and round it up. Degree rows of an odd
set give a blossom inequality, and the cuts of disjoint sets an F-partition inequality, with the
bounds as F. Every such row holds for all whole solutions of the rows that it came from, so one
search serves each kind of problem. It is violated if the right-hand side is odd, and the rows'
slack plus min(x, 1 - x) over the odd columns is below 1.
"""

from __future__ import annotations

import numpy as np

from solvers.cuts.protocol import Family, Round
from solvers.cuts.tight_sets import teeth
from solvers.lp.relaxation import Relaxation
from solvers.lp.rows import LOCAL, NO_ROWS, UNTAGGED, Entries, Rows
from solvers.runtime.arrays import Floats, FloatsOut, Ints, IntsOut, floats, gather, ints, offsets
from solvers.runtime.compiled import kernel
from solvers.runtime.tolerances import ZERO

_LEAST_VIOLATION = 0.05
_MOST_BITS = 2**32
_LARGEST_COEFFICIENT = 6
_ENTRIES_PER_TOOTH_NODE = 200


@kernel
def _odd_sums(
    start: Ints, column: Ints, weight: Floats, odd: IntsOut, slack: FloatsOut, size: IntsOut, most_size: int
) -> tuple[Ints, Ints]:
    """Eliminate the columns in order, with the shortest tight row as pivot. Return, as runs of rows,
    the first sum that each row turns into that gives a violated inequality."""
    rows, words = len(odd), (len(weight) + 63) // 64
    bits, origin = np.zeros((words, rows), np.int64), np.zeros((rows, (rows + 63) // 64), np.int64)
    for r in range(rows):
        origin[r, r >> 6] = 1 << (r & 63)
        for i in range(start[r], start[r + 1]):
            bits[column[i] >> 6, r] ^= 1 << (column[i] & 63)
    live, holders = np.ones(rows, np.bool_), np.empty(rows, np.int64)
    best = np.full(rows, 1 - 2 * _LEAST_VIOLATION)
    ends, found = [0], [0]
    for c in range(len(weight)):
        count, pivot, word, bit = 0, -1, bits[c >> 6], 1 << (c & 63)
        for r in range(rows):
            if word[r] & bit and live[r]:
                holders[count] = r
                count += 1
                if slack[r] <= ZERO and (pivot < 0 or size[r] < size[pivot]):
                    pivot = r
        if pivot < 0:
            continue
        live[pivot] = False
        for r in holders[:count]:
            if r == pivot:
                continue
            for w in range(words):
                bits[w, r] ^= bits[w, pivot]
            for w in range(origin.shape[1]):
                origin[r, w] ^= origin[pivot, w]
            odd[r] ^= odd[pivot]
            size[r] += size[pivot]
            if not odd[r] or size[r] > most_size:
                continue
            loss = slack[r]
            for w in range(words):
                if bits[w, r] and loss < best[r]:
                    for b in range(64):
                        if (bits[w, r] >> b) & 1:
                            loss += weight[64 * w + b]
            if loss < best[r]:
                best[r] = loss - 0.2
                for w in range(origin.shape[1]):
                    if origin[r, w]:
                        for b in range(64):
                            if (origin[r, w] >> b) & 1:
                                found.append(64 * w + b)
                ends.append(len(found) - 1)
    return np.array(ends), np.array(found)[1:]


@kernel
def _halve(
    ends: Ints, summed: Ints, start: Ints, column: Ints, value: Floats, rhs: Floats, x: Floats, room: int
) -> tuple[Floats, Ints, Ints, Floats]:
    """Return the right-hand sides and entries of the halved sums."""
    row_out, column_out, value_out = np.empty(room, np.int64), np.empty(room, np.int64), np.empty(room)
    rhs_out, total = np.empty(len(ends) - 1), np.zeros(len(x), np.int64)
    at = 0
    for cut in range(len(ends) - 1):
        right = 0
        for r in summed[ends[cut] : ends[cut + 1]]:
            right += int(rhs[r])
            for i in range(start[r], start[r + 1]):
                total[column[i]] += int(value[i])
        for r in summed[ends[cut] : ends[cut + 1]]:
            for j in column[start[r] : start[r + 1]]:
                if total[j] & 1 and x[j] > 0.5:
                    total[j] -= 1
                    right -= 1
                if (total[j] + 1) >> 1:
                    row_out[at], column_out[at], value_out[at] = cut, j, (total[j] + 1) >> 1
                    at += 1
                total[j] = 0
        rhs_out[cut] = (right + 1) >> 1
    return rhs_out, row_out[:at], column_out[:at], value_out[:at]


def zero_half_cuts(
    relaxation: Relaxation, random: np.random.Generator, most_size: int, more: Rows = NO_ROWS
) -> tuple[Rows, Entries]:
    """Return violated inequalities, each a sum of rows with at most `most_size` entries in all.

    The rows are those of the LP's pool, and `more`.
    """
    lp, x = relaxation.lp, relaxation.x
    pool, entries, slack = lp.rows, lp.entries, lp.slack
    if more.size:
        more, added = relaxation.on_columns(more)
        slack = np.append(slack, added.times(x, more.size) - more.rhs)
        pool, entries = pool.plus(more), entries.plus(added._replace(row=added.row + pool.size))
    weight = np.minimum(x, 1 - x)
    fractional = random.permutation(np.flatnonzero(weight > ZERO))
    fractional = fractional[np.argsort(-np.round(weight[fractional], 3), kind="stable")]
    column_of = np.full(len(x), -1)
    column_of[fractional] = np.arange(len(fractional))

    # A rounded row has no exact form for outside candidates, so it is summed only once none is left.
    size = np.bincount(entries.row, minlength=pool.size)
    usable = (
        (slack < 0.7) & (pool.tag > LOCAL) & (size <= most_size) & (relaxation.closed | (pool.divisor == 1))
    )
    if len(relaxation.model.loops):
        usable &= relaxation.closed | (pool.tag == UNTAGGED)
    parity = entries._replace(value=floats(entries.value.astype(np.int64) & 1))
    usable &= parity.times(floats(column_of >= 0), pool.size) > 0
    rows = random.permutation(np.flatnonzero(usable))
    rows = rows[: _MOST_BITS // (len(rows) + len(fractional) + 1)]
    row_of = np.full(pool.size, -1)
    row_of[rows] = np.arange(len(rows))
    odd = ints(np.rint(pool.rhs + parity.times(floats(x > 0.5), pool.size))[rows]) & 1
    small = parity.renumbered(row_of, column_of)
    on = small.value > 0
    start, column, _ = Entries(small.row[on], small.column[on], small.value[on]).by_row(len(rows))
    ends, summed = _odd_sums(
        start, column, weight[fractional], odd, np.maximum(slack[rows], 0), size[rows], most_size
    )

    matrix = entries.renumbered(row_of, np.arange(len(x))).by_row(len(rows))
    rhs, row, column, value = _halve(ends, summed, *matrix, pool.rhs[rows], x, int(size[rows[summed]].sum()))
    cuts = Entries(row, column, value)
    lp.work += (len(entries.row) + len(cuts.row)) // 20 + len(rows) * len(fractional) // 1000 + 300
    picked = _sharpest(cuts, rhs, x, fractional)
    position = np.full(len(rhs), -1)
    position[picked] = np.arange(len(picked))
    runs, items = gather(ends, picked)
    parents = pool.take(ints() if relaxation.closed else rows[summed[items]])
    parts = np.zeros_like(runs) if relaxation.closed else parents.parts[runs]
    divisor, tag = np.full(len(picked), 2), np.full(len(picked), UNTAGGED)
    found = parents._replace(rhs=rhs[picked], divisor=divisor, tag=tag, parts=parts)
    return found, cuts.renumbered(position, np.arange(len(x)))


def _sharpest(cuts: Entries, rhs: Floats, x: Floats, fractional: Ints) -> Ints:
    """Pick cuts by depth, passing over those whose fractional columns earlier picks mostly have."""
    count = len(rhs)
    violation = rhs - cuts.times(x, count)
    depth = violation / np.sqrt(np.bincount(cuts.row, cuts.value**2, minlength=count) + 1)
    violation[cuts.row[np.abs(cuts.value) > _LARGEST_COEFFICIENT]] = 0
    order = np.argsort(-depth, kind="stable")
    moving = np.zeros(len(x), dtype=np.bool_)
    moving[fractional] = True
    on = moving[cuts.column]
    start = offsets(np.bincount(cuts.row[on], minlength=count))
    return _spread(order[violation[order] >= _LEAST_VIOLATION], start, cuts.column[on], len(x))


@kernel
def _spread(order: Ints, start: Ints, column: Ints, columns: int) -> Ints:
    uses, picked, count = np.zeros(columns, np.int64), np.empty(len(order), np.int64), 0
    for cut in order:
        used = 0
        for j in column[start[cut] : start[cut + 1]]:
            used += uses[j]
        if used <= 0.9 * (start[cut + 1] - start[cut]):
            for j in column[start[cut] : start[cut + 1]]:
                uses[j] += 1
            picked[count] = cut
            count += 1
    return picked[:count]


def _separate(turn: Round) -> int:
    most = turn.most_size // _ENTRIES_PER_TOOTH_NODE if turn.relaxation.closed else 0
    more = teeth(turn.instance, turn.relaxation, turn.random, most)
    rows, entries = zero_half_cuts(turn.relaxation, turn.random, turn.most_size, more)
    turn.relaxation.lp.add_rows(rows, entries)
    return rows.size


ZERO_HALF = Family("zero-half cuts", _separate)
