"""Phrases that the readers' messages share."""

import difflib
import itertools
from collections.abc import Collection, Iterable

_LONGEST_QUOTE = 60
_MOST_COMPARED = 200_000


def quoted(value: object) -> str:
    """Return a value of the input as a message shows it: escaped, and cut if it is long."""
    text = repr(value)
    return text if len(text) <= _LONGEST_QUOTE else text[: _LONGEST_QUOTE - 3] + "..."


def some(values: Collection[object], most: int = 8) -> str:
    """List the first values, and count the others."""
    shown = ", ".join(map(quoted, itertools.islice(values, most)))
    return shown if len(values) <= most else f"{shown} and {len(values) - most:,} more"


def suggestion(name: object, known: Iterable[object]) -> str:
    """Return "; did you mean ...?" if one of `known` is close to `name`, and otherwise nothing."""
    folded = {str(other).casefold(): other for other in itertools.islice(known, _MOST_COMPARED)}
    close = difflib.get_close_matches(str(name).casefold()[:200], folded, n=1)
    return f"; did you mean {quoted(folded[close[0]])}?" if close else ""
