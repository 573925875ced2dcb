"""Bytes to text: byte-order marks, declared encodings and legacy code pages."""

import codecs
import re

from netbrace.model.quoting import quoted
from netbrace.reading.language.vocabulary import meaning
from netbrace.reading.remarks import Remarks
from solvers.runtime.errors import InputError

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1254", "cp1253", "cp1257", "cp1255", "cp1256", "cp874"),
    *("cp932", "gb18030", "cp950", "cp949", "koi8-r", "cp866", "cp850", "mac-roman"),
)
_TWO_BYTES = ("cp932", "gb18030", "cp950")
# In JSON, a backslash that escapes nothing is the second byte of a character.
_SPLIT_ESCAPE = re.compile(rb'\s*[{\[].*?[\x80-\xff]\\[^"\\/bfnrtu]', re.DOTALL)
_FOREIGN = (
    (b"%PDF", "a PDF document; export its table as CSV"),
    (b"PAR1", "a Parquet file; export it as CSV, or pass it as a pandas frame"),
    (b"\x00\x00\x27\x0a", "a shapefile, not text"),
    (b"SQLite format", "a database or GeoPackage, not text"),
    (b"\xd0\xcf\x11\xe0", "a workbook, not text"),
    (b"PK\x03\x04", "a workbook or zip archive, not text"),
)
_DECLARED = re.compile(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([A-Za-z][\w.-]*)")
# A code block that was pasted with its fence.
_FENCED = re.compile(r"```\w*(\n.*\n)```\s*", re.DOTALL)
_STRAYS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}
_SAMPLE = 4096


def decode(data: bytes, name: str, encoding: str | None, remarks: Remarks) -> str:
    """Return the text of a file, with line feeds for line ends and without a byte-order mark."""
    for magic, kind in _FOREIGN:
        if data.startswith(magic):
            raise InputError(f"{name}: this is {kind}")
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    if codec := marked or encoding or _wide(data):
        text = _strictly(data, codec, name)
        remarks.note(f"{name}: encoding {codec}")
    else:
        try:
            text = data.decode()
        except UnicodeDecodeError:
            text = _legacy(data, name, remarks)
    # DOS programs end a file with Ctrl-Z, and some exports pad it with zeros.
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.startswith("```") and (fenced := _FENCED.fullmatch(text)):
        text = fenced[1]
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise InputError(f"{name}, line {line}: this is binary data, or text that needs --encoding")
    return text


def _wide(data: bytes) -> str | None:
    """Recognise UTF-16 without a mark: the high byte of every delimiter and digit is zero."""
    sample = data[:_SAMPLE].rstrip(b"\0")
    even, odd = sample[::2].count(0), sample[1::2].count(0)
    if 8 * max(even, odd) <= len(sample) or 4 * min(even, odd) > max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _strictly(data: bytes, codec: str, name: str) -> str:
    try:
        return data.decode(codec)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(codec, "replace").count("\n") + 1
        raise InputError(
            f"{name}, line {line}: not valid {codec}; the file is damaged, or needs another --encoding"
        ) from None
    except (LookupError, ValueError):
        raise InputError(f"{name}: cannot be read as {quoted(codec)}; give --encoding") from None


def _legacy(data: bytes, name: str, remarks: Remarks) -> str:
    declared = _DECLARED.match(data)
    if declared and not declared[1].lower().startswith(b"utf"):
        return _strictly(data, declared[1].decode(), name)
    if mixed := _mostly_utf8(data, name, remarks):
        return mixed
    # Nothing marks a code page. A heading that it makes legible is the only evidence that a
    # short file holds; otherwise the commonest one is taken, and names stay distinct in any.
    likely = sorted(_CODE_PAGES, key=lambda page: -_legible_headings(data, page))[:2]
    for codec in (*(_TWO_BYTES if _SPLIT_ESCAPE.match(data) else ()), *likely, "latin-1"):
        try:
            text = data.decode(codec)
            break
        except UnicodeDecodeError:
            continue
    start = next(at for at, character in enumerate(text) if not character.isascii())
    line = text.count("\n", 0, start) + 1
    word = next(
        w for w in re.split(r"[\r\n\t,;|\"]", text[max(0, start - 20) : start + 20]) if not w.isascii()
    )
    remarks.warn(
        f"{name}, line {line}: not UTF-8, so read as {codec}; if {quoted(word)} looks wrong, give --encoding"
    )
    return text


def _mostly_utf8(data: bytes, name: str, remarks: Remarks) -> str | None:
    """Decode a file that two programs wrote, so that a name is the same site in both parts."""
    text = data.decode(errors="surrogateescape")
    sound = re.findall("[\x80-\ud7ff\ue000-\U0010ffff]", text)
    strays = re.findall("[\udc80-\udcff]", text)
    # Two-byte code pages form valid sequences by chance, but seldom just Latin letters.
    if not sound or (
        len(sound) < 2 * len(strays) and not all("\xc0" <= letter <= "\u017f" for letter in sound)
    ):
        return None
    line = text.count("\n", 0, text.index(strays[0])) + 1
    remarks.warn(
        f"{name}, line {line}: UTF-8 is mixed with other bytes, which were read as cp1252; see --encoding"
    )
    return text.translate(_STRAYS)


def _legible_headings(data: bytes, codec: str) -> int:
    cells = set(re.split(r"[\r\n\t,;|\"]", data[:_SAMPLE].decode(codec, "replace"))[:100])
    found = (meaning(cell) for cell in cells if not cell.isascii() and "\ufffd" not in cell)
    return sum(1 for sense in found if sense and not sense.doubtful)
