"""A design as an xlsx workbook."""

from netbrace.model.result import Result
from netbrace.writing.chosen import Chosen
from netbrace.writing.spreadsheets import xlsx_bytes
from netbrace.writing.tabulation import link_table, site_table, summary_table


def render(design: Result) -> bytes:
    """Return sheets of the links, the sites and the figures of the run."""
    chosen = Chosen.of(design)
    return xlsx_bytes([link_table(chosen), site_table(chosen), summary_table(design)])
