"""Cells that single quotes or brackets hold together, as programs other than spreadsheets write them."""

from __future__ import annotations

import collections
import re

ROUND = r"\((?:[^()\n]|\((?:[^()\n]|\([^()\n]*+\))*+\))*+\)"
"""A tuple or the coordinates of a geometry, nested up to three deep."""

_BRACKETED = rf"\{{[^\n]{{0,2000}}\}}|\[[^\[\]\n]*+\]|(?:[A-Z]{{5,18}} ?Z? ?)?{ROUND}"
_LAST_LINES = 50


def masked(text: str) -> str:
    """Return text without what is in brackets or very long quotes, which says nothing of the delimiter."""
    text = re.sub(r'"[^"\n]{1000,}+(?:"|$)', '""', text)
    return re.sub(rf'("[^"\n]*+")|\{{[^\n]{{0,2000}}\}}|{ROUND}', lambda found: found[1] or "()", text)


def requoted(text: str, delimiter: str) -> str:
    """Return a table with double quotes around its enclosed cells, if it relies on other enclosures."""
    if not any(mark in text for mark in "'{[("):
        return text
    mark = re.escape(delimiter)
    start, end = rf"(?<![^{mark}\n]) *+", rf" *+(?![^{mark}\n])"
    # A quote that is not followed by the end of the cell is an apostrophe.
    single = rf"'((?:[^'\n]|(?<![{mark}])'(?!{end}))*+)'"
    cell = re.compile(rf'{start}(?:"[^"]*+(?:""[^"]*+)*+"|(?:{single}|({_BRACKETED})){end})')
    top = text[: 1 << 18].split("\n")[: _LAST_LINES + 1][:-1]
    all_quoted = bool(top) and all(
        re.search(f"{start}{single}{end}", line) for line in top[1:] or top if line
    )
    if not all_quoted and not _holds_delimiter(text, delimiter, cell):
        return text

    def in_double_quotes(found: re.Match[str]) -> str:
        inner = found[2] if found[1] is None else found[1].replace("''", "'")
        return found[0] if inner is None else '"' + inner.replace('"', '""') + '"'

    changed = cell.sub(in_double_quotes, text)
    # A bracket that opens in one cell and closes in the next is a coincidence if rows get ragged by it.
    return changed if _even_rows(changed, delimiter) >= _even_rows(text, delimiter) else text


def _even_rows(text: str, delimiter: str) -> int:
    """Count the rows that have the commonest number of cells."""
    lines = re.sub('"[^"]*+"', "", text).split("\n")
    return max(
        collections.Counter(line.count(delimiter) for line in lines if delimiter in line).values(), default=0
    )


def _holds_delimiter(text: str, delimiter: str, cell: re.Pattern[str]) -> bool:
    # Looking for a literal first keeps a long table with a bracket in its header fast.
    openings = [
        f"{before}{mark}" for before in ("\n", delimiter, f"{delimiter} ") for mark in "'{[(" if mark in text
    ]
    if not any(opening in text for opening in openings) and not re.search(
        r"[A-Z]{5} ?Z? ?\(", text[: 1 << 16]
    ):
        return False
    return any(delimiter in (found[1] or found[2] or "") for found in cell.finditer(text))
