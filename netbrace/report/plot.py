"""A design drawn with Matplotlib."""

from __future__ import annotations

import io
import math
import textwrap
import warnings
from typing import TYPE_CHECKING, Any, Literal

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager

from netbrace.model.phrases import figure
from netbrace.model.requirement_words import requirement_words
from netbrace.report.headlines import STATUS_WORDS, alerts, title
from netbrace.report.scene import Lines, Scene
from solvers.runtime.arrays import Flags, Floats, Ints

if TYPE_CHECKING:
    from netbrace.model.result import Result

_INK, _MUTED, _FAINT = "#16212e", "#5d6b7c", "#cdd5df"
_NEW, _EXISTING, _TROUBLE, _BEYOND = "#1565d8", "#39465a", "#d62f3a", "#f0a020"
_MOST_LABELLED = 120
_LONGEST_LABEL = 24
_LEAST_FRAME = np.array([0.8, 0.25])
_MOST_ARROWS = 2_000
_LINE_OF_TEXT = 95
# Tried in turn for a character that Matplotlib's own font lacks.
_FONTS = (
    "DejaVu Sans",
    "Noto Sans CJK JP",
    "Noto Sans",
    "Arial Unicode MS",
    "Microsoft YaHei",
    "Malgun Gothic",
)
# The corners around a site that its label may take, best first.
_CORNERS = ((1, 1), (-1, 1), (1, -1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1))


def plot(design: Result, ax: Axes | None = None) -> Axes:
    """Draw the design over the candidates on `ax`, or on a new pyplot figure, and return the axes."""
    scene = Scene.of(design)
    if ax is None:
        import matplotlib.pyplot as plt

        ax = plt.figure(figsize=_figure_size(scene), layout="constrained").add_subplot()
    _draw(scene, ax)
    return ax


def design_svg(design: Result, captioned: bool = True) -> bytes:
    """Return the picture as SVG, in which names remain text."""
    return _picture(design, "svg", captioned)


def design_png(design: Result, captioned: bool = True, dpi: int = 150) -> bytes:
    """Return the picture as PNG."""
    return _picture(design, "png", captioned, dpi)


def _picture(design: Result, kind: Literal["svg", "png"], captioned: bool, dpi: int = 150) -> bytes:
    scene, content = Scene.of(design), io.BytesIO()
    with mpl.rc_context(), warnings.catch_warnings():
        # A file looks the same whatever style the caller has set for their own plots.
        mpl.rcdefaults()
        mpl.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "netbrace"})
        warnings.filterwarnings("ignore", message="Glyph .* missing|Matplotlib currently does not support")
        sheet = Figure(figsize=_figure_size(scene))
        _draw(scene, sheet.add_axes((0, 0, 1, 1)), captioned)
        undated = {"Date": None} if kind == "svg" else None
        sheet.savefig(content, format=kind, dpi=dpi, bbox_inches="tight", pad_inches=0.25, metadata=undated)
    return content.getvalue()


def _figure_size(scene: Scene) -> tuple[float, float]:
    low, high = _frame(scene)
    inches = (high - low) * (7.5 if len(scene.names) <= 500 else 11)
    return inches[0], inches[1]


def _frame(scene: Scene) -> tuple[Floats, Floats]:
    """Return two corners of a box that holds the sites and the bowed links, with room for a caption."""
    curves = (_curves(scene, lines) for lines in (scene.links, scene.candidates, scene.obstacle.links))
    points = np.vstack([scene.layout.points, *(curve.reshape(-1, 2) for curve in curves)])
    low, high = points.min(axis=0, initial=0), points.max(axis=0, initial=0)
    margin = np.maximum(0.05, (_LEAST_FRAME - (high - low)) / 2)
    return low - margin, high + margin


def _draw(scene: Scene, ax: Axes, captioned: bool = True) -> None:
    scale = min(1.0, max(0.22, math.sqrt(80 / max(1, len(scene.names)))))
    (left, bottom), (right, top) = _frame(scene)
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    ax.set_axis_off()
    _draw_links(scene, ax, scale)
    _draw_sites(scene, ax, scale)
    _label_sites(scene, ax)
    _caption(scene, ax, captioned)


def _draw_links(scene: Scene, ax: Axes, scale: float) -> None:
    def draw(lines: Lines, which: Flags | None, label: str, colour: str, width: float, **style: Any) -> None:
        curves = _curves(scene, lines) if which is None else _curves(scene, lines)[which]
        if not len(curves):
            return
        ax.add_collection(LineCollection(list(curves), colors=colour, linewidths=width, label=label, **style))
        if scene.design.topology.directed and len(curves) <= _MOST_ARROWS:
            middle = curves.shape[1] // 2
            tail, head = curves[:, middle - 1], curves[:, middle]
            along = (head - tail) / np.maximum(np.linalg.norm(head - tail, axis=1, keepdims=True), 1e-12)
            tip = head + (0.4 * (tail - head) if middle == 1 else 0)
            back, side = tip - 0.016 * scale * along, 0.007 * scale * along[:, ::-1] * (-1, 1)
            barbs = np.stack([back + side, tip, back - side], axis=1)
            ax.add_collection(
                LineCollection(list(barbs), colors=colour, linewidths=width, zorder=style["zorder"])
            )

    links, width = scene.links, max(0.6, 1.9 * scale)
    faint = _FAINT if scene.design.cost is not None else "#a3afbf"
    draw(scene.candidates, None, "candidate", faint, max(0.3, 0.8 * scale), zorder=1)
    draw(links, links.existing, "existing link", _EXISTING, 0.8 * width, zorder=2, linestyles=[(0, (3, 1.5))])
    draw(links, ~links.existing, "new link", _NEW, width, zorder=2.1)
    draw(scene.obstacle.links, None, "link of the cut", _TROUBLE, 2.6, zorder=2.2)


def _curves(scene: Scene, lines: Lines) -> Floats:
    """Return a run of points for each line: its two ends, unless some lines have to bow."""
    start, end = scene.layout.points[lines.source, None], scene.layout.points[lines.target, None]
    bend = lines.bend[:, None, None]
    along = np.linspace(0, 1, 12 if bend.any() else 2)[:, None]
    left = (end - start)[..., ::-1] * (-1, 1)
    curves: Floats = start + along * (end - start) + 0.4 * along * (1 - along) * bend * left
    return curves


def _draw_sites(scene: Scene, ax: Axes, scale: float) -> None:
    def mark(sites: Flags | Ints | list[int], label: str | None, size: float, **style: Any) -> None:
        if len(points := scene.layout.points[sites]):
            ax.scatter(points[:, 0], points[:, 1], s=size**2, label=label, **{"zorder": 3, **style})

    size, obstacle, placed = max(1.6, 6.5 * scale), scene.obstacle, scene.layout.placed
    hollow = {"facecolors": "white", "edgecolors": _INK, "linewidths": 1.2 * scale}
    if scene.members.all():
        mark(scene.members, None, size, **hollow)
    else:
        mark(~scene.members, "other site", 0.8 * size, **hollow)
        mark(scene.members, "terminal", max(size, 3.5), color=_INK, marker="s", linewidths=0)
    if scene.root is not None:
        mark([scene.root], "root", 9, color=_INK, marker="D")
    if placed.any():
        mark(~placed, "no coordinates", 2 * size, facecolors="none", edgecolors=_MUTED, linestyles=":")
    mark(obstacle.beyond, "beyond the cut", size, facecolors=_BEYOND, edgecolors=_INK, linewidths=scale)
    mark(obstacle.pair, "pair with too few paths", 15, facecolors="none", edgecolors=_INK, linewidths=1.4)
    mark(obstacle.sites, "site of the cut", 11, color=_TROUBLE, marker="X", edgecolors="white")
    ring = {"facecolors": "none", "edgecolors": _TROUBLE, "linewidths": max(0.6, 1.8 * scale)}
    mark(obstacle.short, "needs more ports", 14, **ring)
    mark(np.any([ports.exceeded for ports in scene.ports], axis=0), "ports exceeded", 2 * size, **ring)


def _label_sites(scene: Scene, ax: Axes) -> None:
    """Name the sites, those of a witness first, each in its emptiest corner; skip one that has no room."""
    obstacle, points = scene.obstacle, scene.layout.points
    first = [*obstacle.pair, *obstacle.sites, *obstacle.short, *([] if scene.root is None else [scene.root])]
    rest = np.argsort(~scene.members, kind="stable")
    if len(rest) > _MOST_LABELLED:
        rest = np.flatnonzero(scene.members) if scene.members.sum() <= _MOST_LABELLED else rest[:0]
    ax.apply_aspect()
    # From here on, lengths are in points of type.
    spots = ax.transData.transform(points) * 72 / ax.figure.dpi
    along = np.linspace(0.04, 0.96, 24)[:, None, None]
    ink = (spots[scene.links.source] * along + spots[scene.links.target] * (1 - along)).reshape(-1, 2)
    font = 9 if len(points) <= 30 else 7.5
    taken = np.empty((0, 4))
    for site in list(dict.fromkeys([*first, *rest]))[:_MOST_LABELLED]:
        name = scene.names[site]
        name = name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}\N{HORIZONTAL ELLIPSIS}"
        half = np.array([0.3 * font * len(name), 0.55 * font])
        offsets = np.array(
            [np.multiply(c, 7.5 if site in first else 4.0) * (1 if all(c) else 1.5) for c in _CORNERS]
        )
        centres = spots[site] + offsets + np.multiply(_CORNERS, half)
        clashes = (np.abs(centres[:, None] - taken[:, :2]) < half + taken[:, 2:]).all(axis=2).any(axis=1)
        if clashes.all():
            continue
        covered = _covered(centres, half, ink) + 8 * _covered(centres, half + 3, spots)
        best = int(np.argmin(np.where(clashes, np.inf, covered)))
        taken = np.vstack([taken, np.r_[centres[best], half]])
        across, up = _CORNERS[best]
        ax.annotate(
            name,
            tuple(points[site]),
            tuple(offsets[best]),
            textcoords="offset points",
            ha=("center", "left", "right")[across],
            va=("center", "bottom", "top")[up],
            bbox={"boxstyle": "round,pad=0.08", "facecolor": "white", "alpha": 0.7, "linewidth": 0},
            zorder=2.5,
            **_plain_text(font, _INK),
        )


def _covered(centres: Floats, half: Floats, points: Floats) -> Ints:
    counts: Ints = (np.abs(centres[:, None] - points) < half).all(axis=2).sum(axis=1)
    return counts


def _caption(scene: Scene, ax: Axes, captioned: bool) -> None:
    design = scene.design
    below: dict[str, Any] = {"xycoords": "axes fraction", "textcoords": "offset points", "va": "top"}
    entries = len(ax.get_legend_handles_labels()[0])
    if entries:
        ax.legend(loc="upper left", bbox_to_anchor=(0, 0), ncols=4, frameon=False, fontsize=8.5, borderpad=0)
    if scene.notes:
        drop = 10 + 15 * math.ceil(entries / 4)
        ax.annotate("\n".join(scene.notes), (0, 0), (4, -drop), **below, **_plain_text(8, _MUTED))
    if not captioned:
        return
    verdict = [STATUS_WORDS[design.status]]
    if design.cost is not None:
        verdict.append(f"cost {figure(design.cost)}")
    if design.gap and design.gap > 0 and design.lower_bound is not None:
        verdict.append(f"{design.gap:.2%} over the bound of {figure(design.lower_bound)}")
    said = [requirement_words(design), ", ".join(verdict), *alerts(design)]
    lines = [line for sentence in said for line in textwrap.wrap(sentence, _LINE_OF_TEXT, max_lines=4)]
    ax.annotate(
        "\n".join(lines),
        (0, 1),
        (0, 4),
        **{**below, "va": "bottom"},
        **_plain_text(9, _MUTED),
        linespacing=1.4,
    )
    heading = title(design)[: _LINE_OF_TEXT // 2]
    ax.set_title(heading, loc="left", pad=12 + 13 * len(lines), fontweight="bold", **_plain_text(14, _INK))


def _plain_text(size: float, colour: str) -> dict[str, Any]:
    """Return the style of text in which dollar signs and backslashes stand for themselves."""
    installed = set(fontManager.get_font_names())
    fonts = [font for font in _FONTS if font in installed]
    return {
        "fontsize": size,
        "color": colour,
        "parse_math": False,
        "usetex": False,
        "family": [*fonts, "sans-serif"],
    }
