"""How each kind of line and site is drawn. No two differ by colour alone."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patheffects import Normal, Stroke

from netbrace.report.picture.sheet import INK, MUTED, NEW, TONES
from solvers.runtime.arrays import Points

_MOST_ARROWS = 2_000
_HOLLOW_FROM = 0.35
# The colour, the width as a multiple of a link's, and the dashes.
_STROKES: dict[str, tuple[str, float, Any]] = {
    "candidate": ("#bcc6d3", 0.36, "solid"),
    "risk": ("#b79be0", 4.5, (0, (0.15, 0.3))),
    "existing": ("#39465a", 0.8, (0, (3, 1.5))),
    "new": (NEW, 1, "solid"),
    "required": (NEW, 2.2, "solid"),
    "cut": (TONES["trouble"], 1.8, "solid"),
    "mend": (TONES["good"], 1.2, (0, (3, 1.3, 0.7, 1.3))),
    "after": (TONES["good"], 1.3, (0, (5, 0.8))),
}
# The marker, its size as a multiple of a plain site's, its fill and its outline.
_SYMBOLS: dict[str, tuple[str, float, str, str]] = {
    "beyond": ("h", 2.4, "#f5c06a", "none"),
    "relay": ("o", 0.7, "white", MUTED),
    "site": ("o", 1, "white", INK),
    "terminal": ("s", 1, INK, "none"),
    "opened": ("^", 1.6, "#ffd866", INK),
    "full": ("o", 1.7, "none", INK),
    "root": ("D", 1.6, INK, "white"),
    "hub": ("*", 3, INK, "white"),
    "unplaced": ("8", 2.2, "none", MUTED),
    "short": ("s", 2.2, "none", TONES["trouble"]),
    "pair": ("o", 2.6, "none", INK),
    "lost": ("X", 1.9, TONES["trouble"], "white"),
}
NOTABLE = ("lost", "pair", "short", "hub", "root")
"""These keep their size among very many sites, and are named first."""


def draw_lines(ax: Axes, kind: str, label: str, runs: list[Points], scale: float, directed: bool) -> None:
    """Draw runs of points. `scale` is 1 for a few sites, and less for many."""
    if not runs:
        return
    colour, weight, dashes = _STROKES[kind]
    width, order = weight * max(0.6, 1.9 * scale), 1 + list(_STROKES).index(kind) / 10
    lines = LineCollection(
        runs, colors=colour, linewidths=width, linestyles=[dashes], label=label, zorder=order
    )
    if kind == "required":
        lines.set_path_effects([Normal(), Stroke(linewidth=0.36 * width, foreground="white")])
    ax.add_collection(lines, autolim=False)
    if directed and kind != "risk" and len(runs) <= _MOST_ARROWS:
        tail, head = np.transpose([run[len(run) // 2 - 1 :][:2] for run in runs], (1, 0, 2))
        along = (head - tail) / np.maximum(np.linalg.norm(head - tail, axis=1, keepdims=True), 1e-12)
        tip = head + 0.4 * (tail - head)
        back, side = tip - 0.016 * scale * along, 0.007 * scale * along[:, ::-1] * (-1, 1)
        barbs = list(np.stack([back + side, tip, back - side], axis=1))
        ax.add_collection(LineCollection(barbs, colors=colour, linewidths=width, zorder=order), autolim=False)


def draw_sites(ax: Axes, kind: str, label: str, points: Points, scale: float) -> None:
    """Draw a symbol at each point."""
    if not len(points):
        return
    marker, weight, fill, outline = _SYMBOLS[kind]
    if kind in NOTABLE and len(points) <= 30:
        scale = 1
    elif scale < _HOLLOW_FROM and fill == "white":
        fill, outline = outline, "none"
    ax.scatter(
        points[:, 0],
        points[:, 1],
        s=(weight * 6.2 * scale) ** 2,
        marker=marker,
        facecolors=fill,
        edgecolors=outline,
        linewidths=(0.6 if outline == "white" else 1.1) * scale,
        label=label or None,
        zorder=3 + list(_SYMBOLS).index(kind) / 100,
    )
