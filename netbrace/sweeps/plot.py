"""What each step of resilience costs, drawn with Matplotlib."""

from __future__ import annotations

import io
import math
import textwrap
import warnings
from typing import TYPE_CHECKING, Any

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from netbrace.model.escaping import printable
from netbrace.model.phrases import counted, listing
from netbrace.sweeps.text import step_in_words

if TYPE_CHECKING:
    from netbrace.sweeps.table import Row, SweepTable

_SIZE = 8, 4.8
_INK, _MUTED = "#16212e", "#5d6b7c"
_COLOURS = ("#1565d8", "#e07b00", "#1a9474", "#a24bb5", "#39465a", "#b5651d")
_MARKERS = "osD^v"
_MOST_LABELLED = 8
_ABSENT = {"infeasible": "Infeasible", "degrees_exceeded": "Over the ports", "no_design": "No design"}


def plot(sweep: SweepTable, ax: Axes | None = None) -> Axes:
    """Draw on `ax`, or on a new pyplot figure, and return the axes."""
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.figure(figsize=_SIZE, layout="constrained").add_subplot()
    rows = sweep.rows
    paths, ports = list(dict.fromkeys(r.k for r in rows)), list(dict.fromkeys(r.max_degree for r in rows))
    if len(paths) > 1:
        for i, limit in enumerate(ports):
            _line(ax, [row for row in rows if row.max_degree == limit], i, _ports(limit))
        _label_steps(ax, [row for row in rows if row.max_degree == ports[-1]])
        ticks, across = [str(k) for k in paths], f"k, {sweep.designs[0].problem.connectivity}-disjoint paths"
    else:
        _line(ax, list(rows), 0, "the requirements" if paths[0] is None else f"k = {paths[0]}")
        ticks, across = ["any" if limit is None else str(limit) for limit in ports], "ports a site"
    every = math.ceil(len(ticks) / 20)
    ax.set_xticks(range(0, len(ticks), every), ticks[::every])
    ax.set(xlim=(-0.3, len(ticks) - 0.7), ylim=(0, 1.08 * max((r.cost or 0) * r.met for r in rows) or 1))
    ax.set_xlabel(across)
    _caption(sweep, rows, ax)
    return ax


def picture(sweep: SweepTable, kind: str) -> bytes:
    """Return the plot as "svg" or "png"."""
    content, undated = io.BytesIO(), {"Date": None} if kind == "svg" else None
    with mpl.rc_context(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message="Glyph .* missing")
        mpl.rcdefaults()
        mpl.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "netbrace"})
        plot(sweep, (sheet := Figure(figsize=_SIZE)).add_subplot())
        sheet.savefig(content, format=kind, dpi=150, bbox_inches="tight", pad_inches=0.25, metadata=undated)
    return content.getvalue()


def _literal(size: float, colour: str) -> dict[str, Any]:
    """Return the style of text in which a dollar sign starts no formula."""
    return {"fontsize": size, "color": colour, "parse_math": False, "usetex": False}


def _ports(limit: int | None) -> str:
    return "any number of ports" if limit is None else counted(limit, "port")


def _line(ax: Axes, rows: list[Row], number: int, label: str) -> None:
    """Draw the costs, with a gap where no design meets everything, and a whisker down to each bound."""
    costs = [row.cost if row.met and row.cost is not None else math.nan for row in rows]
    bounds = [row.lower_bound if row.met and row.lower_bound is not None else math.nan for row in rows]
    colour, marker = _COLOURS[number % len(_COLOURS)], _MARKERS[number % len(_MARKERS)]
    # Lines often coincide, so each is thinner than the one that it may cover.
    size = max(1 - 0.22 * number, 0.4)
    ax.plot(costs, color=colour, marker=marker, markersize=10 * size, linewidth=3 * size, label=label)
    ax.vlines(range(len(rows)), bounds, costs, color=colour, linewidth=1)


def _label_steps(ax: Axes, rows: list[Row]) -> None:
    for i, row in enumerate(rows if len(rows) <= _MOST_LABELLED else ()):
        if row.step_cost is not None and row.cost is not None:
            words = step_in_words(row)
            middle = i - 0.5, row.cost - row.step_cost / 2
            ax.annotate(words, middle, (6, -6), textcoords="offset points", va="top", **_literal(8.5, _INK))


def _caption(sweep: SweepTable, rows: tuple[Row, ...], ax: Axes) -> None:
    topology = sweep.designs[0].topology
    heading = f"{printable(topology.name)[:48]}: the cost of resilience"
    ax.set_title(heading, loc="left", pad=10, fontweight="bold", **_literal(14, _INK))
    ax.set_ylabel(f"cost ({printable(topology.cost_source)[:60]})", **_literal(10, _INK))
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(axis="y", color="#e3e8ee")
    ax.set_axisbelow(True)
    ax.legend(loc="best", frameon=False, fontsize=9, ncols=math.ceil(len(ax.lines) / 8))
    notes = ["A whisker reaches down to the lower bound."]
    if ax.texts and len(ax.lines) > 1:
        notes[0] += f" The steps are those at {_ports(rows[-1].max_degree)}."
    for status, word in _ABSENT.items():
        cells = [
            f"k = {row.k} at " * bool(row.k) + _ports(row.max_degree) for row in rows if row.status == status
        ]
        notes += textwrap.wrap(f"{word}: {listing(cells)}.", 105) if cells else []
    below: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points", "va": "top"}
    ax.annotate("\n".join(notes), (0, 0), (0, -42), **(below | _literal(8.5, _MUTED)))
