"""A design drawn with Matplotlib."""

from __future__ import annotations

import math
import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from netbrace.model.requirement_words import requirement_words
from netbrace.model.result import Result
from netbrace.report.headlines import STATUS_WORDS, alerts, headlines, proof, title
from netbrace.report.marks import LINK_KINDS, without_free_port
from netbrace.report.picture.ground import draw_basemap, draw_scale_bar
from netbrace.report.picture.labels import draw_labels
from netbrace.report.picture.sheet import INK, MUTED, plain_text, rendered
from netbrace.report.picture.symbols import draw_lines, draw_sites
from netbrace.report.scene import Scene
from solvers.runtime.arrays import Floats, union

_LEAST_FRAME = np.array([1.0, 0.3])
_MARGIN = 0.07
_LETTERS_PER_INCH = 15
_LEGEND_COLUMNS = 4
# Among more sites than this, candidates and ports would only grey the picture.
_CROWD = 2_000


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


def _picture(design: Result, kind: str, captioned: bool, dpi: int = 150) -> bytes:
    scene = Scene.of(design)
    size = _figure_size(scene)
    return rendered(lambda sheet: _draw(scene, sheet.add_axes((0, 0, 1, 1)), captioned), size, kind, dpi)


def _figure_size(scene: Scene) -> tuple[float, float]:
    low, high = _frame(scene)
    inches = (high - low) * (7.5 if len(scene.names) <= 500 else 11)
    return inches[0], inches[1]


def _frame(scene: Scene) -> tuple[Floats, Floats]:
    """Return two corners of a box around the scene that is wide enough for a caption."""
    low, high = scene.frame
    margin = np.maximum(_MARGIN, (_LEAST_FRAME - (high - low)) / 2)
    return low - margin, high + margin


def _draw(scene: Scene, ax: Axes, captioned: bool = True) -> None:
    (left, bottom), (right, top) = _frame(scene)
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    ax.set_axis_off()
    if scene.basemap:
        draw_basemap(scene.basemap, ax)
    if scene.layout.projection:
        draw_scale_bar(scene.layout.projection, ax)
    _draw_network(scene, ax)
    draw_labels(scene, ax)
    _footnotes(scene, ax)
    if captioned:
        _caption(scene, ax)


def _crowded(scene: Scene) -> bool:
    return scene.design.cost is not None and len(scene.names) > _CROWD


def _draw_network(scene: Scene, ax: Axes) -> None:
    points, links, designed = scene.layout.points, scene.links, scene.design.cost is not None
    scale, crowded = min(1.0, max(0.16, math.sqrt(80 / max(1, len(points))))), _crowded(scene)
    layers = [
        *(
            (kind, label, links.runs(points, np.flatnonzero(scene.kinds == i)))
            for i, (kind, label) in enumerate(LINK_KINDS.items())
        ),
        ("candidate", "Candidate", [] if crowded else scene.candidates.runs(points)),
        ("risk", "In a risk group", links.runs(points, union(*(risk.links for risk in scene.risks)))),
        *((layer.kind, layer.label, layer.lines.runs(points)) for layer in scene.layers),
    ]
    for kind, label, runs in layers:
        draw_lines(ax, kind, label, runs, scale, scene.design.topology.directed)
    for mark in scene.marks:
        draw_sites(ax, mark.kind, mark.label, points[mark.sites], scale)
    if designed and not crowded:
        draw_sites(ax, "full", "No port left", points[without_free_port(scene.ports)], scale)


def _wrapped(scene: Scene, sentences: list[str]) -> list[str]:
    letters = int(_LETTERS_PER_INCH * _figure_size(scene)[0])
    return [
        line
        for sentence in sentences
        for line in textwrap.wrap(sentence, letters, max_lines=4, break_on_hyphens=False)
    ]


def _footnotes(scene: Scene, ax: Axes) -> None:
    """Put the legend and the notes under the map."""
    entries = len(ax.get_legend_handles_labels()[0])
    if entries:
        style: dict[str, Any] = {"frameon": False, "fontsize": 8.5, "borderpad": 0, "labelspacing": 0.9}
        legend = ax.legend(
            loc="upper left", bbox_to_anchor=(0, 0), ncols=_LEGEND_COLUMNS, borderaxespad=0.9, **style
        )
        for key, drawn in zip(legend.legend_handles, ax.get_legend_handles_labels()[0], strict=True):
            if key:
                key.set_path_effects(drawn.get_path_effects())
    drop = 10 + 17 * math.ceil(entries / _LEGEND_COLUMNS)
    notes = [scene.candidate_note * (not _crowded(scene)), *scene.notes]
    _text(ax, _wrapped(scene, notes), (0, 0), -drop, va="top", **plain_text(8, MUTED))


def _caption(scene: Scene, ax: Axes) -> None:
    design = scene.design
    figures = " ".join(
        f"{item.name}: {item.value}{f' {item.remark}' * (item.key == 'route')}." for item in headlines(design)
    )
    verdict = figures or f"{STATUS_WORDS[design.status]}."
    said = [requirement_words(design), verdict, proof(design), *alerts(design), *scene.diagnosis.remedies[:1]]
    lines = _wrapped(scene, said)
    _text(ax, lines, (0, 1), 8, va="bottom", linespacing=1.4, **plain_text(9, MUTED))
    ax.set_title(
        title(design)[:48], loc="left", pad=16 + 13 * len(lines), fontweight="bold", **plain_text(14, INK)
    )


def _text(ax: Axes, lines: list[str], corner: tuple[int, int], rise: float, **style: Any) -> None:
    ax.annotate(
        "\n".join(lines), corner, (0, rise), xycoords="axes fraction", textcoords="offset points", **style
    )
