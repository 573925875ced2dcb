"""What a reader is given: a file, parsed at most once, and how the user wants it read."""

from __future__ import annotations

import functools
import re
from collections.abc import Callable, Collection
from typing import TYPE_CHECKING, Any

import attrs

from netbrace.reading import limits
from netbrace.reading.listing import Listing
from netbrace.reading.options import Options
from netbrace.reading.remarks import Remarks
from netbrace.reading.text.json_document import is_json, parse_json
from netbrace.reading.text.source import Source
from solvers.runtime.errors import InputError

if TYPE_CHECKING:
    from netbrace.reading.text.xml_document import Element

_HEAD = 1 << 16
_XML = r"\s*<(\?xml|!|(\w+:)?(graphml|network|gexf|kml|html|svg|osm)\b)"


@attrs.frozen(eq=False, slots=False)
class Input:
    """The argument of a reader's `read`."""

    source: Source
    options: Options
    remarks: Remarks
    known: Collection[str]
    """The names of a network's sites, if this is a file of those sites."""
    _list: Callable[[Input], Listing]

    def other(self, source: Source, known: Collection[str] = ()) -> Listing:
        """List a further file, whatever its format."""
        return self._list(Input(source, self.options.for_side_file(), self.remarks, known, self._list))

    @functools.cached_property
    def text(self) -> str:
        """The whole text, which is not blank."""
        text = self.source.text(self.options.encoding, self.remarks)
        if not text or text.isspace():
            raise InputError(f"{self.source.name}: there is nothing in it")
        return text

    @functools.cached_property
    def head(self) -> str:
        """The beginning of the text; empty for a folder, an archive or a workbook."""
        return "" if self.source.is_folder or self.source.is_workbook else self.text[:_HEAD]

    @functools.cached_property
    def is_json(self) -> bool:
        """Whether the text begins like JSON."""
        return is_json(self.head)

    @functools.cached_property
    def is_xml(self) -> bool:
        """Whether the text begins like XML."""
        return bool(re.match(_XML, self.head, re.IGNORECASE))

    @functools.cached_property
    def json(self) -> Any:
        """The text parsed as JSON."""
        limits.enforce(self.text.count('"Point"'), limits.SITES, "sites", self.source.name)
        return parse_json(self.text, self.source.name)

    @functools.cached_property
    def xml(self) -> Element:
        """The root of the text parsed as XML."""
        from netbrace.reading.text.xml_document import parse_xml  # Most inputs need no expat.

        # Counting takes a hundredth of the time that parsing does.
        sites = self.text.count("<node ") + self.text.count("<Point>")
        limits.enforce(sites, limits.SITES, "sites", self.source.name)
        return parse_xml(self.text, self.source.name)
