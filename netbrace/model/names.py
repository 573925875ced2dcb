"""Site names as text, without the differences that nobody can see."""

import unicodedata

_INVISIBLE = dict.fromkeys(map(ord, "\u200b\u200e\u200f\u2060\ufeff\u00ad"))


def clean_name(text: str) -> str:
    """Trim a name, make each run of spaces one plain space and compose its accents.

    >>> clean_name(" Bad\\u00a0 Ko\\u0308sen "), clean_name('="007"')
    ('Bad Kösen', '007')
    """
    if not text.isascii():
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    text = " ".join(text.split())
    # This is how an export keeps a spreadsheet from dropping leading zeros.
    return text[2:-1] if text.startswith('="') and text.endswith('"') and text.count('"') == 2 else text
