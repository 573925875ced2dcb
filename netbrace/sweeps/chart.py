"""A sweep as cost against the rule that was varied. Its plot and its page both draw this."""

from __future__ import annotations

import math
from typing import Any

import attrs

from netbrace.model.escaping import printable
from netbrace.model.phrases import counted, figure, limit_in_words
from netbrace.report.headlines import STATUS_WORDS, title
from netbrace.sweeps.table import Row, SweepTable

COLOURS = ("#1565d8", "#e07b00", "#1a9474", "#a24bb5", "#6b7a90", "#b5651d")
_AXES = {
    "k": "Disjoint paths, k",
    "max_degree": "Ports a site",
    "max_in_degree": "Incoming ports a site",
    "max_hops": "Limit on a route's hops",
    "max_length": "Limit on a route's length",
    "max_stretch": "Limit on a route's stretch",
}
_PORTS = {"max_degree": "port", "max_in_degree": "incoming port"}
_MOST_STEPS = 6
_MOST_LABELLED = 8


@attrs.frozen
class Point:
    """The cell at position `cell` of the sweep, drawn at position `column` of the axis."""

    cell: int
    column: int
    name: str
    row: Row

    @property
    def cost(self) -> float | None:
        """None unless the design meets everything."""
        return self.row.cost if self.row.met else None


@attrs.frozen
class Series:
    """The cells that differ only in the rule on the axis."""

    label: str
    points: list[Point]

    def extra(self, point: Point) -> str:
        """Say how much dearer a point is than the cheapest of the series."""
        least = min((p.cost for p in self.points if p.cost is not None), default=0)
        share = point.cost / least - 1 if point.cost and least > 0 else 0
        return f"+{share:.{1 if share < 0.1 else 0}%}" if share > 5e-4 else ""


@attrs.frozen
class Chart:
    """What to draw."""

    title: str
    across: str
    up: str
    columns: list[str]
    levels: list[float]
    """Round costs, from 0 to above the dearest design."""
    series: list[Series]

    @classmethod
    def of(cls, sweep: SweepTable) -> Chart:
        """Put the last rule that varies on the axis, or else k, or else the ports."""
        rows, topology = sweep.rows, sweep.designs[0].topology
        values = {
            rule: list(dict.fromkeys(getattr(row, rule) for row in rows))
            for rule in ("max_degree", "k", *sweep.rules)
        }
        *others, axis = [rule for rule, own in values.items() if len(own) > 1] or ["k"]
        series: dict[str, list[Point]] = {}
        for cell, row in enumerate(rows):
            point = Point(cell, values[axis].index(getattr(row, axis)), _settings(row, [*others, axis]), row)
            series.setdefault(_settings(row, others), []).append(point)
        unit = f", in {topology.length_unit}" * (axis == "max_length" and bool(topology.length_unit))
        paired = " (intact : after failures)" * any(isinstance(value, tuple) for value in values[axis])
        goal = "resilience" if axis in ("k", *_PORTS) else "shorter routes"
        return cls(
            title=f"{title(sweep.designs[0])[:48]}: the cost of {goal}",
            across=_AXES[axis] + unit + paired,
            up=f"Cost ({printable(topology.cost_source)[:60]})",
            columns=[_value(axis, value) for value in values[axis]],
            levels=_levels(max((row.cost or 0) * row.met for row in rows)),
            series=[Series(label, points) for label, points in series.items()],
        )

    def label(self, series: Series, point: Point) -> list[str]:
        """Return the lines to write at a point. Among few columns, one point of each speaks for it."""
        column = [p for s in self.series for p in s.points if p.column == point.column]
        met = [p for p in column if p.cost is not None]
        speaker = min(met, key=lambda p: p.cost or 0) if met else column[len(column) // 2]
        if point is not speaker or len(self.columns) > _MOST_LABELLED:
            return []
        if point.cost is None:
            return [STATUS_WORDS[point.row.status]] * all(p.row.status == point.row.status for p in column)
        # Lines that meet in a point have different percentages there.
        return list(filter(None, [figure(point.cost), series.extra(point) * (len(self.series) == 1)]))

    def key(self) -> str:
        """Explain the signs that the chart holds."""
        points = [(series, point) for series in self.series for point in series.points]
        signs = {
            "A percentage is over the cheapest design.": any(len(self.label(*at)) > 1 for at in points),
            "A whisker reaches down to the lower bound.": any(p.cost and p.row.gap for _, p in points),
            "A cross marks a case without a design that meets everything.": any(
                p.cost is None for _, p in points
            ),
        }
        return " ".join(sentence for sentence, shown in signs.items() if shown)


def _value(rule: str, value: Any) -> str:
    return "own" if rule == "k" and value is None else limit_in_words(value)


def _settings(row: Row, rules: list[str]) -> str:
    def setting(rule: str, value: Any) -> str:
        if port := _PORTS.get(rule):
            return f"any number of {port}s" if value is None else counted(value, port)
        name, said = "k =" if rule == "k" else rule.removeprefix("max_"), _value(rule, value)
        return f"any {name}" if said == "any" else f"{name} {said}"

    return ", ".join(setting(rule, getattr(row, rule)) for rule in rules)


def _levels(dearest: float) -> list[float]:
    least_step = 1.04 * dearest / _MOST_STEPS or 1
    power = 10.0 ** math.floor(math.log10(least_step))
    step = next(digit * power for digit in (1, 2, 5, 10) if digit * power >= least_step)
    return [round(i * step, 12) for i in range(math.floor(1.04 * dearest / step) + 2)]
