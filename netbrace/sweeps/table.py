"""The result of a sweep, as plain data."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any

import attrs

from netbrace.design import Design
from netbrace.model.problem import Limit, Problem
from solvers.runtime.errors import InputError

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
    max_in_degree: int | None = None
    max_hops: Limit | None = None
    max_length: Limit | None = None
    max_stretch: Limit | None = None
    premium: float | None = None
    """Where rules vary: the cost over that of the cheapest design with this k and port limit."""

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
    eased = sum(shortfall.failure is not None for shortfall in design.shortfalls)
    if short := len(design.shortfalls) - eased:
        notes.append(f"pairs short of their paths: {short:,}")
    if eased:
        notes.append(f"cases in which a rule was eased: {eased:,}")
    if design.stopped:
        notes.append("stopped by Ctrl-C" if design.stopped == "interrupt" else "stopped at the time limit")
    return "; ".join(notes) or None


def _row(design: Design, rules: tuple[str, ...]) -> Row:
    return Row(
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
        **{rule: getattr(design.problem, rule) for rule in rules},
    )


@attrs.frozen(eq=False, repr=False)
class SweepTable:
    """The designs of a grid: by k, then by port limit, then by each of `rules`."""

    designs: tuple[Design, ...]
    seconds: float
    rules: tuple[str, ...] = ()
    """The fields of the problem, other than k and max_degree, that were given values to sweep."""

    def __getitem__(self, cell: tuple[Any, ...]) -> Design:
        """Return the design for (k, max_degree), followed by a value for each of `rules`."""
        axes = ("k", "max_degree", *self.rules)
        if not isinstance(cell, tuple) or not 2 <= len(cell) <= len(axes):
            raise KeyError(f"the sweep has no cell ({', '.join(axes)}) = {cell!r}")
        return self.at(**dict(zip(axes, cell, strict=False)))

    def at(self, **values: Any) -> Design:
        """Return the one design whose problem has these values, as in `sweep.at(max_hops=(5, 8))`."""
        cell = f"({', '.join(values)}) = {tuple(values.values())!r}"
        try:
            wanted = Problem.from_dict(values)
        except InputError:
            raise KeyError(f"the sweep has no cell {cell}") from None
        found = [d for d in self.designs if all(getattr(d.problem, f) == getattr(wanted, f) for f in values)]
        if len(found) != 1:
            raise KeyError(f"the sweep has {f'{len(found)} cells' if found else 'no cell'} {cell}")
        return found[0]

    @property
    def columns(self) -> tuple[str, ...]:
        """The fields of `Row` that this sweep's tables have."""
        first, second, *figures = (
            field.name for field in attrs.fields(Row) if field.default is attrs.NOTHING
        )
        return (first, second, *self.rules, *figures, *["premium"] * bool(self.rules))

    def __iter__(self) -> Iterator[Design]:
        return iter(self.designs)

    def __len__(self) -> int:
        return len(self.designs)

    @property
    def rows(self) -> tuple[Row, ...]:
        """The table: a row for each design."""
        rows = [_row(design, self.rules) for design in self.designs]
        cheapest: dict[tuple[int | None, int | None], float] = {}
        for row in rows:
            if row.met and row.cost is not None:
                cell = row.k, row.max_degree
                cheapest[cell] = min(row.cost, cheapest.get(cell, row.cost))
        below: dict[tuple[Any, ...], float | None] = {}
        for i, row in enumerate(rows):
            line = (row.max_degree, *(getattr(row, rule) for rule in self.rules))
            cost, lower = row.cost if row.met else None, below.get(line)
            below[line] = cost
            if cost is not None:
                rows[i] = attrs.evolve(
                    row,
                    step_cost=None if lower is None else cost - lower,
                    premium=cost - cheapest[row.k, row.max_degree] if self.rules else None,
                )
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
            {column: getattr(row, column) for column in self.columns} | {"design": design}
            for row, design in zip(self.rows, designs, strict=True)
        ]
        return {"format": FORMAT, "rows": rows, "seconds": self.seconds, "warnings": list(self.warnings)}

    def __repr__(self) -> str:
        return f"Sweep(cells={len(self)}, met={sum(row.met for row in self.rows)})"
