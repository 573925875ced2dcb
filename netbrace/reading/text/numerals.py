"""Numbers as people write them: decimal commas, grouped digits, currencies and degrees."""

from __future__ import annotations

import math
import numbers
import re
import unicodedata
from collections.abc import Sequence
from typing import Any, SupportsFloat, cast

import attrs

from netbrace.model.names import clean_name
from netbrace.reading.language.lexicon import CURRENCIES

_BLANKS = frozenset(["", "-", "--", "?", "na", "n/a", "#n/a", "nan", "null", "none", "\u2013", "\u2014"])
_MONEY = r"[A-Z]{0,2}[$€£¥₹₽₩₺₪]|[円元원]|(?i:euros?|eur|usd|gbp|zł|kč|kr|fr|\u0440\u0443\u0431)\.?"
# Other letters before a number make it a name, as in BUS1, AMS 2 and M4.
_BEFORE = "|".join([_MONEY, *CURRENCIES.split()])
_AFTER = rf"{_MONEY}|[A-Z]{{3}}|(?i:km|mi|miles?|m|ft|feet|(?:kilo)?met(?:re|er)s?)\.?"
_DRESSED = re.compile(
    rf"([-+]?) ?({_BEFORE})? ?([-+]?[\d.,][\d.,' ]*?(?:[eE][-+]?\d+)?)(?:[.,]-)? ?({_AFTER})?"
)
_ANGLE = (
    r"([NSEW]?) ?(-?)([\d.,]+) ?[°o]? ?(?:(?<=[°o ])([\d.,]+) ?['\u2032]? ?"
    r"(?:(?<=['\u2032 ])([\d.,]+) ?(?:\"|''|\u2032\u2032|\u201d)?)?)? ?([NSEWO]?)"
)
_SIGNS = str.maketrans({"\u2212": "-", "\u2019": "'", "\u066b": ".", "\u066c": "'"})
UNCOMPUTED = "#UNCOMPUTED "
"""Stands before the text of a workbook's formula that was saved without its value."""
_FAILED = (
    r"#(N/[AD]|NV|N/B|PUUTTUU!|SAKNAS!|I/T|\u041d/\u0414|DIV/0!"
    r"|[¡¿]?[A-Z\xc0-\xde\u0410-\u042f]{3,10}[!?]|UNCOMPUTED .*)|Err:\d+"
)
_LONGEST = 400


def _pattern(mark: str, group: str) -> re.Pattern[str]:
    # Indian grouping has pairs before the last three digits.
    grouped = rf"[1-9]\d{{0,2}}(?:[{group}' ]\d{{3}})+|[1-9]\d?(?:[{group}]\d\d)+[{group}]\d{{3}}"
    return re.compile(rf"[-+]?(?:(?:\d+|{grouped})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+]?\d+)?")


_WITH_POINT, _WITH_COMMA = _pattern(".", ","), _pattern(",", ".")


@attrs.frozen
class Numeral:
    """A cell's value under either decimal mark; None where that mark cannot be meant."""

    point: float | None
    comma: float | None
    unit: str = ""

    @property
    def mark(self) -> str | None:
        """The decimal mark that this cell proves, if any."""
        return "." if self.comma is None else "," if self.point is None else None

    @property
    def ambiguous(self) -> bool:
        """Whether the value depends on the mark, as that of 1.200 does."""
        return self.mark is None and self.point != self.comma


def is_blank(value: Any) -> bool:
    """Tell whether a cell says that there is no value."""
    if isinstance(value, str):
        return value.strip().casefold() in _BLANKS
    return value is None or (isinstance(value, float) and math.isnan(value))


def is_error(text: str) -> bool:
    """Tell whether a cell is what a spreadsheet shows for a formula that failed, or was never computed."""
    return text.startswith(("#", "Err:")) and bool(re.fullmatch(_FAILED, text, re.DOTALL))


def text_of(cell: Any) -> str:
    """Return a cell as a name. A workbook stores the name 7 as the number 7.0."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return clean_name(str(cell))


def numeral(value: Any) -> Numeral | None:
    """Return the readings of a cell, or None if it is no number.

    >>> numeral("1.200,50 €").comma, numeral("1.200").ambiguous, numeral("12 apples")
    (1200.5, True, None)
    """
    if not isinstance(value, str):
        if isinstance(value, bool | complex) or not isinstance(value, numbers.Number):
            return None
        try:
            number = float(cast(SupportsFloat, value))
            return Numeral(number, number)
        except OverflowError:
            return Numeral(math.inf, math.inf)
    text = _tidy(value)
    if text.casefold().lstrip("+") in ("inf", "infinity", "∞"):
        return Numeral(math.inf, math.inf)
    if not (match := _DRESSED.fullmatch(text)):
        return None
    digits = match[1] + match[3]
    point = float(re.sub("[,' ]", "", digits)) if _WITH_POINT.fullmatch(digits) else None
    comma = float(re.sub("[.' ]", "", digits).replace(",", ".")) if _WITH_COMMA.fullmatch(digits) else None
    unit = (match[2] or match[4] or "").casefold()
    return None if point is None and comma is None else Numeral(point, comma, unit)


def angle(value: Any) -> Numeral | None:
    """Return a latitude or longitude, also from "52.5 N" or degrees, minutes and seconds."""
    if not isinstance(value, str):
        return numeral(value)
    text = _tidy(value)
    try:
        # No angle reaches a thousand, so a mark is always the decimal one.
        if match := re.fullmatch(_ANGLE, text):
            whole, minutes, seconds = (
                float((part or "0").replace(",", ".")) for part in match.group(3, 4, 5)
            )
            # "O" is east in German and west in French.
            if max(minutes, seconds) >= 60 or match[6] == "O":
                return None
            sign = -1 if match[2] or (match[1] or match[6]) in ("S", "W") else 1
            degrees = sign * (whole + minutes / 60 + seconds / 3600)
        else:
            degrees = float(text.replace(",", "."))
    except ValueError:
        return None
    return Numeral(degrees, degrees)


def marks_in(cells: Sequence[Any]) -> set[str]:
    """Return the decimal marks that the cells prove."""
    return {found.mark for found in map(numeral, cells) if found and found.mark}


def _tidy(text: str) -> str:
    if len(text) > _LONGEST:
        return ""
    text = " ".join(unicodedata.normalize("NFKC", text).translate(_SIGNS).replace("\u200b", "").split())
    if text.startswith("np.") and (bare := re.fullmatch(r"np\.\w+\((.*)\)", text)):
        return bare[1]
    # Spreadsheets keep a number as text with a leading apostrophe, or as ="12".
    return text[2:-1] if text.startswith('="') and text.endswith('"') else text.removeprefix("'")
