"""The result of a sweep."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import TYPE_CHECKING, Any

import attrs

from netbrace.design import Design

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FORMAT = 1


@attrs.frozen
class Row:
    """A cell of the grid, in figures."""

    k: int | None
    """None where each requirement has its own."""
    max_degree: int | None
    status: str
    cost: float | None
    lower_bound: float | None
    gap: float | None
    links: int | None
    """New links."""
    ports_used: int | None
    step_cost: float | None
    """The cost over that of the next lower k at this port limit, if both designs meet everything."""
    note: str | None

    @property
    def met(self) -> bool:
        """Whether the design meets everything."""
        return self.status in ("optimal", "feasible")


def _note(design: Design) -> str | None:
    if design.witness:
        return design.witness.message
    notes = []
    if design.degree_excess:
        notes.append(f"sites over their ports: {len(design.degree_excess):,}")
    if design.shortfalls:
        notes.append(f"pairs short of their paths: {len(design.shortfalls):,}")
    if design.stopped:
        notes.append("stopped by Ctrl-C" if design.stopped == "interrupt" else "stopped at the time limit")
    return "; ".join(notes) or None


@attrs.frozen(eq=False, repr=False)
class Sweep:
    """The designs of a grid, by k and then by port limit. `sweep[k, max_degree]` is one of them."""

    designs: tuple[Design, ...]
    seconds: float

    def __getitem__(self, cell: tuple[int | None, int | None]) -> Design:
        for design in self.designs:
            if (design.problem.k, design.problem.max_degree) == cell:
                return design
        raise KeyError(f"the sweep has no cell (k, max_degree) = {cell!r}")

    def __iter__(self) -> Iterator[Design]:
        return iter(self.designs)

    def __len__(self) -> int:
        return len(self.designs)

    @property
    def rows(self) -> tuple[Row, ...]:
        """The table: a row for each design."""
        rows: list[Row] = []
        below: dict[int | None, Row] = {}
        for design in self.designs:
            row = Row(
                design.problem.k,
                design.problem.max_degree,
                design.status,
                design.cost,
                design.lower_bound,
                design.gap,
                None if design.cost is None else sum(not link.existing for link in design.edges),
                design.max_degree,
                None,
                _note(design),
            )
            lower = below.get(row.max_degree)
            if lower and lower.met and row.met and row.cost is not None and lower.cost is not None:
                row = attrs.evolve(row, step_cost=row.cost - lower.cost)
            rows.append(row)
            below[row.max_degree] = row
        return tuple(rows)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The warnings of all designs, each once."""
        return tuple(dict.fromkeys(warning for design in self.designs for warning in design.warnings))

    def to_dict(self) -> dict[str, Any]:
        """Return the result in the JSON format of docs/sweeps.md."""
        return self._document([design.to_dict() for design in self.designs])

    def to_json(self) -> str:
        """Return `to_dict` as JSON text."""
        # A design knows how to spell sites that JSON has no type for.
        designs = [json.loads(design.to_json()) for design in self.designs]
        return json.dumps(self._document(designs), allow_nan=False)

    def _document(self, designs: list[dict[str, Any]]) -> dict[str, Any]:
        rows = [
            attrs.asdict(row) | {"design": design} for row, design in zip(self.rows, designs, strict=True)
        ]
        return {"format": FORMAT, "rows": rows, "seconds": self.seconds, "warnings": list(self.warnings)}

    def summary(self) -> str:
        """Return the text that the command line prints."""
        from netbrace.sweeps.text import summarise

        return summarise(self)

    def write(self, *paths: Any) -> None:
        """Write the table or the plot to each path, in the format that its extension names."""
        from netbrace.sweeps.outputs import write

        write(self, paths)

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draw cost against k, a line for each port limit, on Matplotlib axes, and return them."""
        from netbrace.sweeps.plot import plot

        return plot(self, ax)

    def _repr_html_(self) -> str:
        from netbrace.sweeps.text import html_table

        return html_table(self)

    def __repr__(self) -> str:
        return f"Sweep(cells={len(self)}, met={sum(row.met for row in self.rows)})"
