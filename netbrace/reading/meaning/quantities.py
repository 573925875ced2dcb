"""A whole column as numbers, with one decimal mark for all of its cells."""

from __future__ import annotations

import collections
import math
import re
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from netbrace.model.quoting import quoted, some
from netbrace.reading import limits
from netbrace.reading.language.units import METRES, is_currency, length_unit_in, unit_of
from netbrace.reading.language.vocabulary import role_of, words
from netbrace.reading.meaning.attributes import Records
from netbrace.reading.remarks import Remarks
from netbrace.reading.text.numerals import UNCOMPUTED, Numeral, is_blank, is_error, marks_in, numeral
from netbrace.reading.text.spans import Spans, distinct_texts
from solvers.runtime.arrays import Floats
from solvers.runtime.errors import InputError

# A mark that cannot be a thousands separator, as it is not followed by exactly three digits.
_PROOF = {
    mark: re.compile(rf"[{mark}](?:\d\d?(?!\d)|\d{{4}})|(?<!\d)0[{mark}]|\d{{4}}[{mark}]") for mark in ".,"
}
_PLAIN = dict.fromkeys(b"0123456789.,eE+- \n")
_SAMPLE = 200
_UNIT_ROLES = ("unit", "currency")
_NAMES = {".": "point", ",": "comma"}


class Quantity(NamedTuple):
    """A column's values, all in one unit; that is empty where nothing names it."""

    values: Floats
    unit: str


def quantity(records: Records, key: str, decimal: str | None, remarks: Remarks) -> Quantity:
    """Return costs or lengths. Their unit may stand in each cell, in a column of units or in the heading."""
    values, in_cells = _values(records, key, decimal, remarks, numeral)
    heading, beside = length_unit_in(key) if role_of(key) in ("length", None) else "", _unit_key(records, key)
    if beside is None and not in_cells:
        return Quantity(values, heading)
    written = [in_cells.get(row, "") for row in range(len(values))]
    if beside is not None:
        cells = records.column(beside)
        written = [
            own or ("" if is_blank(cell) else str(cell)) for own, cell in zip(written, cells, strict=True)
        ]
    signs = {text: unit_of(text) or heading for text in set(written)}
    units = np.array([signs[text] for text in written])
    given = np.flatnonzero(values > 0)
    used = collections.Counter(filter(None, units[given].tolist()))
    if len(used) < 2:
        return Quantity(values, next(iter(used), heading))
    if not used.keys() <= METRES.keys():
        row = int(given[units[given] == list(used)[1]][0])
        raise InputError(
            f"{records.where(row)}: {quoted(key)} mixes the units {some(sorted(used))}; convert them to one"
        )
    if len(bare := given[units[given] == ""]):
        raise InputError(
            f"{records.where(int(bare[0]))}: this {quoted(key)} has no unit, "
            f"and others have {some(sorted(used))}"
        )
    # The choice must not depend on the order or the number of rows.
    common = heading or max(used, key=METRES.__getitem__)
    for unit in used.keys() - {common}:
        values = np.where(units == unit, values * METRES[unit] / METRES[common], values)
    remarks.warn(
        f"{records.where()}: {quoted(key)} mixes {some(sorted(used))}; all are converted to {common}"
    )
    return Quantity(values, common)


def _unit_key(records: Records, key: str) -> str | None:
    """Return the column that gives the unit or currency of `key` row by row; of several, the nearest."""
    role, found, unheaded = role_of(key), [], []
    # Where nothing else could have it, a unit of length is that of the costs.
    measures = role in ("length", "weight", None) or not records.candidates("length")
    for other in records.keys:
        named = role_of(other) in _UNIT_ROLES
        about = [] if named else [word for word in words(other) if role_of(word) not in _UNIT_ROLES]
        if other == key or (not named and about == words(other)):
            unheaded += [other] if other != key and role_of(other) in (None, "other") else []
            continue
        cells = [str(cell) for cell in records.column(other)[:_SAMPLE] if not is_blank(cell)]
        of_lengths = any(unit_of(cell) in METRES for cell in cells)
        if not cells or any(map(numeral, cells)):
            continue
        if about and set(about) <= set(words(key)):
            return other
        # A bare "unit" may as well be that of a capacity, or a business unit.
        of_money = "currency" in map(role_of, [other, *words(other)]) or any(map(is_currency, cells))
        if (of_lengths and measures) or (of_money and role != "length"):
            found += [other] if role_of(" ".join(about)) in (None, role, "id") or of_money else []
    found = found or [other for other in unheaded if _mixes_units(records, other, measures, role != "length")]
    after = records.keys.index(key) + 1
    return min(found, key=lambda other: abs(records.keys.index(other) - after), default=None)


def _mixes_units(records: Records, key: str, lengths: bool, money: bool) -> bool:
    """Tell whether a column, whatever its heading, has only units, and more than one."""

    def is_unit(cell: Any) -> bool:
        return isinstance(cell, str) and (
            (lengths and unit_of(cell) in METRES) or (money and is_currency(cell))
        )

    cells = records.column(key)
    first = [cell for cell in cells[:_SAMPLE] if not is_blank(cell)]
    if not first or not all(map(is_unit, first)):
        return False
    return len({unit_of(text) for text in distinct_texts(cells)[0] if is_unit(text)}) > 1


def numbers(
    records: Records,
    key: str,
    decimal: str | None = None,
    remarks: Remarks | None = None,
    parse: Callable[[Any], Numeral | None] = numeral,
) -> Floats:
    """Return a column's values, NaN where a cell is blank."""
    values, units = _values(records, key, decimal, remarks or Remarks(), parse)
    seen: set[str] = set()
    for row, unit in units.items():
        seen.add(unit_of(unit))
        if len(seen) > 1:
            raise InputError(f"{records.where(row)}: {quoted(key)} mixes the units {some(sorted(seen))}")
    return values


def _values(
    records: Records, key: str, decimal: str | None, remarks: Remarks, parse: Callable[[Any], Numeral | None]
) -> tuple[Floats, dict[int, str]]:
    """Return a column's values, and by row the units that its cells have."""
    cells = records.column(key)
    plain = _plain(cells, decimal, records.spelling().delimiter)
    if plain is not None:
        return plain, {}
    readings: dict[int, Numeral] = {}
    known: dict[str, Numeral | None] = {}
    failed = False
    for row, cell in enumerate(cells):
        if is_blank(cell):
            if not failed and isinstance(cell, str) and (failed := is_error(cell.strip())):
                remarks.doubt(f"{records.where(row)}: took {quoted(cell)} in {quoted(key)} as an empty cell")
            continue
        if isinstance(cell, str):
            cell = cell.strip()
            found = known[cell] if cell in known else known.setdefault(cell, parse(cell))
        else:
            found = parse(cell)
        if found is None:
            hint = (
                "; a spreadsheet program has to compute and save it"
                if str(cell).startswith(("=", UNCOMPUTED))
                else ""
            )
            text = quoted(cell.removeprefix(UNCOMPUTED) if isinstance(cell, str) else cell)
            raise InputError(f"{records.where(row)}: {text} in {quoted(key)} is not a number{hint}")
        readings[row] = found
    mark = decimal or _mark(records, key, readings, remarks)
    values = np.full(len(cells), np.nan)
    for row, found in readings.items():
        value = found.point if mark == "." else found.comma
        if value is None:
            reason = "--decimal says" if decimal else "other rows show"
            raise InputError(
                f"{records.where(row)}: {quoted(cells[row])} in {quoted(key)} does not have the decimal "
                f"{_NAMES[mark]} that {reason}; write all numbers alike"
            )
        values[row] = value
    return values, {row: found.unit for row, found in readings.items() if found.unit}


def plain_number(text: str, where: str) -> float:
    """Return a finite number of a format that programs write."""
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise InputError(f"{where}: {quoted(text)} is not a number")
    return value


def plain_count(text: str, where: str, limit: int | None = None, what: str = "") -> int:
    """Return a whole number. With a limit, it is a claim on how many of `what` follow."""
    if not (text.isascii() and text.isdigit() and len(text) < 19):
        raise InputError(f"{where}: expected a whole number, not {quoted(text)}")
    if limit is not None:
        limits.enforce(int(text), limit, what, where)
    return int(text)


def _plain(cells: Sequence[Any], decimal: str | None, delimiter: str | None) -> Floats | None:
    """Convert at full speed a column in which no cell needs a second look."""
    if isinstance(cells, np.ndarray):
        return cells
    try:
        try:
            text = cells.joined() if isinstance(cells, Spans) else "\n".join(cells)
        except TypeError:
            return np.array(cells, dtype=np.float64) if set(map(type, cells)) <= {int, float} else None
        if text.translate(_PLAIN):
            return None
        mark = "," if "," in text else "."
        if mark in text:
            usual = mark == "." and delimiter in (None, ",", " ")
            if not (decimal == mark if decimal else usual or _PROOF[mark].search(text)):
                return None
        if mark == "," and "." in text:
            return None
        if isinstance(cells, Spans) and (unsigned := cells.decimals(mark)) is not None:
            return unsigned
        # An empty cell becomes NaN; doing it twice reaches those that follow each other.
        lines = f"\n{text.replace(',', '.')}\n".replace("\n\n", "\nnan\n").replace("\n\n", "\nnan\n")
        values = np.fromiter(map(float, lines[1:-1].split("\n")), np.float64)
        return values if len(values) == len(cells) else None
    except (ValueError, OverflowError):
        return None


def _mark(records: Records, key: str, readings: dict[int, Numeral], remarks: Remarks) -> str:
    proofs = [found.mark for found in readings.values() if found.mark]
    if proofs:
        return max(".,", key=lambda mark: (proofs.count(mark), mark == proofs[0]))
    doubts = [row for row, found in readings.items() if found.ambiguous]
    if not doubts:
        return "."
    spelling = records.spelling()
    cell = records.column(key)[doubts[0]]
    shown = "." if "." in cell else ","
    if shown == "." and spelling.delimiter in (None, ",", " "):
        return "."
    if len(elsewhere := marks_in(spelling.sample)) == 1:
        return elsewhere.pop()
    # Programs write three decimals in every row; thousands are marked only where there are any.
    if shown == "." and spelling.delimiter != ";" and len(doubts) == len(readings):
        mark: str | None = "."
    else:
        mark = {",": ".", ";": ","}.get(spelling.delimiter or "") if shown == "," else None
    found = readings[doubts[0]]
    doubt = (
        f"{records.where(doubts[0])}: {quoted(cell)} in {quoted(key)} is {found.point:.12g} with "
        f"--decimal point and {found.comma:.12g} with --decimal comma"
    )
    if mark is None:
        raise InputError(f"{doubt}; say which is meant")
    remarks.warn(f"{doubt}; took the {_NAMES[mark]}, as is usual with this delimiter")
    return mark
