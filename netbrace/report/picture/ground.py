"""Coasts, borders and the scale bar."""

from __future__ import annotations

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import PathPatch, Rectangle
from matplotlib.path import Path

from netbrace.report.basemap import Basemap
from netbrace.report.headlines import length_in_words
from netbrace.report.picture.sheet import INK, plain_text
from netbrace.report.projection import Projection
from solvers.runtime.arrays import Points

_SEA, _LAND, _COAST, _BORDER = "#dfeaf4", "#fbfaf6", "#a9bfd3", "#d3c5b4"
_LONGEST_BAR = 0.2


def draw_basemap(basemap: Basemap, ax: Axes) -> None:
    """Draw the outlines that reach into the axes."""
    low, high = np.transpose([ax.get_xlim(), ax.get_ylim()])

    def in_view(runs: list[Points]) -> list[Points]:
        return [run for run in runs if (run.min(axis=0) < high).all() and (run.max(axis=0) > low).all()]

    ax.add_artist(Rectangle((0, 0), 1, 1, transform=ax.transAxes, color=_SEA, linewidth=0, zorder=0))
    land = Path.make_compound_path(*(Path(ring, closed=True) for ring in in_view(basemap.coasts)))
    # The land covers the inner half of its coast, and with it the seams where a continent is cut in two.
    ax.add_artist(PathPatch(land, fill=False, edgecolor=_COAST, linewidth=1, joinstyle="round", zorder=0.1))
    ax.add_artist(PathPatch(land, facecolor=_LAND, linewidth=0, zorder=0.2, gid="land"))
    for runs, width in ((basemap.provinces, 0.35), (basemap.borders, 1.0)):
        ax.add_collection(
            LineCollection(in_view(runs), colors=_BORDER, linewidths=width, zorder=0.3), autolim=False
        )


def draw_scale_bar(projection: Projection, ax: Axes) -> None:
    """Draw a bar of a round length in the lower left corner. On the globe it holds at the middle latitude."""
    (left, right), (bottom, top) = ax.get_xlim(), ax.get_ylim()
    middle = (bottom + top) / 2
    across = projection.ground(middle) * (right - left)
    power = 10.0 ** math.floor(math.log10(_LONGEST_BAR * across))
    length = power * max(digit for digit in (1, 2, 5) if digit == 1 or digit * power <= _LONGEST_BAR * across)
    words = length_in_words(length, "units" if projection.seam is None else "km")
    if abs(projection.ground(top) / projection.ground(middle) - 1) > 0.2:
        latitude = projection.latitude(middle)
        words += f" at {abs(latitude):.0f}\N{DEGREE SIGN}{'S' if latitude < 0 else 'N'}"
    start, end, y = left + 0.02, left + 0.02 + (right - left) * length / across, bottom + 0.018
    ax.plot([start, start, end, end], [y + 0.007, y, y, y + 0.007], color=INK, linewidth=1, gid="scale-bar")
    ax.annotate(words, (end, y), (4, -1), textcoords="offset points", **plain_text(8, INK))
