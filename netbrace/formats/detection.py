"""Tells a file's format from its content, and calls that format's reader."""

from __future__ import annotations

from netbrace.formats.json_document import parse_json
from netbrace.formats.listing import Listing
from netbrace.formats.node_link import read_node_link
from netbrace.formats.options import Options
from netbrace.formats.remarks import Remarks
from netbrace.formats.source import Source


def list_source(source: Source, options: Options) -> Listing:
    """Return what a file lists."""
    remarks = Remarks()
    text = source.text(options.encoding, remarks)
    return read_node_link(parse_json(text, source.name), text, source, options, remarks)
