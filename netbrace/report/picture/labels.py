"""Names and callouts, each in the emptiest place beside its point."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from netbrace.report.picture.sheet import INK, TONES, plain_text
from netbrace.report.picture.symbols import NOTABLE
from netbrace.report.scene import Scene
from solvers.runtime.arrays import Floats, Ints, Points

_MOST_LABELLED = 120
_LONGEST_LABEL = 24
# The corners around a point that its label may take, best first.
_CORNERS = np.array([(1, 1), (-1, 1), (1, -1), (-1, -1), (1, 0), (-1, 0), (0, 1), (0, -1)])


class _Labels:
    """Lengths here are in points of type."""

    def __init__(self, scene: Scene, ax: Axes) -> None:
        ax.apply_aspect()
        self._ax, self._taken = ax, np.empty((0, 4))
        self._spots = self._on_paper(scene.layout.points)
        self._corners = self._on_paper(np.transpose([ax.get_xlim(), ax.get_ylim()]))
        drawn = (scene.links, *(layer.lines for layer in scene.layers))
        runs = [run for lines in drawn if len(lines) < 2_000 for run in lines.runs(scene.layout.points)]
        ink = [np.linspace(run[:-1], run[1:], 1 + 24 // len(run) * 2).reshape(-1, 2) for run in runs]
        self._ink = self._on_paper(np.vstack([np.empty((0, 2)), *ink]))

    def write(self, text: str, point: Floats, gap: float, font: float, colour: str, **style: Any) -> None:
        """Write `text` about `gap` from `point`, unless other labels take all the room."""
        half = np.array([0.31 * font * len(text), 0.6 * font])
        offsets = _CORNERS * gap * np.where(_CORNERS.all(axis=1, keepdims=True), 1, 1.5)
        centres, taken = self._on_paper(point) + offsets + _CORNERS * half, self._taken
        clashes = (np.abs(centres[:, None] - taken[:, :2]) < half + taken[:, 2:]).all(axis=2).any(axis=1)
        if clashes.all():
            return
        outside = ((centres - half < self._corners[0]) | (centres + half > self._corners[1])).any(axis=1)
        covered = (
            _covered(centres, half, self._ink) + 8 * _covered(centres, half + 3, self._spots) + 99 * outside
        )
        best = int(np.argmin(np.where(clashes, np.inf, covered)))
        self._taken = np.vstack([taken, np.r_[centres[best], half]])
        across, up = _CORNERS[best]
        self._ax.annotate(
            text,
            tuple(point),
            tuple(offsets[best]),
            textcoords="offset points",
            ha=("center", "left", "right")[across],
            va=("center", "bottom", "top")[up],
            **plain_text(font, colour),
            **style,
        )

    def tag(self, text: str, point: Floats, colour: str) -> None:
        """Write `text` on a tag, with a line to `point`."""
        tag = {"boxstyle": "round,pad=0.25", "facecolor": colour, "linewidth": 0}
        leader = {"arrowstyle": "-", "color": colour, "shrinkA": 0, "shrinkB": 2}
        self.write(text, point, 16, 8.5, "white", bbox=tag, arrowprops=leader, zorder=5)

    def _on_paper(self, points: Points) -> Points:
        return np.asarray(self._ax.transData.transform(points) * 72 / self._ax.figure.dpi)


def draw_labels(scene: Scene, ax: Axes) -> None:
    """Write the callouts and the risk groups, and then the names of as many sites as have room."""
    labels, points = _Labels(scene, ax), scene.layout.points
    notable = [v for mark in scene.marks[::-1] if mark.kind in NOTABLE for v in mark.sites[:30].tolist()]
    rest = np.argsort(scene.need == 0, kind="stable")
    if len(rest) > _MOST_LABELLED:
        rest = np.flatnonzero(scene.need) if np.count_nonzero(scene.need) <= _MOST_LABELLED else rest[:0]
    for callout in scene.diagnosis.callouts:
        labels.tag(callout.text, scene.anchor(callout), TONES[callout.tone])
    for risk in scene.named_risks():
        labels.tag(_shortened(risk.name), scene.links.middle(points, int(risk.links[0])), TONES["risk"])
    font = 9 if len(points) <= 30 else 7.5
    veil = {"boxstyle": "round,pad=0.08", "facecolor": "white", "alpha": 0.6, "linewidth": 0}
    for site in list(dict.fromkeys([*notable, *rest.tolist()]))[:_MOST_LABELLED]:
        name = _shortened(scene.names[site])
        labels.write(name, points[site], 7.5 if site in notable else 4.2, font, INK, bbox=veil, zorder=2.5)


def _shortened(name: str) -> str:
    return name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}\N{HORIZONTAL ELLIPSIS}"


def _covered(centres: Floats, half: Floats, points: Floats) -> Ints:
    counts: Ints = (np.abs(centres[:, None] - points) < half).all(axis=2).sum(axis=1)
    return counts
