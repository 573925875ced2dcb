"""A sweep's page: the chart and the table, in which each cell opens the report of its design."""

from __future__ import annotations

import itertools
import math
import re
from html import escape
from string import Template

from netbrace.model.phrases import counted, figure
from netbrace.report import bundle
from netbrace.report.bundle import each
from netbrace.report.headlines import STATUS_WORDS
from netbrace.report.page import design_html, report_script
from netbrace.sweeps.chart import COLOURS, Chart, Point, Series
from netbrace.sweeps.table import SweepTable
from solvers.runtime.version import __version__

_SHAPES = 4
_MOST_TICKS = 8
_MOST_ON_A_PHONE = 4
# Lines often coincide, so each is moved aside by this many pixels, and every point can be clicked.
_DODGE = 14


def sweep_html(sweep: SweepTable) -> bytes:
    """Return the page."""
    chart = Chart.of(sweep)
    every = math.ceil(len(chart.columns) / _MOST_TICKS)
    sites = counted(len(sweep.designs[0].topology.sites), "site")
    points = sorted(((p, series) for series in chart.series for p in series.points), key=lambda x: x[0].cell)
    body = Template(bundle.asset("sweep.html")).substitute(
        title=escape(chart.title),
        scope=f"{counted(len(sweep), 'case')} for {sites}.",
        key=chart.key(),
        spacing="tight" if len(chart.columns) > _MOST_ON_A_PHONE else "",
        up=escape(chart.up),
        across=escape(chart.across),
        levels=each("span", map(figure, chart.levels)),
        steps=len(chart.levels) - 1,
        columns=each("span", (text * (i % every == 0) for i, text in enumerate(chart.columns))),
        series="".join(_series(chart, number) for number in range(len(chart.series))),
        legend="".join(
            f"<span {_style(number)}><i></i>{escape(series.label)}</span>"
            for number, series in enumerate(chart.series)
            if series.label
        ),
        rows="".join(_row(point, series) for point, series in points),
        run=escape(f"netbrace {__version__}, {sweep.seconds:.2f} s"),
    )
    # The reports share their style, script and outlines, so each distinct piece is kept once.
    pieces: dict[str, int] = {}
    reports = [
        [
            pieces.setdefault(piece, len(pieces))
            for piece in re.split("(?=<script|<body)", design_html(design).decode())
        ]
        for design in sweep.designs
    ]
    data = {"pieces": list(pieces), "reports": reports, "names": [point.name for point, _ in points]}
    scripts = [bundle.script(["elements", "sweep"]), report_script()]
    return bundle.page(
        chart.title, ("theme", "header", "tables", "sweep"), body, {"cells": data}, scripts
    ).encode()


def _style(number: int, aside: float = 0) -> str:
    tone = COLOURS[number % len(COLOURS)]
    return f'data-shape="{number % _SHAPES}" style="--tone:{tone};--aside:{aside:g}px"'


def _series(chart: Chart, number: int) -> str:
    """Return a line and its points. Places are percentages of the plot, so that it fits any screen."""
    series, count = chart.series[number], len(chart.series)
    aside = (number - (count - 1) / 2) * min(_DODGE, 4 * _DODGE / count)

    def place(point: Point, cost: float | None) -> tuple[float, float]:
        across = (point.column + 0.5) / len(chart.columns)
        return round(100 * across, 3), round(100 * (1 - (cost or 0) / chart.levels[-1]), 3)

    joined = [(a, b) for a, b in itertools.pairwise(series.points) if None not in (a.cost, b.cost)]
    strokes = [(place(a, a.cost), place(b, b.cost)) for a, b in joined]
    strokes += [
        (place(p, p.cost), place(p, p.row.lower_bound)) for p in series.points if p.cost and p.row.gap
    ]
    parts = [
        "<svg>",
        *(f'<line x1="{x}%" y1="{y}%" x2="{u}%" y2="{v}%"/>' for (x, y), (u, v) in strokes),
        "</svg>",
    ]
    for point in series.points:
        (x, y), status = place(point, point.cost), STATUS_WORDS[point.row.status]
        said = escape(f"{point.name}: {status if point.cost is None else figure(point.cost)}")
        lines = chart.label(series, point)
        parts.append(
            f'<a href="#{point.cell + 1}" class="{"unmet" if point.cost is None else "met"}" title="{said}" '
            f'aria-label="{said}" style="left:{x}%;top:{y}%"><i></i><span>{each("b", lines)}</span></a>'
        )
    return f'<div class="series" {_style(number, aside)}>{"".join(parts)}</div>'


def _row(point: Point, series: Series) -> str:
    row = point.row
    cost, bound, links = (
        "" if value is None else figure(value) for value in (row.cost, row.lower_bound, row.links)
    )
    figures = [cost, series.extra(point), bound, "" if row.gap is None else f"{row.gap:z.2%}", links]
    cells = each("td", [STATUS_WORDS[row.status], *figures])
    note = f'<tr><td class="note" colspan="7">{each("p", [row.note])}</td></tr>' if row.note else ""
    link = f'<a href="#{point.cell + 1}">{escape(point.name)}</a>'
    return f'<tbody><tr><th scope="row">{link}</th>{cells}</tr>{note}</tbody>'
