"""A sweep as the table that a planner reads, in a terminal or a notebook."""

from __future__ import annotations

import html

import attrs

from netbrace.model.phrases import counted, figure, hubs_in_words, limit_in_words, rules_in_words, shown
from netbrace.model.screen import aligned
from netbrace.model.summary import override_rows
from netbrace.sweeps.table import Row, SweepTable

_HEADINGS = {
    "max_in_degree": "ports in",
    "max_hops": "hops",
    "max_length": "length",
    "max_stretch": "stretch",
}


def step_in_words(row: Row) -> str:
    """Say what the row's k costs over the next lower one."""
    return _extra_in_words(row.step_cost, row.cost)


def _extra_in_words(extra: float | None, cost: float | None) -> str:
    if extra is None or cost is None:
        return ""
    share = f" ({extra / (cost - extra):+.0%})" if cost > extra else ""
    return f"{'+' * (extra >= 0)}{figure(extra)}{share}"


def _cell(row: Row, rules: tuple[str, ...]) -> dict[str, str]:
    """Return the row's place in the grid, by heading."""
    place = {"k": "own" if row.k is None else str(row.k), "ports": limit_in_words(row.max_degree)}
    return place | {_HEADINGS[rule]: limit_in_words(getattr(row, rule)) for rule in rules}


def _table(sweep: SweepTable) -> list[tuple[str, ...]]:
    """Return the headings, and then a line for each design."""

    def number(value: float | None) -> str:
        return "" if value is None else figure(value)

    rows = sweep.rows
    stepped = not sweep.rules or len({row.k for row in rows}) > 1
    lines = [
        {
            **_cell(row, sweep.rules),
            "status": row.status,
            "cost": number(row.cost),
            **({"step": step_in_words(row)} if stepped else {}),
            **({"premium": _extra_in_words(row.premium or None, row.cost)} if sweep.rules else {}),
            "lower bound": number(row.lower_bound),
            "gap": "" if row.gap is None else f"{row.gap:.2%}",
            "links": number(row.links),
            "ports used": number(row.ports_used),
        }
        for row in rows
    ]
    return [tuple(lines[0]), *(tuple(line.values()) for line in lines)]


def _notes(sweep: SweepTable) -> list[str]:
    return [
        f"{', '.join(map(' '.join, _cell(row, sweep.rules).items()))}: {shown(row.note)}"
        for row in sweep.rows
        if row.note
    ]


def summarise(sweep: SweepTable) -> str:
    """Return the table, and below it why a cell falls short."""
    topology, problem = sweep.designs[0].topology, sweep.designs[0].problem
    fixed = rules_in_words(attrs.evolve(problem, **dict.fromkeys(sweep.rules)))
    hubs = problem.hubs and f", from {hubs_in_words(problem)}"
    lines = aligned(
        [
            ("Network", f"{shown(topology.name)}: {counted(len(topology.sites), 'site')}"),
            ("Costs", shown(topology.cost_source)),
            ("Paths", f"{problem.connectivity}-disjoint{hubs or ''}"),
            *[("Rules", "; ".join(fixed))] * bool(fixed),
            *override_rows([design.problem for design in sweep.designs], topology),
        ]
    )
    table = _table(sweep)
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    lines.append("")
    for cells in table:
        padded = (
            cell.ljust(widths[i]) if table[0][i] == "status" else cell.rjust(widths[i])
            for i, cell in enumerate(cells)
        )
        lines.append("  ".join(padded).rstrip())
    notes = _notes(sweep)
    return "\n".join([*lines, *[""] * bool(notes), *notes])


def html_table(sweep: SweepTable) -> str:
    """Return the same as HTML."""

    def line(tag: str, cells: tuple[str, ...]) -> str:
        return f"<tr>{''.join(f'<{tag}>{html.escape(cell)}</{tag}>' for cell in cells)}</tr>"

    header, *rows = _table(sweep)
    body = "".join(line("td", row) for row in rows)
    notes = "".join(f"<p>{html.escape(note)}</p>" for note in _notes(sweep))
    return f"<table><thead>{line('th', header)}</thead><tbody>{body}</tbody></table>{notes}"
