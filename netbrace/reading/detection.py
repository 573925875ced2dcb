"""Tells a file's format from its content, and calls that format's reader."""

from __future__ import annotations

import importlib
from collections.abc import Collection

from netbrace.model.quoting import quoted
from netbrace.reading.formats.catalogue import FORMATS, NAMES
from netbrace.reading.listing import Listing
from netbrace.reading.options import Options
from netbrace.reading.reader import Input
from netbrace.reading.remarks import Remarks
from netbrace.reading.signs import Format
from netbrace.reading.text.source import Source
from solvers.runtime.errors import InputError


def opened(
    source: Source,
    options: Options | None = None,
    remarks: Remarks | None = None,
    known: Collection[str] = (),
) -> Input:
    """Return a file as readers take it. With `known`, a network's site names, it is a file of those sites."""
    return Input(source, options or Options(), remarks or Remarks(), known, list_input)


def format_of(given: Input) -> Format:
    """Return the format that the user names, or else the first whose sign the input shows."""
    name = given.options.format
    # "json" stands for every dialect of it.
    if name is None or (name == "json" and given.is_json):
        return next(format for format in FORMATS if format.sign(given))
    if name not in NAMES:
        raise InputError(f"the format must be one of {', '.join(map(repr, NAMES))}, not {quoted(name)}")
    *others, last = (format for format in FORMATS if format.name == name)
    return next((format for format in others if format.sign(given)), last)


def list_input(given: Input) -> Listing:
    """Return what an input lists."""
    listing: Listing = importlib.import_module(f"netbrace.reading.{format_of(given).module}").read(given)
    return listing


def list_source(source: Source, options: Options, remarks: Remarks, known: Collection[str] = ()) -> Listing:
    """Return what a file lists."""
    return list_input(opened(source, options, remarks, known))
