"""A sweep as the table that a planner reads, in a terminal or a notebook."""

from __future__ import annotations

import html
from typing import TYPE_CHECKING

from netbrace.model.phrases import counted, figure, shown
from netbrace.model.summary import aligned

if TYPE_CHECKING:
    from netbrace.sweeps.table import Row, SweepTable

_HEADER = ("k", "ports", "status", "cost", "step", "lower bound", "gap", "links", "ports used")
_STATUS_COLUMN = _HEADER.index("status")


def step_in_words(row: Row) -> str:
    """Say what the row's k costs over the next lower one."""
    if row.step_cost is None or row.cost is None:
        return ""
    lower = row.cost - row.step_cost
    share = f" ({row.step_cost / lower:+.0%})" if lower > 0 else ""
    return f"{'+' * (row.step_cost >= 0)}{figure(row.step_cost)}{share}"


def _cells(row: Row) -> tuple[str, ...]:
    def number(value: float | None) -> str:
        return "" if value is None else figure(value)

    return (
        "own" if row.k is None else str(row.k),
        "any" if row.max_degree is None else str(row.max_degree),
        row.status,
        number(row.cost),
        step_in_words(row),
        number(row.lower_bound),
        "" if row.gap is None else f"{row.gap:.2%}",
        number(row.links),
        number(row.ports_used),
    )


def _notes(rows: tuple[Row, ...]) -> list[str]:
    return [f"k {_cells(row)[0]}, ports {_cells(row)[1]}: {shown(row.note)}" for row in rows if row.note]


def summarise(sweep: SweepTable) -> str:
    """Return the table, and below it why a cell falls short."""
    topology, rows = sweep.designs[0].topology, sweep.rows
    lines = aligned(
        [
            ("Network", f"{shown(topology.name)}: {counted(len(topology.sites), 'site')}"),
            ("Costs", shown(topology.cost_source)),
            ("Paths", f"{sweep.designs[0].problem.connectivity}-disjoint"),
        ]
    )
    table = [_HEADER, *map(_cells, rows)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines.append("")
    for cells in table:
        padded = (
            cell.ljust(widths[i]) if i == _STATUS_COLUMN else cell.rjust(widths[i])
            for i, cell in enumerate(cells)
        )
        lines.append("  ".join(padded).rstrip())
    notes = _notes(rows)
    return "\n".join([*lines, *[""] * bool(notes), *notes])


def html_table(sweep: SweepTable) -> str:
    """Return the same as HTML."""

    def line(tag: str, cells: tuple[str, ...]) -> str:
        return f"<tr>{''.join(f'<{tag}>{html.escape(cell)}</{tag}>' for cell in cells)}</tr>"

    rows = sweep.rows
    body = "".join(line("td", _cells(row)) for row in rows)
    notes = "".join(f"<p>{html.escape(note)}</p>" for note in _notes(rows))
    return f"<table><thead>{line('th', _HEADER)}</thead><tbody>{body}</tbody></table>{notes}"
