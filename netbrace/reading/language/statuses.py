"""What a word says of a link: that it exists, may be built, must be built or is ruled out."""

from __future__ import annotations

import enum
import functools
import re

from netbrace.reading.language import lexicon, status_words
from netbrace.reading.language.vocabulary import fold, folded_set, words

_ENDING = re.compile("(?<=....)([aeoyi]s?|s|[аеиоыя][йяеи]?)$")
_REMARK = re.compile(r"\(.*?\)|\[.*?\]|\b(19|20)\d\d\b")
_LONGEST = 80


class Status(enum.IntEnum):
    """Where two statements on one link can both hold, the later one here prevails."""

    UNSTATED = 0
    CANDIDATE = 1
    REQUIRED = 2
    EXISTING = 3
    OUT = 4


def _stem(word: str) -> str:
    return _ENDING.sub("", word)


@functools.cache
def _stems(listed: str) -> frozenset[str]:
    return frozenset(map(_stem, folded_set(listed)))


def _spellings(text: str) -> list[str]:
    """Return a phrase as one word, and the same without the words that change nothing."""
    if len(text) > _LONGEST:
        return []
    parts = words(_REMARK.sub(" ", text))
    core = [part for part in parts if part not in folded_set(status_words.BESIDE) or part == "no"]
    return [_stem("".join(some)) for some in (words(text), parts, core) if some]


def status_of(text: str) -> Status | None:
    """Return the status that a word or phrase names, if it is known.

    >>> status_of("In Betrieb").name, status_of("prévues").name, status_of("closed")
    ('EXISTING', 'CANDIDATE', None)
    """
    meanings = (
        (status_words.EXISTING, Status.EXISTING),
        (status_words.CANDIDATE, Status.CANDIDATE),
        (status_words.ALLOWED, Status.CANDIDATE),
        (status_words.REQUIRED, Status.REQUIRED),
        (status_words.OUT, Status.OUT),
    )
    found = (status for stem in _spellings(text) for listed, status in meanings if stem in _stems(listed))
    return next(found, None)


def says_allowed(heading: str) -> bool:
    """Tell whether a heading asks if a link may be built, as "new_build_allowed" does."""
    return not _stems(status_words.ALLOWED).isdisjoint(_spellings(heading))


def is_switch(heading: str) -> bool:
    """Tell whether a heading such as "enabled" would ask the same, if it stood over yes and no."""
    return not _stems(status_words.SWITCHES).isdisjoint(_spellings(heading))


def no_rules_out(heading: str) -> bool:
    """Tell, of a field that rules links out, whether its "no" does that and not its "yes"."""
    parts = words(heading)
    positive = any(says_allowed(text) or is_switch(text) for text in (heading, *parts))
    negative = any(status_of(text) is Status.OUT for text in (heading, *parts))
    return positive and not negative and folded_set(status_words.NEGATIONS).isdisjoint(parts)


def answer(text: str) -> bool | None:
    """Return what a word for yes or no says; None for any other."""
    word = fold(text.strip()).removesuffix(".0").removesuffix(",0")
    return True if word in folded_set(lexicon.YES) else False if word in folded_set(lexicon.NO) else None
