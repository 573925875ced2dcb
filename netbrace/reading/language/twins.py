"""Two headings that differ only in a mark for each end of a link, as "bus0" and "bus1" do."""

from __future__ import annotations

import enum
import functools
from collections.abc import Sequence
from typing import NamedTuple

from netbrace.reading.language import lexicon
from netbrace.reading.language.vocabulary import folded_set, role_of, words

_NAMING = ("site", "place", "id")
_MOST_HEADINGS = 300
_MOST_WORDS = 10


class Likeness(enum.IntEnum):
    """How surely twins are the ends of links; less is surer."""

    SITES = 0
    """They share a word for a site, as "From substation" and "To substation"."""
    WORDS = 1
    """They have words for the ends, as "From exchange" and "To exchange"."""
    MARKS = 2
    """They only count, as "v1" and "v2"."""


class Twins(NamedTuple):
    """A heading for the source and one for the target."""

    likeness: Likeness
    source: str
    target: str
    shared: tuple[str, ...]


def twins(headings: Sequence[str]) -> list[Twins]:
    """Return the twins among headings, the surest first.

    >>> [pair[1:3] for pair in twins(["branch", "tbus", "fbus", "lat1", "lat2"])]
    [('fbus', 'tbus')]
    """
    groups: dict[tuple[str, ...], dict[str, str]] = {}
    for heading in headings[:_MOST_HEADINGS]:
        for mark, shared in _splits(heading):
            groups.setdefault(shared, {}).setdefault(mark, heading)
    found = [_twins(shared, marked) for shared, marked in groups.items() if len(marked) > 1]
    return sorted(filter(None, found), key=lambda pair: pair.likeness)


@functools.cache
def _marks() -> frozenset[str]:
    named = folded_set(lexicon.NAMES["source"]) | folded_set(lexicon.NAMES["target"])
    return named | {mark for pair in lexicon.END_MARKS for mark in pair}


@functools.lru_cache(maxsize=4096)
def _splits(heading: str) -> list[tuple[str, tuple[str, ...]]]:
    """Return each way to take one mark out of a heading, with the words that are left."""
    parts, found = words(heading[:200]), []
    for at, word in enumerate(parts if len(parts) <= _MOST_WORDS else ()):
        before, after = parts[:at], parts[at + 1 :]
        if word in _marks() and len(parts) > 1:
            found.append((word, (*before, *after)))
        for cut in range(1, len(word)):
            for mark, noun in ((word[:cut], word[cut:]), (word[cut:], word[:cut])):
                if mark in _marks() and _names_a_site(noun):
                    found.append((mark, (*before, noun, *after)))
    return found


def _names_a_site(word: str) -> bool:
    return word in folded_set(lexicon.SITE_NOUNS) or role_of(word) in _NAMING


def _twins(shared: tuple[str, ...], marked: dict[str, str]) -> Twins | None:
    if any(len(word) > 1 and role_of(word) not in (None, *_NAMING) for word in shared) or {"x", "y"} & {
        *shared
    }:
        return None
    sources, targets = (
        [m for m in marked if m in folded_set(lexicon.NAMES[end])] for end in ("source", "target")
    )
    pairs = [(source, target, Likeness.WORDS) for source in sources for target in targets if source != target]
    pairs += [(source, target, Likeness.MARKS) for source, target in lexicon.END_MARKS]
    for source, target, likeness in pairs:
        if source in marked and target in marked and marked[source] != marked[target]:
            return Twins(
                Likeness.SITES if _names_a_site(shared[-1]) else likeness,
                marked[source],
                marked[target],
                shared,
            )
    return None
