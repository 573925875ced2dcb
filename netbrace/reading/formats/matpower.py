"""A MATPOWER case: buses are sites, and branches and DC lines are links. The file is read, and never run."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any

from netbrace.reading.gis.equipment import (
    IN_SERVICE,
    OUT_OF_SERVICE,
    Branch,
    Node,
    list_equipment,
    without_nodes,
)
from netbrace.reading.listing import Listing
from netbrace.reading.meaning.quantities import plain_number
from netbrace.reading.reader import Input
from netbrace.reading.text.numerals import text_of
from solvers.runtime.errors import InputError

_BRANCH = "fbus tbus r x b rateA rateB rateC ratio angle status"
_COLUMNS = {
    "bus": "bus_i type Pd Qd Gs Bs area Vm Va baseKV zone",
    "branch": _BRANCH,
    "dcline": "fbus tbus status",
    # PowerModels adds the branches that could be built.
    "ne_branch": f"{_BRANCH} angmin angmax cost",
}
_ISOLATED = 4
_COMMENT = re.compile(r"^[ \t]*%\{[ \t]*$(?s:.*?)(?:^[ \t]*%\}[ \t]*$|\Z)|('[^'\n]*')|[%#].*", re.MULTILINE)
_EDIT = re.compile(
    r"^[ \t]*\w+\.(branch|dcline)[ \t]*\((?![ \t]*:[ \t]*,[ \t]*\[?[ \t]*(BR_[RXB]|RATE))[^=\n]*=",
    re.MULTILINE,
)


def read(given: Input) -> Listing:
    """List a case of version 1 or 2. Buses are named by their numbers."""
    origin = given.source.name
    code = _COMMENT.sub(lambda found: found[1] or "\n" * found[0].count("\n"), given.text)
    buses = list(_rows(code, "bus", origin))
    if not buses:
        raise InputError(f"{origin}: found no matrix of buses, as in mpc.bus = [ ... ];")
    if edit := _EDIT.search(code):
        line = code.count("\n", 0, edit.start()) + 1
        given.remarks.doubt(
            f"{origin}, line {line}: this change to the {edit[1]} matrix is not carried out; write the "
            "case anew with savecase"
        )
    labels = re.search(r"\.bus_name\s*=\s*\{((?:'[^'\n]*'|[^'}])*+)\}", code)
    names = re.findall(r"'((?:[^']|'')*)'", labels[1]) if labels else []
    for (_, fields), name in zip(buses, names, strict=False):
        fields["bus_name"] = name.replace("''", "'").strip()
    nodes = [Node(where, text_of(fields["bus_i"]), fields) for where, fields in buses]
    branches = []
    for matrix in ("branch", "dcline", "ne_branch"):
        for where, fields in _rows(code, matrix, origin):
            used = "candidate" if matrix == "ne_branch" else IN_SERVICE
            fields |= {"component": matrix, "status": used if fields["status"] else OUT_OF_SERVICE}
            branches.append(Branch(where, text_of(fields.pop("fbus")), text_of(fields.pop("tbus")), fields))
    isolated = {node.id for node in nodes if node.fields["type"] == _ISOLATED}
    nodes, branches = without_nodes(nodes, branches, isolated, "the buses are of type 4, isolated", given)
    return list_equipment(given, "MATPOWER", nodes, branches)


def _rows(code: str, matrix: str, origin: str) -> Iterator[tuple[str, dict[str, Any]]]:
    """Yield the place and the named cells of each row of a matrix."""
    found = list(
        re.finditer(
            rf"(?:^|;)[ \t]*(?:\w+\.)?{matrix}\s*=\s*\[([^\]]*)(\]?)", code, re.MULTILINE | re.IGNORECASE
        )
    )
    if not found:
        return
    line = code.count("\n", 0, found[-1].start(1)) + 1
    if not found[-1][2] or "[" in found[-1][1]:
        raise InputError(f"{origin}, line {line}: the {matrix} matrix is not closed with ]")
    columns = _COLUMNS[matrix].split()
    for row in re.finditer(r"((?:\.\.\..*\n|[^;\n])*+)[;\n]?", found[-1][1]):
        where, cells = f"{origin}, line {line}", re.sub(r"\.\.\..*|,", " ", row[1]).split()
        line += row[0].count("\n")
        if not cells:
            continue
        if len(cells) < (2 if matrix == "bus" else len(columns)):
            raise InputError(
                f"{where}: a row of the {matrix} matrix needs {len(columns)} values, not {len(cells)}"
            )
        yield where, {key: _value(key, cell, where) for key, cell in zip(columns, cells, strict=False)}


def _value(column: str, cell: str, where: str) -> float | str:
    """Return a number. Where nothing depends on it, an expression such as 12/sqrt(3) stays text."""
    try:
        return plain_number(cell, where)
    except InputError:
        if column in ("bus_i", "type", "fbus", "tbus", "status", "cost"):
            raise
        return cell
