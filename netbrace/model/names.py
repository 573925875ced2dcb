"""Site names as text, without the differences that nobody can see."""

import re
import unicodedata
from collections.abc import Iterable

# Marks of direction, soft hyphens, fillers and control codes. Joiners shape some scripts, and stay.
_INVISIBLE = re.compile(
    "[\x00-\x08\x0e-\x1b\x7f-\x84\x86-\x9f\xad\u034f\u061c\u180e\u200b\u200e\u200f\u202a-\u202e\u2060-\u206f"
    "\u3164\ufeff\ufff9-\ufffb]|(?<![^\x00-\u024f])[\u200c\u200d\ufe00-\ufe0e]+(?![^\x00-\u024f])"
)
_PLAIN = {
    **dict.fromkeys(map(ord, "\u2018\u2019\u201a\u201b\u02bc\u02b9\u2032\xb4`"), "'"),
    **dict.fromkeys(map(ord, "\u201c\u201d\u201e\u2033"), '"'),
    **dict.fromkeys(map(ord, "\u2010\u2011\u2012\u2013\u2014\u2015\u2212"), "-"),
    **dict.fromkeys(map(ord, "\u200c\u200d\ufe0f"), ""),
    **{wide: chr(wide - 0xFEE0) for wide in range(0xFF01, 0xFF5F)},
    0x2026: "...",
}


def clean_name(text: str) -> str:
    """Trim a name, make each run of spaces one plain space and compose its accents.

    >>> clean_name(" Bad\\u00a0 Ko\\u0308sen "), clean_name('="007"')
    ('Bad Kösen', '007')
    """
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    text = " ".join(text.split())
    # This is how an export keeps a spreadsheet from dropping leading zeros.
    return text[2:-1] if text.startswith('="') and text.endswith('"') and text.count('"') == 2 else text


def plain_name(name: str) -> str:
    """Return a clean name with the quotes, dashes and letters that a plain keyboard types.

    >>> plain_name("King\\u2019s Lynn \\u2013 East")
    "King's Lynn - East"
    """
    return name.translate(_PLAIN)


def loose_name(name: object) -> str:
    """Return what two spellings of a site share, when they are in different files or fields."""
    text = plain_name(clean_name(str(name)))
    return text[:-2] if text.endswith(".0") and text[:-2].isdigit() else text


def unambiguous(keys: Iterable[str], positions: Iterable[int]) -> dict[str, int]:
    """Return the position of each key that only one site has, so that none is picked by chance."""
    found: dict[str, int] = {}
    for key, position in zip(keys, positions, strict=False):
        found[key] = -1 if key in found else position
    return {key: position for key, position in found.items() if position >= 0}
