"""A sweep's output formats, chosen by a path's extension."""

from __future__ import annotations

from collections.abc import Iterable
from pathlib import Path

import attrs

from netbrace.sweeps.result import Row, Sweep
from netbrace.writing.atomic import write_each
from netbrace.writing.destinations import PathName, extension
from netbrace.writing.spreadsheets import Table, csv_bytes, xlsx_bytes

EXTENSIONS = (".json", ".csv", ".xlsx", ".svg", ".png")


def write(sweep: Sweep, paths: Iterable[PathName]) -> None:
    """Write `sweep` to each path. One that fails does not stop the others, and is reported at the end."""

    def render(path: Path) -> bytes:
        kind = extension(path, EXTENSIONS)
        if kind == ".json":
            return f"{sweep.to_json()}\n".encode()
        if kind in (".svg", ".png"):
            from netbrace.sweeps.plot import picture

            return picture(sweep, kind[1:])
        table = Table("Sweep", tuple(attrs.fields_dict(Row)), [attrs.astuple(row) for row in sweep.rows])
        return csv_bytes(table) if kind == ".csv" else xlsx_bytes([table])

    write_each(paths, render, next(iter(sweep)).topology.files)
