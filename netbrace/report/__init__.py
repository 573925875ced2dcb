"""Write a design as data, as a picture or as a page. Each format's library loads on first use."""

from netbrace.report.outputs import EXTENSIONS, check_paths, write

__all__ = ["EXTENSIONS", "check_paths", "write"]
