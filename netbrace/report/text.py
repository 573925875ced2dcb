"""Names and values as text that every format can hold, and that no spreadsheet runs."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Sequence

# A cell of a workbook holds 32,767 characters.
LONGEST_TEXT = 32_000

# Controls, lone surrogates and the non-characters: XML forbids most of them, and none can be seen.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]")
# Where semicolons separate cells, a spreadsheet starts a new cell in the middle of our text.
_CELL_START = r"(^|;)"
_FORMULA = r"""(?=['"\s]*[-=+@\uff0d\uff1d\uff0b\uff20])"""
_UNGUARDED = re.compile(_CELL_START + _FORMULA)
_GUARDED = re.compile(_CELL_START + "'" + _FORMULA)


def printable(value: object) -> str:
    r"""Return `value` as text, with what cannot be printed spelled out.

    >>> print(printable("a\tb"), printable((1, 2)))
    a\tb (1, 2)
    """
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], str(value))[:LONGEST_TEXT]


def guard_formula(text: str) -> str:
    """Put an apostrophe before anything that a spreadsheet would take for a formula.

    >>> guard_formula("=1+1"), unguard_formula("'=1+1"), unguard_formula("'s-Hertogenbosch")
    ("'=1+1", '=1+1', "'s-Hertogenbosch")
    """
    return _UNGUARDED.sub(r"\1'", text)


def unguard_formula(text: str) -> str:
    """Undo `guard_formula`."""
    return _GUARDED.sub(r"\1", text)


def distinct_names(values: Sequence[Hashable], reserved: Iterable[str] = ()) -> tuple[str, ...]:
    """Return a different printable name, without outer spaces, for each of the different `values`.

    Text that needs no change keeps its name; a value that would look the same gets a number.

    >>> distinct_names([1, "1", " 1", ""])
    ('1 (2)', '1', '1 (3)', '(blank)')
    """
    names = [printable(value).strip() or "(blank)" for value in values]
    taken = set(reserved)
    for i in sorted(
        range(len(names)), key=lambda i: not (isinstance(values[i], str) and values[i] == names[i])
    ):
        stem, number = names[i], 1
        while names[i] in taken:
            number += 1
            names[i] = f"{stem} ({number})"
        taken.add(names[i])
    return tuple(names)
