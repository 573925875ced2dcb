"""What a heading or an attribute's name means."""

from __future__ import annotations

import enum
import functools
import re
import unicodedata

import attrs

from netbrace.reading.language import lexicon

_UNACCENTED = str.maketrans({"ł": "l", "ø": "o", "đ": "d", "\u0131": "i", "œ": "oe", "æ": "ae"})
_BRACKETS = re.compile(r"[(\[].*?[)\]]")
# The joint of "fromNode", and the article in "poste d'arrivée".
_GAPS = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<= )[dlDL]['\u2019](?=\w)")
_WORD = re.compile(r"[^\W\d_]+|\d+")
_PATH = re.compile(r"\w+(\.|/\w+/)[\w./]+")
_BY_LAST_STEP = ("source", "target", "weight", "status", "existing")
_LONGEST_HEADING = 80
_PARTLY_NAMED = ("cost", "price", "length", "amount", "lat", "lon", "existing", "max_degree", "status")
# These also name sites, so alone they do not show that a row is a header.
_LETTERS = {"source": ("a", "u", "s", "i", "1"), "target": ("b", "v", "t", "j", "2", "z"), "weight": ("w",)}


class Fit(enum.IntEnum):
    """How well a heading names its role; less is better."""

    EXACT = 0
    PADDED = 1
    """With a unit or a filler, as "Cost (EUR)" or "From site"."""
    PARTIAL = 2
    """Among other words, as "Trenching cost"."""


@attrs.frozen
class Meaning:
    """The role that a heading names."""

    role: str
    fit: Fit
    doubtful: bool = False
    """Whether the heading could as well be a site's name, as "A" or "Site 1"."""


def fold(text: str) -> str:
    """Return text without case and accents."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.casefold())
    marks = dict.fromkeys(ord(c) for c in set(letters) if unicodedata.category(c).startswith("M"))
    return letters.translate(marks | _UNACCENTED)


def words(text: str) -> list[str]:
    """Return the folded words of a heading, however they are joined."""
    return _WORD.findall(fold(_GAPS.sub(" ", text)))


@functools.cache
def folded_set(listed: str) -> frozenset[str]:
    """Return a list of the lexicon as a set of folded words."""
    return frozenset(fold(listed).split())


@functools.cache
def _roles() -> dict[str, str]:
    # "à" loses its accent, and must not make "A" a target.
    named = {word: role for role, listed in lexicon.NAMES.items() for word in folded_set(listed)}
    return named | {letter: role for role, letters in _LETTERS.items() for letter in letters}


@functools.lru_cache(maxsize=4096)
def meaning(heading: str) -> Meaning | None:
    """Return the role that a heading names, if any.

    >>> meaning("Kosten [EUR]").role, meaning("FromNodeId").role, meaning("Cost per km")
    ('price', 'source', None)
    """
    if len(heading) > _LONGEST_HEADING or not any(map(str.isalpha, heading)):
        return None
    roles = _roles()
    whole = words(heading)
    if role := roles.get("".join(whole)):
        return Meaning(role, Fit.EXACT, len("".join(whole)) == 1 and "".join(whole).isascii())
    if re.search(r"/\s*(km|m|mi|mile|ft)\b", heading, re.IGNORECASE) and whole[0] not in folded_set(
        lexicon.NAMES["length"]
    ):
        return None
    if folded_set(lexicon.RATES).intersection(whole[1:]):
        return None
    # Flattened JSON has paths for headings, as "properties.status".
    last = meaning(re.split("[./]", heading)[-1]) if _PATH.fullmatch(heading) else None
    if last and last.role in _BY_LAST_STEP and not last.doubtful:
        return Meaning(last.role, max(last.fit, Fit.PADDED))
    outer = words(_BRACKETS.sub(" ", heading)) or whole
    core = [word for word in outer if word not in folded_set(lexicon.FILLERS)]
    for part in (outer, core, [] if core else outer[:1], [] if core else outer[-1:]):
        if role := roles.get("".join(part)):
            return Meaning(role, Fit.PADDED, len("".join(part)) == 1 and "".join(part).isascii())
    for role in () if folded_set(lexicon.UNRELATED).intersection(outer) else _PARTLY_NAMED:
        if any(_holds(word, role) for word in core):
            return Meaning(role, Fit.PARTIAL, doubtful=True)
    return None


def role_of(heading: str) -> str | None:
    """Return just the role that a heading names."""
    sense = meaning(heading)
    return sense.role if sense else None


def _holds(word: str, role: str) -> bool:
    """Tell whether a word is a name of the role, or a compound that ends in one, as "Baukosten"."""
    names = folded_set(lexicon.NAMES[role])
    if word in names:
        return len(word) > 2 or not word.isascii()
    return any(
        word.endswith(name) for name in names if len(name) > 4 or name == "cost" or ord(name[0]) > 0x2E80
    )
