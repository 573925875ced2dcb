"""Reading a file's content in one call, and a topology as plain values."""

import argparse
import io
import tempfile
from pathlib import Path

import openpyxl
import pytest

import netbrace
from netbrace.cli.reading import add_input_arguments

SHARED = Path(__file__).resolve().parents[3] / "shared"


def shared(pattern):
    """Return the public files that match, as parameters; one that skips where they are absent."""
    found = [pytest.param(path, id=path.name) for path in sorted(SHARED.glob(pattern))]
    return found or [pytest.param(None, marks=pytest.mark.skip(reason=f"../shared/{pattern} is absent"))]


def read(content, sites=None, **options):
    """Read text or bytes from a file whose name says nothing of its format."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder, "input"), Path(folder, "sites")]
        for path, data in zip(paths, (content, sites or ""), strict=True):
            path.write_bytes(data.encode() if isinstance(data, str) else data)
        return netbrace.read(paths[0], sites=sites and paths[1], **options)


def refusal(content, **options):
    """Return the message with which a file is refused."""
    with pytest.raises(netbrace.InputError) as caught:
        read(content, **options)
    return str(caught.value)


def links(topology):
    names = topology.sites
    rows = zip(topology.source, topology.target, topology.cost.tolist(), strict=True)
    return [(names[u], names[v], cost) for u, v, cost in rows]


def places(topology):
    return dict(zip(topology.sites, map(tuple, topology.coordinates.tolist()), strict=True))


def warned(topology):
    return "\n".join(topology.warnings)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def arguments(*words):
    parser = argparse.ArgumentParser()
    add_input_arguments(parser)
    return parser.parse_args(list(map(str, words)))
