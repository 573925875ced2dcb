"""Columns of a long text table as spans of its bytes.

Making a Python string of every cell and looking it up takes ten times as long as the csv
module's parse. Here only the distinct names ever become strings.
"""

from __future__ import annotations

import collections
import itertools
from collections.abc import Iterator, Sequence
from typing import Any, overload

import attrs
import numpy as np
from numpy.typing import NDArray

from netbrace.reading.text.numerals import text_of
from solvers.runtime.arrays import Floats, Ints, floats, ints

LONGEST = 248
"""No cell is longer, in bytes."""
PADDING = bytes(LONGEST + 8)
"""Follows the data, so that a whole word can be read at any offset of any cell."""

_MASKS = np.array([(1 << 8 * size) - 1 for size in range(9)], dtype="<u8")
_MIX = np.uint64(0x9E3779B97F4A7C15)
_BATCH = 1 << 15
_EXACT_DIGITS = 15
_POWERS = floats([10**places for places in range(_EXACT_DIGITS + 1)])


@attrs.frozen(eq=False)
class Spans(Sequence[str]):
    """Cells that lie in UTF-8 `data` and hold neither a line feed nor a NUL."""

    data: bytes = attrs.field(repr=False)
    starts: Ints
    sizes: Ints

    def __len__(self) -> int:
        return len(self.starts)

    @overload
    def __getitem__(self, rows: int) -> str: ...
    @overload
    def __getitem__(self, rows: slice) -> Spans: ...
    def __getitem__(self, rows: int | slice) -> str | Spans:
        if isinstance(rows, slice):
            return self.take(rows)
        return self.data[self.starts[rows] : self.starts[rows] + self.sizes[rows]].decode()

    def __iter__(self) -> Iterator[str]:
        for start in range(0, len(self), _BATCH):
            yield from self[start : start + _BATCH].joined().split("\n")

    def __contains__(self, cell: object) -> bool:
        alike = self.take(self.sizes == len(str(cell).encode()))
        first = np.frombuffer(str(cell).encode()[:8].ljust(8, b"\0"), "<u8")
        return any(cell == other for other in alike.take(alike._word(0) == first))

    def take(self, rows: Any) -> Spans:
        """Return the cells that a NumPy index selects."""
        return Spans(self.data, self.starts[rows], self.sizes[rows])

    def joined(self) -> str:
        """Return the cells with line feeds between them."""
        words = np.column_stack([*self._words(), np.full(len(self), ord("\n"), dtype="<u8")])
        return words.tobytes().translate(None, b"\0")[:-1].decode()

    def alternating(self, other: Spans) -> Spans:
        """Return a cell of this column and one of another of the same table, in turns."""
        starts, sizes = (
            np.column_stack([self.starts, other.starts]),
            np.column_stack([self.sizes, other.sizes]),
        )
        return Spans(self.data, starts.ravel(), sizes.ravel())

    def distinct(self) -> tuple[list[str], Ints]:
        """Return the distinct cells in the order of first appearance, and each cell's place among them."""
        words = list(self._words())
        hashes = np.zeros(len(self), dtype=np.uint64)
        for word in words:
            hashes ^= word ^ (hashes >> np.uint64(29))
            hashes *= _MIX
        # Sorting values is far faster than sorting indices, so the row rides in the hash's low bits.
        bits = np.uint64(len(self).bit_length())
        packed = np.sort(hashes >> bits << bits | np.arange(len(self), dtype=np.uint64))
        rows, hashes = (packed & (np.uint64(1) << bits) - np.uint64(1)).astype(np.int64), packed >> bits
        heads = np.flatnonzero(np.concatenate([[True], hashes[1:] != hashes[:-1]]))
        first = np.empty(len(self), dtype=np.int64)
        first[rows] = np.repeat(rows[heads], np.diff(heads, append=len(self)))
        # Cells that differ from the first of their hash are collisions, and are settled by their text.
        collided = np.flatnonzero(np.any([word != word[first] for word in words], axis=0))
        seen: dict[str, int] = {}
        first[collided] = [seen.setdefault(self[row], row) for row in collided.tolist()]
        is_first = first == np.arange(len(self))
        return list(self.take(is_first)), ints(np.cumsum(is_first) - 1)[first]

    def decimals(self, mark: str) -> Floats | None:
        """Return the cells as numbers, NaN if empty; None unless all are just digits around one `mark`."""
        longest = int(self.sizes.max(initial=0))
        if longest > _EXACT_DIGITS:
            return None
        octets = np.column_stack(list(self._words())).view(np.uint8)
        whole, places, marks = np.zeros(len(self)), *np.zeros((2, len(self)), dtype=np.uint8)
        for at in range(longest):
            octet = np.ascontiguousarray(octets[:, at])
            digit, is_mark = octet - np.uint8(ord("0")), octet == ord(mark)
            is_digit = digit < 10
            if not (is_digit | is_mark | (octet == 0)).all():
                return None
            whole *= 1 + np.uint8(9) * is_digit
            whole += digit * is_digit
            places += is_digit & (marks > 0)
            marks += is_mark
        if ((marks > 1) | ((marks == 1) & (self.sizes == 1))).any():
            return None
        # Both are exact, so their quotient is rounded just as float() rounds.
        return np.where(self.sizes > 0, whole / _POWERS[places], np.nan)

    def _word(self, offset: int) -> NDArray[np.uint64]:
        """Return eight bytes of each cell, with zeros beyond its end."""
        anywhere: NDArray[np.uint64] = np.ndarray(len(self.data) - 7 - offset, "<u8", self.data, offset, (1,))
        word: NDArray[np.uint64] = anywhere[self.starts] & _MASKS[np.clip(self.sizes - offset, 0, 8)]
        return word

    def _words(self) -> Iterator[NDArray[np.uint64]]:
        return map(self._word, range(0, int(self.sizes.max(initial=1)), 8))


def distinct(cells: Sequence[Any]) -> tuple[list[Any], Ints]:
    """Return the distinct cells of any column as they first appear, and each cell's place among them."""
    if isinstance(cells, Spans):
        return cells.distinct() if len(cells) else ([], ints())
    places: dict[Any, int] = collections.defaultdict(itertools.count().__next__)
    try:
        codes = np.fromiter(map(places.__getitem__, cells), np.int64, len(cells))
    except TypeError:
        return distinct([cell if isinstance(cell, str | float | None) else str(cell) for cell in cells])
    return list(places), codes


def distinct_texts(cells: Sequence[Any]) -> tuple[list[str], Ints]:
    """The same for cells as tidy text. Tidying each spelling, and not each cell, keeps a long table fast."""
    spellings, codes = distinct(cells)
    texts, merged = distinct(["" if cell is None else text_of(cell) for cell in spellings])
    return texts, merged[codes]


def split_regular(text: str, delimiter: str, head: Sequence[Sequence[str]]) -> list[Spans] | None:
    """Return the columns of `head`, each followed by those of `text`, or None if that needs a parser.

    It does not if all lines have equally many cells, none begins like a comment or an empty row,
    and quotes only ever surround a whole cell.
    """
    spaced = delimiter == " "
    if not delimiter.isascii() or (
        spaced and not (text.isascii() and all(c not in text for c in "\t\f\v{#('"))
    ):
        return None
    first = [[cell.encode() for cell in column] for column in head]
    if any(b"\n" in cell for column in first for cell in column):
        return None
    before = b"".join(cell for column in first for cell in column)
    data = b"".join([before, text.encode(), b"\n", PADDING])
    octets = np.frombuffer(data, np.uint8)
    body = octets[len(before) :]
    stops = np.flatnonzero((body == ord(delimiter)) | (body == ord("\n"))) + len(before)
    if quotes := text.count('"'):
        # A delimiter that follows an odd number of quotes is inside a cell.
        inside = np.logical_xor.accumulate(body == ord('"'))
        stops = stops[~inside[stops - len(before)]]
    lines = text.count("\n") + 1
    width = len(stops) // lines
    if (
        width < max(1, len(head))
        or width * lines != len(stops)
        or (octets[stops[width - 1 :: width]] != ord("\n")).any()
    ):
        return None
    starts = np.concatenate([[len(before)], stops[:-1] + 1])
    if quotes:
        quoted = (octets[starts] == ord('"')) & (octets[stops - 1] == ord('"')) & (stops - starts >= 2)
        if 2 * int(quoted.sum()) != quotes:
            return None
        starts, stops = starts + quoted, stops - quoted
    sizes = stops - starts
    if not sizes[:: 1 if spaced else width].all() or (octets[starts[::width]] < ord("0")).any():
        return None
    top = ints(
        [[len(cell) for cell in column] for column in first] + [[0] * len(head[0])] * (width - len(head))
    )
    if max(sizes.max(), top.max(initial=0)) > LONGEST:
        return None
    top_starts = np.cumsum(top).reshape(top.shape) - top
    return [
        Spans(
            data,
            np.concatenate([top_starts[at], starts[at::width]]),
            np.concatenate([top[at], sizes[at::width]]),
        )
        for at in range(width)
    ]
