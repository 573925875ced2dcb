"""A design's links as CSV."""

from netbrace.model.result import Result
from netbrace.writing.chosen import Chosen
from netbrace.writing.spreadsheets import csv_bytes
from netbrace.writing.tabulation import link_table


def render(design: Result) -> bytes:
    """Return a row for each link."""
    return csv_bytes(link_table(Chosen.of(design)))
