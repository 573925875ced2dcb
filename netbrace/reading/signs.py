"""How a format is recognised."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from netbrace.reading.reader import Input

Sign = Callable[[Input], bool]


class Format(NamedTuple):
    """A line in the list of readers."""

    name: str
    """What --format calls it."""
    module: str
    """Below netbrace.reading. It has `read(given: Input) -> Listing`, and is imported on first use."""
    sign: Sign


def magic(*starts: bytes) -> Sign:
    """The file begins with one of these bytes."""
    return lambda given: given.source.data.startswith(starts)


def holds(pattern: str) -> Sign:
    """It is a folder or an archive, and the whole name of a member matches, in any case."""
    return lambda given: any(re.fullmatch(pattern, name, re.IGNORECASE) for name in given.source.members)


def has_line(pattern: str) -> Sign:
    """The beginning of the text has a match, in any case; ^ and $ match at every line."""
    return lambda given: bool(re.search(pattern, given.head, re.IGNORECASE | re.MULTILINE))


def json_with(*keys: str) -> Sign:
    """It is a JSON object with one of these keys."""
    return lambda given: given.is_json and isinstance(given.json, dict) and any(k in given.json for k in keys)


def xml_root(*tags: str) -> Sign:
    """It is XML whose root has one of these tags."""
    return lambda given: given.is_xml and given.xml.tag in tags
