"""A square table of costs, with or without the sites' names along its sides."""

from __future__ import annotations

import attrs
import numpy as np

from netbrace.model.phrases import counted
from netbrace.model.quoting import quoted, suggestion
from netbrace.reading import limits
from netbrace.reading.language.vocabulary import role_of
from netbrace.reading.listing import Listing, ends, positions
from netbrace.reading.meaning.quantities import numbers
from netbrace.reading.meaning.sites import Sites
from netbrace.reading.options import Options
from netbrace.reading.priced_links import Weights
from netbrace.reading.remarks import Remarks
from netbrace.reading.tables.cells import Grid
from netbrace.reading.tables.headings import TOP, is_number
from netbrace.reading.tables.named_columns import Table, names_total
from netbrace.reading.text.numerals import is_blank, numeral, text_of
from solvers.runtime.arrays import Floats, Ints
from solvers.runtime.errors import InputError


@attrs.frozen
class Square:
    """Where a matrix lies in a grid, and the names of its rows and columns."""

    top: int
    left: int
    down: list[str]
    across: list[str]


def find_square(grid: Grid, options: Options) -> Square | None:
    """Return the matrix that a grid holds, if it holds one."""
    if options.format == "table" or {"source", "target", "site"} & options.columns.keys():
        return None
    forced = options.format == "matrix"
    square = _labelled(grid, forced) or _unlabelled(grid, forced)
    if square is None and forced:
        raise InputError(
            f"{grid.origin}: {len(grid):,} rows and {len(grid.columns):,} columns are no square matrix"
        )
    return square


def _labelled(grid: Grid, forced: bool) -> Square | None:
    if not 3 <= len(grid) <= 2 * len(grid.columns) + TOP or len(grid.columns) < 3:
        return None
    labels = list(map(text_of, grid.columns[0]))
    for top in range(1, min(TOP, len(grid) - 1)):
        header, down = grid.texts(top - 1), labels[top:]
        if not forced and all(header) and {"source", "target"} <= {role_of(c) for c in header[:2] if c[1:]}:
            return None
        # R writes no corner cell, and in an edge list of spaces an empty one cannot be seen.
        corner, across = (header[0], header[1:]) if header[-1] else ("", header[:-1])
        spelled = {label.casefold(): label for label in down}
        across = [label if label in down else spelled.get(label.casefold(), label) for label in across]
        shared = len(set(across) & set(down) - {""})
        if forced and len(down) == len(across) and not is_number(corner):
            return Square(top, 1, down, across)
        # The edge list 1,2,3 / 2,3,4 / 3,1,5 has the same labels down and across.
        if (
            2 * shared > max(len(across), len(down))
            and not is_number(corner)
            and (not corner or corner not in down)
        ):
            down, across = (side[:-1] if names_total(side[-1]) else side for side in (down, across))
            if strays := [label for label in (*across, *down) if (label in across) != (label in down)]:
                hint = suggestion(strays[0], strays[1:])
                raise InputError(
                    f"{grid.where(top - 1)}: {quoted(strays[0])} is on only one side of the matrix{hint}"
                )
            return Square(top, 1, down, across)
    return None


def _unlabelled(grid: Grid, forced: bool) -> Square | None:
    size = len(grid.columns)
    top = len(grid) - size
    if not 0 <= top <= TOP or size < (1 if forced else 3):
        return None
    header = grid.texts(top - 1) if top else []
    if not forced:
        diagonal = [column[top + number] for number, column in enumerate(grid.columns)]
        if not all(is_blank(cell) or numeral(cell) == numeral(0) for cell in diagonal):
            return None
        if any(map(is_number, header)) or not all(
            is_number(c) or is_blank(c) for c in grid.texts(len(grid) - 1)
        ):
            return None
        rows = [grid.texts(top + number) for number in range(3)]
        if size == 3 and rows != [list(column) for column in zip(*rows, strict=True)]:
            if top:
                return None
            raise InputError(
                f"{grid.origin}: this is three links or a matrix; give --format table or --format matrix"
            )
    names = header if header and all(header) else [str(number + 1) for number in range(size)]
    return Square(top, 0, names, names)


def list_matrix(grid: Grid, square: Square, name: str, options: Options, remarks: Remarks) -> Listing:
    """Read a link from each cell off the diagonal that has a finite cost."""
    size = len(square.down)
    body = grid.rows(square.top, square.top + size)
    lines = body.lines
    if len(grid) > square.top + size or len(grid.columns) > square.left + size:
        remarks.note(f"{grid.origin}: skipped the totals")
    limits.enforce(size * (size - 1) // 2, limits.LINKS, "links", grid.origin)
    rows = Table(body, (), headed=False)
    header = Table(
        attrs.evolve(grid, lines=np.full(len(square.across), grid.lines[square.top - 1])), (), headed=False
    )
    known = positions(square.down, rows)
    positions(square.across, header)
    order = ends(square.across, known, header)
    cells = []
    for site, column in zip(order, body.columns[square.left :], strict=False):
        cells += [cell if row != site and cell not in ("x", "X") else "" for row, cell in enumerate(column)]
    flat = Table(
        attrs.evolve(grid, columns=[cells], lines=np.tile(lines, size)), ("the matrix",), headed=False
    )
    costs = np.empty((size, size))
    costs[:, order] = numbers(flat, "the matrix", options.decimal, remarks).reshape(size, size).T
    costs[costs == np.inf] = np.nan
    for half in (np.triu_indices(size, 1), np.tril_indices(size, -1)):
        if size > 2 and (costs[half] == 0).all() and (costs > 0).any():
            costs[half] = np.nan
            remarks.note(f"{grid.origin}: one triangle holds only zeros, and is taken as empty")
    if zeros := int((costs == 0).sum()):
        remarks.warn(
            f"{grid.origin}: took {counted(zeros, 'zero')} as free links; an empty cell means no link"
        )
    line_of = np.repeat(lines, size).reshape(size, size)
    listing = list_costs(
        costs, line_of, Sites(names=tuple(square.down)), grid.origin, options.directed, remarks
    )
    return attrs.evolve(listing, name=name)


def list_costs(
    costs: Floats, lines: Ints, sites: Sites, origin: str, directed: bool | None, remarks: Remarks
) -> Listing:
    """List the entries of a square array that are not NaN: once per pair, unless directions differ."""
    given = ~np.isnan(costs)
    np.fill_diagonal(given, False)
    triangular = not (np.triu(given).any() and np.tril(given).any())
    agreeing = not (given & given.T & (costs != costs.T)).any()
    two_way = agreeing and (not directed or triangular or bool((given == given.T).all()))
    if two_way:
        first, second = np.nonzero(np.triu(given | given.T))
        flip = ~given[first, second]
        row, column = np.where(flip, second, first), np.where(flip, first, second)
        if not triangular and (given != given.T).any():
            remarks.warn(
                f"{origin}: a cost that is given one way only holds both ways; if not, give --directed"
            )
    else:
        first, second = row, column = np.nonzero(given)
        if directed is None:
            remarks.warn(f"{origin}: the matrix is not symmetric, so links are directed, from row to column")
    return Listing(
        name=origin,
        format="cost matrix",
        sites=sites,
        source=first,
        target=second,
        links=Weights(origin, costs[row, column], lines[row, column]),
        remarks=remarks,
        directed=not two_way,
        two_way=two_way,
    )
