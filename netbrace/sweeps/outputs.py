"""A sweep's output formats, chosen by a path's extension."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from netbrace.model.phrases import limit_in_words
from netbrace.sweeps.table import Row, SweepTable
from netbrace.writing.atomic import write_each
from netbrace.writing.destinations import PathName, extension
from netbrace.writing.spreadsheets import Table, csv_bytes, xlsx_bytes

EXTENSIONS = (".json", ".csv", ".xlsx", ".svg", ".png", ".html")


def _cells(row: Row, columns: tuple[str, ...]) -> tuple[Any, ...]:
    values = (getattr(row, column) for column in columns)
    return tuple(limit_in_words(value) if isinstance(value, tuple) else value for value in values)


def write(sweep: SweepTable, paths: Iterable[PathName]) -> None:
    """Write `sweep` to each path. One that fails does not stop the others, and is reported at the end."""

    def render(path: Path) -> bytes:
        kind = extension(path, EXTENSIONS)
        if kind == ".json":
            return f"{sweep.to_json()}\n".encode()
        if kind == ".html":
            from netbrace.sweeps.page import sweep_html

            return sweep_html(sweep)
        if kind in (".svg", ".png"):
            from netbrace.sweeps.plot import picture

            return picture(sweep, kind[1:])
        table = Table("Sweep", sweep.columns, [_cells(row, sweep.columns) for row in sweep.rows])
        return csv_bytes(table) if kind == ".csv" else xlsx_bytes([table])

    write_each(paths, render, next(iter(sweep)).topology.files)
