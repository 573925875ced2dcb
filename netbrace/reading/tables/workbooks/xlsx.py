"""Rewrites the cells of an xlsx workbook whose stored value is not what a spreadsheet program shows.

Those are errors, formulas that were saved without a value, and numbers with leading zeros.
"""

from __future__ import annotations

import functools
import io
import re
import zipfile

from netbrace.reading import limits
from netbrace.reading.text.numerals import UNCOMPUTED
from netbrace.reading.text.source import Source
from netbrace.reading.text.xml_document import parse_xml

_CELL = re.compile(rb"<((?:\w+:)?)c\b([^<>]*+)(?<!/)>((?:[^<]++|<(?!/?\1c\b))*+)</\1c>")
_FORMULA = re.compile(rb"<(?:\w+:)?f\b[^<>]*+>([^<]*+)")
_VALUE = re.compile(rb"<(?:\w+:)?v\b[^<>]*+>([^<]*+)")
_TYPE, _STYLE = (re.compile(rb"""\s%s\s*=\s*["'](\w+)["']""" % name) for name in (b"t", b"s"))
_PLACE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]+)(\d+)""")
_FAR = re.compile(rb"""r\s*=\s*["'](?:[A-Za-z]{2,}\d|[A-Za-z]?\d{6})""")
_SPECIAL = re.compile(rb"""t=["']e["']|[<:]f[ >/]""")


def as_shown(source: Source) -> bytes:
    """Return the workbook with such cells as text; the very same bytes if there is none."""
    zeros, changed = _leading_zeros(source), {}
    # Some programs save every formula with the value 0, and ask for them to be computed on opening.
    pending = b"fullCalcOnLoad" in source.member("xl/workbook.xml").data
    for name in source.members:
        if name.lower().endswith(".xml") and b"sheetData" in (xml := source.member(name).data):
            _check_extent(xml, source.name)
            if zeros or _SPECIAL.search(xml):
                shown = functools.partial(_shown, zeros=zeros, unknown=pending and _only_zeros(xml))
                if (rewritten := _CELL.sub(shown, xml)) != xml:
                    changed[name] = rewritten
    if not changed:
        return source.data
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name in dict.fromkeys(source.members):
            archive.writestr(name, changed.get(name) or source.member(name).data)
    return stream.getvalue()


def column_number(letters: bytes) -> int:
    """Return 1 for A, and 27 for AA."""
    return functools.reduce(lambda number, letter: 26 * number + letter - 64, letters.upper(), 0)


def _check_extent(xml: bytes, origin: str) -> None:
    """calamine allocates the whole rectangle around a sheet's values, and cannot recover if that fails."""
    if not _FAR.search(xml):
        return
    rows, letters = 0, set()
    for end in re.finditer(rb"</((?:\w+:)?)c>", xml):
        start = xml.rfind(b"<%sc " % end[1], 0, end.start())
        if place := _PLACE.search(xml, start, xml.find(b">", start)):
            rows = max(rows, int(place[2]))
            letters.add(place[1])
    columns = max(map(column_number, letters), default=0)
    limits.enforce_extent(rows, columns, origin)


def _leading_zeros(source: Source) -> dict[bytes, int]:
    """Return the width for each style whose format, such as "000", shows the number 7 as the name 007."""
    data = source.member("xl/styles.xml").data if "xl/styles.xml" in source.members else b""
    if not re.search(rb'formatCode="00+"', data):
        return {}
    root = parse_xml(data.decode(errors="replace").lstrip("\ufeff"), source.name)
    codes = {f.attributes.get("numFmtId"): f.attributes.get("formatCode", "") for f in root.below("numFmt")}
    styles = [
        codes.get(xf.attributes.get("numFmtId"), "") for xfs in root.all("cellXfs") for xf in xfs.children
    ]
    return {b"%d" % style: len(code) for style, code in enumerate(styles) if re.fullmatch("00+", code)}


def _only_zeros(xml: bytes) -> bool:
    values = (_VALUE.search(cell[3]) for cell in _CELL.finditer(xml) if _FORMULA.search(cell[3]))
    return all(value is None or value[1] in (b"", b"0") for value in values)


def _shown(cell: re.Match[bytes], zeros: dict[bytes, int], unknown: bool) -> bytes:
    prefix, attributes, content = cell.groups()
    kind, value, style = (
        found[1] if (found := pattern.search(part)) else b""
        for pattern, part in ((_TYPE, attributes), (_VALUE, content), (_STYLE, attributes))
    )
    formula = _FORMULA.search(content)
    # A formula whose value is the empty text has the type "str".
    if formula and ((unknown and value == b"0") or not (value or kind in (b"str", b"inlineStr"))):
        text = UNCOMPUTED.encode() + b"=" + formula[1]
    elif kind == b"e":
        text = value
    elif style in zeros and kind in (b"", b"n") and value.isdigit():
        text = value.zfill(zeros[style])
    else:
        return cell[0]
    return b'<%bc%b t="str"><%bv>%b</%bv></%bc>' % (
        prefix,
        _TYPE.sub(b"", attributes),
        prefix,
        text,
        prefix,
        prefix,
    )
