"""What separates the cells of a text table, and how a line splits into cells."""

from __future__ import annotations

import collections
import csv
import re
from collections.abc import Iterable, Iterator

from netbrace.reading.tables.enclosures import ROUND, masked
from netbrace.reading.tables.headings import TOP, names_columns

SPACE = " "
ALIGNED = "  "
"""Columns padded with spaces, in which a name can hold a single space."""

COMMENT = ("#", "%", "//")
NAMES = {
    "\t": "tabs",
    ";": "semicolons",
    "|": "bars",
    ",": "commas",
    SPACE: "spaces",
    ALIGNED: "runs of spaces",
}
"""The delimiters that are tried. Earlier ones are rarer inside a cell, so they win a tie."""

_TOKEN = re.compile(rf""""([^"]*)"(?!\S)|'([^']*)'(?!\S)|(\{{.*\}}|{ROUND}(?!\S)|#.*|\S+)""")
_SPECIAL = re.compile(r"""["{(']| #""")
# Neither a decimal comma nor one in a sentence.
_HARD_COMMA = re.compile(r"(?<!\d),(?! )|,(?![\d ])")
_GEOMETRY = re.compile(r"(MULTI)?(POINT|LINESTRING|POLYGON)[ ZM]*\(\)\s*", re.IGNORECASE)
_RUN = re.compile(r"\s{2,}|\t")
_SAMPLE_LINES = 400
_SAMPLE_SIZE = 1 << 18


def split(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    """Yield the cells of each record."""
    if delimiter == SPACE:
        return (_tokens(line) if _SPECIAL.search(line) else line.split() for line in lines)
    if delimiter == ALIGNED:
        return (_RUN.split(line.strip()) for line in lines)
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _tokens(line: str) -> list[str]:
    cells = ["".join(forms) for forms in _TOKEN.findall(line)]
    if cells and cells[-1].startswith("#") and line.rstrip().endswith(cells[-1]):
        return cells[:-1] or line.split()
    return cells


def detect_delimiter(text: str) -> str:
    """Return the delimiter that shows a known header, or else that gives the most even rows."""
    lines = [line for line in text[:_SAMPLE_SIZE].split("\n")[:_SAMPLE_LINES] if line.strip()]
    lines = list(map(masked, lines))
    lines = [line + "\n" for line in lines if not line.lstrip().startswith(COMMENT)] or lines
    scores = {delimiter: _score(lines, delimiter) for delimiter in NAMES}
    # Spaces stand in names and after delimiters, so they count only where nothing else does.
    marks = [delimiter for delimiter in "\t;|," if scores[delimiter][1] > 0]
    best = max(marks, key=scores.__getitem__, default=None)
    spaced = ALIGNED if _is_aligned(lines) else SPACE
    if best is None:
        # A lone column of geometries has no delimiter at all.
        return "\t" if lines and _GEOMETRY.fullmatch(lines[-1]) else spaced
    if best == "\t" and "," in marks and all(",\t" in line for line in lines if "\t" in line):
        return ","
    if scores[best][0]:
        return best
    if scores[","] == scores[best] and _commas_prevail(lines, best):
        return ","
    if best == "," and not re.search(r"(?<!\d),|,(?!\d)", "".join(lines)) and len(lines[-1].split()) > 2:
        return spaced
    return (
        spaced if scores[spaced][1] > 2 * scores[best][1] or _mixed(lines, best, scores[spaced][1]) else best
    )


def _commas_prevail(lines: list[str], other: str) -> bool:
    """Tell whether another delimiter only parts the items of a list within a cell."""
    rows = lines[-TOP:]
    return all(_HARD_COMMA.search(row) and row.count(",") > row.count(other) for row in rows)


def _is_aligned(lines: list[str]) -> bool:
    """Tell whether runs of spaces give even rows where single spaces do not."""
    widths = [
        {len(row) for row in split(lines[-TOP:], delimiter) if len(row) > 1} for delimiter in (SPACE, ALIGNED)
    ]
    return len(widths[0]) > 1 and len(widths[1]) == 1 and all(_RUN.search(line.strip()) for line in lines[1:])


def _mixed(lines: list[str], delimiter: str, evenness: float) -> bool:
    """Tell whether tabs and spaces are used alike, as in an edge list that was typed."""
    return delimiter == "\t" and evenness == 1 and len({line.strip().count("\t") for line in lines}) > 1


def _score(lines: list[str], delimiter: str) -> tuple[bool, float]:
    """Return whether there is a known header, and the share of rows that have the usual width."""
    try:
        rows = list(split(lines, delimiter))
    except csv.Error:
        return False, 0.0
    widths = collections.Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return False, 0.0
    width, count = widths.most_common(1)[0]
    headed = any(len(row) >= width and names_columns([cell.strip() for cell in row]) for row in rows[:TOP])
    # Rounded, so that a title row does not decide between two delimiters that both fit.
    return headed, 1.0 if headed or count >= 0.9 * len(rows) else count / len(rows)
