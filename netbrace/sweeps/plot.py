"""A sweep's chart, drawn with Matplotlib."""

from __future__ import annotations

import math
import textwrap
from typing import Any

from matplotlib.axes import Axes

from netbrace.model.phrases import figure, listing
from netbrace.report.headlines import STATUS_WORDS
from netbrace.report.picture.sheet import INK, MUTED, plain_text, rendered
from netbrace.sweeps.chart import COLOURS, Chart
from netbrace.sweeps.table import SweepTable

_SIZE = 8, 4.8
_MARKERS = "osD^v"
_MOST_TICKS = 12
_LETTERS = 105


def plot(sweep: SweepTable, ax: Axes | None = None) -> Axes:
    """Draw on `ax`, or on a new pyplot figure, and return the axes."""
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.figure(figsize=_SIZE, layout="constrained").add_subplot()
    chart = Chart.of(sweep)
    for number in range(len(chart.series)):
        _line(chart, number, ax)
    every = math.ceil(len(chart.columns) / _MOST_TICKS)
    ax.set_xticks(range(0, len(chart.columns), every), chart.columns[::every])
    ax.set_yticks(chart.levels, [figure(level) for level in chart.levels])
    ax.set(xlim=(-0.5, len(chart.columns) - 0.5), ylim=(0, chart.levels[-1]))
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(axis="y", color="#e3e8ee")
    ax.set_axisbelow(True)
    _caption(chart, ax)
    return ax


def picture(sweep: SweepTable, kind: str) -> bytes:
    """Return the plot as "svg" or "png"."""
    return rendered(lambda sheet: plot(sweep, sheet.add_subplot()), _SIZE, kind)


def _line(chart: Chart, number: int, ax: Axes) -> None:
    """Draw the costs, with a cross where no design meets everything, and a whisker down to each bound."""
    series = chart.series[number]
    columns = [point.column for point in series.points]
    costs = [math.nan if point.cost is None else point.cost for point in series.points]
    bounds = [math.nan if point.row.lower_bound is None else point.row.lower_bound for point in series.points]
    style: dict[str, Any] = {
        "color": COLOURS[number % len(COLOURS)],
        "marker": _MARKERS[number % len(_MARKERS)],
    }
    # Lines often coincide, so each is thinner than the one that it may cover.
    size = max(1 - 0.22 * number, 0.4)
    ax.plot(columns, costs, markersize=10 * size, linewidth=3 * size, label=series.label, **style)
    ax.vlines(columns, bounds, costs, color=style["color"], linewidth=1)
    unmet = [point.column for point in series.points if point.cost is None]
    ax.scatter(unmet, [0] * len(unmet), (9 * size) ** 2, style["color"], marker="x", clip_on=False, zorder=3)
    for point in series.points:
        if lines := chart.label(series, point):
            rise, edge = (8, "bottom") if point.cost is None else (-10, "top")
            words: dict[str, Any] = {"textcoords": "offset points", "ha": "center", "va": edge}
            words["bbox"] = {"boxstyle": "round,pad=0.1", "facecolor": "white", "alpha": 0.85, "linewidth": 0}
            at = point.column, point.cost or 0
            ax.annotate("\n".join(lines), at, (0, rise), **words, **plain_text(8.5, INK))


def _caption(chart: Chart, ax: Axes) -> None:
    ax.set_title(chart.title, loc="left", pad=10, fontweight="bold", **plain_text(14, INK))
    ax.set_xlabel(chart.across, **plain_text(10, INK))
    ax.set_ylabel(chart.up, **plain_text(10, INK))
    if len(chart.series) > 1:
        ax.legend(loc="best", frameon=False, fontsize=9, ncols=math.ceil(len(chart.series) / 8))
    notes = textwrap.wrap(chart.key(), _LETTERS)
    absent = [point for series in chart.series for point in series.points if point.cost is None]
    for status, word in STATUS_WORDS.items():
        cells = [f"({point.name})" for point in absent if point.row.status == status]
        notes += textwrap.wrap(f"{word}: {listing(cells)}.", _LETTERS) if cells else []
    below: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points", "va": "top"}
    ax.annotate("\n".join(notes), (0, 0), (0, -42), **below, **plain_text(8.5, MUTED))
