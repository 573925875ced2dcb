"""Names and values as text that every format can hold, and that no spreadsheet runs."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Sequence

from netbrace.model.names import clean_name

# A cell of a workbook holds 32,767 characters.
LONGEST_TEXT = 32_000

# Controls, lone surrogates and the non-characters: XML forbids most of them, and none can be seen.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]")
# Where semicolons separate cells, a spreadsheet starts a new cell in the middle of our text.
_CELL_START = r"(^|;)"
_FORMULA = r"""(?=['"\s]*[-=+@\uff0d\uff1d\uff0b\uff20])"""
_UNGUARDED = re.compile(_CELL_START + _FORMULA)
_GUARDED = re.compile(_CELL_START + "'+" + _FORMULA)


def printable(value: object) -> str:
    r"""Return `value` as text, with what cannot be printed spelled out.

    >>> print(printable("a\tb"), printable((1, 2)))
    a\tb (1, 2)
    """
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], str(value))[:LONGEST_TEXT]


def guard_formula(text: str) -> str:
    """Put an apostrophe before anything that a spreadsheet would take for a formula.

    >>> guard_formula("=1+1"), guard_formula("'s-Hertogenbosch")
    ("'=1+1", "'s-Hertogenbosch")
    """
    return _UNGUARDED.sub(r"\1'", text)


def name_key(name: str) -> str:
    """Return what is left of a name whichever format and reader it has been through."""
    return clean_name(_GUARDED.sub(r"\1", clean_name(name)))


def distinct_names(values: Sequence[Hashable], reserved: Iterable[str] = ()) -> tuple[str, ...]:
    """Return a printable name for each of the different `values`, such that no two read back alike.

    Plain text keeps its name; a value that would look the same gets a number.

    >>> distinct_names([1, "1", " 1", ""])
    ('1 (2)', '1', '1 (3)', '(blank)')
    """
    names = [printable(value).strip() for value in values]
    keys = list(map(name_key, names))
    taken = set(reserved)
    for i in sorted(
        range(len(names)), key=lambda i: not (isinstance(values[i], str) and values[i] == keys[i])
    ):
        if not keys[i]:
            names[i] = keys[i] = "(blank)"
        stem, number = names[i], 1
        while keys[i] in taken:
            number += 1
            names[i] = f"{stem} ({number})"
            keys[i] = name_key(names[i])
        taken.add(keys[i])
    return tuple(names)
