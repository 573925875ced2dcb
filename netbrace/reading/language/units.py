"""Units of length and currencies, as cells and headings name them."""

from __future__ import annotations

import functools

from netbrace.reading.language import lexicon
from netbrace.reading.language.vocabulary import fold, folded_set, words

METRES = {"km": 1000.0, "m": 1.0, "mi": 1609.344, "ft": 0.3048, "yd": 0.9144, "nmi": 1852.0}
"""The length of each unit."""


@functools.cache
def _units() -> dict[str, str]:
    return {word: unit for unit, listed in lexicon.UNITS.items() for word in folded_set(listed)}


def unit_of(text: str) -> str:
    """Return the usual sign of a unit or currency; what is not known is only tidied.

    >>> unit_of("Metres"), unit_of("€"), unit_of("sek")
    ('m', 'EUR', 'SEK')
    """
    word = fold(text).strip(" .()[]").replace(" ", "")
    return _units().get(word, text.strip().upper())


def length_unit_in(heading: str) -> str:
    """Return the unit that a heading such as "Length (km)" or "length_m" names, if any."""
    return next((unit for unit in map(unit_of, words(heading)[::-1]) if unit in METRES), "")


def is_currency(text: str) -> bool:
    """Tell whether a cell names one of the usual currencies, or thousands of it."""
    return any(unit_of(name) in lexicon.CURRENCIES.split() for name in (text, text.strip()[1:]))
